"""The frontier of whole designs. No budget has a part in it, so a larger one is never slower."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from math import fsum
from typing import NamedTuple

from hyrise_advisor.catalog import PLAIN, Access, Layout, as_columns
from hyrise_advisor.footprint.frontier import Frontier, Point, choices, combined, pareto
from hyrise_advisor.footprint.indexes import IndexSets, components
from hyrise_advisor.footprint.sizes import bytes_by_table, sizes_of
from hyrise_advisor.footprint.table_search import TableChoice, TableSearch
from hyrise_advisor.footprint.uses import IndexChoice, Replanner, Uses
from hyrise_advisor.search import Problem

_MOST_POINTS = 800
_MOST_UPGRADES = 100
_STEPS = 16_000  # of all tables' searches together
_MOST_STEPS = 12_000  # of one


class _Picked(NamedTuple):
    point: Point
    fastest: Point  # of the same table


def _by_distance(parts: Iterable[object]) -> list[_Picked]:
    tables = (each for each in parts if isinstance(each, _Picked))
    return sorted(tables, key=lambda each: each.fastest.size - each.point.size)


def _upgrades(point: Point) -> Iterator[Point]:
    """Thinning a frontier leaves savings of a few bytes that a budget has no need of."""
    size, cost, choice = point
    yield Point(size, cost, (choice, 0))
    for count, (own, fastest) in enumerate(_by_distance(choices(choice))[:_MOST_UPGRADES], 1):
        if own is not fastest:
            size, cost = size + fastest.size - own.size, cost + fastest.cost - own.cost
            yield Point(size, cost, (choice, count))


class Optimizer:
    """`unconstrained` is the layout that was advised for the `problems`, at `cost`."""

    def __init__(
        self, replanner: Replanner, problems: Sequence[Problem], unconstrained: Layout, cost: float
    ) -> None:
        self._replanner, self._schema = replanner, replanner.schema
        self._problems = {problem.table.name: problem for problem in problems}
        self._given, self._objective = unconstrained, problems[0].objective
        self.unconstrained = Point(
            sum(bytes_by_table(self._schema, unconstrained).values()), cost, None
        )
        self._effort = problems[0].effort
        self._plain, self.search = cache(self._plain_cost), cache(self._search)
        self.index_sets = [
            IndexSets(replanner, tables, self._rough_cost) for tables in components(replanner)
        ]

    def frontier(self) -> Frontier:
        tried = [(sets.queries, sets.worth_trying()) for sets in self.index_sets]
        searches = {
            (t, self._replanner.of_table(t, each))
            for _, some in tried
            for each in some
            for t in each
        }
        steps = int(
            self._effort * min(_MOST_STEPS, _STEPS / max(1, sum(bool(u) for _, u in searches)))
        )

        @cache
        def of_table(table: str, uses: Uses) -> Frontier:
            found = self.search(table, uses).frontier(steps)
            return [each._replace(choice=_Picked(each, found[-1])) for each in found]

        def points(queries: Sequence[str], indexes: IndexChoice) -> Iterator[Point]:
            own = [Point(*self.of_indexes(queries, indexes), indexes)]
            tables = [
                of_table(table, self._replanner.of_table(table, indexes)) for table in indexes
            ]
            yield from combined([own, *tables], _MOST_POINTS)

        parts = [
            pareto((point for each in some for point in points(queries, each)), _MOST_POINTS)
            for queries, some in tried
        ]
        whole = combined(parts, _MOST_POINTS)
        return pareto([self.unconstrained, *(each for point in whole for each in _upgrades(point))])

    def layout(self, point: Point, budget: int) -> Layout:
        """Room that buys no time goes to leaving columns as they are."""
        if point.choice is None:
            return replace(self._given, budget=budget)
        parts, upgraded = list(choices(point.choice[0])), point.choice[1]
        indexes = {
            t: paths for each in parts if isinstance(each, dict) for t, paths in each.items()
        }
        picked: list[TableChoice] = [
            (each.fastest if number < upgraded else each.point).choice
            for number, each in enumerate(_by_distance(parts))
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

    def of_indexes(self, queries: Sequence[str], indexes: IndexChoice) -> tuple[int, float]:
        """Their size, and what they cost beside table storage."""
        size = sum(sizes_of(self._schema, table).indexes(paths) for table, paths in indexes.items())
        return size, fsum(self._surcharge(name, indexes) for name in queries)

    def _search(self, table: str, uses: Uses) -> TableSearch:
        sizes = sizes_of(self._schema, table)
        return TableSearch(self._problems[table], sizes, dict(uses), self._given.tables[table])

    def _surcharge(self, name: str, indexes: IndexChoice) -> float:
        cost = self._replanner.surcharge(name, indexes).of(self._objective)
        return self._replanner.queries[name].weight * cost

    def _rough_cost(self, name: str, indexes: IndexChoice) -> float:
        accesses = self._replanner.uses(name, indexes).planned.accesses
        cost = self._replanner.queries[name].weight * fsum(map(self._plain, accesses))
        return cost + self._surcharge(name, indexes)

    def _plain_cost(self, access: Access) -> float:
        problem = self._problems[access.table]
        layouts = self._given.tables[access.table], as_columns(problem.table)
        costs = (problem.model.access_cost(problem.table, each, access) for each in layouts)
        return min(cost.of(self._objective) for cost in costs)
