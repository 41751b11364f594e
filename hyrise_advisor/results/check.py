"""The gate's verdict on a committed layout."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from hyrise_advisor.catalog import Location, Options

FindingKind = Literal["drift", "baseline", "regression", "query-regression", "regret", "budget"]
Mend = Literal["recommend", "update-baseline"]
CauseKind = Literal[
    "changed-query",
    "new-query",
    "removed-query",
    "changed-weight",
    "table-growth",
    "changed-schema",
    "edited-layout",
    "unknown",
]


def growth(before: float, after: float) -> float:
    """How much more `after` is than `before`, as a share of `before`.

    >>> growth(4, 5), growth(0, 0), growth(0, 1)
    (0.25, 0.0, inf)
    """
    if not before:
        return math.inf if after else 0.0
    return after / before - 1


@dataclass(frozen=True)
class Cause:
    """One reason why a query costs more or less than its baseline."""

    kind: CauseKind
    text: str


@dataclass(frozen=True)
class QueryChange:
    """A query beside its baseline. A new one has no cost before, and a removed one none after."""

    before: float | None  # the cost of one execution, in the objective's unit
    after: float | None
    of_total: float  # the change in its weighted cost, as a share of the baseline's total cost
    causes: tuple[Cause, ...]


@dataclass(frozen=True)
class Finding:
    """Something that fails the gate, unless it is waived."""

    kind: FindingKind
    message: str
    location: Location
    subject: str | None = None  # a query, a table or a table.column
    change: float | None = None  # 0.3 is 30% dearer
    causes: tuple[CauseKind, ...] = ()
    details: tuple[str, ...] = ()
    waived_because: str | None = None  # the reason in its waiver; None if it is not waived


@dataclass(frozen=True)
class Check:
    layout_file: str
    options: Options  # with the objective, the model and the rules that the file records
    findings: tuple[Finding, ...]
    mend: Mend  # the one step that clears every finding
    regression: float | None  # the cost over the baseline, 0.1 being 10% more; None without one
    regret: float | None  # the excess over the best layout found, as a share; None after drift
    queries: Mapping[str, QueryChange]
    notes: tuple[str, ...] = ()  # about waivers and the baseline; they fail nothing
    warnings: tuple[str, ...] = ()
    memory_budget: str | None = None  # the --memory-budget for the command that mends, if any

    @property
    def failures(self) -> tuple[Finding, ...]:
        """The findings that are not waived."""
        return tuple(each for each in self.findings if each.waived_because is None)

    @property
    def passed(self) -> bool:
        return not self.failures
