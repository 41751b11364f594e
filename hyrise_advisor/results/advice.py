"""A layout, priced beside a row store and a column store."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from hyrise_advisor.catalog import (
    PLAIN,
    Access,
    ColumnName,
    Cost,
    Layout,
    Objective,
    Options,
    Schema,
    Storage,
    TableLayout,
    Workload,
)
from hyrise_advisor.results.memory import Memory

# A factor between two costs. A smaller gain is inside the model's error, and not worth leaving a
# plain row or column store.
MATERIAL_GAIN = 1.05

T = TypeVar("T")


@dataclass(frozen=True)
class PerLayout(Generic[T]):
    """One figure for each of the three layouts that are always compared."""

    recommended: T
    row: T
    column: T

    def items(self) -> tuple[tuple[str, T], ...]:
        return (("recommended", self.recommended), ("row", self.row), ("column", self.column))


@dataclass(frozen=True)
class QueryAdvice:
    weight: float
    accesses: tuple[Access, ...]
    cost: PerLayout[Cost]  # of one execution, not weighted


@dataclass(frozen=True)
class TableAdvice:
    containers: TableLayout
    cost: PerLayout[Cost]  # of the accesses to this table, summed by their queries' weights
    optimal: bool = False  # proved to be the best, order and padding included
    algorithm: str = "given"  # the layouter that found it; "given" if there was no search
    lower_bound: Cost = field(default_factory=Cost)  # no layout of the table costs less
    storage: Storage = PLAIN


@dataclass(frozen=True)
class Migration:
    """What it takes to move from an old layout to the advised one."""

    moved: tuple[ColumnName, ...]  # the columns that change their container
    copied_bytes: int  # of all containers that are written anew
    old_cost: Cost  # of today's workload on the old layout, weighted
    pays_after: int | None  # this many queries, in the workload's mix; None if it never pays


@dataclass(frozen=True)
class Advice:
    """A layout, found or given, with its cost for each table, for each query and in total."""

    schema: Schema
    workload: Workload
    options: Options  # those with which the layout was found or priced
    tables: Mapping[str, TableAdvice]
    queries: Mapping[str, QueryAdvice]
    cost: PerLayout[Cost]  # weighted
    lower_bound: Cost = field(default_factory=Cost)  # no layout costs less
    warnings: tuple[str, ...] = ()
    migration: Migration | None = None
    memory: Memory | None = None  # only for a design with a budget, encodings or indexes

    @property
    def objective(self) -> Objective:
        return self.options.objective

    @property
    def objective_cost(self) -> float:
        """The weighted cost of the layout, in the objective's unit."""
        return self.cost.recommended.of(self.objective)

    @property
    def layout(self) -> Layout:
        return Layout(
            {name: table.containers for name, table in self.tables.items()},
            {name: table.storage for name, table in self.tables.items() if table.storage != PLAIN},
            self.memory.budget if self.memory else None,
            self.options.rules,
        )
