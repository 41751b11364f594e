"""Finds a table's frontier: greedy descents in size, then the neighbours of what they leave."""

from __future__ import annotations

import heapq
import random
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from math import fsum, isclose
from typing import NamedTuple

from hyrise_advisor.catalog import PLAIN, Container, Storage, TableLayout
from hyrise_advisor.catalog.chunks import CHUNK_ROWS
from hyrise_advisor.catalog.storage import NARROW, Filter
from hyrise_advisor.footprint.frontier import Frontier, Point, pareto
from hyrise_advisor.footprint.sizes import TableSizes
from hyrise_advisor.footprint.table_space import (
    AS_IS,
    FORMS,
    NARROWED,
    ON_DISK,
    ColumnForms,
    Design,
    TableSpace,
)
from hyrise_advisor.footprint.uses import Use
from hyrise_advisor.search import Demand, Problem, best_layout

FROZEN_SHARES = (0.875, 0.75, 0.5, 0.25)  # beside all rows and none
_MOST_POINTS = 400
_MOST_MIXED = 40  # designs that are also tried with hot rows
_LAYOUT_EFFORT = 0.2
_MOST_GROUPS = 200

Move = Callable[[Design], Design]


class TableChoice(NamedTuple):
    search: TableSearch
    design: Design
    frozen: float

    @property
    def containers(self) -> TableLayout:
        return self.search.bases[self.design.base]

    @property
    def storage(self) -> Storage:
        return self.search.space.storage(self.design, self.frozen) if self.frozen else PLAIN


class TableSearch:
    """`given` is the layout that was advised for `problem`, without a budget."""

    def __init__(
        self, problem: Problem, sizes: TableSizes, uses: Mapping[Use, float], given: TableLayout
    ) -> None:
        self.sizes = sizes
        demands = tuple(Demand(use.access, weight) for use, weight in uses.items())
        self._problem = replace(problem, demands=demands, effort=problem.effort * _LAYOUT_EFFORT)
        columns = ColumnForms(sizes, list(uses), problem.rules)
        replanned = {a for a, _ in demands} != {a for a, _ in problem.demands}
        self.bases = list(dict.fromkeys(self._layouts(given, columns, replanned)))
        if sizes.table.rows:
            self.space = TableSpace(
                problem.model, problem.objective, sizes, uses, columns, self.bases
            )
        self._seen: dict[Design, tuple[int, float]] = {}

    def frontier(self, steps: int) -> Frontier:
        """`steps` limits the designs that are priced after the greedy descents."""
        points = [self.point(Design(base, ()), 0.0) for base in range(len(self.bases))]
        if not self.sizes.table.rows:
            return pareto(points)
        moves, units = list(self._moves()), len(self.space.units)
        for base in range(len(self.bases)):
            self._shrink(self._fastest(Design(base, (AS_IS,) * units), moves), moves)
        found = self._explored(moves, len(self._seen) + steps)
        points += (self.point(each.choice, 1.0) for each in found)
        if self.sizes.table.rows * min(FROZEN_SHARES) >= CHUNK_ROWS:
            mixed = pareto(found, _MOST_MIXED)
            points += (self.point(each.choice, share) for each in mixed for share in FROZEN_SHARES)
        return pareto(points, _MOST_POINTS)

    def point(self, design: Design, frozen: float) -> Point:
        """Without the table's indexes."""
        choice, sizes = TableChoice(self, design, frozen), self.sizes
        if frozen == 1:
            return Point(*self._measure(design), choice)
        share = Storage(frozen).frozen_rows(sizes.table.rows) / max(sizes.table.rows, 1)
        costs = [(1 - share) * self._problem.cost(choice.containers).of(self._problem.objective)]
        costs += [share * self._measure(design)[1]] if frozen else []
        size = sizes.total(choice.containers, choice.storage) - sizes.indexes(None)
        return Point(size, fsum(costs), choice)

    def simplified(self, choice: TableChoice, room: int) -> tuple[TableChoice, int]:
        """With as little encoded as `room` more bytes allow at the same cost; and the room left."""
        best = start = self.point(choice.design, choice.frozen)

        def offer(design: Design, frozen: float) -> None:
            nonlocal best
            other = self.point(design, frozen)
            if other.size <= start.size + room and isclose(other.cost, start.cost, rel_tol=1e-9):
                best = other

        for unit, form in enumerate(choice.design.forms if choice.frozen else ()):
            for plainer in reversed(range(form)):
                offer(_reformed({unit: plainer}, best.choice.design), choice.frozen)
        for base in reversed(range(len(self.bases))):
            offer(Design(base, ()), 0.0)
        return best.choice, room - (best.size - start.size)

    def _layouts(
        self, given: TableLayout, columns: ColumnForms, replanned: bool
    ) -> Iterator[TableLayout]:
        problem, table = self._problem, self.sizes.table
        yield given
        yield tuple(Container(each.columns) for each in given)
        if not problem.distinct_demands or not table.rows:
            return
        unpadded = replace(problem.rules, max_padding=0.0)
        narrow = {
            n: NARROW[e] for n in table.column_names if (e := columns.of(n)[NARROWED].encoding)
        }
        tables = [table] * replanned + [table.with_widths(narrow)] * bool(narrow)
        for each in tables:
            found = best_layout(replace(problem, table=each), "auto")[0]
            if problem.rules.allow(table, found):
                yield found
            if any(container.padding for container in found):
                yield best_layout(replace(problem, table=each, rules=unpadded), "auto")[0]

    def _measure(self, design: Design) -> tuple[int, float]:
        if design not in self._seen:
            self._seen[design] = self.space.measure(design)
        return self._seen[design]

    def _moves(self) -> Iterator[Move]:
        """A query pays for a container or the file once, so units also move in groups."""
        space = self.space
        units = range(len(space.units))
        plainest = [[space.plainest(unit, form) for form in FORMS] for unit in units]
        shared = [tuple(units), *(group for groups in space.groups for group in groups)]
        shared += (tuple(u for u in units if space.readers[u] == own) for own in space.readers)
        groups = [*((unit,) for unit in units), *list(dict.fromkeys(shared))[:_MOST_GROUPS]]
        changes = [
            tuple((u, plainest[u][form]) for u in group) for group in groups for form in FORMS
        ]
        for own in list(dict.fromkeys(space.readers))[:_MOST_GROUPS]:
            changes.append(
                tuple((u, plainest[u][ON_DISK]) for u in units if space.readers[u] <= own)
            )
        yield from (partial(_reformed, dict(change)) for change in dict.fromkeys(changes))
        yield from (partial(_toggled, each) for each in space.filters)
        yield from (partial(_rebased, base) for base in range(len(self.bases)))

    def _fastest(self, design: Design, moves: list[Move]) -> Design:
        for move in sorted(moves, key=lambda move: self._measure(move(design))[1]):
            other = move(design)
            if other.base == design.base and self._measure(other)[1] < self._measure(design)[1]:
                design = other
        return design

    def _shrink(self, design: Design, moves: list[Move]) -> None:
        """Always the move that costs least for each byte saved. Old prices wait until they lead."""

        def price(number: int) -> float | None:
            other = moves[number](design)
            if other.base != design.base:
                return None
            (size, cost), (new_size, new_cost) = self._measure(design), self._measure(other)
            return (new_cost - cost) / (size - new_size) if new_size < size else None

        queue = [(found, n) for n in range(len(moves)) if (found := price(n)) is not None]
        heapq.heapify(queue)
        while queue:
            _, number = heapq.heappop(queue)
            if (found := price(number)) is None:
                continue
            if queue and found > queue[0][0]:
                heapq.heappush(queue, (found, number))
            else:
                design = moves[number](design)

    def _explored(self, moves: list[Move], limit: int) -> Frontier:
        done, order = set[Design](), random.Random(0)
        while True:
            found = pareto((Point(*f, design) for design, f in self._seen.items()), _MOST_POINTS)
            waiting = [point.choice for point in found if point.choice not in done]
            if not waiting or len(self._seen) >= limit:
                return found
            for design in order.sample(waiting, len(waiting)):
                if len(self._seen) < limit:
                    done.add(design)
                    for move in moves:
                        self._measure(move(design))


def _reformed(change: Mapping[int, int], design: Design) -> Design:
    forms = list(design.forms)
    for unit, form in change.items():
        forms[unit] = form
    return Design(design.base, tuple(forms), design.filters)


def _toggled(wanted: Filter, design: Design) -> Design:
    return design._replace(filters=design.filters ^ {wanted})


def _rebased(base: int, design: Design) -> Design:
    return design._replace(base=base)
