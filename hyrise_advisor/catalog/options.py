"""The options of a job, such as `recommend`, and the one place where their defaults are set.

The command line and the Python API each build one `Options`, and the jobs pass it on whole, so
that no option is lost on the way.
"""

from __future__ import annotations

import os
from dataclasses import astuple, dataclass, replace
from typing import Literal, get_args

from hyrise_advisor.catalog.cost import Objective
from hyrise_advisor.catalog.errors import InputError, did_you_mean
from hyrise_advisor.catalog.layout import Layout
from hyrise_advisor.catalog.machine import DEFAULT_MACHINE, Machine
from hyrise_advisor.catalog.rules import NO_RULES, Rules
from hyrise_advisor.catalog.storage import Budget

Counters = Literal["auto", "hardware", "simulated"]


@dataclass(frozen=True)
class Reading:
    """How a schema and a workload are read. Jobs get them finished, so `Options` lacks this."""

    dialect: str | None = None  # as the user wrote it; None to detect it
    rows: str | os.PathLike[str] | None = None  # a CSV file of row counts
    data: str | os.PathLike[str] | None = None  # a folder with one data file for each table
    strict: bool = False  # a query that cannot be used is an error, and is not skipped


@dataclass(frozen=True)
class Limits:
    """How much dearer things may get before the gate fails. 0.05 allows 5%."""

    regression: float = 0.05  # the workload, against its baseline
    query_regression: float = 0.25  # one execution of any query, against its baseline
    regret: float = 0.10  # the layout, against the best one found now

    def __post_init__(self) -> None:
        if not all(limit >= 0 for limit in astuple(self)):  # also refuses NaN
            raise InputError("a limit is not a number of 0 or more", "Give a share, such as 0.05.")


@dataclass(frozen=True)
class Measuring:
    """How `validate` measures."""

    scale: float | None = None  # the share of each table's rows; None for as many as fit
    max_memory: int | None = None  # bytes; None to go by the memory that is free
    counters: Counters = "auto"  # what counts cache lines
    seconds: float = 15  # the most time to spend on further repeats


@dataclass(frozen=True)
class Options:
    """All that a job is told beside its schema, its workload and its layout."""

    target: str = "memory"  # the kind of store to advise for

    # How a layout is priced.
    machine: Machine = DEFAULT_MACHINE
    objective: Objective = "time"
    model: str = "exact"  # how cache lines are counted

    # How a layout is searched for.
    algorithm: str = "auto"
    effort: float = 1.0  # multiplies the steps of the search
    rules: Rules = NO_RULES
    memory_budget: Budget | None = None

    limits: Limits = Limits()
    measuring: Measuring = Measuring()

    def __post_init__(self) -> None:
        if self.objective not in (known := get_args(Objective)):
            mend = did_you_mean(self.objective, known)
            raise InputError(f"unknown objective '{self.objective}'", mend)

    def constrained_like(self, layout: Layout) -> Options:
        """These options, with the rules and the budget that `layout` was found under."""
        budget = None if layout.budget is None else Budget(layout.budget)
        return replace(self, rules=layout.rules, memory_budget=budget)


DEFAULT_OPTIONS = Options()
