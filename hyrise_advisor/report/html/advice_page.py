"""Advice as a page: the verdict, the totals, the layout, and who gains and loses."""

from __future__ import annotations

from collections.abc import Sequence
from xml.etree.ElementTree import Element

from hyrise_advisor.report.advice_text import changes, migration_lines, verdict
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
from hyrise_advisor.report.wording import LAYOUT_NAMES, count, duration, ratio, unused_input
from hyrise_advisor.results.advice import MATERIAL_GAIN, Advice

MOST_QUERIES = 200  # in a list
_MOST_WARNINGS = 200


def advice_html(advice: Advice) -> str:
    return document(
        "Layout advice",
        tag("p", verdict(advice), class_="verdict"),
        *(tag("p", line) for line in migration_lines(advice)),
        _totals(advice),
        *([memory_section(advice, advice.memory)] if advice.memory else []),
        *warnings_section((*advice.warnings, *unused_input(advice.workload))),
        layout_section(advice),
        _queries(advice),
    )


def warnings_section(warnings: Sequence[str]) -> list[Element]:
    rows = [(warning,) for warning in dict.fromkeys(warnings)]
    if not rows:
        return []
    shown = long_grid((), rows[:_MOST_WARNINGS], "warnings", shown=5)
    return [section("Warnings", *shown, *left_out(len(rows), _MOST_WARNINGS, "warnings"))]


def _totals(advice: Advice) -> Element:
    costs = [(name, LAYOUT_NAMES[name], cost) for name, cost in advice.cost.items()]
    costs += [] if advice.memory else [("bound", "lower bound", advice.lower_bound)]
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


def _queries(advice: Advice) -> Element:
    objective = advice.objective
    show = duration if objective == "time" else count
    weighted = {
        name: {layout: query.weight * cost.of(objective) for layout, cost in query.cost.items()}
        for name, query in advice.queries.items()
    }
    longest = max((max(costs.values()) for costs in weighted.values()), default=0.0)

    def row(name: str) -> Sequence[Content]:
        query = advice.queries[name]
        return (
            name,
            count(query.weight),
            show(query.cost.recommended.of(objective)),
            *changes(query.cost, objective),
            bars(weighted[name].items(), longest),
        )

    gaining: list[str] = []
    losing: list[str] = []
    for name in sorted(weighted, key=lambda name: -max(weighted[name].values())):
        ours, *baselines = (cost.of(objective) for _, cost in advice.queries[name].cost.items())
        (losing if ratio(min(baselines), ours) <= 1 / MATERIAL_GAIN else gaining).append(name)
    header = ("query", "weight", f"{objective} a run", "against rows", "against columns")
    parts = [legend(LAYOUT_NAMES.items())]
    for title, names in (
        ("Queries that gain, or stay even", gaining),
        ("Queries that lose against rows or columns", losing),
    ):
        if names:
            rows = [row(name) for name in names[:MOST_QUERIES]]
            parts.append(tag("h3", title))
            parts += long_grid((*header, f"weighted {objective}"), rows, "queries")
            parts += left_out(len(names), MOST_QUERIES, "queries, the cheapest")
    if not losing:
        parts.append(tag("p", "No query loses against rows or columns."))
    return section("Costs by query", *parts)
