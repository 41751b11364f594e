"""What `validate` returns: predicted and measured costs of a layout and of its baselines.

The baselines are plain rows and plain columns. A run is one execution of a query.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from hyrise_advisor.catalog import Cost
from hyrise_advisor.results.advice import PerLayout

Verdict = Literal["confirmed", "inconclusive", "refuted"]
Baseline = Literal["row", "column"]  # the plain stores that a layout is judged against


@dataclass(frozen=True)
class Measurement:
    """The cost of a query or a workload on one layout, extrapolated to the schema's full size."""

    predicted: Cost
    measured: Cost  # of table storage, which is what the model prices
    whole_ns: float  # the measured time with index probes, hashing, sorting and the interpreter
    events: Mapping[str, float] = field(default_factory=dict)  # of hardware counters, by name


@dataclass(frozen=True)
class Speedup:
    """A baseline's measured time over the layout's, with a 95% confidence interval."""

    ratio: float
    low: float
    high: float


@dataclass(frozen=True)
class QueryValidation:
    """One query's figures on each layout, and how it was run."""

    weight: float
    mode: Literal["executed", "replayed"]  # "replayed" if only its accesses ran
    reason: str  # why the engine could not execute its SQL; empty if it could, or there is none
    layouts: PerLayout[Measurement]  # of one run
    estimated_rows: float  # read or written by one run, summed over its accesses
    actual_rows: float  # the same rows as counted, extrapolated to full size
    results_match: bool  # all layouts gave the same results
    pax: Measurement

    @property
    def measurements(self) -> tuple[tuple[str, Measurement], ...]:
        """The name and the figures of every layout, PAX included."""
        return (*self.layouts.items(), ("pax", self.pax))


@dataclass(frozen=True)
class BuiltMemory:
    """The bytes of a design as predicted and as built, held against its budget."""

    budget: int | None
    used: int  # bytes predicted for all tables at full size
    predicted: int  # bytes predicted for the tables and the rows that were built
    built: int  # bytes that those tables really took
    over_budget: bool  # by the built bytes, extrapolated to full size
    baselines_within: tuple[Baseline, ...]  # those that would fit the budget
    page_cache: bool | None  # whether an evicted file stayed in the page cache; None without one


@dataclass(frozen=True)
class Validation:
    """The verdict on a layout, and the measurements that it rests on.

    The layout is `confirmed` if it is faster than both rows and columns, beyond the noise. It is
    `refuted` if it is slower beyond the noise than a baseline that fits the budget, if it is over
    that budget, or if the layouts' results differ. Anything else is `inconclusive`.
    """

    verdict: Verdict
    counters: Literal["hardware", "simulated"]
    counters_note: str  # the event counted, or why the simulator stood in
    scale: float  # the share of the rows that was built
    repeats: int  # how often each query was timed on each layout
    layouts: PerLayout[Measurement]  # the sum of the queries by their weights
    over_row: Speedup
    over_column: Speedup
    same_as: Baseline | None  # the baseline that stores the used tables as the layout does, if any
    queries: Mapping[str, QueryValidation]
    pax: Measurement  # shown for comparison, but has no part in the verdict
    over_pax: Speedup
    warnings: tuple[str, ...] = ()
    memory: BuiltMemory | None = None  # None for a layout that has containers alone

    @property
    def measurements(self) -> tuple[tuple[str, Measurement], ...]:
        """The name and the figures of every layout, PAX included."""
        return (*self.layouts.items(), ("pax", self.pax))

    @property
    def results_match(self) -> bool:
        return all(query.results_match for query in self.queries.values())
