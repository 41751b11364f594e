"""Row counts: a CSV file of tables and their numbers of rows, as `--rows` takes it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from hyrise_advisor.catalog import Column, InputError, Table, did_you_mean
from hyrise_advisor.formats.names import find_name
from hyrise_advisor.sources.delimited import is_delimited, possible_headers, read_records
from hyrise_advisor.sources.interface import Found, Reader, Request, Role, Source

_REQUIRED = ("table", "rows")
# Other headings for those two columns, as the catalogs of servers have them.
_SYNONYMS = dict.fromkeys(("table_name", "tablename", "relname", "name"), "table")
_SYNONYMS |= dict.fromkeys(("row_count", "table_rows", "n_live_tup", "reltuples", "count"), "rows")


def can_read(source: Source) -> bool:
    """Whether the source is given as `--rows`, or is CSV with just the columns table and rows."""
    if source.role is Role.ROW_COUNTS:
        return True
    return is_delimited(source) and set(_REQUIRED) in possible_headers(source)


def read(request: Request) -> Found:
    """The schema with the file's row counts, and a warning for each unknown table in the file."""
    schema = request.schema
    known = dict.fromkeys(  # the file may count a table or its partitions
        name for table in schema.tables.values() for name in (table.name, *table.partitions)
    )
    counts: dict[str, int] = {}
    warnings = []
    for record in read_records(request.source.name, _REQUIRED, _SYNONYMS):
        written = record.text("table")
        name = find_name(written, known) or find_name(written.rpartition(".")[2], known)
        if name is None:
            hint = did_you_mean(written, known)
            warnings.append(f"{record.location}: the schema has no table '{written}'. {hint}")
            continue
        rows = record.count("rows")
        if counts.setdefault(name, rows) != rows:
            raise InputError(f"table '{name}' is given twice", "Remove one.", record.location)
    tables = {name: _with_count(table, counts) for name, table in schema.tables.items()}
    return Found(schema=replace(schema, tables=tables, warnings=(*schema.warnings, *warnings)))


def _with_count(table: Table, counts: Mapping[str, int]) -> Table:
    """The table with its row count from `counts`, and its distinct values adjusted to that.

    If its own count is missing or 0, that of its partitions together is used. If `counts` has
    neither, the table is unchanged.
    """
    of_partitions = [counts[name] for name in table.partitions if name in counts]
    if table.name not in counts and not of_partitions:
        return table
    rows = counts.get(table.name) or sum(of_partitions)
    columns = tuple(_resized(column, table.rows, rows) for column in table.columns)
    return replace(table, rows=rows, columns=columns, rows_assumed=False)


def _resized(column: Column, old_rows: int, rows: int) -> Column:
    """The column after its table has gone from `old_rows` to `rows` rows.

    A unique column stays unique. Any other keeps its distinct values, up to `rows`.
    """
    if not column.distinct:
        return column
    distinct = rows if column.distinct == old_rows else min(column.distinct, rows)
    return replace(column, distinct=distinct or None)


READER = Reader(Role.ROW_COUNTS, can_read, read)
