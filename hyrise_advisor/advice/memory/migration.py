"""What it takes to get from one layout to another, and when that pays."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from math import ceil

from hyrise_advisor.catalog import Access, ColumnName, Cost, Layout, TableLayout, total
from hyrise_advisor.catalog.layout import fitted_to
from hyrise_advisor.model import Pricer
from hyrise_advisor.model.uses import Use
from hyrise_advisor.results.advice import Advice, Migration


def migration(old: Layout, advice: Advice, pricer: Pricer) -> Migration:
    """The move from `old` to the advised layout.

    Each new container is read from the old layout and written once. Where a table's encodings,
    filters or indexes change, all its containers count as new.
    """
    schema, objective = advice.schema, advice.objective
    old = replace(old, tables={**advice.layout.tables, **old.tables})  # a new table need not move
    before = pricer.on(fitted_to(schema, old))
    moved: list[ColumnName] = []
    copied, copying = 0, Cost()
    for name, table in schema.tables.items():
        new, stored = advice.tables[name].containers, old.tables[name]
        same_storage = old.storage_of(name) == advice.tables[name].storage
        rebuilt = tuple(each for each in new if each not in stored or not same_storage)
        columns = {column for container in rebuilt for column in container.columns}
        scan = Access(name, tuple(c for c in table.column_names if c in columns), table.rows)
        copied += table.rows * sum(container.stride(table) for container in rebuilt)
        reading = before.table(name).cost(Use(scan))
        copying += reading + pricer.model.access_cost(table, rebuilt, scan)
        moved += (ColumnName(name, column) for column in _moved(stored, new))
    old_cost = total(before.query_cost(name) * q.weight for name, q in advice.queries.items())
    saved = old_cost.of(objective) - advice.objective_cost
    pays_after = None
    if saved > 1e-9 * old_cost.of(objective):  # more than rounding
        total_weight = sum(query.weight for query in advice.queries.values())
        pays_after = ceil(copying.of(objective) / saved * total_weight)
    return Migration(tuple(moved), copied, old_cost, pays_after)


def _moved(old: TableLayout, new: TableLayout) -> Iterator[str]:
    """The columns that change their container.

    Old and new containers are paired off, those that share most columns first. A column has moved
    if its old and its new container are no pair. A new column has not moved.
    """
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
