"""`--rows`: a CSV file of tables and their numbers of rows."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from hyrise_advisor.catalog import InputError, Schema, Table, did_you_mean
from hyrise_advisor.formats.names import find_name
from hyrise_advisor.formats.text import FilePath
from hyrise_advisor.sources.delimited import read_records

_SYNONYMS = dict.fromkeys(("table_name", "tablename", "relname", "name"), "table")
_SYNONYMS |= dict.fromkeys(("row_count", "table_rows", "n_live_tup", "reltuples", "count"), "rows")


def with_row_counts(schema: Schema, path: FilePath) -> Schema:
    owners = {part: name for name, t in schema.tables.items() for part in (name, *t.partitions)}
    counts: dict[str, int] = {}
    warnings = []
    for record in read_records(path, ("table", "rows"), _SYNONYMS):
        written = record.cells.get("table", "").strip()
        name = find_name(written, owners) or find_name(written.rpartition(".")[2], owners)
        if name is None:
            hint = did_you_mean(written, owners)
            warnings.append(f"{record.location}: the schema has no table '{written}'. {hint}")
        elif counts.setdefault(name, record.count("rows")) != record.count("rows"):
            raise InputError(f"table '{name}' is given twice", "Remove one.", record.location)
    tables = {name: _counted(table, counts) for name, table in schema.tables.items()}
    return replace(schema, tables=tables, warnings=(*schema.warnings, *warnings))


def _counted(table: Table, counts: Mapping[str, int]) -> Table:
    parts = [counts[name] for name in table.partitions if name in counts]
    if table.name not in counts and not parts:
        return table
    return resized(table, counts.get(table.name) or sum(parts))


def resized(table: Table, rows: int) -> Table:
    """A unique column stays unique."""
    columns = tuple(
        replace(
            column,
            distinct=(rows if column.distinct == table.rows else min(column.distinct, rows))
            or None,
        )
        if column.distinct
        else column
        for column in table.columns
    )
    return replace(table, rows=rows, columns=columns, rows_assumed=False)
