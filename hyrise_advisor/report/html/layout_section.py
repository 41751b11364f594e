"""The section that shows the layout, table by table."""

from __future__ import annotations

from xml.etree.ElementTree import Element

from hyrise_advisor.report import advice_wording as words
from hyrise_advisor.report.containers import listing
from hyrise_advisor.report.html.access_map import access_map
from hyrise_advisor.report.html.container_bars import container_bars
from hyrise_advisor.report.html.markup import folded, left_out, long_grid, note, section, tag
from hyrise_advisor.report.memory_wording import storage_lines
from hyrise_advisor.report.wording import plural, some
from hyrise_advisor.results.advice import Advice

_MOST_UNFOLDED_TABLES = 6
_MOST_DRAWN_TABLES = 24
_MOST_LISTED_TABLES = 500  # of those that are not drawn
_MOST_UNUSED_TABLES = 60  # tables that no query touches, and that are listed by name
_MOST_LISTED_CONTAINERS = 4  # of a table that is not drawn


def layout_section(advice: Advice) -> Element:
    """The costliest tables drawn in view, the next drawn but folded, and the rest only listed."""
    used = words.used_tables(advice)
    parts = [
        note(
            "Each map shows which query touches which column; a stripe is a container. "
            "Each bar below it is a container's row, to scale within its table."
        )
    ]
    for name in used[:_MOST_UNFOLDED_TABLES]:
        parts += [tag("h3", name), *_drawn_table(advice, name)]
    for name in used[_MOST_UNFOLDED_TABLES:_MOST_DRAWN_TABLES]:
        summary = f"{name}: {_share_of_cost(advice, name)} of the cost"
        parts.append(folded(summary, *_drawn_table(advice, name)))
    if cheap := used[_MOST_DRAWN_TABLES:]:
        header = ("table", "share of the cost", "against rows", "against columns", "containers")
        rows = [_summary_row(advice, name) for name in cheap[:_MOST_LISTED_TABLES]]
        parts.append(tag("h3", f"Not drawn: the cheapest {plural(len(cheap), 'table')}"))
        parts += long_grid(header, rows, "tables", shown=10)
        parts += left_out(len(cheap), _MOST_LISTED_TABLES, "tables, the cheapest")
    parts += [tag("p", line) for line in words.unused_tables_lines(advice, _MOST_UNUSED_TABLES)]
    return section("The layout", *parts)


def _drawn_table(advice: Advice, name: str) -> list[Element]:
    """One table in full: a line of facts, its access map, its containers and its storage."""
    table, result = advice.schema.tables[name], advice.tables[name]
    over_rows, over_columns = words.against_baselines(result.cost, advice.objective)
    facts = note(
        f"{words.table_shape(advice, name)}; {words.table_standing(advice, name)}; "
        f"{_share_of_cost(advice, name)} of the cost. "
        f"Against rows: {over_rows}; against columns: {over_columns}."
    )
    bars = container_bars(table, result.containers, advice.options.machine.line)
    stored = (tag("p", line) for line in storage_lines(table, result.storage))
    return [facts, *access_map(advice, name), *bars, *stored]


def _summary_row(advice: Advice, name: str) -> tuple[Element | str, ...]:
    """The cells that summarize the table `name`, for the list of tables that are not drawn."""
    result = advice.tables[name]
    containers = some(
        [f"({listing(each.columns)})" for each in result.containers], _MOST_LISTED_CONTAINERS
    )
    against = words.against_baselines(result.cost, advice.objective)
    return (name, _share_of_cost(advice, name), *against, tag("p", containers))


def _share_of_cost(advice: Advice, name: str) -> str:
    """The table's part of the workload's cost, as a percentage."""
    whole = advice.objective_cost
    part = advice.tables[name].cost.recommended.of(advice.objective)
    return f"{part / whole if whole else 0:.1%}"
