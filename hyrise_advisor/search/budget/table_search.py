"""Finds one table's frontier of size against cost.

A base is a layout of containers that a design starts from; `table_designs.py` explains units and
forms. From each base the search first makes the moves that save time, then greedily those that
save bytes. Every design priced on the way is remembered. Last, it tries the neighbours of the best
of them. A design with no frozen rows needs no forms, and is written `Design(base, ())`.
"""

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
from hyrise_advisor.model.sizes import TableSizes
from hyrise_advisor.model.uses import Use
from hyrise_advisor.search.budget.column_forms import AS_IS, FORMS, NARROWED, ON_DISK, ColumnForms
from hyrise_advisor.search.budget.frontier import Frontier, Point, pareto
from hyrise_advisor.search.budget.table_designs import Design, TableDesigns
from hyrise_advisor.search.layout.problem import Demand, Problem
from hyrise_advisor.search.layout.solve import best_layout

FROZEN_SHARES = (0.875, 0.75, 0.5, 0.25)  # of the rows; all and none are always tried
_MOST_POINTS = 400  # on a table's frontier
_MOST_PARTLY_FROZEN = 40  # designs that are also tried with each of FROZEN_SHARES
_LAYOUT_EFFORT = 0.2  # the share of the usual effort that a search for another base gets
_MOST_GROUP_MOVES = 200  # groups of units that change their form in one move

Move = Callable[[Design], Design]


class TableChoice(NamedTuple):
    """A design of one table, and the share of its rows that is frozen."""

    search: TableSearch
    design: Design
    frozen: float

    @property
    def containers(self) -> TableLayout:
        return self.search.bases[self.design.base]

    @property
    def storage(self) -> Storage:
        return self.search.designs.storage(self.design, self.frozen) if self.frozen else PLAIN


class TableSearch:
    """The search for one table's designs under one set of uses.

    `uses` maps each use to its weight. `given` is the layout that was advised for `problem`
    without a budget.
    """

    def __init__(
        self, problem: Problem, sizes: TableSizes, uses: Mapping[Use, float], given: TableLayout
    ) -> None:
        self.sizes = sizes
        demands = tuple(Demand(use.access, weight) for use, weight in uses.items())
        self._problem = replace(problem, demands=demands, effort=problem.effort * _LAYOUT_EFFORT)
        columns = ColumnForms(sizes, list(uses), problem.rules)
        # Other indexes may have changed the accesses that `given` was made for.
        replanned = {a for a, _ in demands} != {a for a, _ in problem.demands}
        self.bases = list(dict.fromkeys(self._base_layouts(given, columns, replanned)))
        if sizes.table.rows:
            self.designs = TableDesigns(
                problem.model, problem.objective, sizes, uses, columns, self.bases
            )
        # The size and cost of every design priced so far. The frontier is drawn from these.
        self._seen: dict[Design, tuple[int, float]] = {}

    def frontier(self, steps: int) -> Frontier:
        """The table's frontier, with a `TableChoice` in each point.

        About `steps` more designs may be priced after the greedy passes.
        """
        points = [self.point(Design(base, ()), 0.0) for base in range(len(self.bases))]
        if not self.sizes.table.rows:
            return pareto(points)
        moves, units = list(self._moves()), len(self.designs.units)
        for base in range(len(self.bases)):
            self._shrink_greedily(self._sped_up(Design(base, (AS_IS,) * units), moves), moves)
        found = self._explore_neighbours(moves, len(self._seen) + steps)
        points += (self.point(each.choice, 1.0) for each in found)
        if self.sizes.table.rows * min(FROZEN_SHARES) >= CHUNK_ROWS:
            spread = pareto(found, _MOST_PARTLY_FROZEN)  # a few, from the smallest to the fastest
            points += (self.point(each.choice, share) for each in spread for share in FROZEN_SHARES)
        return pareto(points, _MOST_POINTS)

    def point(self, design: Design, frozen: float) -> Point:
        """The size and cost of a design with the share `frozen` of its rows frozen.

        The size leaves the indexes out.
        """
        choice, sizes = TableChoice(self, design, frozen), self.sizes
        if frozen == 1:
            return Point(*self._size_and_cost(design), choice)
        share = Storage(frozen).frozen_rows(sizes.table.rows) / max(sizes.table.rows, 1)
        costs = [(1 - share) * self._problem.cost(choice.containers).of(self._problem.objective)]
        costs += [share * self._size_and_cost(design)[1]] if frozen else []
        size = sizes.total(choice.containers, choice.storage) - sizes.indexes(None)
        return Point(size, fsum(costs), choice)

    def simplified(self, choice: TableChoice, room: int) -> tuple[TableChoice, int]:
        """A design as plain as possible that costs the same, and takes at most `room` more bytes.

        Returns that design, and the bytes of `room` that are left.
        """
        taken = start = self.point(choice.design, choice.frozen)

        def offer(design: Design, frozen: float) -> None:
            """Take this design in place of the last one taken, if it fits and costs the same."""
            nonlocal taken
            other = self.point(design, frozen)
            if other.size <= start.size + room and isclose(other.cost, start.cost, rel_tol=1e-9):
                taken = other

        # The last offer that is taken stands, so the plainest come last.
        for unit, form in enumerate(choice.design.forms if choice.frozen else ()):
            for plainer in reversed(range(form)):
                offer(_with_forms({unit: plainer}, taken.choice.design), choice.frozen)
        for base in reversed(range(len(self.bases))):
            offer(Design(base, ()), 0.0)
        return taken.choice, room - (taken.size - start.size)

    def _base_layouts(
        self, given: TableLayout, columns: ColumnForms, replanned: bool
    ) -> Iterator[TableLayout]:
        """The layouts that designs start from, each with and without padding. Some may repeat.

        They are the given one, one for the new accesses if the queries were `replanned`, and one
        for the widths that the columns have when narrowed.
        """
        problem, table = self._problem, self.sizes.table
        yield given
        yield tuple(Container(each.columns) for each in given)
        if not problem.distinct_demands or not table.rows:
            return
        unpadded = replace(problem.rules, max_padding=0.0)
        narrow = {
            n: NARROW[e] for n in table.column_names if (e := columns.of(n)[NARROWED].encoding)
        }
        tables = [table] if replanned else []
        if narrow:
            tables.append(table.with_widths(narrow))
        for each in tables:
            found = best_layout(replace(problem, table=each), "auto").containers
            if problem.rules.allow(table, found):
                yield found
            if any(container.padding for container in found):
                yield best_layout(replace(problem, table=each, rules=unpadded), "auto").containers

    def _size_and_cost(self, design: Design) -> tuple[int, float]:
        """The bytes and the cost of a fully frozen design, which this also notes in `_seen`."""
        if design not in self._seen:
            self._seen[design] = self.designs.size_and_cost(design)
        return self._seen[design]

    def _moves(self) -> Iterator[Move]:
        """The steps from a design to its neighbours: other forms, a filter, or another base.

        A query pays for a container or the file once, whatever it wants there. So moving one unit
        may gain nothing, and units also move in groups.
        """
        designs = self.designs
        units = range(len(designs.units))
        plainest_equal = [[designs.plainest_equal(unit, form) for form in FORMS] for unit in units]
        shared = [tuple(units), *(group for groups in designs.groups for group in groups)]
        shared += (tuple(u for u in units if designs.readers[u] == own) for own in designs.readers)
        groups = [*((unit,) for unit in units), *list(dict.fromkeys(shared))[:_MOST_GROUP_MOVES]]
        changes = [
            tuple((u, plainest_equal[u][form]) for u in group) for group in groups for form in FORMS
        ]
        # Where a use must read the file anyway, evict all that no other use wants.
        for own in list(dict.fromkeys(designs.readers))[:_MOST_GROUP_MOVES]:
            changes.append(
                tuple((u, plainest_equal[u][ON_DISK]) for u in units if designs.readers[u] <= own)
            )
        yield from (partial(_with_forms, dict(change)) for change in dict.fromkeys(changes))
        yield from (partial(_with_filter_toggled, each) for each in designs.filters)
        yield from (partial(_with_base, base) for base in range(len(self.bases)))

    def _sped_up(self, design: Design, moves: list[Move]) -> Design:
        """The design after each move that makes it faster on the same base, best moves first."""
        for move in sorted(moves, key=lambda move: self._size_and_cost(move(design))[1]):
            other = move(design)
            if (
                other.base == design.base
                and self._size_and_cost(other)[1] < self._size_and_cost(design)[1]
            ):
                design = other
        return design

    def _shrink_greedily(self, design: Design, moves: list[Move]) -> None:
        """Again and again make the move that costs least for each byte saved, until none saves any.

        The base stays the same. The result is the designs that this leaves in `_seen`.
        """

        def price(number: int) -> float | None:
            """The cost that a move adds for each byte that it saves; None if it saves none."""
            other = moves[number](design)
            if other.base != design.base:
                return None
            (size, cost), (new_size, new_cost) = (
                self._size_and_cost(design),
                self._size_and_cost(other),
            )
            return (new_cost - cost) / (size - new_size) if new_size < size else None

        # A move's price changes little as others are made, so it is worked out again only when
        # the move reaches the top of the heap.
        queue = [(each, n) for n in range(len(moves)) if (each := price(n)) is not None]
        heapq.heapify(queue)
        while queue:
            _, number = heapq.heappop(queue)
            if (current := price(number)) is None:
                continue
            if queue and current > queue[0][0]:
                heapq.heappush(queue, (current, number))
            else:
                design = moves[number](design)

    def _explore_neighbours(self, moves: list[Move], limit: int) -> Frontier:
        """Price the neighbours of the frontier's designs, and return the frontier of all seen.

        It stops when no design on the frontier is new, or `_seen` holds `limit` designs.
        """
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
                        self._size_and_cost(move(design))


def _with_forms(change: Mapping[int, int], design: Design) -> Design:
    """The design with some forms replaced: `change` maps a unit to its new form."""
    forms = list(design.forms)
    for unit, form in change.items():
        forms[unit] = form
    return Design(design.base, tuple(forms), design.filters)


def _with_filter_toggled(wanted: Filter, design: Design) -> Design:
    return design._replace(filters=design.filters ^ {wanted})


def _with_base(base: int, design: Design) -> Design:
    return design._replace(base=base)
