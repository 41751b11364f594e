"""The picture of a table's containers: one bar each, to scale, beside its columns."""

from __future__ import annotations

import re
from collections.abc import Sequence

from hyrise_advisor.catalog import Container, Table, TableLayout
from hyrise_advisor.report.page import Page
from hyrise_advisor.report.wording import some

_BAR_CELLS = 16
_BYTES_PER_CELL = 4  # at least, so that a narrow table looks narrow
_MOST_NAMES = 48  # of a container; the layout file and JSON list them all
_MOST_LONE_COLUMNS = 6  # drawn one by one
_NUMBERED = re.compile(r"(.*?)([1-9][0-9]{0,8}|0)", re.DOTALL)


def draw_containers(page: Page, table: Table, containers: TableLayout) -> None:
    lone = {each for each in containers if len(each.columns) == 1 and not each.padding}
    if len(lone) <= _MOST_LONE_COLUMNS:
        lone = set()
    widest = max(container.stride(table) for container in containers)
    cell = max(widest / _BAR_CELLS, _BYTES_PER_CELL)
    rows = [_row(table, container, cell) for container in containers if container not in lone]
    if lone:
        names = [container.columns[0] for container in containers if container in lone]
        rows.append((f"[#] x {len(lone)}", "", f"each alone: {listing(names)}"))
    # Equal widths for every table, so that the pictures line up.
    aligned = [(bar.ljust(_BAR_CELLS + 2), size.rjust(8), names) for bar, size, names in rows]
    page.table(None, aligned, names=2)


def abbreviate(names: Sequence[str]) -> list[str]:
    """The names, with three or more that count upwards written as a range.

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


def _row(table: Table, container: Container, cell: float) -> tuple[str, str, str]:
    stride = container.stride(table)
    # Both parts stay visible, however small.
    cells = max(round(stride / cell), 2 if container.padding else 1)
    padded = min(max(round(container.padding / cell), 1), cells - 1) if container.padding else 0
    padding = f"+{container.padding}" if container.padding else ""
    bar = f"[{'#' * (cells - padded)}{'.' * padded}]"
    return bar, f"{stride - container.padding}{padding} B", listing(container.columns)


def listing(names: Sequence[str]) -> str:
    short = abbreviate(names)
    if len(short) <= _MOST_NAMES:
        return ", ".join(short)
    return some(names, _MOST_NAMES // 2)
