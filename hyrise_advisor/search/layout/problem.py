"""What a layouter is given: a table, the accesses to it, and how to price them."""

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

_SMALL_PARTITIONS = 10
_SMALL_WORK = 100  # partitions times accesses
_ROUND_ROWS = 10_000  # from here on, a table's last, partly filled lines no longer matter


def cheaper(cost: float, other: float) -> bool:
    return cost < other * (1 - TIE)


class Demand(NamedTuple):
    access: Access
    weight: float


@dataclass(frozen=True)
class Problem:
    table: Table
    demands: tuple[Demand, ...]
    model: CostModel
    objective: Objective
    rules: Rules = NO_RULES
    effort: float = 1.0  # scales the steps of the search
    start: TableLayout | None = None  # for the incremental layouter
    touched: frozenset[str] | None = None  # the columns whose use changed since; None for any
    prefer_compiled: bool = False  # changes the speed only

    @cached_property
    def distinct_demands(self) -> tuple[Demand, ...]:
        """Equal accesses as one, and without those that cost nothing in any layout."""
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
    def readers(self) -> Mapping[str, tuple[int, ...]]:
        """For each column, the places in `distinct_demands` of those that want it."""
        readers: dict[str, list[int]] = {name: [] for name in self.table.column_names}
        for position, demand in enumerate(self.distinct_demands):
            for name in demand.access.columns:
                readers[name].append(position)
        return {name: tuple(positions) for name, positions in readers.items()}

    @cached_property
    def partitions(self) -> tuple[tuple[str, ...], ...]:
        """The primary partitions: columns of which each access wants all or none."""
        groups: dict[tuple[int, ...], list[str]] = defaultdict(list)
        for name, positions in self.readers.items():
            groups[positions].append(name)
        return tuple(map(tuple, groups.values()))

    @property
    def is_small(self) -> bool:
        """A small problem gets so few steps that it needs no compiler."""
        count = len(self.partitions)
        few = count <= _SMALL_PARTITIONS and count * len(self.distinct_demands) <= _SMALL_WORK
        return few or count == 1

    @property
    def provable(self) -> bool:
        """Whether a complete search can show that a layout is the best."""
        rows = self.table.rows
        is_round = rows >= _ROUND_ROWS or rows % self.model.machine.line == 0
        repeated = any(access.earlier for access, _ in self.distinct_demands)
        return (
            is_round and self.model.kind == "exact" and (self.objective == "lines" or not repeated)
        )

    def adds_up(self, containers: TableLayout) -> bool:
        """Whether the search, which sums accesses over containers, has seen the whole cost."""
        if self.objective == "lines":
            return True
        parts = total(self.cost((container,)) for container in containers).ns
        return not cheaper(parts, self.cost(containers).ns)

    def cost(self, containers: TableLayout) -> Cost:
        if containers not in self._costs:
            priced = self.model.on(self.table, containers)
            demands = self.distinct_demands
            self._costs[containers] = total(priced(access) * weight for access, weight in demands)
        return self._costs[containers]

    @cached_property
    def _costs(self) -> dict[TableLayout, Cost]:
        return {}
