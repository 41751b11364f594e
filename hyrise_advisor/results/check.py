"""The gate's verdict on a committed layout."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from hyrise_advisor.catalog import Location, Objective, Rules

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
    """
    >>> growth(4, 5), growth(0, 0), growth(0, 1)
    (0.25, 0.0, inf)
    """
    if not before:
        return math.inf if after else 0.0
    return after / before - 1


@dataclass(frozen=True)
class Cause:
    kind: CauseKind
    text: str


@dataclass(frozen=True)
class QueryChange:
    """A query beside its baseline. A new one has no cost before, and a removed one none after."""

    before: float | None  # of one run, in the objective's unit
    after: float | None
    of_total: float  # what it adds to the workload's cost, as a share of the baseline's
    causes: tuple[Cause, ...]


@dataclass(frozen=True)
class Finding:
    kind: FindingKind
    message: str
    location: Location
    subject: str | None = None  # a query, a table or a table.column
    change: float | None = None  # 0.3 is 30% dearer
    causes: tuple[CauseKind, ...] = ()
    details: tuple[str, ...] = ()
    waived_because: str | None = None


@dataclass(frozen=True)
class Limits:
    regression: float
    query_regression: float
    regret: float


@dataclass(frozen=True)
class Check:
    layout_file: str
    objective: Objective
    model: str
    rules: Rules
    limits: Limits
    findings: tuple[Finding, ...]
    mend: Mend  # the one step that clears every finding
    regression: float | None  # None without a baseline to compare with
    regret: float | None  # None if drift kept the layout from being priced
    queries: Mapping[str, QueryChange]
    notes: tuple[str, ...] = ()  # about waivers and the baseline; they fail nothing
    warnings: tuple[str, ...] = ()
    memory_budget: str | None = None  # for a new recommendation

    @property
    def failures(self) -> tuple[Finding, ...]:
        return tuple(each for each in self.findings if each.waived_because is None)

    @property
    def passed(self) -> bool:
        return not self.failures
