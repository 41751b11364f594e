"""A validation as text: the verdict, then predicted beside measured."""

from __future__ import annotations

from collections.abc import Callable

from hyrise_advisor.catalog import Cost
from hyrise_advisor.report.page import Page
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
from hyrise_advisor.results.validation import BuiltMemory, Speedup, Validation

_SOURCES = {"hardware": "hardware counters", "simulated": "a cache simulator"}


def validation_text(validation: Validation, page: Page) -> str:
    page.paragraph(verdict(validation))
    _totals(page, validation)
    if validation.memory:
        page.section(built_line(validation.memory))
    # Six times a line leave room for the name only without the space before their units.
    _by_query(page, validation, "Time", lambda cost: duration(cost.ns).replace(" ", ""))
    _by_query(page, validation, "Cache lines", lambda cost: count(cost.lines))
    _runs(page, validation)
    return page.text()


def _speedups(validation: Validation) -> dict[str, Speedup]:
    """Over the baselines that the layout differs from."""
    speedups = {"row": validation.over_row, "column": validation.over_column}
    return {LAYOUT_NAMES[name]: by for name, by in speedups.items() if name != validation.same_as}


def verdict(validation: Validation) -> str:
    if not validation.results_match:
        differing = [name for name, query in validation.queries.items() if not query.results_match]
        return f"Refuted: the layouts gave different results for {some(differing, 3)}."
    speedups, memory = _speedups(validation), validation.memory
    if memory and memory.over_budget:
        return (
            f"Refuted: as built, the design does not fit its budget of {size(memory.budget or 0)}."
        )
    allowed = [LAYOUT_NAMES[name] for name in (memory.baselines_within if memory else LAYOUT_NAMES)]
    if validation.verdict == "refuted":
        rivals = [name for name in speedups if name in allowed]
        slower = [name for name in rivals if speedups[name].high < 1] or rivals
        best = min(slower, key=lambda name: speedups[name].ratio)
        lead = times(ratio(1, speedups[best].ratio))
        return f"Refuted: use {best}, which ran {lead} faster than this layout."
    word = validation.verdict.capitalize()
    measured = " and ".join(_against(name, by.ratio) for name, by in speedups.items())
    closest = min(speedups, key=lambda name: speedups[name].ratio)
    if not allowed:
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


def built_line(memory: BuiltMemory) -> str:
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


def _against(baseline: str, speedup: float) -> str:
    if speedup >= 1:
        return f"{times(speedup)} faster than {baseline}"
    return f"{times(ratio(1, speedup))} slower than {baseline}"


def _totals(page: Page, validation: Validation) -> None:
    page.section("Weighted cost of table accesses, at the schema's full size:")
    page.table(
        (
            "\nlayout",
            "time\npredicted",
            "time\nmeasured",
            "lines\npredicted",
            f"lines\n{'measured' if validation.counters == 'hardware' else 'simulated'}",
            "time with\nall other work",
        ),
        [
            (
                LAYOUT_NAMES.get(name, "PAX"),
                duration(each.predicted.ns),
                duration(each.measured.ns),
                count(each.predicted.lines),
                count(each.measured.lines),
                duration(each.whole_ns),
            )
            for name, each in validation.measurements
        ],
    )
    intervals = "; ".join(
        f"over {name} {by.ratio:.2f} ({by.low:.2f} to {by.high:.2f})"
        for name, by in (_speedups(validation) | {"PAX": validation.over_pax}).items()
    )
    page.section(f"Speedup, with its 95% confidence interval: {intervals}.")
    note = f" ({validation.counters_note.rstrip('.')})" if validation.counters_note else ""
    page.paragraph(
        f"Ran on {validation.scale * 100:.3g}% of the rows, {plural(validation.repeats, 'time')} "
        f"on each layout. Lines come from {_SOURCES[validation.counters]}{note}."
    )


def _by_query(page: Page, validation: Validation, title: str, show: Callable[[Cost], str]) -> None:
    page.section(f"{title} of one run, predicted / measured:")
    pairs = {
        name: [(show(each.predicted), show(each.measured)) for _, each in query.layouts.items()]
        for name, query in validation.queries.items()
    }
    # Equal widths after the slash line the slashes up.
    width = max((len(measured) for row in pairs.values() for _, measured in row), default=0)
    page.table(
        ("query", *LAYOUT_NAMES.values()),
        [
            (name, *(f"{predicted} / {measured:>{width}}" for predicted, measured in row))
            for name, row in pairs.items()
        ],
    )


def _runs(page: Page, validation: Validation) -> None:
    page.section("What ran, and the rows that one run read or wrote:")
    page.table(
        ("query", "weight", "mode", "estimated", "actual", "results"),
        [
            (
                name,
                count(query.weight),
                query.mode,
                count(query.estimated_rows),
                count(query.actual_rows),
                "equal" if query.results_match else "DIFFER",
            )
            for name, query in validation.queries.items()
        ],
    )
    replayed = {name: query.reason for name, query in validation.queries.items() if query.reason}
    if replayed:
        page.section("Of these queries only the accesses ran, not the SQL:")
        for name, reason in replayed.items():
            page.paragraph(f"  {name}: {reason}")
