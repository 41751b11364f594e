"""The map of a table: a grid of which query uses which column, with the columns in stored order.

Each cell that is used gets a *mark*, whose colour tells the kind of use. A large map shrinks its
cells until the names no longer fit, and is then followed by a close-up of its costliest part. This
module chooses what to show, and `access_map_drawing.py` draws it.
"""

from __future__ import annotations

from itertools import groupby
from xml.etree.ElementTree import Element

from hyrise_advisor.report.html.access_map_drawing import (
    MOST_FULL_SIZE_COLUMNS,
    MOST_NAMED_COLUMNS,
    MOST_NAMED_QUERIES,
    USE_NAMES,
    Labels,
    Uses,
    draw_map,
)
from hyrise_advisor.report.html.markup import folded, left_out, legend, note
from hyrise_advisor.report.wording import plural, some
from hyrise_advisor.results.advice import Advice

_LEAST_MERGED_COLUMNS = 4  # fewer neighbours that are used alike keep their own cells
# These two keep the file small.
_MOST_QUERIES = 2000
_MOST_MARKS = 20_000


def access_map(advice: Advice, table: str) -> list[Element]:
    """The map of one table with its legend, and a close-up if it is too large for names."""
    uses = _column_uses(advice, table)
    shown = _within_limits(uses)
    all_columns: Labels = {
        number: {name: name for name in container.columns}
        for number, container in enumerate(advice.tables[table].containers)
    }
    labels = all_columns
    if _column_count(all_columns) > MOST_FULL_SIZE_COLUMNS:
        merged = _with_alike_neighbours_merged(all_columns, shown)
        if _column_count(merged) <= MOST_NAMED_COLUMNS:  # worth it only if the names then fit
            labels = merged
    parts = [draw_map(table, labels, shown), legend(USE_NAMES.items())]
    parts += left_out(len(uses), len(shown), "queries, the cheapest")
    if len(shown) > MOST_NAMED_QUERIES or _column_count(labels) > MOST_NAMED_COLUMNS:
        parts.append(_close_up(table, all_columns, uses))
    return parts


def _column_uses(advice: Advice, table: str) -> Uses:
    """For each query that touches the table, how it uses each column: a key of `USE_NAMES`.

    The queries are ordered by their weighted cost, the highest first.
    """
    rows, rank = advice.schema.tables[table].rows, list(USE_NAMES).index
    uses: dict[str, dict[str, str]] = {}
    costs = {}
    for name, query in advice.queries.items():
        for access in query.accesses:
            if access.table != table:
                continue
            costs[name] = query.weight * query.cost.recommended.of(advice.objective)
            kind_of_read = "scan" if access.rows >= rows else "pick"
            use = "write" if access.write else kind_of_read
            columns = uses.setdefault(name, {})
            for column in access.columns:
                columns[column] = max(use, columns.get(column, use), key=rank)
    return {name: uses[name] for name in sorted(uses, key=lambda name: -costs[name])}


def _within_limits(uses: Uses) -> Uses:
    """The first queries of `uses`, up to `_MOST_QUERIES` or until they have `_MOST_MARKS` marks."""
    shown, marks = {}, 0
    for name, columns in list(uses.items())[:_MOST_QUERIES]:
        if marks >= _MOST_MARKS:
            break
        shown[name] = columns
        marks += len(columns)
    return shown


def _column_count(labels: Labels) -> int:
    return sum(map(len, labels.values()))


def _with_alike_neighbours_merged(labels: Labels, uses: Uses) -> Labels:
    """The labels with each long series of columns that every query uses alike merged into one.

    The first column of the series stands for all, with a label such as "a and 5 more".
    """
    merged: dict[int, dict[str, str]] = {number: {} for number in labels}
    for number, columns in labels.items():
        for _, run in groupby(columns, lambda name: [used.get(name) for used in uses.values()]):
            names = list(run)
            if len(names) < _LEAST_MERGED_COLUMNS:
                merged[number] |= {name: name for name in names}
            else:
                merged[number][names[0]] = some(names, 1)
    return merged


def _close_up(table: str, labels: Labels, uses: Uses) -> Element:
    """A folded map of the costliest queries and their columns, few enough for names to fit."""
    queries = dict(list(uses.items())[: MOST_NAMED_QUERIES // 2])
    narrow_first = sorted(queries.values(), key=len)  # or one SELECT * would take all the room
    touched = list(dict.fromkeys(column for columns in narrow_first for column in columns))
    kept = set(touched[:MOST_NAMED_COLUMNS])
    kept_labels = {
        number: {name: name for name in columns if name in kept}
        for number, columns in labels.items()
        if not kept.isdisjoint(columns)
    }
    return folded(
        f"Too large for every name to fit: see the costliest {len(queries)} of "
        f"{len(uses):,} queries close up",
        draw_map(table, kept_labels, queries),
        note(f"Shown: {len(kept)} of the {plural(len(touched), 'column')} that they touch."),
    )
