"""A problem in the flat form that the kernels work on, with a layout in progress."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import accumulate
from math import fsum, inf
from typing import NamedTuple

from hyrise_advisor.catalog import Container, TableLayout
from hyrise_advisor.model.lines.selection import Selection, touch_chance
from hyrise_advisor.model.timing import kind_of, table_prices
from hyrise_advisor.search.layout.kernels import pricing
from hyrise_advisor.search.layout.kernels.annealing import STAGES
from hyrise_advisor.search.layout.kernels.chains import Chains, link
from hyrise_advisor.search.layout.kernels.runtime import INTERPRETED, compiled
from hyrise_advisor.search.layout.kernels.subsets import Tables
from hyrise_advisor.search.layout.problem import Problem
from hyrise_advisor.search.layout.units import Unit

UNLIMITED = 2**60


class Arrangement(NamedTuple):
    order: tuple[int, ...]  # of units
    padding: int = -1  # -1 for the best


class Draft:
    """Starts with each unit in a container of its own."""

    def __init__(self, problem: Problem, units: Sequence[Unit], seed: int = 1) -> None:
        self.problem = problem
        self.units = units
        interpret = problem.is_small and not problem.prefer_compiled and problem.effort <= 1
        self._run = run = INTERPRETED if interpret else compiled()
        self._space = self._flattened(seed)
        count = len(units)
        self._chains = Chains(
            *(make([0] * count) for make in (run.ints,) * 3 + (run.floats, run.ints, run.ints))
        )
        self._most = problem.rules.max_containers or count
        self.arrange(Arrangement((unit,)) for unit in range(count))

    @property
    def arrangements(self) -> list[Arrangement]:
        heads, following = list(self._chains.heads), list(self._chains.following)
        found = []
        for head in (unit for unit, first in enumerate(heads) if unit == first):
            order = [head]
            while following[order[-1]] >= 0:
                order.append(int(following[order[-1]]))
            found.append(Arrangement(tuple(order), int(self._chains.paddings[head])))
        return found

    @property
    def cost(self) -> float:
        return fsum(self._chains.costs[u] for u, head in enumerate(self._chains.heads) if u == head)

    @property
    def layout(self) -> TableLayout:
        """The containers, in the order in which the table first names one of their columns."""
        place = {name: number for number, name in enumerate(self.problem.table.column_names)}
        containers = (
            Container(tuple(name for unit in order for name in self.units[unit]), padding)
            for order, padding in self.arrangements
        )
        return tuple(sorted(containers, key=lambda each: min(map(place.__getitem__, each.columns))))

    def cost_of(self, arrangement: Arrangement) -> float:
        order, padding = arrangement
        return self._run.arranged_cost(self._space, self._run.ints(order), len(order), padding)

    def arrange(self, arrangements: Iterable[Arrangement]) -> None:
        """They must hold all units of each container that they take one from."""
        for arrangement in arrangements:
            order, padding = arrangement
            cost = self.cost_of(arrangement)
            padding = self._space.state[pricing.PADDING] if padding < 0 else padding
            link(self._chains, order, len(order), padding, cost)

    def merge(self, work: float = UNLIMITED, padding: int = -1) -> None:
        count = len(self.units)
        scratch = self._run.ints([0] * count), self._run.floats([0.0] * count)
        self._run.merge_greedily(
            self._space, self._chains, padding, self._most, int(work), *scratch
        )

    def anneal(self, work: float, heat: float, focus: Sequence[int] | None = None) -> None:
        """`heat` is the first temperature as a share of a unit's mean cost. It never ends worse."""
        before, cost = self.arrangements, self.cost
        units = self._run.ints(range(len(self.units)) if focus is None else focus)
        hottest = heat * cost / len(self.units)
        self._run.anneal(
            self._space, self._chains, units, self._most, max(int(work), STAGES), hottest, 0.9
        )
        self.arrange(
            Arrangement(each.order) for each in (self.arrangements if self.cost < cost else before)
        )

    def solve_exactly(
        self, members: Sequence[int], known: float = inf, work: float = UNLIMITED
    ) -> bool:
        """Lay out some whole containers' units anew. True if nothing cheaper exists for them."""
        size, run = 1 << len(members), self._run
        tables = Tables(
            *(make([0] * size) for make in (run.floats,) * 3 + (run.ints, run.floats, run.ints))
        )
        known = min(known, pricing.FORBIDDEN / 2)
        return bool(
            run.solve_subsets(
                self._space, self._chains, run.ints(sorted(members)), tables, known, int(work)
            )
        )

    def _flattened(self, seed: int) -> pricing.Space:
        problem, ints, floats = self.problem, self._run.ints, self._run.floats
        table, machine = problem.table, problem.model.machine
        accesses = [access for access, _ in problem.distinct_demands]
        pieces = [self._pieces(unit) for unit in self.units]
        flat = [piece for some in pieces for piece in some]
        wanted: list[dict[int, None]] = [{} for _ in accesses]
        for unit, some in enumerate(pieces):
            for reader, *_ in some:
                wanted[reader][unit] = None
        selections = [Selection.of(access, table.rows) for access in accesses]
        starts = {each: n * (machine.line + 1) for n, each in enumerate(dict.fromkeys(selections))}
        narrowest = min(column.width for column in table.columns)
        apart = problem.rules.groups(table)[1]
        fields = (
            machine.line,
            problem.objective == "time",
            problem.model.kind == "paper",
            inf if problem.rules.max_padding is None else float(problem.rules.max_padding),
            table_prices(machine, table.rows, table.rows * table.width),
            ints([sum(table.by_name[name].width for name in unit) for unit in self.units]),
            ints(
                [
                    sum(1 << n for n, g in enumerate(apart) if not g.isdisjoint(u))
                    for u in self.units
                ]
            ),
            ints([0, *accumulate(map(len, pieces))]),
            *(ints([piece[field] for piece in flat]) for field in range(4)),
            floats([weight for _, weight in problem.distinct_demands]),
            floats(
                [
                    a.rows if a.write == "append" else s.rows
                    for a, s in zip(accesses, selections, strict=True)
                ]
            ),
            floats([selection.run for selection in selections]),
            floats([selection.density for selection in selections]),
            ints([kind_of(access.write, access.tested) for access in accesses]),
            ints([starts[selection] for selection in selections]),
            floats([bend for each in starts for bend in _curve(each, machine.line, narrowest)]),
            ints([0, *accumulate(map(len, wanted))]),
            ints([unit for units in wanted for unit in units]),
            ints([seed * 1_000_003 if place == pricing.RANDOM else 0 for place in range(8)]),
            *(ints([0] * len(accesses)) for _ in range(7)),
            *(floats([0.0] * len(accesses)) for _ in range(2)),
            ints([0] * 3 * len(flat)),
        )
        return pricing.Space._make(fields)

    def _pieces(self, unit: Unit) -> list[list[int]]:
        """Reader, offset, width and columns of each stretch that a reader wants."""
        pieces: list[list[int]] = []
        last: dict[int, list[int]] = {}
        offset = 0
        for name in unit:
            width = self.problem.table.by_name[name].width
            for reader in self.problem.wanted_by[name]:
                if reader not in last or last[reader][1] + last[reader][2] < offset:
                    last[reader] = [reader, offset, 0, 0]
                    pieces.append(last[reader])
                last[reader][2] += width
                last[reader][3] += 1
            offset += width
        return pieces


def _curve(selection: Selection, line: int, narrowest: int) -> list[float]:
    """Second differences of the chance that one of k rows is read, for k from 1."""
    reach = min(line // narrowest + 2, line + 1)
    chances = [0.0, 0.0, *(touch_chance(selection, k) for k in range(1, reach + 1))]
    bends = [chances[k + 2] - 2 * chances[k + 1] + chances[k] for k in range(reach)]
    return bends + [0.0] * (line + 1 - reach)
