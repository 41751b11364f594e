"""A schema's statistics, counted in its data files."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from hyrise_advisor.catalog import InputError, Kind, Location, Schema, Table
from hyrise_advisor.sources.data.folder import DataFolder

_FIRST_ROWS = 10_000  # their order is checked first, since checking all rows takes long


def schema_of_data(folder: DataFolder) -> Schema:
    """A table for each file, with inferred types and without keys or statistics."""
    return Schema({name: folder.inferred_table(name) for name in folder.files})


def with_data_statistics(schema: Schema, folder: DataFolder, *, exact: bool) -> Schema:
    """The schema with the row count, statistics and sort order of each table that has a file.

    It warns where a declared sort order does not hold, and it is an error if no table has a file.
    Without `exact`, distinct values are estimated, which is much quicker.
    """
    tables, warnings = dict(schema.tables), list(schema.warnings)
    with_file = [name for name in tables if folder.file_of(name)]
    if not with_file:
        where = Location(str(next(iter(folder.files.values()))[0].parent))
        mend = f"Name each file after its table, as in {next(iter(tables))}.csv."
        raise InputError("no file in the folder belongs to a table of the schema", mend, where)
    for name in with_file:
        relation = folder.relation(tables[name])
        with folder.connection_for(name) as connection:
            table = _counted(tables[name], relation, connection, exact=exact)
            order = _sort_order(table, relation, connection)
        if table.sorted_by and order != table.sorted_by:
            warnings.append(f"the data of '{name}' is not sorted by {', '.join(table.sorted_by)}")
        tables[name] = replace(table, sorted_by=order)
    return replace(schema, tables=tables, warnings=tuple(warnings))


def _counted(table: Table, relation: str, connection: Any, *, exact: bool) -> Table:
    """The table with its row count, and each column's distinct values, range and share of NULLs."""
    (rows,) = connection.execute(f"select count(*) from {relation}").fetchone()
    columns = []
    for number, column in enumerate(table.columns):
        aggregates = _aggregates(f"c{number}", column.type.kind, exact=exact)
        sql = f"select {aggregates} from {relation}"
        not_null, distinct, low, high = connection.execute(sql).fetchone()
        distinct = min(distinct, not_null)  # an estimate may exceed what is possible
        if isinstance(low, int):
            distinct = min(distinct, high - low + 1)
        nulls = 0.0 if column.name in table.key or not rows else 1 - not_null / rows
        nulls = float(f"{nulls:.6g}")
        columns.append(
            replace(column, distinct=distinct or None, minimum=low, maximum=high, nulls=nulls)
        )
    return replace(table, rows=rows, columns=tuple(columns), rows_assumed=False)


def _aggregates(value: str, kind: Kind, *, exact: bool) -> str:
    """Four SQL aggregates over the column `value`.

    They count its values that are not NULL and its distinct values, and find its least and its
    greatest finite value. The last two are NULL for text and booleans.
    """
    distinct = f"count(distinct {value})" if exact else f"approx_count_distinct({value})"
    if kind in (Kind.TEXT, Kind.BOOLEAN):
        return f"count({value}), {distinct}, null, null"
    may_be_infinite = kind in (Kind.FLOAT, Kind.DATE, Kind.TIMESTAMP)
    finite = f"filter (isfinite({value}))" if may_be_infinite else ""
    return f"count({value}), {distinct}, min({value}) {finite}, max({value}) {finite}"


def _sort_order(table: Table, relation: str, connection: Any) -> tuple[str, ...]:
    """The columns by which the data ascends: the declared ones, or else a single one, or none.

    A single column must have several values and no NULLs. The key's first column is tried first,
    then the others, from the most distinct values to the fewest. So `table` must have its counted
    statistics. `relation` holds its data, in the columns c0, c1 and so on.
    """

    def in_order(names: Sequence[str]) -> bool:
        key = ", ".join(f"c{table.column_names.index(name)}" for name in names)
        key = key if len(names) == 1 else f"row({key})"
        for rows in (f"(from {relation} limit {_FIRST_ROWS})", relation):
            steps = f"select {key} < lag({key}) over () as back from {rows}"
            if connection.execute(f"from ({steps}) where back limit 1").fetchone():
                return False
        return True

    if table.sorted_by and in_order(table.sorted_by):
        return table.sorted_by
    varied = [c for c in table.columns if (c.distinct or 0) > 1 and not c.nulls]
    varied.sort(key=lambda column: (column.name not in table.key[:1], -(column.distinct or 0)))
    return next(((column.name,) for column in varied if in_order([column.name])), ())
