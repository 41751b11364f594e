"""The cache lines that appended rows take.

The table's end may lie anywhere within a line, so each figure is an average over those places.
"""

from __future__ import annotations

from math import ceil

from hyrise_advisor.model.lines import geometry
from hyrise_advisor.model.lines.spans import Extents


def lines(rows: float, stride: int, extents: Extents, line: int) -> float:
    """The lines that `rows` new rows touch: all of the first, and the fresh ones of the others."""
    period = geometry.period(stride, line)
    first_row = geometry.lines_row_by_row(stride, extents, period, line) / period
    return min(rows, 1) * first_row + max(rows - 1, 0) * fresh_lines(stride, extents, line)


def fresh_lines(stride: int, extents: Extents, line: int) -> float:
    """The mean number of lines that a row touches and the row before it did not."""
    period = geometry.period(stride, line)
    own = geometry.lines_row_by_row(stride, extents, period, line)
    shared = geometry.sharing_groups(stride, extents, period + 1, line, size=2)
    return (own - shared) / period


def least_lines(rows: float, wanted: int, line: int) -> float:
    """A lower bound on `lines` for `wanted` bytes of each row, in any containers."""
    return min(rows, 1) * ceil(wanted / line) + max(rows - 1, 0) * wanted / line
