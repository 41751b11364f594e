"""A schema's statistics, counted in its data files."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from hyrise_advisor.catalog import InputError, Kind, Location, Schema, Table
from hyrise_advisor.sources.data.folder import DataFolder

_GLANCE = 10_000  # rows that must be in order before the whole column is checked


def schema_of_data(folder: DataFolder) -> Schema:
    return Schema({name: folder.inferred_table(name) for name in folder.files})


def with_data_statistics(schema: Schema, folder: DataFolder, *, exact: bool) -> Schema:
    """Without `exact`, distinct values are estimated, which is much quicker."""
    tables, warnings = dict(schema.tables), list(schema.warnings)
    missing = [name for name in tables if folder.file_of(name) is None]
    if len(missing) == len(tables):
        where = Location(str(next(iter(folder.files.values()))[0].parent))
        mend = f"Name each file after its table, as in {missing[0]}.csv."
        raise InputError("no file in the folder belongs to a table of the schema", mend, where)
    for name in (name for name in tables if name not in missing):
        relation = folder.relation(tables[name])
        with folder.reading(name) as connection:
            counted = _counted(tables[name], relation, connection, exact)
            tables[name] = _ordered(counted, relation, connection, warnings)
    return replace(schema, tables=tables, warnings=tuple(warnings))


def _counted(table: Table, relation: str, connection: Any, exact: bool) -> Table:
    (rows,) = connection.execute(f"select count(*) from {relation}").fetchone()
    columns = []
    for number, column in enumerate(table.columns):
        value, kind = f"c{number}", column.type.kind
        distinct = f"count(distinct {value})" if exact else f"approx_count_distinct({value})"
        finite = (
            f"filter (isfinite({value}))" if kind in (Kind.FLOAT, Kind.DATE, Kind.TIMESTAMP) else ""
        )
        bounds = f"min({value}) {finite}, max({value}) {finite}"
        if kind in (Kind.TEXT, Kind.BOOLEAN):
            bounds = "null, null"
        sql = f"select count({value}), {distinct}, {bounds} from {relation}"
        present, count, low, high = connection.execute(sql).fetchone()
        count = min(count, present, high - low + 1 if isinstance(low, int) else present)
        nulls = 0.0 if column.name in table.key or not rows else 1 - present / rows
        columns.append(
            replace(
                column,
                distinct=count or None,
                minimum=low,
                maximum=high,
                nulls=float(f"{nulls:.6g}"),
            )
        )
    return replace(table, rows=rows, columns=tuple(columns), rows_assumed=False)


def _ordered(table: Table, relation: str, connection: Any, warnings: list[str]) -> Table:
    def in_order(names: Sequence[str]) -> bool:
        key = ", ".join(f"c{table.column_names.index(name)}" for name in names)
        key = key if len(names) == 1 else f"row({key})"
        for rows in (f"(from {relation} limit {_GLANCE})", relation):
            steps = f"select {key} < lag({key}) over () as back from {rows}"
            if connection.execute(f"from ({steps}) where back limit 1").fetchone():
                return False
        return True

    if table.sorted_by and in_order(table.sorted_by):
        return table
    if table.sorted_by:
        warnings.append(f"the data of '{table.name}' is not sorted by {', '.join(table.sorted_by)}")
    varied = [c for c in table.columns if (c.distinct or 0) > 1 and not c.nulls]
    varied.sort(key=lambda column: (column.name not in table.key[:1], -(column.distinct or 0)))
    return replace(table, sorted_by=next(((c.name,) for c in varied if in_order([c.name])), ()))
