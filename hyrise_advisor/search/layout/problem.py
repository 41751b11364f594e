"""What a layouter is given, a `Problem`, and what it returns, a `Found`.

A demand is an access with its weight in the workload. A primary partition is a largest group of
columns of which each access wants all or none (Grund et al. 2010, section 4.2).
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from hyrise_advisor.catalog import (
    NO_RULES,
    Access,
    Cost,
    Objective,
    Rules,
    Table,
    TableLayout,
    total,
)
from hyrise_advisor.model import CostModel
from hyrise_advisor.search.layout.kernels.pricing import TIE

_MOST_SMALL_PARTITIONS = 10
_MOST_SMALL_PARTITIONS_TIMES_ACCESSES = 100
_MANY_ROWS = 10_000  # from here on, a table's last, partly filled lines do not matter


def cheaper(cost: float, other: float) -> bool:
    """Whether `cost` is below `other` by more than rounding."""
    return cost < other * (1 - TIE)


class Found(NamedTuple):
    """A layouter's answer."""

    containers: TableLayout
    proved: bool = False  # no layout that the layouter considers is cheaper
    # Rows or columns are advised instead if they cost less than this layout times 1 plus this
    # margin. A negative margin thus favours this layout. By default they win a tie.
    plain_margin: float = TIE


class Demand(NamedTuple):
    """An access, and how often the workload makes it."""

    access: Access
    weight: float


@dataclass(frozen=True)
class Problem:
    """One table to lay out: its demands, how to price them, and how hard to search."""

    table: Table
    demands: tuple[Demand, ...]
    model: CostModel
    objective: Objective
    rules: Rules = NO_RULES
    effort: float = 1.0  # multiplies the work of the search
    start: TableLayout | None = None  # the layout in use, for the incremental layouter
    # The columns whose use has changed since `start` was saved; None if that is unknown.
    touched: frozenset[str] | None = None
    prefer_compiled: bool = False  # compile even for a small problem; the result is the same

    @cached_property
    def distinct_demands(self) -> tuple[Demand, ...]:
        """One demand for each distinct access, with the weights added. Free ones are left out."""
        weights: dict[Access, float] = defaultdict(float)
        for access, weight in self.demands:
            if (
                weight > 0
                and access.rows > 0
                and access.columns
                and (self.table.rows or access.write == "append")
            ):
                weights[access] += weight
        return tuple(Demand(access, weight) for access, weight in weights.items())

    @cached_property
    def wanted_by(self) -> Mapping[str, tuple[int, ...]]:
        """For each column, the places in `distinct_demands` of the demands that want it."""
        places: dict[str, list[int]] = {name: [] for name in self.table.column_names}
        for place, demand in enumerate(self.distinct_demands):
            for name in demand.access.columns:
                places[name].append(place)
        return {name: tuple(each) for name, each in places.items()}

    @cached_property
    def partitions(self) -> tuple[tuple[str, ...], ...]:
        """The primary partitions: the columns, grouped by the demands that want them."""
        groups: dict[tuple[int, ...], list[str]] = defaultdict(list)
        for name, demands in self.wanted_by.items():
            groups[demands].append(name)
        return tuple(map(tuple, groups.values()))

    @property
    def is_small(self) -> bool:
        """Whether the table has few primary partitions and few accesses.

        Such a problem gets a simpler search with fewer steps, and a coarser lower bound, so that
        the kernels can run as plain Python. Moving these limits can thus change the advice.
        """
        count = len(self.partitions)
        return count == 1 or (
            count <= _MOST_SMALL_PARTITIONS
            and count * len(self.distinct_demands) <= _MOST_SMALL_PARTITIONS_TIMES_ACCESSES
        )

    @property
    def provable(self) -> bool:
        """Whether the best layout at the kernels' prices is also the best at the model's.

        The kernels take the rows to fill whole lines, and know no discount in time for lines that
        a query has just read. The exact search also relies on the exact count of lines.
        """
        rows = self.table.rows
        # As many rows as a line has bytes end on a line, whatever their stride.
        fills_lines = rows >= _MANY_ROWS or rows % self.model.machine.line == 0
        has_discount = self.objective == "time" and any(
            access.earlier for access, _ in self.distinct_demands
        )
        return fills_lines and self.model.kind == "exact" and not has_discount

    def adds_up(self, containers: TableLayout) -> bool:
        """Whether the layout costs no more than its containers do one by one.

        The search sees only that sum, so its proof fails where the model charges time for the
        number of containers that an access touches.
        """
        if self.objective == "lines":
            return True
        parts = total(self.cost((container,)) for container in containers).ns
        return not cheaper(parts, self.cost(containers).ns)

    def objective_cost(self, containers: TableLayout) -> float:
        """`cost` as one number, in the objective's unit."""
        return self.cost(containers).of(self.objective)

    def cost(self, containers: TableLayout) -> Cost:
        """The model's weighted cost of all demands on a layout, or on some of its containers."""
        if containers not in self._costs:
            priced = self.model.on(self.table, containers)
            demands = self.distinct_demands
            self._costs[containers] = total(priced(access) * weight for access, weight in demands)
        return self._costs[containers]

    @cached_property
    def _costs(self) -> dict[TableLayout, Cost]:
        """The results of `cost` so far."""
        return {}
