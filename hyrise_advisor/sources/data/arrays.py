"""A data file's columns as numpy arrays.

A `source` is here a SQL subquery whose one column, `v`, holds the values to fetch.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hyrise_advisor.catalog import Column, Kind, Table
from hyrise_advisor.sources.data.folder import DataFolder

# SQL that turns the value `v` of a date or a time into the number that the engine stores.
_TIME_NUMBERS = {
    Kind.DATE: "(v - date '1970-01-01')::int",
    Kind.TIMESTAMP: "epoch_us(v)",
    Kind.TIME: "epoch_us(date '1970-01-01' + v)",
}
_STRINGS_AT_ONCE = 500_000  # fetched as Python objects, which take much memory
_MOST_ENUM_STRINGS = 10_000  # distinct ones, up to which an enum is quicker than a sort

_Strings = tuple[NDArray[np.uint8], NDArray[np.int64]]  # UTF-8 bytes back to back, and offsets


@dataclass(frozen=True)
class ColumnArrays:
    """A column as numbers.

    A date is days, a time is microseconds, a decimal is scaled to an integer, and text is its rank
    among `strings`, which are distinct and sorted.
    """

    values: NDArray[Any]
    nulls: NDArray[np.bool_] | None  # None if there are none
    strings: _Strings | None = None


def read_column(
    folder: DataFolder, table: Table, name: str, rows: int, *, sample: bool = False
) -> ColumnArrays:
    """The first `rows` values of the column `name`, or all if the file has no more.

    With `sample`, they are about `rows` values from all over the file, and the same every time.
    `table.rows` must be the row count of the whole file.
    """
    relation, column = folder.relation(table), table.by_name[name]
    values = f"c{table.column_names.index(name)} as v"
    if rows >= table.rows:
        source = f"(select {values} from {relation})"
    elif sample:
        numbered = f"(select {values}, row_number() over () as n from {relation})"
        source = f"(select v from {numbered} where hash(n) % {table.rows} < {rows})"
    else:
        source = f"(select {values} from {relation} limit {rows})"
    with folder.connection_for(table.name) as connection:
        if column.type.kind is not Kind.TEXT:
            return _fetch_numbers(connection, _number_sql(column), source)
        is_whole = rows == table.rows and not sample
        if is_whole and 0 < (column.distinct or 0) <= _MOST_ENUM_STRINGS:
            return _text_by_enum(connection, source)
        return _text_by_sorting(connection, source)


def _number_sql(column: Column) -> str:
    """SQL that turns the column's value `v` into the number that the engine stores."""
    if column.type.kind is not Kind.DECIMAL:
        return _TIME_NUMBERS.get(column.type.kind, "v")
    # The product keeps the `scale` digits after the point, so it can need more than the 18 digits
    # that `v` has. The factor 100**scale counts those and the multiplication.
    scale, bounds = column.type.scale, (column.minimum, column.maximum)
    largest = max((abs(bound) for bound in bounds if isinstance(bound, Decimal)), default=0)
    wide_enough = "v" if largest * 100**scale < 10**18 else f"v::decimal(38, {scale})"
    return f"({wide_enough} * {10**scale})::bigint"


def _fetch_numbers(connection: Any, number: str, source: str) -> ColumnArrays:
    """Evaluate the SQL expression `number` for each row of `source`. NULLs get 0 and a mark."""
    array = connection.execute(f"select {number} as v from {source}").fetchnumpy()["v"]
    nulls = np.ma.getmaskarray(array) if np.ma.is_masked(array) else None
    return ColumnArrays(np.ma.filled(array, 0), nulls)


def _text_by_enum(connection: Any, source: str) -> ColumnArrays:
    """The text of `source` as ranks and sorted strings, found by casting it to an enum."""
    connection.execute(
        f"create or replace type words as enum (select distinct v from "
        f"{source} where v is not null order by v)"
    )
    codes = _fetch_numbers(connection, "enum_code(v::words)::int", source)
    (words,) = connection.execute("select enum_range(null::words)").fetchone()
    return replace(codes, strings=_concatenated([words]))


def _text_by_sorting(connection: Any, source: str) -> ColumnArrays:
    """The text of `source` as ranks and sorted strings, both found by one sort of its rows."""
    connection.execute(
        f"create or replace temp table cells as "
        f"select v, row_number() over () - 1 as n from {source} order by v nulls last"
    )
    cells = connection.execute(
        "select n, v is null as is_null, "
        "v is not null and v is distinct from lag(v) over () as is_new from cells"
    ).fetchnumpy()
    row_numbers, is_new = cells["n"], cells["is_new"]  # both in the order of the strings
    codes = np.zeros(len(row_numbers), np.int32)
    codes[row_numbers] = np.maximum(np.cumsum(is_new) - 1, 0)
    nulls = np.zeros(len(row_numbers), np.bool_)
    nulls[row_numbers] = cells["is_null"]

    def new_strings(start: int) -> list[str]:
        """The strings that first appear in one batch of the sorted rows."""
        stop = start + _STRINGS_AT_ONCE
        sql = f"select coalesce(v, '') as v from cells where rowid >= {start} and rowid < {stop}"
        found: list[str] = connection.execute(sql).fetchnumpy()["v"][is_new[start:stop]].tolist()
        return found

    strings = _concatenated(map(new_strings, range(0, len(codes), _STRINGS_AT_ONCE)))
    connection.execute("drop table cells")
    return ColumnArrays(codes, nulls if nulls.any() else None, strings)


def _concatenated(batches: Iterable[list[str]]) -> _Strings:
    """The strings of all the lists as UTF-8 in one buffer, and the offsets that bound each.

    If there are no strings, the result holds "", since a dictionary is never empty.
    """
    data, lengths = bytearray(), [np.zeros(1, np.int64)]
    for strings in batches:
        text = "".join(strings)
        data += text.encode()
        encoded = strings if text.isascii() else map(str.encode, strings)
        lengths.append(np.fromiter(map(len, encoded), np.int64, len(strings)))
    offsets = np.cumsum(np.concatenate(lengths))
    return np.frombuffer(data, np.uint8), offsets if len(offsets) > 1 else np.zeros(2, np.int64)
