"""Advice as text: the verdict, the totals, the containers, and which queries gain and lose."""

from __future__ import annotations

from hyrise_advisor.report import advice_wording as words
from hyrise_advisor.report import memory_wording
from hyrise_advisor.report.containers import draw_containers
from hyrise_advisor.report.page import Page
from hyrise_advisor.report.wording import LAYOUT_NAMES, count, duration, some, unused_input
from hyrise_advisor.results.advice import Advice
from hyrise_advisor.results.memory import Memory

_MOST_DRAWN_TABLES = 50
_MOST_NAMED_TABLES = 12  # of those that are not drawn
_MOST_QUERIES = 20  # in each of the two lists
_MOST_CHOICES = 40


def advice_text(advice: Advice, page: Page) -> str:
    """Write the report of `recommend` on an empty page, and return the page's text."""
    page.paragraph(words.verdict(advice))
    for line in unused_input(advice.workload):
        page.paragraph(line)
    write_totals(page, advice)
    if advice.memory:
        _write_memory(page, advice, advice.memory)
    for line in words.migration_lines(advice):
        page.section(line)
    _write_tables(page, advice)
    _write_queries(page, advice)
    return page.text()


def write_totals(page: Page, advice: Advice, title: str = "recommended") -> None:
    """Add a table of the workload's cost on the layout, on plain rows and on plain columns.

    `title` labels the layout's line. Without `advice.memory`, the lower bound gets a line too.
    """
    model, machine = advice.options.model, advice.options.machine.name
    page.section(f"Weighted cost of table accesses ({model} model, {machine} machine):")
    titles = LAYOUT_NAMES | {"recommended": title}
    costs = [(titles[name], cost) for name, cost in advice.cost.items()]
    if not advice.memory:
        costs.append(("lower bound", advice.lower_bound))
    rows = [(name, duration(cost.ns), count(cost.lines)) for name, cost in costs]
    page.table(("layout", "time", "cache lines"), rows)
    if advice.memory:
        page.paragraph("  Rows and columns have the same indexes, and no budget.")


def _write_memory(page: Page, advice: Advice, memory: Memory) -> None:
    """Add what a budget search found: the memory used, the curve of designs, and the choices."""
    page.section(memory_wording.memory_line(memory))
    page.section(f"{memory_wording.CURVE_TITLE}:")
    page.table(*memory_wording.curve_table(advice, memory))
    page.section(memory_wording.next_gigabyte_line(advice, memory))
    header, rows = memory_wording.choice_table(advice, memory)
    if rows:
        page.section(f"{memory_wording.CHOICES_TITLE}:")
        page.table(header, rows[:_MOST_CHOICES])
    if len(rows) > _MOST_CHOICES:
        page.paragraph(f"  and {len(rows) - _MOST_CHOICES:,} more; --format json lists them all")


def _write_tables(page: Page, advice: Advice) -> None:
    """Draw the costliest tables of the schema, in its order, and name the others."""
    page.section("The layout. Each bar is a container's row: # is data and . is padding.")
    used = words.used_tables(advice)
    drawn = set(used[:_MOST_DRAWN_TABLES])
    for name, result in advice.tables.items():
        if name not in drawn:
            continue
        table = advice.schema.tables[name]
        page.section(f"{name}: {words.table_shape(advice, name)}")
        over_rows, over_columns = words.against_baselines(result.cost, advice.objective)
        page.paragraph(f"  against rows: {over_rows}; against columns: {over_columns}")
        page.paragraph(f"  {words.table_standing(advice, name)}")
        draw_containers(page, table, result.containers)
        for line in memory_wording.storage_lines(table, result.storage):
            page.paragraph(f"  {line}")
    if cheaper := used[_MOST_DRAWN_TABLES:]:
        names = some(cheaper, _MOST_NAMED_TABLES)
        page.section(f"Cheaper tables are in --format json, or shown by --table: {names}.")
    for line in words.unused_tables_lines(advice, _MOST_NAMED_TABLES):
        page.section(line)


def _write_queries(page: Page, advice: Advice) -> None:
    """List the queries that gain and those that lose, with the most at stake first."""
    objective = advice.objective

    def stake(name: str) -> float:
        """The weighted difference between the query's worst layout and its best."""
        query = advice.queries[name]
        costs = [cost.of(objective) for _, cost in query.cost.items()]
        return query.weight * (max(costs) - min(costs))

    ranked = sorted(advice.queries, key=stake, reverse=True)
    for title, names in words.gaining_and_losing(advice, ranked).items():
        page.section(f"{title}:")
        page.table(
            words.query_header(objective),
            [words.query_row(advice, name) for name in names[:_MOST_QUERIES]],
        )
        if len(names) > _MOST_QUERIES:
            rest = len(names) - _MOST_QUERIES
            page.paragraph(f"  and {rest:,} more with less at stake; --format json lists them all")
    if not any(words.loses(advice, name) for name in advice.queries):
        page.section(words.NO_QUERY_LOSES)
