"""The sentences about a validation that text, Markdown and HTML share."""

from __future__ import annotations

from collections.abc import Mapping

from hyrise_advisor.report.wording import (
    LAYOUT_NAMES,
    count,
    duration,
    plural,
    ratio,
    size,
    some,
    times,
)
from hyrise_advisor.results.advice import MATERIAL_GAIN
from hyrise_advisor.results.validation import BuiltMemory, Measurement, Speedup, Validation

TOTALS_TITLE = "Weighted cost of table accesses, at the schema's full size"

_COUNTER_NAMES = {"hardware": "hardware counters", "simulated": "a cache simulator"}
_MOST_DIFFERING_QUERIES = 3  # that are named


def verdict(validation: Validation) -> str:
    """The report's first sentence: confirmed, inconclusive or refuted, and why."""
    if not validation.results_match:
        differing = [name for name, query in validation.queries.items() if not query.results_match]
        names = some(differing, _MOST_DIFFERING_QUERIES)
        return f"Refuted: the layouts gave different results for {names}."
    speedups, memory = speedups_over_baselines(validation), validation.memory
    if memory and memory.over_budget:
        return (
            f"Refuted: as built, the design does not fit its budget of {size(memory.budget or 0)}."
        )
    fitting = [LAYOUT_NAMES[name] for name in (memory.baselines_within if memory else LAYOUT_NAMES)]
    if validation.verdict == "refuted":
        return _refuted_by_speed({name: by for name, by in speedups.items() if name in fitting})
    word = validation.verdict.capitalize()
    measured = " and ".join(_against(name, by.ratio) for name, by in speedups.items())
    closest = min(speedups, key=lambda name: speedups[name].ratio)
    if not fitting:
        return (
            f"{word}: the design fits its budget, which rows and columns do not; it ran {measured}."
        )
    if validation.same_as:
        own = LAYOUT_NAMES[validation.same_as]
        return (
            f"{word}: the layout is plain {own}, so it gains nothing over them; it ran {measured}."
        )
    if speedups[closest].ratio < MATERIAL_GAIN:
        return f"{word}: use {closest}, which are about as good; the layout ran {measured}."
    if validation.verdict == "inconclusive":
        return f"{word}: the layout ran {measured}, but the timings were too noisy to be sure."
    return f"{word}: the layout ran {measured}."


def speedups_over_baselines(validation: Validation) -> dict[str, Speedup]:
    """The layout's speedups over "rows" and "columns", without the baseline that it equals."""
    speedups = {"row": validation.over_row, "column": validation.over_column}
    return {LAYOUT_NAMES[name]: by for name, by in speedups.items() if name != validation.same_as}


def speedup_line(speedups: Mapping[str, Speedup]) -> str:
    """The speedup over each named layout, with its confidence interval."""
    intervals = "; ".join(
        f"over {name} {by.ratio:.2f} ({by.low:.2f} to {by.high:.2f})"
        for name, by in speedups.items()
    )
    return f"Speedup, with its 95% confidence interval: {intervals}."


def method_line(validation: Validation) -> str:
    """How it was measured: on what share of the rows, how often, and what counted the lines."""
    note = f" ({validation.counters_note.rstrip('.')})" if validation.counters_note else ""
    return (
        f"Ran on {validation.scale * 100:.3g}% of the rows, {plural(validation.repeats, 'time')} "
        f"on each layout. Lines come from {_COUNTER_NAMES[validation.counters]}{note}."
    )


def lines_origin(validation: Validation) -> str:
    """The word for the cache lines that were not predicted: "measured" or "simulated"."""
    return "measured" if validation.counters == "hardware" else "simulated"


def total_figures(total: Measurement) -> tuple[str, ...]:
    """One layout's five cells in the table of totals.

    They are the predicted and the measured time in table storage, the predicted and the measured
    lines, and the measured time with all other work.
    """
    return (
        duration(total.predicted.ns),
        duration(total.measured.ns),
        count(total.predicted.lines),
        count(total.measured.lines),
        duration(total.whole_ns),
    )


def built_memory_line(memory: BuiltMemory) -> str:
    """Sentences on the design's predicted and built bytes, and on its evicted file, if any."""
    budget = "" if memory.budget is None else f", of a budget of {size(memory.budget)}"
    file = {
        None: "",
        True: " The evicted file stayed in the page cache, so a disk would be slower.",
        False: " The evicted file was dropped from the page cache before each timing.",
    }
    return (
        f"Memory of the rows that ran: {size(memory.predicted)} predicted, {size(memory.built)} "
        f"built. All rows would take {size(memory.used)}{budget}.{file[memory.page_cache]}"
    )


def _refuted_by_speed(rivals: Mapping[str, Speedup]) -> str:
    """The verdict "Refuted", naming the fastest baseline to use instead.

    `rivals` has the layout's speedup over each baseline that fits the budget. Those whose whole
    confidence interval is below 1 are preferred.
    """
    winners = [name for name, by in rivals.items() if by.high < 1] or list(rivals)
    best = min(winners, key=lambda name: rivals[name].ratio)
    lead = times(ratio(1, rivals[best].ratio))
    return f"Refuted: use {best}, which ran {lead} faster than this layout."


def _against(baseline: str, speedup: float) -> str:
    """A phrase that compares the layout with the named baseline, given its speedup over it.

    >>> _against("rows", 4.0), _against("columns", 0.5)
    ('4.0x faster than rows', '2.0x slower than columns')
    """
    if speedup >= 1:
        return f"{times(speedup)} faster than {baseline}"
    return f"{times(ratio(1, speedup))} slower than {baseline}"
