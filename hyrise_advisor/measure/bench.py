"""Sets up the measurement: generated data in each layout, and a trial for each query."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

from hyrise_advisor.catalog import Layout, Schema, Table
from hyrise_advisor.engine import Database, Pax, RealRows, Vector, build_databases
from hyrise_advisor.engine.storage.database import ColumnSource
from hyrise_advisor.measure.data.generator import Generator
from hyrise_advisor.measure.data.parameters import Parameters, with_lookup_parameters
from hyrise_advisor.measure.data.references import with_joins_as_references
from hyrise_advisor.measure.data.scaling import (
    scaled_overrides,
    scaled_schema,
)
from hyrise_advisor.measure.sizing import Sizing
from hyrise_advisor.measure.trials import Executed, Replayed, Trial
from hyrise_advisor.planner import PlannedQuery, plan_accesses
from hyrise_advisor.planner.demands import Demand, demands_of

Progress = Callable[[str, float], None]

_BYTES_A_JOINED_ROW = 64


@dataclass(frozen=True)
class Bench:
    schema: Schema  # at the size of the data
    scale: float
    databases: list[Database]
    trials: list[Trial]


def set_up(
    schema: Schema,
    queries: Sequence[PlannedQuery],
    layouts: Sequence[Layout | Pax],
    *,
    scale: float | None,
    memory_limit: int,
    data: RealRows | None = None,
    line: int = 64,
    progress: Progress = lambda stage, share: None,
) -> Bench:
    """Only the tables that the queries use are built."""
    used = used_tables(queries)
    linked = with_joins_as_references(schema, (plan for query in queries for plan in query.plans))
    sizing = Sizing(linked, used, layouts, queries)
    scale = sizing.choose(scale, memory_limit)
    real = {name: rows for name in used if data and (rows := data.rows(name)) is not None}
    scaled = scaled_schema(linked, scale, real)
    overrides = [scaled_overrides(query.query.selectivity, schema, scaled) for query in queries]
    demands = (
        demand
        for query, shares in zip(queries, overrides, strict=True)
        for plan in query.plans
        for demand in demands_of(plan, scaled, shares)
    )
    generator = Generator(scaled, schema, demands)
    built = Schema({name: table for name, table in scaled.tables.items() if name in used})

    def source(table: Table) -> Iterable[tuple[str, Vector]]:
        return (data if data and table.name in real else generator).columns(table)

    stage = "Loading data" if real else "Generating data"
    databases = build_databases(built, layouts, _reporting(source, built, stage, progress), line)

    def favoured(demand: Demand) -> Vector | None:
        places = None if demand.column.table in real else generator.favoured(demand)
        return None if places is None else generator.domain(demand.column).take(places)

    most_rows = int(memory_limit - sizing.stored_bytes(scale)) // _BYTES_A_JOINED_ROW
    trials: list[Trial] = []
    for query, shares in zip(queries, overrides, strict=True):
        if not query.plans:
            trials.append(Replayed.at_scale(query.accesses, schema, scaled))
            continue
        plans = [
            with_lookup_parameters(p, frozenset(shares), str(n)) for n, p in enumerate(query.plans)
        ]
        asked = [demand for plan in plans for demand in demands_of(plan, scaled, shares)]
        accesses = [access for plan in plans for access in plan_accesses(plan, scaled, shares)]
        parameters = Parameters(plans, asked, scaled, databases[0], favoured)
        trials.append(Executed(plans, accesses, scaled, parameters, most_rows))
    return Bench(scaled, scale, databases, trials)


def used_tables(queries: Sequence[PlannedQuery]) -> set[str]:
    named = {table for query in queries for plan in query.plans for table in plan.tables.values()}
    return named | {access.table for query in queries for access in query.accesses}


def _reporting(
    source: ColumnSource, schema: Schema, stage: str, progress: Progress
) -> ColumnSource:
    cells = max(1, sum(table.rows * len(table.columns) for table in schema.tables.values()))
    done = 0

    def columns(table: Table) -> Iterator[tuple[str, Vector]]:
        nonlocal done
        for column in source(table):
            progress(stage, done / cells)
            done += table.rows
            yield column

    return columns
