"""Runs SQL on the user's data."""

from __future__ import annotations

import contextlib
import time
from collections.abc import Iterable, Sequence
from dataclasses import replace

from hyrise_advisor.catalog import ColumnName, InputError, Layout, Schema, Table
from hyrise_advisor.engine import (
    Batch,
    Database,
    RealRows,
    Result,
    Vector,
    build_databases,
    execute,
)
from hyrise_advisor.engine.operators.pruning import stored_range
from hyrise_advisor.engine.storage.memory import free_memory
from hyrise_advisor.planner import plan as p
from hyrise_advisor.planner.demands import Demand, agreed_overrides, demands_of
from hyrise_advisor.planner.expressions import refs
from hyrise_advisor.results.answer import Answer

_BYTES_A_JOINED_ROW = 100


def loaded_for(plans: Sequence[p.Plan], schema: Schema, layout: Layout, data: RealRows) -> Database:
    """Only the columns that the plans touch are read from the files. The others keep their room."""
    wanted = _touched_columns(plans, schema)
    tables = {}
    for name in wanted:
        if (rows := data.rows(name)) is None:
            raise InputError(
                f"there is no data file for table '{name}'", f"Add {name}.csv to --data."
            )
        tables[name] = replace(schema.tables[name], rows=rows)
        used = (
            *tables[name].built_indexes,
            *(each.columns for each in layout.storage_of(name).filters),
        )
        if layout.storage_of(name).filters:  # better estimates may lead to another index
            wanted[name].update(*(columns for columns in used if wanted[name] & set(columns)))
    needed = sum(t.rows * c.stride(t) for t in tables.values() for c in layout.tables[t.name])
    if needed > (free := free_memory() or needed):
        cause = f"the tables need {needed // 2**20:,} MiB, but {free // 2**20:,} MiB are free"
        raise InputError(cause, "Use less data.")

    def columns(table: Table) -> Iterable[tuple[str, Vector]]:
        return data.columns(table, wanted[table.name])

    (database,) = build_databases(Schema(tables), [layout], columns)
    for plan in plans:
        for node in (node for node in p.nodes(plan.root) if isinstance(node, p.Lookup)):
            database.tables[plan.tables[node.source]].index(node.path)
    return database


def counted_shares(
    plans: Sequence[p.Plan], schema: Schema, database: Database
) -> dict[ColumnName, float]:
    """The selectivities that histograms and quotient filters know better than the statistics."""

    def counted(demand: Demand) -> float | None:
        table, name = database.tables.get(demand.column.table), demand.column.column
        if table and table.frozen and name in table.codecs and not demand.has_parameters:
            with contextlib.suppress(InputError):  # running the query will say why
                bounds = stored_range(demand.predicate, table.main_codecs[name], Batch())
                return table.frozen.summaries.share(name, *bounds) if bounds else None
        return None

    demands = (demand for plan in plans for demand in demands_of(plan, schema, {}))
    return agreed_overrides(demands, counted)


def answer(plans: Sequence[p.Plan], database: Database, threads: int, as_of: int | None) -> Answer:
    """The rows of the last statement. A rehearsal loads the kernels, so the time is the query's."""
    batch = Batch(most_rows=(free_memory() or 2**34) // _BYTES_A_JOINED_ROW)

    def run() -> Result:
        for plan in plans[:-1]:
            execute(plan, database, batch, threads=threads)
        return execute(plans[-1], database, batch, threads=threads, as_of=as_of)

    with database.rehearsal():
        run()
    start = time.perf_counter()
    result = run()
    seconds = time.perf_counter() - start
    if result.written and not result.names:
        return Answer(("count",), [(len(result.written[-1][1]),)], seconds)
    return Answer(result.names, result.rows(), seconds)


def _touched_columns(plans: Sequence[p.Plan], schema: Schema) -> dict[str, set[str]]:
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
