"""Finds the frontier of whole designs, from the frontiers of their tables.

No budget has a part in the search, so a larger budget never gives a slower design.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from math import fsum
from typing import Any, NamedTuple

from hyrise_advisor.catalog import PLAIN, Access, Layout, column_layout
from hyrise_advisor.model import Pricer
from hyrise_advisor.model.sizes import sizes_of
from hyrise_advisor.model.uses import IndexChoice, WeightedUses
from hyrise_advisor.search.budget.frontier import Frontier, Point, choices, combined, pareto
from hyrise_advisor.search.budget.indexes import IndexSets, linked_tables
from hyrise_advisor.search.budget.table_search import TableChoice, TableSearch
from hyrise_advisor.search.layout.problem import Problem

_MOST_POINTS = 800  # on a frontier of several tables
_MOST_UPGRADES = 100  # tables of one design that are tried at their fastest point
_STEPS_IN_ALL = 16_000  # designs that the searches of all tables may price together
_STEPS_FOR_A_TABLE = 12_000


class _TablePoint(NamedTuple):
    """The point chosen on one table's frontier, and the fastest point of that frontier."""

    chosen: Point
    fastest: Point


class _Design(NamedTuple):
    """What a point on the final frontier stands for. The unconstrained layout has None instead."""

    parts: Any  # an IndexChoice for each group of tables and a _TablePoint for each table, combined
    upgrades: int  # how many tables take their fastest point instead, in `_upgrade_order`


class DesignSearch:
    """The search for the designs of a whole schema.

    `unconstrained` is the layout that was advised without a budget, and `cost` its weighted cost.
    `problems` has the layout problem of each table.
    """

    def __init__(
        self, pricer: Pricer, problems: Mapping[str, Problem], unconstrained: Layout, cost: float
    ) -> None:
        self._replanner, self._schema, self._options = (
            pricer.replanner,
            pricer.schema,
            pricer.options,
        )
        self._problems, self._given = problems, unconstrained
        self._plain_layouts = pricer.on(unconstrained), pricer.on(column_layout(pricer.schema))
        self.unconstrained = Point(
            sum(self._plain_layouts[0].bytes_by_table().values()), cost, None
        )
        self.table_search = cache(self._new_table_search)
        self.index_sets = [
            IndexSets(self._replanner, tables, self._rough_cost)
            for tables in linked_tables(self._replanner)
        ]

    def frontier(self) -> Frontier:
        """The designs that no other found beats in both size and cost."""
        groups = [(sets.queries, sets.worth_trying()) for sets in self.index_sets]
        steps = self._steps_for_each_search(each for _, tried in groups for each in tried)

        @cache
        def table_frontier(table: str, uses: WeightedUses) -> Frontier:
            found = self.table_search(table, uses).frontier(steps)
            return [each._replace(choice=_TablePoint(each, found[-1])) for each in found]

        def under(indexes: IndexChoice, queries: Sequence[str]) -> Frontier:
            """The frontier of one group of tables under one set of indexes."""
            own = [Point(*self.size_and_surcharge(queries, indexes), indexes)]
            tables = [table_frontier(t, self._replanner.table_uses(t, indexes)) for t in indexes]
            return combined([own, *tables], _MOST_POINTS)

        of_groups = [
            pareto((point for each in tried for point in under(each, queries)), _MOST_POINTS)
            for queries, tried in groups
        ]
        whole = combined(of_groups, _MOST_POINTS)
        return pareto([self.unconstrained, *(each for point in whole for each in _upgraded(point))])

    def layout(self, point: Point, budget: int) -> Layout:
        """The layout for a point of the frontier.

        The bytes that `budget` has to spare go to leaving columns plain where that costs the same.
        """
        if point.choice is None:
            return replace(self._given, budget=budget)
        parts = list(choices(point.choice.parts))
        indexes = {
            t: paths for each in parts if isinstance(each, dict) for t, paths in each.items()
        }
        picked: list[TableChoice] = [
            (each.fastest if number < point.choice.upgrades else each.chosen).choice
            for number, each in enumerate(_upgrade_order(parts))
        ]
        chosen = {each.search.sizes.table.name: each for each in picked}
        room, storage = budget - point.size, {}
        for name in sorted(chosen, key=lambda name: self._schema.tables[name].rows):
            chosen[name], room = chosen[name].search.simplified(chosen[name], room)
        for name, table in self._schema.tables.items():
            changed = set(indexes[name]) != set(table.indexes)
            storage[name] = replace(
                chosen[name].storage, indexes=indexes[name] if changed else None
            )
        return Layout(
            {name: chosen[name].containers for name in storage},
            {name: each for name, each in storage.items() if each != PLAIN},
            budget,
        )

    def size_and_surcharge(self, queries: Sequence[str], indexes: IndexChoice) -> tuple[int, float]:
        """The bytes of all indexes of the tables in `indexes`, and the queries' weighted surcharge.

        The surcharge is the index work that they do beyond that under the schema's indexes.
        """
        size = sum(sizes_of(self._schema, table).indexes(paths) for table, paths in indexes.items())
        return size, fsum(self._surcharge(name, indexes) for name in queries)

    def _steps_for_each_search(self, tried: Iterable[IndexChoice]) -> int:
        """How many designs each table search may price, if all share the limit evenly.

        A table is searched once for each different set of uses that the `tried` indexes give it.
        """
        searches = {(t, self._replanner.table_uses(t, each)) for each in tried for t in each}
        count = max(1, sum(bool(uses) for _, uses in searches))
        return int(self._options.effort * min(_STEPS_FOR_A_TABLE, _STEPS_IN_ALL / count))

    def _new_table_search(self, table: str, uses: WeightedUses) -> TableSearch:
        sizes = sizes_of(self._schema, table)
        return TableSearch(self._problems[table], sizes, dict(uses), self._given.tables[table])

    def _surcharge(self, query: str, indexes: IndexChoice) -> float:
        """A query's weighted index work beyond that under the schema's indexes."""
        cost = self._replanner.surcharge(query, indexes).of(self._options.objective)
        return self._replanner.queries[query].weight * cost

    def _rough_cost(self, query: str, indexes: IndexChoice) -> float:
        """A query's weighted cost without searching a design, by which indexes are ranked."""
        accesses = self._replanner.uses(query, indexes).planned.accesses
        cost = self._replanner.queries[query].weight * fsum(map(self._plain_cost, accesses))
        return cost + self._surcharge(query, indexes)

    def _plain_cost(self, access: Access) -> float:
        """The unweighted cost of an access on the unconstrained layout or on columns, if less.

        Both are priced, since an index may change which is better.
        """
        costs = (each.table(access.table).hot_cost(access) for each in self._plain_layouts)
        return min(cost.of(self._options.objective) for cost in costs)


def _upgrade_order(parts: Iterable[object]) -> list[_TablePoint]:
    """The tables among a design's parts, by the bytes that their fastest point adds, rising."""
    tables = (each for each in parts if isinstance(each, _TablePoint))
    return sorted(tables, key=lambda each: each.fastest.size - each.chosen.size)


def _upgraded(point: Point) -> Iterator[Point]:
    """The point, and then the same with more and more tables at their fastest.

    Thinning a frontier drops points that are only a little larger and faster than another. A
    small table could then stay slow to save a few bytes, which these points make up for.
    """
    size, cost, parts = point
    yield Point(size, cost, _Design(parts, 0))
    for count, (own, fastest) in enumerate(_upgrade_order(choices(parts))[:_MOST_UPGRADES], 1):
        if own is not fastest:
            size, cost = size + fastest.size - own.size, cost + fastest.cost - own.cost
            yield Point(size, cost, _Design(parts, count))
