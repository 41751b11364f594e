"""Draws a table's map as SVG: a grid of the queries (down) against the table's columns (across).

Lengths are in pixels, from the top left corner of the cells.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element

from hyrise_advisor.report.html.markup import drawing, tag
from hyrise_advisor.report.wording import some

Uses = Mapping[str, Mapping[str, str]]  # for each query and column, a key of USE_NAMES
Labels = Mapping[int, Mapping[str, str]]  # by container number: its columns, each with its label

# The keys are also style classes. Of a query's several uses of a column, the last listed shows.
USE_NAMES = {"pick": "reads some rows", "scan": "reads all rows", "write": "writes"}

_MOST_WIDTH, _MOST_HEIGHT = 780, 520  # of all cells together
_CELL_WIDTH, _CELL_HEIGHT = 22, 18  # where there is room
_LEAST_NAMED_CELL = 12  # a smaller cell has no room for a name beside it
MOST_FULL_SIZE_COLUMNS = _MOST_WIDTH // _CELL_WIDTH
MOST_NAMED_COLUMNS = _MOST_WIDTH // _LEAST_NAMED_CELL
MOST_NAMED_QUERIES = _MOST_HEIGHT // _LEAST_NAMED_CELL

_MOST_LETTERS = 24  # of a label
_LETTER_WIDTH = 6.5
_SLANT_RISE, _SLANT_RUN = 0.87, 0.6  # about the height and the width of a label at 60 degrees
_FOOTER_HEIGHT = 26  # below the cells, for the containers' numbers
_LEAST_MARK = 1.5  # so that a mark in a tiny cell still shows
_MOST_HINT_NAMES = 8


class _Cell(NamedTuple):
    """The size of every cell of one map."""

    width: float
    height: float


class _Mark(NamedTuple):
    """A cell of a query's row that is used."""

    column: int  # its place in the map
    use: str


def draw_map(table: str, labels: Labels, uses: Uses) -> Element:
    """The map of the columns in `labels` against the queries in `uses`, as an SVG picture.

    `table` is the table's name. Names of columns and queries are shown if the cells are big enough.
    """
    columns = {name: label for group in labels.values() for name, label in group.items()}
    place = {column: x for x, column in enumerate(columns)}
    marks = {
        query: sorted(_Mark(place[column], use) for column, use in used.items() if column in place)
        for query, used in uses.items()
    }
    cell = _Cell(
        width=min(_CELL_WIDTH, _MOST_WIDTH / max(len(columns), 1)),
        height=min(_CELL_HEIGHT, _MOST_HEIGHT / max(len(uses), 1)),
    )
    width, height = cell.width * len(columns), cell.height * len(uses)
    shapes = _container_bands(labels, cell, height)

    if cell.height >= _LEAST_NAMED_CELL:
        queries = list(uses)
        left_margin = max(_room_for(queries), 64)
        shapes += _query_labels(queries, cell, width)
    else:
        # Without names, an order that puts like queries together shows more than one by cost.
        queries = sorted(uses, key=marks.__getitem__)
        left_margin = 90
        shapes.append(tag("text", f"{len(queries):,} queries", x=-6, y=12, class_="end"))

    columns_are_named = cell.width >= _LEAST_NAMED_CELL
    if columns_are_named:
        top_margin = _room_for(list(columns.values())) * _SLANT_RISE + 8
        for x, label in enumerate(columns.values()):
            slanted = f"translate({(x + 0.5) * cell.width + 2:.1f} -5)rotate(-60)"
            shapes.append(_label(label, transform=slanted))
    else:
        top_margin = 20
        shapes.append(tag("text", f"{len(columns):,} columns, in stored order", y=-6))

    shapes += _mark_paths([marks[query] for query in queries], cell)
    if columns_are_named:
        shapes.append(tag("text", "container", x=-6, y=height + 14, class_="end"))
    return drawing(
        left_margin + max(width + top_margin * _SLANT_RUN, 200),
        top_margin + height + _FOOTER_HEIGHT,
        f"The columns of {table} against the queries that touch them",
        tag("g", *shapes, transform=f"translate({left_margin:.0f} {top_margin:.0f})"),
    )


def _container_bands(labels: Labels, cell: _Cell, height: float) -> list[Element]:
    """A stripe behind every other container, and each one's number below it where that fits."""
    shapes, x = [], 0.0
    for index, (number, columns) in enumerate(labels.items()):
        width = cell.width * len(columns)
        hint = tag("title", f"#{number}: {some(list(columns.values()), _MOST_HINT_NAMES)}")
        paint = {"fill": "transparent"} if index % 2 else {"class_": "band"}
        shapes.append(tag("rect", hint, x=x, width=width, height=height + _FOOTER_HEIGHT, **paint))
        if width >= len(str(number)) * _LETTER_WIDTH + 4:
            shapes.append(tag("text", str(number), x=x + width / 2, y=height + 14, class_="middle"))
        elif cell.width >= _LEAST_NAMED_CELL:
            upright = f"translate({x + width / 2 + 4:.1f} {height + 3:.1f})rotate(-90)"
            shapes.append(tag("text", str(number), transform=upright, class_="end"))
        x += width
    return shapes


def _query_labels(queries: Sequence[str], cell: _Cell, width: float) -> list[Element]:
    """The lines between the queries' rows, and each query's name to the left of its row."""
    lines = "".join(f"M0 {y * cell.height:.1f}h{width:.1f}" for y in range(len(queries) + 1))
    shapes = [tag("path", d=lines, class_="rule")]
    for y, query in enumerate(queries):
        shapes.append(_label(query, x=-6, y=(y + 0.5) * cell.height + 4, class_="end"))
    return shapes


def _mark_paths(rows: Sequence[Sequence[_Mark]], cell: _Cell) -> list[Element]:
    """All marks, as one SVG path for each kind of use: an element for each would take megabytes.

    `rows` has the marks of each query, from the top. Large cells stand apart. Small ones touch, so
    neighbours of one use are drawn as one rectangle.
    """
    gap = 2 if min(cell) >= _LEAST_NAMED_CELL else 0
    height = max(cell.height - 2 * gap, _LEAST_MARK)
    paths: dict[str, list[str]] = {use: [] for use in USE_NAMES}
    for y, row in enumerate(rows):
        for run in [[mark] for mark in row] if gap else _runs_of_neighbours(row):
            first = run[0]
            width = max(len(run) * cell.width - 2 * gap, _LEAST_MARK)
            corner = f"{first.column * cell.width + gap:.1f} {y * cell.height + gap:.1f}"
            paths[first.use].append(f"M{corner}h{width:.1f}v{height:.1f}h-{width:.1f}z")
    return [tag("path", d="".join(path), class_=use) for use, path in paths.items() if path]


def _runs_of_neighbours(marks: Sequence[_Mark]) -> list[list[_Mark]]:
    """Split a row's ascending marks wherever a column is skipped or the use changes."""
    runs: list[list[_Mark]] = []
    for mark in marks:
        if runs and runs[-1][-1] == _Mark(mark.column - 1, mark.use):
            runs[-1].append(mark)
        else:
            runs.append([mark])
    return runs


def _room_for(names: Sequence[str]) -> float:
    """The pixels that the longest of these labels needs, with a margin."""
    return min(max(map(len, names), default=0), _MOST_LETTERS) * _LETTER_WIDTH + 12


def _label(name: str, **attributes: str | float) -> Element:
    """A name as SVG text. A long one loses its middle, and shows whole under the pointer."""
    if len(name) <= _MOST_LETTERS:
        return tag("text", name, **attributes)
    half = _MOST_LETTERS // 2  # long names often differ only at one end
    return tag("text", f"{name[: half - 1]}…{name[-half:]}", tag("title", name), **attributes)
