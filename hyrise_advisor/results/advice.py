"""A layout, priced beside a row store and a column store."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from hyrise_advisor.catalog import (
    NO_RULES,
    PLAIN,
    Access,
    ColumnName,
    Cost,
    Layout,
    Machine,
    Objective,
    Rules,
    Schema,
    Storage,
    TableLayout,
    Workload,
)
from hyrise_advisor.results.memory import Memory

# A smaller gain is inside the model's error, and not worth leaving a plain row or column store.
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
    cost: PerLayout[Cost]  # of one run


@dataclass(frozen=True)
class TableAdvice:
    containers: TableLayout
    cost: PerLayout[Cost]  # weighted
    optimal: bool  # proved, order and padding included
    algorithm: str
    lower_bound: Cost = field(default_factory=Cost)  # no layout of the table costs less
    storage: Storage = PLAIN


@dataclass(frozen=True)
class Migration:
    moved: tuple[ColumnName, ...]  # the columns that change their container
    copied_bytes: int  # of all containers that are written anew
    old_cost: Cost  # of today's workload, weighted
    pays_after: int | None  # runs of queries, in the workload's mix; None if it never does


@dataclass(frozen=True)
class Advice:
    schema: Schema
    workload: Workload
    machine: Machine
    objective: Objective
    model: str
    tables: Mapping[str, TableAdvice]
    queries: Mapping[str, QueryAdvice]
    cost: PerLayout[Cost]  # weighted
    lower_bound: Cost  # no layout costs less
    warnings: tuple[str, ...] = ()
    rules: Rules = NO_RULES
    migration: Migration | None = None
    memory: Memory | None = None  # only for a design with a budget, encodings or indexes

    @property
    def layout(self) -> Layout:
        return Layout(
            {name: table.containers for name, table in self.tables.items()},
            {name: table.storage for name, table in self.tables.items() if table.storage != PLAIN},
            self.memory.budget if self.memory else None,
        )
