"""An explanation as text: the totals, each query's plan, and why each container is as it is."""

from __future__ import annotations

from collections.abc import Mapping

from hyrise_advisor.report.advice_text import write_totals
from hyrise_advisor.report.advice_wording import against_baselines, verdict
from hyrise_advisor.report.containers import listing
from hyrise_advisor.report.memory_wording import memory_line, storage_lines
from hyrise_advisor.report.page import Page
from hyrise_advisor.report.wording import (
    amount,
    count,
    duration,
    plural,
    size,
    some,
    times,
    unused_input,
)
from hyrise_advisor.results.advice import MATERIAL_GAIN, Advice
from hyrise_advisor.results.explanation import Explanation, QueryExplanation, Step

_MOST_CONTAINERS = 4  # listed for an access
_MOST_QUERIES = 3  # named in one sentence
_MOST_LONE_COLUMNS = 24


def explanation_text(explanation: Explanation, page: Page) -> str:
    """Write the report of `explain` on an empty page, and return the page's text."""
    advice = explanation.advice
    page.paragraph(_given_layout_verdict(explanation) if explanation.given else verdict(advice))
    for line in unused_input(advice.workload):
        page.paragraph(line)
    write_totals(page, advice, "this layout" if explanation.given else "recommended")
    if advice.memory:
        page.section(memory_line(advice.memory))
    for name, query in explanation.queries.items():
        _write_query(page, advice, name, query)
    without_range = [name for name, each in explanation.queries.items() if each.stable is None]
    # Ranges are worked out only for a good plain layout. There, one is missing for lack of time.
    if without_range and not advice.memory and 1 + explanation.regret < MATERIAL_GAIN:
        names = some(without_range, _MOST_QUERIES)
        page.section(f"For the weight range of {names}, name the query with --query.")
    steps = [step for query in explanation.queries.values() for step in query.steps]
    touched = {step.access.table for step in steps if step.access}
    for name in advice.tables:
        if name in touched:
            _write_containers(page, advice, name, explanation.container_gains[name])
    return page.text()


def _given_layout_verdict(explanation: Explanation) -> str:
    """How a layout that the user chose compares with rows, columns and the best one found."""
    over_rows, over_columns = against_baselines(
        explanation.advice.cost, explanation.advice.objective
    )
    memory = explanation.advice.memory
    within = " within its budget" if memory and memory.budget is not None else ""
    best = f"No layout that was found{within} is materially better."
    if memory and memory.over_budget:
        best = "It does not fit its budget."
    elif 1 + explanation.regret >= MATERIAL_GAIN:
        best = f"It costs {times(1 + explanation.regret)} as much as the one that recommend finds."
    return f"This layout against rows: {over_rows}; against columns: {over_columns}. {best}"


def _write_query(page: Page, advice: Advice, name: str, query: QueryExplanation) -> None:
    """Add a query's cost, its plan, its guesses, and the weights at which the layout stays good."""
    priced, objective = advice.queries[name], advice.objective
    cost, whole = priced.cost.recommended, advice.objective_cost
    share = priced.weight * cost.of(objective) / whole if whole else 0.0
    over_rows, over_columns = against_baselines(priced.cost, objective)
    page.section(
        f"{name}: weight {count(priced.weight)}, {duration(cost.ns)} a run, {share:.1%} of the "
        f"workload. Against rows: {over_rows}; against columns: {over_columns}."
    )
    if query.steps:
        header = ("step", "rows out", "containers", "lines", "wasted")
        page.table(header, [_step_row(step) for step in query.steps])
    accesses = [step.access for step in query.steps if step.access]
    if guesses := list(dict.fromkeys(guess for access in accesses for guess in access.guesses)):
        page.paragraph(f"  Guessed: {'; '.join(guesses)}.")
    if (stable := query.stable) is None:
        return
    if stable.high is None:
        weights = f"any weight above {count(stable.low)}" if stable.low else "any weight"
    else:
        weights = f"weights from {count(stable.low)} to {count(stable.high)}"
    page.paragraph(f"  The layout stays within {MATERIAL_GAIN - 1:.0%} of the best at {weights}.")


def _step_row(step: Step) -> tuple[str, ...]:
    """A step of a plan as a table row. One that makes no access has no containers or lines."""
    text = "> " * step.depth + step.text
    if step.access is None:
        return text, count(step.rows), "", "", ""
    places = (touch.container for touch in step.touches)
    numbers = [place if isinstance(place, str) else f"#{place}" for place in places]
    touched = " ".join(numbers) if len(numbers) <= _MOST_CONTAINERS else f"{len(numbers)} in all"
    lines = sum(touch.cost.lines for touch in step.touches)
    wasted = sum(touch.wasted_bytes for touch in step.touches)
    return text, count(step.rows), touched, count(lines), size(wasted)


def _write_containers(
    page: Page, advice: Advice, name: str, container_gains: tuple[Mapping[str, float], ...]
) -> None:
    """Add the containers of the table `name`, each with the queries that gain and lose by it.

    `container_gains` has, for each one, the weighted cost that each query saves because its columns
    are stored together and not apart. A query that loses has a negative figure.
    """
    table, containers = advice.schema.tables[name], advice.tables[name].containers
    page.section(
        f"{name}: {plural(len(containers), 'container')}. A query's figure is its weighted gain "
        "or loss against the same columns stored apart."
    )
    lone = []
    for number, (container, gains) in enumerate(zip(containers, container_gains, strict=True)):
        if len(container.columns) == 1:
            lone.append(f"#{number} {container.columns[0]}")
            continue
        page.paragraph(f"  #{number} ({container.stride(table)} B): {listing(container.columns)}")
        holding = _largest_first(advice, {query: gain for query, gain in gains.items() if gain > 0})
        paying = _largest_first(advice, {query: -gain for query, gain in gains.items() if gain < 0})
        page.paragraph(f"    held together by {holding or 'no query'}")
        if paying:
            page.paragraph(f"    at the cost of {paying}")
    if lone:
        page.paragraph(f"  Alone: {some(lone, _MOST_LONE_COLUMNS)}")
    for line in storage_lines(table, advice.tables[name].storage):
        page.paragraph(f"  {line}")


def _largest_first(advice: Advice, amounts: Mapping[str, float]) -> str:
    """A phrase that names the queries with the largest costs: "report (3 ms), top (1 ms)".

    `amounts` has a cost in the objective's unit for each query. Without any, the phrase is empty.
    """
    names = sorted(amounts, key=lambda name: -amounts[name])
    listed = [f"{name} ({amount(amounts[name], advice.objective)})" for name in names]
    return some(listed, _MOST_QUERIES)
