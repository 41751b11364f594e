"""Draws a table's containers in text, as one bar each, to scale, beside its columns."""

from __future__ import annotations

import re
from collections.abc import Sequence

from hyrise_advisor.catalog import Container, Table, TableLayout
from hyrise_advisor.report.page import Page
from hyrise_advisor.report.wording import some

_BAR_CELLS = 16  # the characters of the longest bar
_LEAST_BYTES_PER_CELL = 4  # so that a narrow table looks narrow
_MOST_NAMES = 48  # of a container; the layout file and JSON list them all
_MOST_LONE_COLUMNS = 6  # above this many, containers of one unpadded column share a line
_NUMBERED = re.compile(r"(.*?)([1-9][0-9]{0,8}|0)", re.DOTALL)  # a stem and a number


def draw_containers(page: Page, table: Table, containers: TableLayout) -> None:
    """Add a line with a bar for each of the table's containers.

    If there are many that hold one column and no padding, these share a single line at the end.
    """
    lone = {each for each in containers if len(each.columns) == 1 and not each.padding}
    if len(lone) <= _MOST_LONE_COLUMNS:
        lone = set()
    widest = max(container.stride(table) for container in containers)
    bytes_per_cell = max(widest / _BAR_CELLS, _LEAST_BYTES_PER_CELL)
    rows = [_bar_row(table, each, bytes_per_cell) for each in containers if each not in lone]
    if lone:
        names = [container.columns[0] for container in containers if container in lone]
        rows.append((f"[#] x {len(lone)}", "", f"each alone: {listing(names)}"))
    # Equal widths for every table, so that the pictures line up.
    aligned = [(bar.ljust(_BAR_CELLS + 2), size.rjust(8), names) for bar, size, names in rows]
    page.table(None, aligned, text_column=2)


def abbreviate(names: Sequence[str]) -> list[str]:
    """The names, with each series of three or more that count upwards written as a range.

    >>> abbreviate(["id", "x_8", "x_9", "x_10", "x_12", "y1", "y2"])
    ['id', 'x_8..x_10', 'x_12', 'y1', 'y2']
    """
    runs: list[list[str]] = []
    for name in names:
        last = _NUMBERED.fullmatch(runs[-1][-1]) if runs else None
        if last and name == f"{last[1]}{int(last[2]) + 1}":
            runs[-1].append(name)
        else:
            runs.append([name])
    return [name for run in runs for name in ([f"{run[0]}..{run[-1]}"] if len(run) > 2 else run)]


def _bar_row(table: Table, container: Container, bytes_per_cell: float) -> tuple[str, str, str]:
    """A container's bar, its bytes and its columns, such as "[##..]", "8+8 B" and "a, b".

    A cell is one character of the bar: # for data, and . for padding.
    """
    stride, padding = container.stride(table), container.padding
    cells = round(stride / bytes_per_cell)
    if not padding:
        return f"[{'#' * max(cells, 1)}]", f"{stride} B", listing(container.columns)
    # The data and the padding each keep at least one cell, however small they are.
    padding_cells = max(min(round(padding / bytes_per_cell), cells - 1), 1)
    data_cells = max(cells - padding_cells, 1)
    bar = f"[{'#' * data_cells}{'.' * padding_cells}]"
    return bar, f"{stride - padding}+{padding} B", listing(container.columns)


def listing(names: Sequence[str]) -> str:
    """Column names in one line: abbreviated or, if still too many, the first few and a count."""
    short = abbreviate(names)
    if len(short) <= _MOST_NAMES:
        return ", ".join(short)
    return some(names, _MOST_NAMES // 2)
