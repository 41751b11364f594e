"""Equations 1 to 14 of Grund et al., "HYRISE", PVLDB 4(2), 2010.

They know no runs of neighbouring rows, so every selection is taken as scattered.
"""

from __future__ import annotations

from hyrise_advisor.model.lines import geometry
from hyrise_advisor.model.lines.selection import Selection
from hyrise_advisor.model.lines.spans import Extents


def lines(selection: Selection, stride: int, extents: Extents, line: int) -> float:
    """The lines that a scan or a scattered selection touches, by the paper's equations."""
    if selection.share >= 1:
        per_row = _projection(stride, extents, line)
    else:
        per_row = sum(_selection(selection.share, stride, extent, line) for extent in extents)
    return selection.table_rows * per_row


def least_lines(selection: Selection, stride: int, wanted: int, line: int) -> float:
    """A lower bound on `lines`: no equation gives less than the bytes that are read."""
    return selection.rows * wanted / line


def most_of_scan(selection: Selection, stride: int, line: int) -> float:
    """An upper bound on `lines` as a share of a full scan's. For these equations it is 1."""
    return 1.0


def _projection(stride: int, extents: Extents, line: int) -> float:
    """The lines that a scan touches for each row."""
    first, last = extents[0], extents[-1]
    if first[0] + stride - last[1] < line:
        if len(extents) == 1:
            return stride / line  # equations 1 and 2
        extents = (*extents[1:-1], (last[0], stride + first[1]))  # equation 11
    return _partial_projection(stride, extents, line)


def _partial_projection(stride: int, extents: Extents, line: int) -> float:
    """The lines of one row by itself, averaged over its alignments: equations 3 to 8."""
    rows = geometry.period(stride, line)
    return geometry.lines_row_by_row(stride, extents, rows, line) / rows


def _selection(share: float, stride: int, extent: tuple[int, int], line: int) -> float:
    """The lines of one extent, per row of the table, when this `share` of the rows is read."""
    independent = share * _partial_projection(stride, (extent,), line)  # equation 12
    if stride - (extent[1] - extent[0]) - 1 >= line:
        return independent
    return independent / (1 + share * (line / stride - 1))  # equations 13 and 14
