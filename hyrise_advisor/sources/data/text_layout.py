"""Finds the separator and the header of a delimited data file."""

from __future__ import annotations

import codecs
import re
from collections import Counter
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from hyrise_advisor.catalog import InputError, Location, Table, did_you_mean
from hyrise_advisor.catalog.quantities import parse_number
from hyrise_advisor.formats.text import read_text
from hyrise_advisor.sources.delimited import DELIMITERS, HEADER_LINES, heading, rows_of

_HEAD_BYTES = 4 * 2**20
_HEAD_ROWS = 200
_SPACES_ONLY = re.compile(rb"\n +(?=\n)")
_BY_SUFFIX = {".tbl": "|", ".tsv": "\t"}


@dataclass(frozen=True)
class TextLayout:
    file: Path  # plain UTF-8: the file itself, or a copy
    delimiter: str
    skip: int  # lines before the first row
    names: list[str]  # of each field; empty for one that is no column


def text_layout(file: Path, table: Table | None, scratch: Path) -> TextLayout:
    plain = file if _is_plain(file) else scratch
    if plain is scratch:
        scratch.write_bytes(_SPACES_ONLY.sub(b"\n", read_text(file).encode()))
    with plain.open(encoding="utf-8", errors="ignore") as stream:
        head = stream.read(_HEAD_BYTES)
    delimiters = _BY_SUFFIX.get(file.suffix.lower(), "") + DELIMITERS
    readings = {
        delimiter: [
            (line, row)
            for line, row in islice(rows_of(head, delimiter), _HEAD_ROWS)
            if "".join(row).strip()
        ]
        for delimiter in delimiters
    }
    if not any(readings.values()):
        if table is None:
            raise InputError(
                "the file is empty", "Remove it, or give a schema.", Location(str(file))
            )
        return TextLayout(plain, ",", 0, list(table.column_names))
    if table:
        for delimiter, rows in readings.items():
            for line, row in rows[:HEADER_LINES]:
                if names := _header_of(table, row, Location(str(file), line)):
                    return TextLayout(plain, delimiter, line, names)
    delimiter = max(readings, key=lambda each: _regularity(readings[each]))
    width = _regularity(readings[delimiter])[2]
    line, first = next(
        (line, row)
        for line, row in readings[delimiter]
        if len(row) == width and (width < 3 or file.suffix == ".tbl" or any(row[1:]))
    )
    ends_in_delimiter = all(not row[-1].strip() for _, row in readings[delimiter]) and width > 1
    count = width - ends_in_delimiter
    if table and len(table.columns) in (count, width):
        return TextLayout(plain, delimiter, line - 1, [*table.column_names, ""][:width])
    if table:
        cause = (
            f"the file has no header, and {count} fields for the "
            f"{len(table.columns)} columns of '{table.name}'"
        )
        raise InputError(
            cause, "Add a header line that names the columns.", Location(str(file), line)
        )
    cells = [cell.strip() for cell in first[:count]]
    is_header = file.suffix.lower() != ".tbl" and not any(
        parse_number(c) is not None for c in cells
    )
    names = [cell if is_header and cell else f"column{n + 1}" for n, cell in enumerate(cells)]
    if len(set(names)) < len(names):
        raise InputError(
            "the header names a column twice", "Rename one.", Location(str(file), line)
        )
    return TextLayout(plain, delimiter, line - (not is_header), [*names, ""][:width])


def _is_plain(file: Path) -> bool:
    """UTF-8 with line feeds and without a mark, which DuckDB reads as it is."""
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


def _regularity(rows: list[tuple[int, list[str]]]) -> tuple[bool, int, int]:
    """Whether the usual row has several fields, how many rows are usual, and their fields."""
    widths = Counter(len(row) for _, row in rows)
    width, count = max(widths.items(), key=lambda item: item[::-1], default=(0, 0))
    return width > 1 and 2 * count >= len(rows), count, width


def _header_of(table: Table, row: list[str], where: Location) -> list[str] | None:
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
