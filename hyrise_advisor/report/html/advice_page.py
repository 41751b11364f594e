"""Advice as a page: the verdict, the totals, the layout, and which queries gain and lose."""

from __future__ import annotations

from collections.abc import Sequence
from xml.etree.ElementTree import Element

from hyrise_advisor.report import advice_wording as words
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
from hyrise_advisor.report.html.memory_section import memory_section
from hyrise_advisor.report.wording import LAYOUT_NAMES, count, duration, unused_input
from hyrise_advisor.results.advice import Advice

MOST_QUERIES = 200  # in a list
_MOST_WARNINGS = 200


def advice_html(advice: Advice) -> str:
    """The report of `recommend`, as the text of a whole HTML file."""
    return document(
        "Layout advice",
        tag("p", words.verdict(advice), class_="verdict"),
        *(tag("p", line) for line in words.migration_lines(advice)),
        _totals_section(advice),
        *([memory_section(advice, advice.memory)] if advice.memory else []),
        *warnings_section((*advice.warnings, *unused_input(advice.workload))),
        layout_section(advice),
        _queries_section(advice),
    )


def warnings_section(warnings: Sequence[str]) -> list[Element]:
    """A list of one section that shows each distinct warning, or an empty list without any."""
    rows = [(warning,) for warning in dict.fromkeys(warnings)]
    if not rows:
        return []
    shown = long_grid((), rows[:_MOST_WARNINGS], "warnings", shown=5)
    return [section("Warnings", *shown, *left_out(len(rows), _MOST_WARNINGS, "warnings"))]


def _totals_section(advice: Advice) -> Element:
    """The workload's cost on the layout, on rows and on columns, and the lower bound."""
    costs = [(name, LAYOUT_NAMES[name], cost) for name, cost in advice.cost.items()]
    if not advice.memory:
        costs.append(("bound", "lower bound", advice.lower_bound))
    longest = max(cost.of(advice.objective) for _, _, cost in costs)
    rows: list[Sequence[Content]] = [
        (
            title,
            duration(cost.ns),
            count(cost.lines),
            bars([(style, cost.of(advice.objective))], longest),
        )
        for style, title, cost in costs
    ]
    return section(
        "Weighted cost of table accesses",
        grid(("layout", "time", "cache lines", f"{advice.objective}, to scale"), rows),
        note(
            f"Predicted by the {advice.options.model} model for the "
            f"{advice.options.machine.name} machine."
        ),
    )


def _queries_section(advice: Advice) -> Element:
    """The queries that gain and those that lose, each with bars of its cost on the layouts."""
    objective = advice.objective
    weighted = {
        name: {layout: query.weight * cost.of(objective) for layout, cost in query.cost.items()}
        for name, query in advice.queries.items()
    }
    longest = max((max(costs.values()) for costs in weighted.values()), default=0.0)

    def row(name: str) -> Sequence[Content]:
        return (*words.query_row(advice, name), bars(weighted[name].items(), longest))

    header = (*words.query_header(objective), f"weighted {objective}")
    costliest_first = sorted(weighted, key=lambda name: -max(weighted[name].values()))
    parts = [legend(LAYOUT_NAMES.items())]
    for title, names in words.gaining_and_losing(advice, costliest_first).items():
        parts.append(tag("h3", title))
        parts += long_grid(header, [row(name) for name in names[:MOST_QUERIES]], "queries")
        parts += left_out(len(names), MOST_QUERIES, "queries, the cheapest")
    if not any(words.loses(advice, name) for name in advice.queries):
        parts.append(tag("p", words.NO_QUERY_LOSES))
    return section("Costs by query", *parts)
