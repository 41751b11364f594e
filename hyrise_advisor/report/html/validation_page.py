"""A validation as a page: the verdict, predicted against measured, and the layout that ran."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from xml.etree.ElementTree import Element

from hyrise_advisor.catalog import Objective
from hyrise_advisor.report.html.advice_page import MOST_QUERIES, warnings_section
from hyrise_advisor.report.html.layout_section import layout_section
from hyrise_advisor.report.html.markup import (
    Content,
    bars,
    document,
    grid,
    left_out,
    legend,
    long_grid,
    note,
    section,
    tag,
)
from hyrise_advisor.report.html.scatter import Point, scatter
from hyrise_advisor.report.validation_text import built_line, verdict
from hyrise_advisor.report.wording import LAYOUT_NAMES, count, duration, plural, unused_input
from hyrise_advisor.results.advice import Advice
from hyrise_advisor.results.validation import QueryValidation, Validation

Queries = Mapping[str, QueryValidation]

_SHOW: dict[Objective, Callable[[float], str]] = {"time": duration, "lines": count}


def validation_html(validation: Validation, advice: Advice) -> str:
    """`advice` is the validated layout, priced."""

    def urgency(name: str) -> tuple[bool, float]:
        query = validation.queries[name]
        slowest = max(each.measured.ns for _, each in query.layouts.items())
        return query.results_match, -query.weight * slowest

    names = sorted(validation.queries, key=urgency)
    queries = {name: validation.queries[name] for name in names[:MOST_QUERIES]}
    lines = "measured" if validation.counters == "hardware" else "simulated"
    omitted = left_out(len(names), MOST_QUERIES, "queries, the cheapest")
    return document(
        "Layout validation",
        tag("p", verdict(validation), class_=f"verdict {validation.verdict}"),
        _totals(validation, lines),
        *([tag("p", built_line(validation.memory))] if validation.memory else []),
        *warnings_section((*validation.warnings, *advice.warnings, *unused_input(advice.workload))),
        section("Predicted against measured", *_plots(queries, lines), *omitted),
        section("Costs by query", *_costs(queries, lines), *omitted),
        section("What ran", *_runs(queries), *omitted),
        layout_section(advice),
    )


def _totals(validation: Validation, lines: str) -> Element:
    longest = max(each.measured.ns for _, each in validation.layouts.items())
    header = ("layout", "time predicted", "time measured", "lines predicted", f"lines {lines}")
    rows: list[Sequence[Content]] = [
        (
            LAYOUT_NAMES[name],
            duration(each.predicted.ns),
            duration(each.measured.ns),
            count(each.predicted.lines),
            count(each.measured.lines),
            duration(each.whole_ns),
            bars([(name, each.measured.ns)], longest),
        )
        for name, each in validation.layouts.items()
    ]
    intervals = "; ".join(
        f"over {LAYOUT_NAMES[name]} {by.ratio:.2f} ({by.low:.2f} to {by.high:.2f})"
        for name, by in (("row", validation.over_row), ("column", validation.over_column))
        if name != validation.same_as
    )
    source = "hardware counters" if validation.counters == "hardware" else "a cache simulator"
    why = f" ({validation.counters_note.rstrip('.')})" if validation.counters_note else ""
    return section(
        "Weighted cost of table accesses, at the schema's full size",
        grid((*header, "time with all other work", "time measured, to scale"), rows),
        tag("p", f"Speedup, with its 95% confidence interval: {intervals}."),
        note(
            f"Ran on {validation.scale * 100:.3g}% of the rows, "
            f"{plural(validation.repeats, 'time')} on each layout. Lines come from {source}{why}."
        ),
    )


def _plots(queries: Queries, lines: str) -> list[Element]:
    def plot(title: str, source: str, objective: Objective) -> Element:
        points = [
            Point(name, layout, each.predicted.of(objective), each.measured.of(objective))
            for name, query in queries.items()
            for layout, each in query.layouts.items()
        ]
        return scatter(title, source, points, _SHOW[objective])

    plots = plot("Time", "measured", "time"), plot("Cache lines", lines, "lines")
    return [
        note("A dot is one run of a query on a layout. Above the diagonal, the model was too low."),
        tag("div", *plots, class_="plots"),
        legend(LAYOUT_NAMES.items()),
    ]


def _costs(queries: Queries, lines: str) -> list[Element]:
    def pairs(query: QueryValidation, objective: Objective) -> list[str]:
        show = _SHOW[objective]
        return [
            f"{show(each.predicted.of(objective))} / {show(each.measured.of(objective))}"
            for _, each in query.layouts.items()
        ]

    weighted = {
        name: {layout: query.weight * each.measured.ns for layout, each in query.layouts.items()}
        for name, query in queries.items()
    }
    longest = max((max(costs.values()) for costs in weighted.values()), default=0.0)
    header = ("query", *LAYOUT_NAMES.values())
    times: list[Sequence[Content]] = [
        (name, *pairs(query, "time"), bars(weighted[name].items(), longest))
        for name, query in queries.items()
    ]
    counts = [(name, *pairs(query, "lines")) for name, query in queries.items()]
    return [
        tag("h3", "Time of one run, predicted / measured"),
        *long_grid((*header, "weighted time, measured"), times, "queries"),
        legend(LAYOUT_NAMES.items()),
        tag("h3", f"Cache lines of one run, predicted / {lines}"),
        *long_grid(header, counts, "queries"),
    ]


def _runs(queries: Queries) -> list[Element]:
    rows: list[Sequence[Content]] = [
        (
            name,
            count(query.weight),
            tag("p", f"{query.mode}: {query.reason}") if query.reason else query.mode,
            count(query.estimated_rows),
            count(query.actual_rows),
            "equal" if query.results_match else tag("strong", "DIFFER"),
        )
        for name, query in queries.items()
    ]
    header = ("query", "weight", "mode", "rows estimated", "rows actual", "results")
    return [
        note("The rows are those that one run read or wrote. A replay runs accesses, not SQL."),
        *long_grid(header, rows, "queries"),
    ]
