"""Sets up a measurement: the same data in each layout, and a trial for each query.

A trial is a query that is ready to run (`trials.py`). A demand is a predicate on one column, with
the share of rows that should pass. Overrides are the shares that a query gives as `selectivity`.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from hyrise_advisor.catalog import ColumnName, Layout, Options, Schema, Table
from hyrise_advisor.catalog.progress import Progress, no_progress
from hyrise_advisor.engine import Database, Pax, RealRows, Vector, build_databases
from hyrise_advisor.engine.storage.database import ColumnSource
from hyrise_advisor.measure.data.generator import Generator
from hyrise_advisor.measure.data.parameters import Parameters, with_lookup_parameters
from hyrise_advisor.measure.data.references import with_joins_as_references
from hyrise_advisor.measure.data.scaling import scaled_overrides, scaled_schema
from hyrise_advisor.measure.sizing import Sizing, default_memory_limit
from hyrise_advisor.measure.trials import Executed, Replayed, Trial
from hyrise_advisor.planner import PlannedQuery, plan_accesses
from hyrise_advisor.planner.demands import Demand, demands_of
from hyrise_advisor.planner.plan import Plan

_BYTES_PER_JOINED_ROW = 64  # of working memory, which limits the rows that a join may produce


@dataclass(frozen=True)
class Bench:
    """All that is needed to run a workload on several layouts."""

    schema: Schema  # with the row counts and statistics of the stored data
    scale: float  # the share of each table's rows that is stored; small tables keep more
    databases: list[Database]  # one for each layout
    trials: list[Trial]  # one for each query


def set_up(
    schema: Schema,
    queries: Sequence[PlannedQuery],
    layouts: Sequence[Layout | Pax],
    options: Options,
    data: RealRows | None = None,
    progress: Progress = no_progress,
) -> Bench:
    """Store the tables that the queries use in each layout, and make the queries ready to run.

    A table's rows come from `data` if that has a file for it, and are generated otherwise. The
    scale (the share of the rows that is stored) is that of `options.measuring`, or else the largest
    up to 1 that fits its memory limit. Rows from files are cut to the scale too.
    """
    used = used_tables(queries)
    # Joined columns become references, so that the generator gives them matching values.
    linked = with_joins_as_references(schema, (plan for query in queries for plan in query.plans))
    sizing = Sizing(linked, used, layouts, queries)
    memory_limit = options.measuring.max_memory or default_memory_limit()
    scale = sizing.choose_scale(options.measuring.scale, memory_limit)
    file_rows = {name: rows for name in used if data and (rows := data.rows(name)) is not None}
    scaled = scaled_schema(linked, scale, file_rows)

    overrides = [scaled_overrides(query.query.selectivity, schema, scaled) for query in queries]
    demands = [
        demand
        for query, its_overrides in zip(queries, overrides, strict=True)
        for demand in _demands(query.plans, scaled, its_overrides)
    ]
    source = _DataSource(Generator(scaled, schema, demands), data, file_rows)
    built = Schema({name: table for name, table in scaled.tables.items() if name in used})
    stage = "Loading data" if file_rows else "Generating data"
    columns = _with_progress(source.columns, built, stage, progress)
    databases = build_databases(built, layouts, columns, options.machine.line)

    most_rows = int(memory_limit - sizing.stored_bytes(scale)) // _BYTES_PER_JOINED_ROW
    trials: list[Trial] = [
        _executed_trial(
            query.plans, its_overrides, scaled, databases[0], source.favoured, most_rows
        )
        if query.plans
        else Replayed.at_scale(query.accesses, schema, scaled)
        for query, its_overrides in zip(queries, overrides, strict=True)
    ]
    return Bench(scaled, scale, databases, trials)


def used_tables(queries: Sequence[PlannedQuery]) -> set[str]:
    """The tables that the queries name, even those of which they read no column."""
    named = {table for query in queries for plan in query.plans for table in plan.tables.values()}
    return named | {access.table for query in queries for access in query.accesses}


@dataclass(frozen=True)
class _DataSource:
    """The values of each table: from the user's file if there is one, and generated otherwise."""

    generator: Generator
    files: RealRows | None
    tables_with_files: Collection[str]

    def columns(self, table: Table) -> Iterable[tuple[str, Vector]]:
        if self.files and table.name in self.tables_with_files:
            return self.files.columns(table)
        return self.generator.columns(table)

    def favoured(self, demand: Demand) -> Vector | None:
        """The only values that the demand's parameters may take: see `Generator.favoured`.

        None means that any stored value will do, as always for a table that comes from a file.
        """
        if demand.column.table in self.tables_with_files:
            return None
        positions = self.generator.favoured(demand)
        return None if positions is None else self.generator.domain(demand.column).take(positions)


def _demands(
    plans: Sequence[Plan], schema: Schema, overrides: Mapping[ColumnName, float]
) -> list[Demand]:
    return [demand for plan in plans for demand in demands_of(plan, schema, overrides)]


def _executed_trial(
    plans: Sequence[Plan],
    overrides: Mapping[ColumnName, float],
    scaled: Schema,
    database: Database,
    favoured: Callable[[Demand], Vector | None],
    most_rows: int,
) -> Executed:
    """The trial that runs a query's plans, with parameters that are drawn from `database`.

    Literals in index lookups become parameters too. `favoured` is `_DataSource.favoured`, and
    `most_rows` limits the rows that a join may produce.
    """
    # The data was generated so that an overridden column's literal matches the given share of the
    # rows, so that literal must stay.
    plans = [
        with_lookup_parameters(plan, frozenset(overrides), label=str(number))
        for number, plan in enumerate(plans)
    ]
    accesses = [access for plan in plans for access in plan_accesses(plan, scaled, overrides)]
    parameters = Parameters(plans, _demands(plans, scaled, overrides), scaled, database, favoured)
    return Executed(plans, accesses, scaled, parameters, most_rows)


def _with_progress(
    source: ColumnSource, schema: Schema, stage: str, progress: Progress
) -> ColumnSource:
    """Wrap `source`, a function that yields a table's columns, so that it reports to `progress`.

    It reports, under the title `stage`, the share of all the schema's values yielded so far.
    """
    cells = max(1, sum(table.rows * len(table.columns) for table in schema.tables.values()))
    done = 0

    def columns(table: Table) -> Iterator[tuple[str, Vector]]:
        nonlocal done
        for column in source(table):
            progress(stage, done / cells)
            done += table.rows
            yield column

    return columns
