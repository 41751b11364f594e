"""Advice as text: the verdict, the totals, the containers, and who gains and loses."""

from __future__ import annotations

from hyrise_advisor.catalog import Cost, Objective
from hyrise_advisor.report.containers import draw_containers
from hyrise_advisor.report.memory_text import budget_verdict, memory_sections, storage_lines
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
    unused_input,
)
from hyrise_advisor.results.advice import MATERIAL_GAIN, Advice, PerLayout, QueryAdvice

_MOST_TABLES = 50
_MOST_QUERIES = 20  # in each of the two lists
_BETTER = {"time": "faster", "lines": "fewer"}
_WORSE = {"time": "slower", "lines": "more"}


def advice_text(advice: Advice, page: Page) -> str:
    page.paragraph(verdict(advice))
    for line in unused_input(advice.workload):
        page.paragraph(line)
    totals(page, advice)
    if advice.memory:
        memory_sections(page, advice, advice.memory)
    for line in migration_lines(advice):
        page.section(line)
    _tables(page, advice)
    _queries(page, advice)
    return page.text()


def _gains(cost: PerLayout[Cost], objective: Objective) -> dict[str, float]:
    """Each baseline's cost over the recommended layout's."""
    ours = cost.recommended.of(objective)
    return {
        "rows": ratio(cost.row.of(objective), ours),
        "columns": ratio(cost.column.of(objective), ours),
    }


def verdict(advice: Advice) -> str:
    def beats(factor: float) -> str:
        if advice.objective == "time":
            return f"run {times(factor)} faster than"
        return f"touch {times(factor)} fewer cache lines than"

    if advice.memory and advice.memory.unconstrained:
        return budget_verdict(advice, advice.memory, advice.memory.unconstrained)
    gains = _gains(advice.cost, advice.objective)
    best, other = sorted(gains, key=gains.__getitem__)
    if gains[best] >= MATERIAL_GAIN:
        return (
            f"Verdict: use the hybrid layout below, which is predicted to "
            f"{beats(gains['rows'])} rows and {times(gains['columns'])} "
            f"{_BETTER[advice.objective]} than columns."
        )
    lead = ratio(gains[other], gains[best])
    against = f"{beats(lead)} {other}" if lead >= MATERIAL_GAIN else f"do about as well as {other}"
    if gains[best] < 1 / MATERIAL_GAIN:
        rest = f" and to {beats(ratio(1, gains[best]))} the layout below"
    elif gains[best] < 1.0005:
        rest = "; no hybrid that was tried does better"
    else:
        rest = f"; the best hybrid found saves only {1 - 1 / gains[best]:.1%} more"
    return f"Verdict: use {best}, which are predicted to {against}{rest}."


def totals(page: Page, advice: Advice, title: str = "recommended") -> None:
    model, machine = advice.options.model, advice.options.machine.name
    page.section(f"Weighted cost of table accesses ({model} model, {machine} machine):")
    titles = LAYOUT_NAMES | {"recommended": title}
    costs = [(titles[name], cost) for name, cost in advice.cost.items()]
    costs += [] if advice.memory else [("lower bound", advice.lower_bound)]
    rows = [(name, duration(cost.ns), count(cost.lines)) for name, cost in costs]
    page.table(("layout", "time", "cache lines"), rows)
    if advice.memory:
        page.paragraph("  Rows and columns have the same indexes, and no budget.")


def standing(advice: Advice, name: str) -> str:
    """How far a table's layout may be from the best, and what memory it takes."""
    result, objective = advice.tables[name], advice.objective
    if advice.memory:
        return f"{size(advice.memory.tables[name])} in memory"
    gap = ratio(result.cost.recommended.of(objective), result.lower_bound.of(objective)) - 1
    quality = (
        "optimal"
        if result.optimal
        else f"at most {100 * gap:,.{int(gap < 0.1)}f}% from the best possible"
    )
    table = advice.schema.tables[name]
    padding = sum(container.padding for container in result.containers)
    memory = f"; padding takes {size(padding * table.rows)} ({padding / table.width:.0%})"
    return quality + (memory if padding else "")


def migration_lines(advice: Advice) -> list[str]:
    if (move := advice.migration) is None:
        return []
    if not move.copied_bytes:
        return ["Keep the old layout: no change to it gains enough."]
    gain = 1 - ratio(
        advice.cost.recommended.of(advice.objective), move.old_cost.of(advice.objective)
    )
    moved = f": {some(list(map(str, move.moved)), 12)}" if move.moved else ""
    pays = (
        f" That saves {gain:.1%} and pays after {count(move.pays_after)} queries."
        if move.pays_after
        else ""
    )
    return [
        f"From the old layout, copy {size(move.copied_bytes)} and move "
        f"{plural(len(move.moved), 'column')}{moved}.{pays}"
    ]


def _tables(page: Page, advice: Advice) -> None:
    used = {access.table for query in advice.queries.values() for access in query.accesses}
    used |= advice.layout.storage.keys()
    page.section("The layout. Each bar is a container's row: # is data and . is padding.")
    costs = {
        name: table.cost.recommended.of(advice.objective) for name, table in advice.tables.items()
    }
    dearest = sorted((name for name in costs if name in used), key=lambda name: -costs[name])
    drawn = set(dearest[:_MOST_TABLES])
    for name, result in advice.tables.items():
        if name not in drawn:
            continue
        table = advice.schema.tables[name]
        page.section(
            f"{name}: {plural(table.rows, 'row')}, {plural(len(table.columns), 'column')} in "
            f"{plural(len(result.containers), 'container')}"
        )
        over_rows, over_columns = changes(result.cost, advice.objective)
        page.paragraph(f"  against rows: {over_rows}; against columns: {over_columns}")
        page.paragraph(f"  {standing(advice, name)}")
        draw_containers(page, table, result.containers)
        for line in storage_lines(table, result.storage):
            page.paragraph(f"  {line}")
    if rest := dearest[_MOST_TABLES:]:
        page.section(f"Cheaper tables are in --format json, or shown by --table: {some(rest, 12)}.")
    if unused := [name for name in advice.tables if name not in used]:
        page.section(f"No query touches these tables, so any layout will do: {some(unused, 12)}.")


def _queries(page: Page, advice: Advice) -> None:
    objective = advice.objective

    def stake(name: str) -> float:
        query = advice.queries[name]
        costs = [cost.of(objective) for _, cost in query.cost.items()]
        return query.weight * (max(costs) - min(costs))

    gaining: list[str] = []
    losing: list[str] = []
    for name in sorted(advice.queries, key=stake, reverse=True):
        worst = min(_gains(advice.queries[name].cost, objective).values())
        (losing if worst <= 1 / MATERIAL_GAIN else gaining).append(name)
    for title, names in (
        ("Queries that gain, or stay even:", gaining),
        ("Queries that lose against rows or columns:", losing),
    ):
        if not names:
            continue
        page.section(title)
        one_run = "time a run" if objective == "time" else "lines a run"
        page.table(
            ("query", "weight", one_run, "against rows", "against columns"),
            [_query_row(name, advice.queries[name], objective) for name in names[:_MOST_QUERIES]],
        )
        if len(names) > _MOST_QUERIES:
            rest = len(names) - _MOST_QUERIES
            page.paragraph(f"  and {rest:,} more with less at stake; --format json lists them all")
    if not losing:
        page.section("No query loses against rows or columns.")


def _query_row(name: str, query: QueryAdvice, objective: Objective) -> tuple[str, ...]:
    cost = query.cost.recommended
    one_run = duration(cost.ns) if objective == "time" else count(cost.lines)
    return (name, count(query.weight), one_run, *changes(query.cost, objective))


def changes(cost: PerLayout[Cost], objective: Objective) -> list[str]:
    def change(gain: float) -> str:
        if gain >= MATERIAL_GAIN:
            return f"{times(gain)} {_BETTER[objective]}"
        if gain <= 1 / MATERIAL_GAIN:
            return f"{times(ratio(1, gain))} {_WORSE[objective]}"
        return "even"

    return [change(gain) for gain in _gains(cost, objective).values()]
