"""What a design takes in memory, and what each of its choices is worth."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

GIGABYTE = 2**30

ChoiceKind = Literal["index", "dropped-index", "encoding", "evicted", "dictionary", "filter"]


class CurvePoint(NamedTuple):
    """The size and the cost of one design."""

    memory: int  # bytes
    cost: float  # weighted, in the objective's unit


@dataclass(frozen=True)
class Choice:
    """One decision of a design. Its figures compare the design with the same design without it."""

    table: str
    kind: ChoiceKind
    name: str  # of the encoding, the dictionary's form or the filter
    columns: tuple[str, ...]
    memory: int  # bytes that it adds; below zero if it saves them
    cost: float  # that it adds, weighted and in the objective's unit; below zero if it saves
    query: str | None  # whose cost it changes most; None if it changes none


@dataclass(frozen=True)
class Memory:
    """The size of a design, and what a search under a budget found besides."""

    budget: int | None  # bytes; None if there is no budget
    tables: Mapping[str, int]  # bytes in memory
    on_disk: int  # bytes, of all tables
    # These are known only for a design that was searched for, not for one that was given.
    unconstrained: CurvePoint | None = None  # the layout advised without a budget
    curve: tuple[CurvePoint, ...] = ()  # the best design for some budgets, from the smallest
    next_gigabyte: CurvePoint | None = None  # the best design with 1 GiB more
    choices: tuple[Choice, ...] = ()

    @property
    def used(self) -> int:
        return sum(self.tables.values())

    @property
    def over_budget(self) -> bool:
        return self.budget is not None and self.used > self.budget
