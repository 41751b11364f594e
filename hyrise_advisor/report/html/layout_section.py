"""The layout, table by table, the costliest first."""

from __future__ import annotations

from xml.etree.ElementTree import Element

from hyrise_advisor.report.advice_text import changes, standing
from hyrise_advisor.report.containers import listing
from hyrise_advisor.report.html.access_map import access_map
from hyrise_advisor.report.html.container_bars import container_bars
from hyrise_advisor.report.html.markup import folded, left_out, long_grid, note, section, tag
from hyrise_advisor.report.memory_text import storage_lines
from hyrise_advisor.report.wording import plural, some
from hyrise_advisor.results.advice import Advice

_IN_VIEW = 6
_MOST_DRAWN = 24
_MOST_LISTED = 500


def layout_section(advice: Advice) -> Element:
    touched = {access.table for query in advice.queries.values() for access in query.accesses}
    touched |= advice.layout.storage.keys()
    used = sorted(
        (name for name in advice.tables if name in touched),
        key=lambda name: -advice.tables[name].cost.recommended.of(advice.objective),
    )
    parts = [
        note(
            "Each map shows which query touches which column; a stripe is a container. "
            "Each bar below it is a container's row, to scale within its table."
        )
    ]
    for name in used[:_IN_VIEW]:
        parts += [tag("h3", name), *_table(advice, name)]
    for name in used[_IN_VIEW:_MOST_DRAWN]:
        parts.append(folded(f"{name}: {_share(advice, name)} of the cost", *_table(advice, name)))
    if cheap := used[_MOST_DRAWN:]:
        header = ("table", "share of the cost", "against rows", "against columns", "containers")
        rows = [_summary(advice, name) for name in cheap[:_MOST_LISTED]]
        parts.append(tag("h3", f"Not drawn: the cheapest {plural(len(cheap), 'table')}"))
        parts += long_grid(header, rows, "tables", shown=10)
        parts += left_out(len(cheap), _MOST_LISTED, "tables, the cheapest")
    if unused := [name for name in advice.tables if name not in touched]:
        names = some(unused, 60)
        parts.append(tag("p", f"No query touches these tables, so any layout will do: {names}."))
    return section("The layout", *parts)


def _table(advice: Advice, name: str) -> list[Element]:
    table, result = advice.schema.tables[name], advice.tables[name]
    over_rows, over_columns = changes(result.cost, advice.objective)
    facts = note(
        f"{plural(table.rows, 'row')}, {plural(len(table.columns), 'column')} in "
        f"{plural(len(result.containers), 'container')}; {standing(advice, name)}; "
        f"{_share(advice, name)} of the cost. "
        f"Against rows: {over_rows}; against columns: {over_columns}."
    )
    bars = container_bars(table, result.containers, advice.options.machine.line)
    stored = (tag("p", line) for line in storage_lines(table, result.storage))
    return [facts, *access_map(advice, name), *bars, *stored]


def _summary(advice: Advice, name: str) -> tuple[Element | str, ...]:
    result = advice.tables[name]
    containers = some([f"({listing(each.columns)})" for each in result.containers], 4)
    against = changes(result.cost, advice.objective)
    return (name, _share(advice, name), *against, tag("p", containers))


def _share(advice: Advice, name: str) -> str:
    whole = advice.cost.recommended.of(advice.objective)
    part = advice.tables[name].cost.recommended.of(advice.objective)
    return f"{part / whole if whole else 0:.1%}"
