"""Prices containers of primary partitions, remembering what a search asks again and again."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from math import inf
from typing import NamedTuple

from hyrise_advisor.catalog import Access, Container, Objective, TableLayout
from hyrise_advisor.model import AccessModel, Span, Spans, join_adjacent
from hyrise_advisor.search.problem import Problem, cheaper

Order = tuple[int, ...]  # positions in Problem.partitions

_REMEMBERED = 1 << 15  # answers for each kind of access


class Arrangement(NamedTuple):
    """A container of primary partitions, with the workload's cost on it."""

    cost: float
    order: Order
    padding: int


class _Prices(NamedTuple):
    cost: Callable[[int, Spans], float]
    least_cost: Callable[[int, int, int], float]


class Pricer:
    def __init__(self, problem: Problem) -> None:
        self.line = problem.model.machine.line
        self.partitions = problem.partitions
        self._weights = [weight for _, weight in problem.distinct_demands]
        self._prices: list[_Prices] = []
        by_rows: dict[Access, _Prices] = {}  # accesses to like rows share their answers
        for access, _ in problem.distinct_demands:
            rows = replace(access, columns=())
            if rows not in by_rows:
                model = problem.model.for_access(problem.table, rows)
                by_rows[rows] = _remembering(model, problem.objective)
            self._prices.append(by_rows[rows])

    def width(self, members: Iterable[int]) -> int:
        return sum(self.partitions[member].width for member in members)

    def best_padding(self, order: Order, paddings: Sequence[int]) -> Arrangement:
        """The cheapest of `paddings` for this order; the earliest among equals."""
        pieces: dict[int, list[Span]] = defaultdict(list)
        width = 0
        for member in order:
            partition = self.partitions[member]
            span = (width, width + partition.width, len(partition.columns))
            width += partition.width
            for reader in partition.readers:
                pieces[reader].append(span)
        terms = [
            (self._weights[reader], self._prices[reader].cost, join_adjacent(spans))
            for reader, spans in pieces.items()
        ]
        best = Arrangement(inf, order, 0)
        for padding in paddings:
            stride = width + padding
            cost = sum([weight * price(stride, spans) for weight, price, spans in terms])
            if cheaper(cost, best.cost):
                best = Arrangement(cost, order, padding)
        return best

    def least_cost(self, members: Iterable[int], padding: int = 0) -> float:
        """No order of these partitions costs less, with this padding or more."""
        wanted: dict[int, tuple[int, int]] = {}
        stride = padding
        for member in members:
            partition = self.partitions[member]
            stride += partition.width
            for reader in partition.readers:
                width, columns = wanted.get(reader, (0, 0))
                wanted[reader] = (width + partition.width, columns + len(partition.columns))
        return sum(
            [
                self._weights[reader] * self._prices[reader].least_cost(stride, width, columns)
                for reader, (width, columns) in wanted.items()
            ]
        )

    def layout(self, arrangements: Iterable[Arrangement]) -> TableLayout:
        """Containers, in the order in which the table first names one of their columns."""
        return tuple(
            Container(
                tuple(name for member in order for name in self.partitions[member].columns),
                padding,
            )
            for _, order, padding in sorted(arrangements, key=lambda each: min(each.order))
        )


def _remembering(model: AccessModel, objective: Objective) -> _Prices:
    @lru_cache(maxsize=_REMEMBERED)
    def cost(stride: int, spans: Spans) -> float:
        return model.cost(stride, spans).of(objective)

    @lru_cache(maxsize=_REMEMBERED)
    def least_cost(stride: int, width: int, columns: int) -> float:
        return model.least_cost(stride, width, columns).of(objective)

    return _Prices(cost, least_cost)
