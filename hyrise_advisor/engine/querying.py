"""The job behind the `query` command: plan SQL, load what it needs of the user's data, run it."""

from __future__ import annotations

import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from hyrise_advisor.catalog import ColumnName, InputError, Layout, Query, Schema, Table
from hyrise_advisor.engine.executor import Result, execute
from hyrise_advisor.engine.operators.context import Batch
from hyrise_advisor.engine.operators.pruning import stored_range
from hyrise_advisor.engine.storage.database import Database, RealRows, build_databases
from hyrise_advisor.engine.storage.memory import free_memory
from hyrise_advisor.engine.vector import Vector
from hyrise_advisor.planner import Planner
from hyrise_advisor.planner import plan as p
from hyrise_advisor.planner.demands import Demand, agreed_overrides, demands_of
from hyrise_advisor.planner.early import materialized_early
from hyrise_advisor.planner.expressions import refs
from hyrise_advisor.planner.plan_json import read_plans
from hyrise_advisor.results.answer import Answer

_BYTES_PER_JOINED_ROW = 100  # a guess, by which a join that would exhaust the memory is refused
_ASSUMED_FREE_BYTES = 2**34  # where the system does not say


@dataclass(frozen=True)
class PreparedQuery:
    """A plan for each statement of some SQL, and a database with the columns that they need."""

    plans: Sequence[p.Plan]
    database: Database
    planning_seconds: float

    def materialized_early(self) -> PreparedQuery:
        """The same query, with plans that fetch all needed columns of a table in one step."""
        return replace(self, plans=tuple(map(materialized_early, self.plans)))

    def answer(self, threads: int, as_of: int | None) -> Answer:
        """Run all statements, and give the last one's rows, or the count of rows that it wrote.

        With `as_of` N, the last statement must be a read, and sees only the first N statements that
        wrote. All statements run twice: first in a rehearsal, which loads the kernels and whose
        writes are taken back. The answer's seconds cover the first planning and the second run.
        """
        batch = Batch(most_rows=(free_memory() or _ASSUMED_FREE_BYTES) // _BYTES_PER_JOINED_ROW)

        def run() -> Result:
            for plan in self.plans[:-1]:
                execute(plan, self.database, batch, threads=threads)
            return execute(self.plans[-1], self.database, batch, threads=threads, as_of=as_of)

        with self.database.rehearsal():
            run()
        start = time.perf_counter()
        result = run()
        seconds = self.planning_seconds + time.perf_counter() - start
        if result.written and not result.names:
            _, written_rows = result.written[-1]
            return Answer(("count",), [(len(written_rows),)], seconds)
        return Answer(result.names, result.rows(), seconds)


def prepare_sql(query: Query, schema: Schema, layout: Layout, data: RealRows) -> PreparedQuery:
    """Plan the SQL and load its data.

    If the filters of the loaded frozen rows can count the rows that pass some predicates, the SQL
    is planned again with those counts in place of the estimates.
    """
    schema = schema.with_indexes(layout.indexes)
    start = time.perf_counter()
    plans = Planner(schema).plan(query).plans
    seconds = time.perf_counter() - start
    database = _load_for(plans, schema, layout, data)
    if layout.storage and (shares := _counted_shares(plans, schema, database)):
        plans = Planner(schema).plan(replace(query, selectivity=shares)).plans
    return PreparedQuery(plans, database, seconds)


def prepare_saved(
    text: str, file: str, schema: Schema, layout: Layout, data: RealRows
) -> PreparedQuery:
    """Read plans that were saved as JSON, and load their data. `file` is named in errors."""
    schema = schema.with_indexes(layout.indexes)
    start = time.perf_counter()
    plans = read_plans(text, schema, file)
    seconds = time.perf_counter() - start
    return PreparedQuery(plans, _load_for(plans, schema, layout, data), seconds)


def _load_for(plans: Sequence[p.Plan], schema: Schema, layout: Layout, data: RealRows) -> Database:
    """A database with the tables, columns and indexes that the plans use.

    A table's other columns take their room in its containers, but are not read from the file.
    """
    wanted = _touched_columns(plans, schema)
    tables = {}
    for name, names in wanted.items():
        if (rows := data.rows(name)) is None:
            raise InputError(
                f"there is no data file for table '{name}'", f"Add {name}.csv to --data."
            )
        tables[name] = replace(schema.tables[name], rows=rows)
        if filters := layout.storage_of(name).filters:
            # A filter needs all its columns, and its counts may lead a new plan to another index.
            groups = (*tables[name].built_indexes, *(each.columns for each in filters))
            names.update(*(group for group in groups if names & set(group)))
    _require_memory(tables.values(), layout)

    def columns(table: Table) -> Iterable[tuple[str, Vector]]:
        return data.columns(table, wanted[table.name])

    (database,) = build_databases(Schema(tables), [layout], columns)
    for plan in plans:
        for node in p.nodes(plan.root):
            if isinstance(node, p.Lookup):
                database.tables[plan.tables[node.source]].index(node.path)
    return database


def _require_memory(tables: Iterable[Table], layout: Layout) -> None:
    """Raise an InputError if the containers of all the tables would not fit in the free memory."""
    needed = sum(
        table.rows * container.stride(table)
        for table in tables
        for container in layout.tables[table.name]
    )
    if (free := free_memory()) and needed > free:
        cause = f"the tables need {needed // 2**20:,} MiB, but {free // 2**20:,} MiB are free"
        raise InputError(cause, "Use less data.")


def _touched_columns(plans: Sequence[p.Plan], schema: Schema) -> dict[str, set[str]]:
    """For each table that the plans use, the columns that they read or write."""
    wanted: dict[str, set[str]] = {}
    for plan in plans:
        for node in p.nodes(plan.root):
            if not (source := getattr(node, "source", None)):
                continue
            names = wanted.setdefault(plan.tables[source], set())
            match node:
                case p.Fetch():
                    names.update(node.columns)
                case p.Lookup():
                    names.update(schema.tables[plan.tables[source]].index_for(node.path))
                case p.TableFilter():
                    names.update(ref.name for ref in refs(node.predicate))
                case p.Insert() | p.Update():
                    names.update(schema.tables[plan.tables[source]].column_names)
    return wanted


def _counted_shares(
    plans: Sequence[p.Plan], schema: Schema, database: Database
) -> dict[ColumnName, float]:
    """By column, the share of rows that pass the plans' predicates, where a filter counts it."""
    demands = (demand for plan in plans for demand in demands_of(plan, schema, {}))
    return agreed_overrides(demands, lambda demand: _counted_share(demand, database))


def _counted_share(demand: Demand, database: Database) -> float | None:
    """The share of frozen rows that pass a demand's predicate, which tests one column.

    None unless a histogram or a quotient filter on that column can estimate it.
    """
    table, name = database.tables.get(demand.column.table), demand.column.column
    if not table or not table.frozen or name not in table.codecs or demand.has_parameters:
        return None
    try:
        bounds = stored_range(demand.predicate, table.main_codecs[name], Batch())
    except InputError:  # running the query will say why
        return None
    return table.frozen.summaries.share(name, *bounds) if bounds else None
