"""What it takes to get from one layout to another, and when that pays."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from math import ceil

from hyrise_advisor.catalog import (
    NO_RULES,
    Access,
    ColumnName,
    Cost,
    Layout,
    Rules,
    Schema,
    TableLayout,
    total,
)
from hyrise_advisor.footprint.design import DesignPricer
from hyrise_advisor.footprint.uses import Replanner, Use
from hyrise_advisor.model import CostModel
from hyrise_advisor.results.advice import Advice, Migration
from hyrise_advisor.search.incremental import carried_over


@dataclass(frozen=True)
class Start:
    """A layout in use. It may hold columns that are gone, and lack new ones."""

    layout: Layout
    rules: Rules = NO_RULES  # that it was found under
    # For each table, the columns whose use has changed. For a table not named, any may have.
    touched: Mapping[str, frozenset[str]] = field(default_factory=dict)


def fitted_to(schema: Schema, old: Layout) -> Layout:
    tables = {
        name: carried_over(table, old.tables.get(name, ())) for name, table in schema.tables.items()
    }
    return replace(old, tables=tables)


def migration(old: Layout, advice: Advice, model: CostModel) -> Migration:
    """A table whose storage changes is written anew."""
    schema = advice.schema
    old = replace(old, tables={**advice.layout.tables, **old.tables})
    before = DesignPricer(
        Replanner(schema, advice.workload, model.machine), model, fitted_to(schema, old)
    )
    moved: list[ColumnName] = []
    copied, copying = 0, Cost()
    for name, table in schema.tables.items():
        new, stored = advice.tables[name].containers, old.tables[name]
        same_storage = old.storage_of(name) == advice.tables[name].storage
        rebuilt = tuple(each for each in new if each not in stored or not same_storage)
        columns = {column for container in rebuilt for column in container.columns}
        whole = Access(name, tuple(c for c in table.column_names if c in columns), table.rows)
        copied += table.rows * sum(container.stride(table) for container in rebuilt)
        copying += before.table(name)(Use(whole)) + model.access_cost(table, rebuilt, whole)
        moved += (ColumnName(name, column) for column in _moved(stored, new))
    queries = advice.queries.values()
    cost = total(before.query(name) * query.weight for name, query in advice.queries.items())
    saved = cost.of(advice.objective) - advice.cost.recommended.of(advice.objective)
    runs = sum(query.weight for query in queries)
    pays = saved > 1e-9 * cost.of(advice.objective)
    return Migration(
        tuple(moved),
        copied,
        cost,
        ceil(copying.of(advice.objective) / saved * runs) if pays else None,
    )


def _moved(old: TableLayout, new: TableLayout) -> Iterator[str]:
    """An old container lives on in the new one that shares most columns with it."""
    home = {name: number for number, container in enumerate(old) for name in container.columns}
    shared: dict[tuple[int, int], list[str]] = {}
    for number, container in enumerate(new):
        for name in (name for name in container.columns if name in home):
            shared.setdefault((home[name], number), []).append(name)
    olds, news = set(), set()
    for (before, after), names in sorted(shared.items(), key=lambda item: -len(item[1])):
        if before in olds or after in news:
            yield from names
        else:
            olds.add(before)
            news.add(after)
