"""Reads small CSV files as spreadsheets and database clients save them.

The delimiter and the line of the header are found by looking for the columns that are required.
"""

from __future__ import annotations

import csv
import io
import os
import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass

from hyrise_advisor.catalog import InputError, Location
from hyrise_advisor.catalog.quantities import parse_number
from hyrise_advisor.formats.document import LARGEST_NUMBER
from hyrise_advisor.formats.text import FilePath, read_text
from hyrise_advisor.sources.interface import Source

DELIMITERS = ",;\t|"
HEADER_LINES = 20  # a title and notes may stand above the header

# A row without data: psql's "(3 rows)", a ruled line, or nothing at all.
_FILLER = re.compile(r"\(\d+ rows?\)|[-+ ]*")
# A number in groups of three digits. One dot alone, as in 1.500, may be a decimal point.
_GROUPED = re.compile(r"\d{1,3}(?:(?:[ '\xa0\u202f]\d{3})+|(?:\.\d{3}){2,})")

csv.field_size_limit(2**30)  # a cell may hold a very long query


@dataclass(frozen=True)
class Record:
    """One row below the header."""

    cells: Mapping[str, str]  # by the `heading` of their columns
    location: Location

    def text(self, column: str) -> str:
        """A cell without the spaces around it. It is empty if the row has no such cell."""
        return self.cells.get(column, "").strip()

    def count(self, column: str) -> int:
        """The cell in `column` as a whole number of 0 or more: 1500000, 1.500.000 or 1.5e6."""
        text = self.text(column)
        if _GROUPED.fullmatch(text):
            plain = re.sub(r"\D", "", text)
        else:
            plain = re.sub(r",0{1,2}$", "", text)  # a decimal comma, as in 12,00
        number = parse_number(plain, whole=True)
        if number is None or not 0 <= number <= LARGEST_NUMBER:
            cause = f"'{column}' must be a whole number, but is '{text[:40]}'"
            raise InputError(cause, "Write it like 1500000.", self.location)
        return int(number)


def is_delimited(source: Source) -> bool:
    """Whether the source is named like a CSV or TSV file."""
    return source.suffix in (".csv", ".tsv") and not source.path.is_dir()


def possible_headers(source: Source) -> Iterator[set[str]]:
    """For each of the first lines, the headings that it would give if it were the header."""
    for line in source.head.splitlines()[:HEADER_LINES]:
        cells = re.split(f"[{DELIMITERS}]", line)
        yield {heading(cell.strip('" ')) for cell in cells} - {""}


def heading(cell: str) -> str:
    """A header's cell in the one spelling by which columns are matched.

    >>> heading(" Row Count ")
    'row_count'
    """
    return re.sub(r"[\s_-]+", "_", cell.strip().casefold())


def rows_of(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Each row of CSV text as a pair: the number of the line that it starts on, and its cells."""
    reader = csv.reader(
        io.StringIO(text.replace("\0", "")), delimiter=delimiter, skipinitialspace=True
    )
    line = 1
    for row in reader:
        yield line, row
        line = reader.line_num + 1


def read_records(
    path: FilePath, required: Collection[str], synonyms: Mapping[str, str] | None = None
) -> Iterator[Record]:
    """The rows below the first line that names the `required` columns.

    `synonyms` maps other headings to those that the caller uses.
    """
    file, text = os.fspath(path), read_text(path)
    for delimiter in DELIMITERS:
        rows = rows_of(text, delimiter)
        for line, row in rows:
            names = [(synonyms or {}).get(heading(cell), heading(cell)) for cell in row]
            if set(required) <= set(names):
                return _records(rows, names, required, file)
            if line > HEADER_LINES:
                break
    cause = f"no header line names the columns {' and '.join(required)}"
    raise InputError(cause, "Save it as CSV with a header line.", Location(file, 1))


def _records(
    rows: Iterator[tuple[int, list[str]]], names: list[str], required: Collection[str], file: str
) -> Iterator[Record]:
    """A record for each of the `rows` that holds data. `names` are the header's headings.

    A repeated header is passed over. It is an error if a `required` heading occurs twice, or if a
    row has more cells than the header.
    """
    if twice := [name for name in required if names.count(name) > 1]:
        raise InputError(f"two columns are called '{twice[0]}'", "Remove one.", Location(file))
    for line, row in rows:
        if _FILLER.fullmatch("".join(row).strip()) or list(map(heading, row)) == names:
            continue
        if any(cell.strip() for cell in row[len(names) :]):
            cause = f"the row has {len(row)} fields, but the header has {len(names)}"
            mend = "Quote a value that holds the separator."
            raise InputError(cause, mend, Location(file, line))
        yield Record(dict(zip(names, row, strict=False)), Location(file, line))
