"""What a layouter is given: a table, the accesses to it, and how to price them."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from hyrise_advisor.catalog import Access, Cost, Objective, Table, TableLayout, total
from hyrise_advisor.model import CostModel

# Costs that differ by less than this share differ only by rounding.
TIE = 1e-10


def cheaper(cost: float, other: float) -> bool:
    return cost < other * (1 - TIE)


class Demand(NamedTuple):
    access: Access
    weight: float


@dataclass(frozen=True)
class Partition:
    """A primary partition: columns of which each access wants all or none."""

    columns: tuple[str, ...]
    width: int
    readers: tuple[int, ...]  # positions in Problem.distinct_demands


@dataclass(frozen=True)
class Problem:
    table: Table
    demands: tuple[Demand, ...]
    model: CostModel
    objective: Objective

    @cached_property
    def distinct_demands(self) -> tuple[Demand, ...]:
        """Equal accesses as one, and without those that cost nothing in any layout."""
        weights: dict[Access, float] = defaultdict(float)
        for access, weight in self.demands:
            if weight > 0 and self.model.least_cost(self.table, access).lines > 0:
                weights[access] += weight
        return tuple(Demand(access, weight) for access, weight in weights.items())

    @cached_property
    def partitions(self) -> tuple[Partition, ...]:
        """The primary partitions, in the order of their first columns."""
        readers: dict[str, list[int]] = {name: [] for name in self.table.column_names}
        for position, demand in enumerate(self.distinct_demands):
            for name in demand.access.columns:
                readers[name].append(position)
        groups: dict[tuple[int, ...], list[str]] = defaultdict(list)
        for name, positions in readers.items():
            groups[tuple(positions)].append(name)
        return tuple(
            Partition(tuple(names), sum(self.table.by_name[name].width for name in names), key)
            for key, names in groups.items()
        )

    @cached_property
    def lower_bound(self) -> Cost:
        """The cost if every access had a layout made for it alone."""
        return total(
            self.model.least_cost(self.table, access) * weight
            for access, weight in self.distinct_demands
        )

    def cost(self, containers: TableLayout) -> Cost:
        return total(
            self.model.access_cost(self.table, containers, access) * weight
            for access, weight in self.distinct_demands
        )
