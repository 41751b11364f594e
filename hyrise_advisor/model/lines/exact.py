"""The expected number of distinct lines that an access touches."""

from __future__ import annotations

from functools import lru_cache
from math import ceil

from hyrise_advisor.model.lines import geometry
from hyrise_advisor.model.lines.selection import Selection, touch_chance
from hyrise_advisor.model.lines.spans import Extents


def lines(selection: Selection, stride: int, extents: Extents, line: int) -> float:
    """The expected lines: the sum, over all lines, of the chance that a row in it is read."""
    by_sharers = geometry.lines_by_sharers(stride, extents, selection.table_rows, line)
    return sum(count * touch_chance(selection, sharers) for sharers, count in by_sharers)


@lru_cache(maxsize=1 << 14)
def least_lines(selection: Selection, stride: int, wanted: int, line: int) -> float:
    """A lower bound on `lines`, to read `wanted` bytes a row at this stride or a larger one."""
    sharers = range(1, geometry.most_rows_in_line(stride, line) + 1)
    chances = [(k, touch_chance(selection, k)) for k in sharers]
    # Every wanted byte lies in some line, and a line holds only so many of them.
    capacity = min(line, wanted * (line // stride) + min(wanted, line % stride))
    by_bytes = wanted * min(chance / min(capacity, k * wanted) for k, chance in chances)
    # Every row needs whole lines, and shares each with only so many others.
    by_rows = ceil(wanted / line) * min(chance / k for k, chance in chances)
    return selection.table_rows * max(by_bytes, by_rows)


def most_of_scan(selection: Selection, stride: int, line: int) -> float:
    """An upper bound on `lines` as a share of a full scan's, at this stride or a larger one."""
    return touch_chance(selection, geometry.most_rows_in_line(stride, line))
