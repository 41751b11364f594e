"""A validation as a page: the verdict, predicted against measured, and the layout that ran."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from xml.etree.ElementTree import Element

from hyrise_advisor.catalog import Objective
from hyrise_advisor.report import validation_wording as words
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
from hyrise_advisor.report.wording import (
    FIGURE,
    LAYOUT_NAMES,
    count,
    unused_input,
)
from hyrise_advisor.results.advice import Advice
from hyrise_advisor.results.validation import QueryValidation, Validation

Queries = Mapping[str, QueryValidation]


def validation_html(validation: Validation, advice: Advice) -> str:
    """The report of `validate`. `advice` is the layout that was validated, with its prices."""

    def urgency(name: str) -> tuple[bool, float]:
        """A sort key: differing results first, so that they are shown, then the costliest."""
        query = validation.queries[name]
        slowest = max(each.measured.ns for _, each in query.layouts.items())
        return query.results_match, -query.weight * slowest

    names = sorted(validation.queries, key=urgency)
    queries = {name: validation.queries[name] for name in names[:MOST_QUERIES]}
    origin = words.lines_origin(validation)
    omitted = left_out(len(names), MOST_QUERIES, "queries, the cheapest")
    return document(
        "Layout validation",
        tag("p", words.verdict(validation), class_=f"verdict {validation.verdict}"),
        _totals_section(validation),
        *([tag("p", words.built_memory_line(validation.memory))] if validation.memory else []),
        *warnings_section((*validation.warnings, *advice.warnings, *unused_input(advice.workload))),
        section("Predicted against measured", *_plots(queries, origin), *omitted),
        section("Costs by query", *_cost_tables(queries, origin), *omitted),
        section("What ran", *_what_ran_table(queries), *omitted),
        layout_section(advice),
    )


def _totals_section(validation: Validation) -> Element:
    """Each layout's predicted and measured cost, the speedups, and how they were measured."""
    longest = max(total.measured.ns for _, total in validation.layouts.items())
    header = (
        "layout",
        "time predicted",
        "time measured",
        "lines predicted",
        f"lines {words.lines_origin(validation)}",
        "time with all other work",
        "time measured, to scale",
    )
    rows: list[Sequence[Content]] = [
        (LAYOUT_NAMES[name], *words.total_figures(each), bars([(name, each.measured.ns)], longest))
        for name, each in validation.layouts.items()
    ]
    return section(
        words.TOTALS_TITLE,
        grid(header, rows),
        tag("p", words.speedup_line(words.speedups_over_baselines(validation))),
        note(words.method_line(validation)),
    )


def _plots(queries: Queries, origin: str) -> list[Element]:
    """Two plots of measured against predicted cost, for time and for lines, with their legend.

    `origin` is the word for how the lines were counted: "measured" or "simulated".
    """

    def plot(title: str, measured_as: str, objective: Objective) -> Element:
        points = [
            Point(name, layout, each.predicted.of(objective), each.measured.of(objective))
            for name, query in queries.items()
            for layout, each in query.layouts.items()
        ]
        return scatter(title, measured_as, points, FIGURE[objective])

    plots = plot("Time", "measured", "time"), plot("Cache lines", origin, "lines")
    return [
        note("A dot is one run of a query on a layout. Above the diagonal, the model was too low."),
        tag("div", *plots, class_="plots"),
        legend(LAYOUT_NAMES.items()),
    ]


def _cost_tables(queries: Queries, origin: str) -> list[Element]:
    """Two tables of each query's cost on each layout, for time and for lines.

    `origin` is the word for how the lines were counted: "measured" or "simulated".
    """

    def cells(query: QueryValidation, objective: Objective) -> list[str]:
        """For each layout, the cost of one run as "predicted / measured"."""
        show = FIGURE[objective]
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
        (name, *cells(query, "time"), bars(weighted[name].items(), longest))
        for name, query in queries.items()
    ]
    counts = [(name, *cells(query, "lines")) for name, query in queries.items()]
    return [
        tag("h3", "Time of one run, predicted / measured"),
        *long_grid((*header, "weighted time, measured"), times, "queries"),
        legend(LAYOUT_NAMES.items()),
        tag("h3", f"Cache lines of one run, predicted / {origin}"),
        *long_grid(header, counts, "queries"),
    ]


def _what_ran_table(queries: Queries) -> list[Element]:
    """How each query ran, its estimated and actual rows, and whether the layouts agreed."""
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
