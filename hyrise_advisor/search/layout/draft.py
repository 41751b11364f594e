"""A layout in progress. The phases of a search change it, and it runs the kernels for them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import fsum, inf
from typing import NamedTuple

from hyrise_advisor.catalog import Container, TableLayout
from hyrise_advisor.search.layout.flattening import flatten
from hyrise_advisor.search.layout.kernels.linked_layout import NO_UNIT, LinkedLayout, set_container
from hyrise_advisor.search.layout.kernels.pricing import BEST_PADDING, FORBIDDEN
from hyrise_advisor.search.layout.kernels.runtime import INTERPRETED, compiled
from hyrise_advisor.search.layout.kernels.subsets import SubsetResults
from hyrise_advisor.search.layout.problem import Problem
from hyrise_advisor.search.layout.units import Unit

_UNLIMITED_WORK = 2**60


class Arrangement(NamedTuple):
    """One container of a draft."""

    order: tuple[int, ...]  # its units, by their places in `Draft.units`
    padding: int = BEST_PADDING  # bytes, or BEST_PADDING for whichever is cheapest


class Draft:
    """A table's units, arranged in containers. At first each unit is alone, with its best padding.

    Costs are the kernels' weighted prices, in the objective's unit. `work` limits a method by the
    kernels' own count of steps. `seed` starts the random moves of `anneal`.
    """

    def __init__(self, problem: Problem, units: Sequence[Unit], seed: int = 1) -> None:
        self.problem = problem
        self.units = units
        interpret = problem.is_small and not problem.prefer_compiled and problem.effort <= 1
        self._runtime = runtime = INTERPRETED if interpret else compiled()
        self._flat = flatten(problem, units, seed, runtime)
        count = len(units)
        self._linked = LinkedLayout(
            heads=runtime.ints([0] * count),
            following=runtime.ints([0] * count),
            paddings=runtime.ints([0] * count),
            costs=runtime.floats([0.0] * count),
            trial=runtime.ints([0] * count),
            other_trial=runtime.ints([0] * count),
        )
        self._max_containers = problem.rules.max_containers or count
        self.arrange(Arrangement((unit,)) for unit in range(count))

    @property
    def arrangements(self) -> list[Arrangement]:
        """The present containers, as orders of units."""
        following, found = list(self._linked.following), []
        for head in self._heads():
            order = [head]
            while following[order[-1]] != NO_UNIT:
                order.append(int(following[order[-1]]))
            found.append(Arrangement(tuple(order), int(self._linked.paddings[head])))
        return found

    @property
    def cost(self) -> float:
        """The cost of all present containers."""
        return fsum(self._linked.costs[head] for head in self._heads())

    @property
    def layout(self) -> TableLayout:
        """The present containers, in the order in which the table first names a column of each."""
        place = {name: number for number, name in enumerate(self.problem.table.column_names)}
        containers = (
            Container(tuple(name for unit in order for name in self.units[unit]), padding)
            for order, padding in self.arrangements
        )
        return tuple(sorted(containers, key=lambda each: min(place[name] for name in each.columns)))

    def cost_of(self, arrangement: Arrangement) -> float:
        """What this container would cost.

        It is FORBIDDEN if it has too much padding, or holds columns that are pinned apart.
        """
        cost, _ = self._price(arrangement)
        return cost

    def arrange(self, arrangements: Iterable[Arrangement]) -> None:
        """Make these the containers of their units, and leave the other containers as they are.

        If they take a unit from a present container, they must together hold all its units.
        """
        for arrangement in arrangements:
            cost, padding = self._price(arrangement)
            set_container(self._linked, arrangement.order, len(arrangement.order), padding, cost)

    def merge(self, work: float = _UNLIMITED_WORK, padding: int = BEST_PADDING) -> None:
        """Again and again merge the two containers that save most, until no merge saves anything.

        It also stops when the `work` is spent, but never while there are more containers than the
        rules allow and some can be merged. Each merged container gets this `padding`.
        """
        partners = self._runtime.ints([0] * len(self.units))
        gains = self._runtime.floats([0.0] * len(self.units))
        self._runtime.merge_greedily(
            self._flat, self._linked, padding, self._max_containers, int(work), partners, gains
        )

    def anneal(self, work: float, heat: float, focus: Sequence[int] | None = None) -> None:
        """Improve the layout by simulated annealing, and give each container its best padding.

        `heat` is the starting temperature, as a share of a unit's mean cost. Moves start from the
        units in `focus`, by default from all. If the result is no cheaper, it is dropped.
        """
        before, cost_before = self.arrangements, self.cost
        units = self._runtime.ints(range(len(self.units)) if focus is None else focus)
        temperature = heat * cost_before / len(self.units)
        self._runtime.anneal(
            self._flat, self._linked, units, self._max_containers, int(work), temperature
        )
        kept = self.arrangements if self.cost < cost_before else before
        self.arrange(Arrangement(each.order, BEST_PADDING) for each in kept)

    def solve_exactly(
        self, members: Sequence[int], cost_to_beat: float = inf, work: float = _UNLIMITED_WORK
    ) -> bool:
        """Give some units their best layout, if it costs less than `cost_to_beat`.

        `members` are the numbers of those units, and must make up whole containers. The rule on
        the number of containers is not applied. Returns whether the work sufficed to rule out
        every cheaper layout of these units.
        """
        runtime, subsets = self._runtime, 1 << len(members)
        results = SubsetResults(
            container_floors=runtime.floats([0.0] * subsets),
            layout_floors=runtime.floats([0.0] * subsets),
            container_costs=runtime.floats([0.0] * subsets),
            container_orders=runtime.ints([0] * subsets),
            layout_costs=runtime.floats([0.0] * subsets),
            first_containers=runtime.ints([0] * subsets),
        )
        cost_to_beat = min(cost_to_beat, FORBIDDEN / 2)  # a layout that breaks a rule never wins
        complete = runtime.solve_subsets(
            self._flat,
            self._linked,
            runtime.ints(sorted(members)),
            results,
            cost_to_beat,
            int(work),
        )
        return bool(complete)

    def _heads(self) -> list[int]:
        """The first unit of each container."""
        return [unit for unit, head in enumerate(self._linked.heads) if unit == head]

    def _price(self, arrangement: Arrangement) -> tuple[float, int]:
        """The container's cost, and its padding in bytes, with BEST_PADDING worked out."""
        order = self._runtime.ints(arrangement.order)
        return self._runtime.price_container(self._flat, order, len(order), arrangement.padding)
