"""A workload run on three layouts, predicted beside measured."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from hyrise_advisor.catalog import Cost
from hyrise_advisor.results.advice import PerLayout

Verdict = Literal["confirmed", "inconclusive", "refuted"]


@dataclass(frozen=True)
class Measurement:
    """Figures at the schema's full size."""

    predicted: Cost
    measured: Cost  # of table storage, which is what the model prices
    whole_ns: float  # with index probes, hashing, sorting and the interpreter
    events: Mapping[str, float] = field(default_factory=dict)  # of hardware counters, by name


@dataclass(frozen=True)
class Speedup:
    """A baseline's measured time over the layout's, with a 95% confidence interval."""

    ratio: float
    low: float
    high: float


@dataclass(frozen=True)
class QueryValidation:
    weight: float
    mode: Literal["executed", "replayed"]
    reason: str  # why SQL was only replayed; else empty
    layouts: PerLayout[Measurement]  # of one run
    estimated_rows: float  # read or written by one run, summed over its accesses
    actual_rows: float
    results_match: bool
    pax: Measurement

    @property
    def measurements(self) -> tuple[tuple[str, Measurement], ...]:
        return (*self.layouts.items(), ("pax", self.pax))


@dataclass(frozen=True)
class BuiltMemory:
    """Bytes. `predicted` and `built` are of the tables that ran, at the scale of the run."""

    budget: int | None
    used: int  # predicted, of all tables at full size
    predicted: int
    built: int
    over_budget: bool
    baselines_within: tuple[str, ...]  # "row" and "column", if the budget would hold them
    page_cache: bool | None  # whether the evicted file was read from it; None without a file


@dataclass(frozen=True)
class Validation:
    """`confirmed`: faster than both rows and columns, beyond the noise.

    `refuted`: slower beyond the noise than a baseline that fits the budget; or over that budget;
    or the results differ.
    """

    verdict: Verdict
    counters: Literal["hardware", "simulated"]
    counters_note: str  # the event counted, or why the simulator stood in
    scale: float
    repeats: int
    layouts: PerLayout[Measurement]  # weighted
    over_row: Speedup
    over_column: Speedup
    same_as: Literal["row", "column"] | None  # the baseline that the layout is, if any
    queries: Mapping[str, QueryValidation]
    pax: Measurement  # a further baseline, which has no part in the verdict
    over_pax: Speedup
    warnings: tuple[str, ...] = ()
    memory: BuiltMemory | None = None

    @property
    def measurements(self) -> tuple[tuple[str, Measurement], ...]:
        return (*self.layouts.items(), ("pax", self.pax))

    @property
    def results_match(self) -> bool:
        return all(query.results_match for query in self.queries.values())
