"""The sentences and figures about advice that text, Markdown and HTML share.

The *baselines* are plain rows and plain columns. A *gain* is a baseline's cost divided by the
recommended layout's, so that above 1 the layout is better.
"""

from __future__ import annotations

from collections.abc import Sequence

from hyrise_advisor.catalog import Cost, Objective
from hyrise_advisor.report.memory_wording import budget_verdict
from hyrise_advisor.report.wording import FIGURE, count, plural, ratio, size, some, times
from hyrise_advisor.results.advice import MATERIAL_GAIN, Advice, PerLayout

NO_QUERY_LOSES = "No query loses against rows or columns."

_BETTER = {"time": "faster", "lines": "fewer"}
_WORSE = {"time": "slower", "lines": "more"}
_LEAST_PRINTED_GAIN = 1.0005  # a smaller one would print as a saving of 0.0%
_MOST_MOVED_COLUMNS = 12  # that are named


def verdict(advice: Advice) -> str:
    """The report's opening: whether to use the hybrid, rows or columns, and the gain.

    Under a budget, it compares the design with the layout advised without one instead.
    """
    if advice.memory and advice.memory.unconstrained:
        return budget_verdict(advice, advice.memory, advice.memory.unconstrained)
    objective, gains = advice.objective, _gains(advice.cost, advice.objective)
    best_baseline, other = sorted(gains, key=gains.__getitem__)
    gain = gains[best_baseline]
    if gain >= MATERIAL_GAIN:
        return (
            f"Verdict: use the hybrid layout below, which is predicted to "
            f"{_beating_phrase(gains['rows'], objective)} rows and {times(gains['columns'])} "
            f"{_BETTER[objective]} than columns."
        )
    lead = ratio(gains[other], gain)  # of the better baseline over the other
    against = _beating_phrase(lead, objective) if lead >= MATERIAL_GAIN else "do about as well as"
    if gain < 1 / MATERIAL_GAIN:
        rest = f" and to {_beating_phrase(ratio(1, gain), objective)} the layout below"
    elif gain < _LEAST_PRINTED_GAIN:
        rest = "; no hybrid that was tried does better"
    else:
        rest = f"; the best hybrid found saves only {1 - 1 / gain:.1%} more"
    return f"Verdict: use {best_baseline}, which are predicted to {against} {other}{rest}."


def against_baselines(cost: PerLayout[Cost], objective: Objective) -> list[str]:
    """Two phrases that compare the layout's cost with that of rows, and then of columns.

    Each is like "2.0x faster", "1.50x slower" or "even"; for lines, "fewer" or "more".
    """

    def compared(gain: float) -> str:
        if gain >= MATERIAL_GAIN:
            return f"{times(gain)} {_BETTER[objective]}"
        if gain <= 1 / MATERIAL_GAIN:
            return f"{times(ratio(1, gain))} {_WORSE[objective]}"
        return "even"

    return [compared(gain) for gain in _gains(cost, objective).values()]


def gaining_and_losing(advice: Advice, queries: Sequence[str]) -> dict[str, list[str]]:
    """Split the queries into those that gain and those that lose, by the title of each list.

    They keep their order, and an empty list is left out.
    """
    gaining = [name for name in queries if not loses(advice, name)]
    losing = [name for name in queries if loses(advice, name)]
    lists = {
        "Queries that gain, or stay even": gaining,
        "Queries that lose against rows or columns": losing,
    }
    return {title: names for title, names in lists.items() if names}


def loses(advice: Advice, query: str) -> bool:
    """Whether the layout is materially worse for the query than rows or columns are."""
    return min(_gains(advice.queries[query].cost, advice.objective).values()) <= 1 / MATERIAL_GAIN


def query_header(objective: Objective) -> tuple[str, ...]:
    """The titles above `query_row`."""
    return ("query", "weight", f"{objective} a run", "against rows", "against columns")


def query_row(advice: Advice, name: str) -> tuple[str, ...]:
    """The cells for a query: name, weight, cost of one execution, and `against_baselines`."""
    query, objective = advice.queries[name], advice.objective
    one_run = FIGURE[objective](query.cost.recommended.of(objective))
    return (name, count(query.weight), one_run, *against_baselines(query.cost, objective))


def used_tables(advice: Advice) -> list[str]:
    """The tables that a query touches or that have storage choices, the costliest first."""
    used = {access.table for query in advice.queries.values() for access in query.accesses}
    used |= advice.layout.storage.keys()
    return sorted(
        (name for name in advice.tables if name in used),
        key=lambda name: -advice.tables[name].cost.recommended.of(advice.objective),
    )


def unused_tables_lines(advice: Advice, most_names: int) -> list[str]:
    """A line that names up to `most_names` tables not in `used_tables`, if there are any."""
    used = set(used_tables(advice))
    unused = [name for name in advice.tables if name not in used]
    if not unused:
        return []
    return [f"No query touches these tables, so any layout will do: {some(unused, most_names)}."]


def table_shape(advice: Advice, name: str) -> str:
    """A table's size in words, such as "1,000 rows, 3 columns in 2 containers"."""
    table, containers = advice.schema.tables[name], advice.tables[name].containers
    return (
        f"{plural(table.rows, 'row')}, {plural(len(table.columns), 'column')} in "
        f"{plural(len(containers), 'container')}"
    )


def table_standing(advice: Advice, name: str) -> str:
    """A phrase on how far the layout of table `name` may be from the best, and on its padding.

    A design with `advice.memory` has no lower bound, so the phrase gives the table's size instead.
    """
    result, objective = advice.tables[name], advice.objective
    if advice.memory:
        return f"{size(advice.memory.tables[name])} in memory"
    quality = "optimal"
    if not result.optimal:
        gap = ratio(result.cost.recommended.of(objective), result.lower_bound.of(objective)) - 1
        decimals = 1 if gap < 0.1 else 0
        quality = f"at most {100 * gap:,.{decimals}f}% from the best possible"
    padding = sum(container.padding for container in result.containers)
    if not padding:
        return quality
    table = advice.schema.tables[name]
    return f"{quality}; padding takes {size(padding * table.rows)} ({padding / table.width:.0%})"


def migration_lines(advice: Advice) -> list[str]:
    """A line on what the move from the old layout takes and gains, if there is an old layout."""
    move = advice.migration
    if move is None:
        return []
    if not move.copied_bytes:
        return ["Keep the old layout: no change to it gains enough."]
    line = (
        f"From the old layout, copy {size(move.copied_bytes)} and move "
        f"{plural(len(move.moved), 'column')}"
    )
    if move.moved:
        line += f": {some(list(map(str, move.moved)), _MOST_MOVED_COLUMNS)}"
    line += "."
    if move.pays_after:
        saved = 1 - ratio(advice.objective_cost, move.old_cost.of(advice.objective))
        line += f" That saves {saved:.1%} and pays after {count(move.pays_after)} queries."
    return [line]


def _gains(cost: PerLayout[Cost], objective: Objective) -> dict[str, float]:
    """The cost on "rows" and on "columns", in that order, each divided by that on the layout."""
    ours = cost.recommended.of(objective)
    return {
        "rows": ratio(cost.row.of(objective), ours),
        "columns": ratio(cost.column.of(objective), ours),
    }


def _beating_phrase(factor: float, objective: Objective) -> str:
    """The words between "is predicted to" and the name of a layout that is beaten by `factor`."""
    if objective == "time":
        return f"run {times(factor)} faster than"
    return f"touch {times(factor)} fewer cache lines than"
