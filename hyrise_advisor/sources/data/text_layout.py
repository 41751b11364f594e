"""Finds a delimited data file's delimiter, its header, and the column that each field holds.

Those make up its text layout, which has nothing to do with containers. A row's width is here its
number of fields.
"""

from __future__ import annotations

import codecs
import re
from collections import Counter
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from hyrise_advisor.catalog import InputError, Location, Table, did_you_mean
from hyrise_advisor.catalog.quantities import parse_number
from hyrise_advisor.formats.text import read_text
from hyrise_advisor.sources.delimited import DELIMITERS, HEADER_LINES, heading, rows_of

_HEAD_BYTES = 4 * 2**20  # the layout is told from so much of the file's start
_HEAD_ROWS = 200  # and from so many of the rows in there
_SPACES_ONLY = re.compile(rb"\n +(?=\n)")  # a line that DuckDB would not take for blank
_USUAL_DELIMITER = {".tbl": "|", ".tsv": "\t"}

_Rows = list[tuple[int, list[str]]]  # for each row, the number of its line and its fields


@dataclass(frozen=True)
class TextLayout:
    """How DuckDB is to read a text file."""

    file: Path  # plain UTF-8: the file itself, or a copy
    delimiter: str
    skip: int  # lines before the first row of data
    names: list[str]  # the column that each field holds; "" for a field to ignore


class _Regularity(NamedTuple):
    """How well a delimiter splits a file into rows of one width. The greatest is the best."""

    splits: bool  # the usual row has several fields, and at least half of the rows are usual
    usual_rows: int  # how many rows have the usual width
    usual_width: int  # the most common number of fields


def text_layout(file: Path, table: Table | None, scratch: Path) -> TextLayout:
    """How to read `file`, which holds `table`. With None, the file itself must tell the columns.

    If DuckDB cannot read the file as it is, a plain copy is written to the path `scratch`, and the
    result names that copy.
    """
    plain = file
    if not _is_plain(file):
        plain = scratch
        plain.write_bytes(_SPACES_ONLY.sub(b"\n", read_text(file).encode()))
    by_delimiter = _first_rows(plain, _USUAL_DELIMITER.get(file.suffix.lower(), "") + DELIMITERS)
    if not any(by_delimiter.values()):
        if table is None:
            mend = "Remove it, or give a schema."
            raise InputError("the file is empty", mend, Location(str(file)))
        return TextLayout(plain, ",", 0, list(table.column_names))
    if table:
        for delimiter, rows in by_delimiter.items():
            for line, row in rows[:HEADER_LINES]:
                if names := _header_of(table, row, Location(str(file), line)):
                    return TextLayout(plain, delimiter, line, names)
    delimiter = max(by_delimiter, key=lambda each: _regularity(by_delimiter[each]))
    skip, names = _fields_by_position(file, table, by_delimiter[delimiter])
    return TextLayout(plain, delimiter, skip, names)


def _first_rows(file: Path, delimiters: str) -> dict[str, _Rows]:
    """The file's first rows that are not blank, as each of the delimiters would split them."""
    with file.open(encoding="utf-8", errors="ignore") as stream:
        head = stream.read(_HEAD_BYTES)
    return {
        delimiter: [
            (line, row)
            for line, row in islice(rows_of(head, delimiter), _HEAD_ROWS)
            if "".join(row).strip()
        ]
        for delimiter in delimiters
    }


def _fields_by_position(file: Path, table: Table | None, rows: _Rows) -> tuple[int, list[str]]:
    """The number of lines to skip, and each field's column, if no header names known columns.

    The fields hold the columns of `table`, in order. If that is None, the first row of the usual
    width names them. If that row holds a number, or the file is a .tbl, they are column1 and so on.
    """
    width = _regularity(rows).usual_width
    # A spreadsheet pads a title with empty fields, which gives it the usual width.
    line, first = next(
        (line, row)
        for line, row in rows
        if len(row) == width and (width < 3 or file.suffix == ".tbl" or any(row[1:]))
    )
    where = Location(str(file), line)
    ends_in_delimiter = width > 1 and all(not row[-1].strip() for _, row in rows)
    filled = width - 1 if ends_in_delimiter else width
    if table:
        if len(table.columns) not in (filled, width):
            cause = (
                f"the file has no header, and {filled} fields for the "
                f"{len(table.columns)} columns of '{table.name}'"
            )
            raise InputError(cause, "Add a header line that names the columns.", where)
        return line - 1, [*table.column_names, ""][:width]
    cells = [cell.strip() for cell in first[:filled]]
    is_header = file.suffix.lower() != ".tbl" and all(parse_number(c) is None for c in cells)
    names = [cell if is_header and cell else f"column{n}" for n, cell in enumerate(cells, start=1)]
    if len(set(names)) < len(names):
        raise InputError("the header names a column twice", "Rename one.", where)
    return line if is_header else line - 1, [*names, ""][:width]


def _is_plain(file: Path) -> bool:
    """Whether DuckDB can read the file as it is.

    It must be UTF-8, with no byte-order mark, zero byte, carriage return or line of spaces only.
    """
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        with file.open("rb") as stream:
            while block := stream.read(_HEAD_BYTES):
                marked = "\ufeff" in decoder.decode(block)
                if marked or b"\0" in block or b"\r" in block or _SPACES_ONLY.search(block):
                    return False
    except (UnicodeDecodeError, OSError):
        return False
    return True


def _regularity(rows: _Rows) -> _Regularity:
    rows_by_width = Counter(len(row) for _, row in rows)
    usual_rows, width = max(((n, width) for width, n in rows_by_width.items()), default=(0, 0))
    return _Regularity(width > 1 and 2 * usual_rows >= len(rows), usual_rows, width)


def _header_of(table: Table, row: list[str], where: Location) -> list[str] | None:
    """The column of `table` that each cell of `row` names, or ""; None if `row` is no header.

    A row is a header if it names at least half of the columns, and at least two unless the table
    has only one. It is then an error, at `where`, unless it names each column exactly once.
    """
    by_heading = {heading(name): name for name in table.column_names}
    names = [c if c in table.by_name else by_heading.get(heading(c), "") for c in row]
    found = [name for name in names if name]
    if 2 * len(found) < len(table.columns) or (len(found) < 2 <= len(table.columns)):
        return None
    if missing := [name for name in table.column_names if name not in found]:
        others = [cell for cell, name in zip(row, names, strict=True) if not name]
        mend = did_you_mean(missing[0], others) or "Add it, or remove it from the schema."
        raise InputError(f"the header lacks column '{missing[0]}' of '{table.name}'", mend, where)
    if len(found) > len(table.columns):
        raise InputError("the header names a column twice", "Rename one.", where)
    return names
