"""A data file's columns as numpy arrays."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hyrise_advisor.catalog import Kind, Table
from hyrise_advisor.sources.data.folder import DataFolder

_NUMBERS = {
    Kind.DATE: "({} - date '1970-01-01')::int",
    Kind.TIMESTAMP: "epoch_us({})",
    Kind.TIME: "epoch_us(date '1970-01-01' + {})",
}
_STRINGS_AT_ONCE = 500_000
_FEW_WORDS = 10_000


@dataclass(frozen=True)
class ColumnArrays:
    """Days, microseconds, decimals times 10**scale, or ranks among the sorted distinct strings."""

    values: NDArray[Any]
    nulls: NDArray[np.bool_] | None
    strings: tuple[NDArray[np.uint8], NDArray[np.int64]] | None = None  # bytes and offsets


def read_column(
    folder: DataFolder, table: Table, name: str, rows: int, sample: bool = False
) -> ColumnArrays:
    """The first `rows` rows; or as a `sample`, the same seeded choice of about that many."""
    relation, column = folder.relation(table), table.by_name[name]
    value = f"c{table.column_names.index(name)}"
    source = f"(select {value} as v from {relation}{f' limit {rows}' * (rows < table.rows)})"
    if sample and rows < table.rows:
        numbered = f"(select {value} as v, row_number() over () as n from {relation})"
        source = f"(select v from {numbered} where hash(n) % {table.rows} < {rows})"
    with folder.reading(table.name) as connection:
        if column.type.kind is Kind.TEXT:
            few = 0 < (column.distinct or 0) <= _FEW_WORDS and not sample and rows == table.rows
            return (_few_words if few else _many_words)(connection, source)
        number = _NUMBERS.get(column.type.kind, "{}").format("v")
        if column.type.kind is Kind.DECIMAL:
            # The product keeps the scale, so it can need more digits than the value has.
            scale, bounds = column.type.scale, (column.minimum, column.maximum)
            largest = max((abs(bound) for bound in bounds if isinstance(bound, Decimal)), default=0)
            wide = "v" if largest * 100**scale < 10**18 else f"v::decimal(38, {scale})"
            number = f"({wide} * {10**scale})::bigint"
        return _split(connection.execute(f"select {number} as v from {source}").fetchnumpy()["v"])


def _split(array: Any) -> ColumnArrays:
    nulls = np.ma.getmaskarray(array) if np.ma.is_masked(array) else None
    return ColumnArrays(np.ma.filled(array, 0), nulls)


def _few_words(connection: Any, source: str) -> ColumnArrays:
    connection.execute(
        f"create or replace type words as enum (select distinct v from "
        f"{source} where v is not null order by v)"
    )
    codes = _split(
        connection.execute(f"select enum_code(v::words)::int as v from {source}").fetchnumpy()["v"]
    )
    (words,) = connection.execute("select enum_range(null::words)").fetchone()
    return replace(codes, strings=_buffer([words]))


def _many_words(connection: Any, source: str) -> ColumnArrays:
    """One sort gives both the dictionary and each row's rank."""
    connection.execute(
        f"create or replace temp table cells as select v, row_number() over () "
        f"- 1 as n from {source} order by v nulls last"
    )
    fresh = "v is not null and v is distinct from lag(v) over ()"
    found = connection.execute(
        f"select n, v is null as missing, {fresh} as fresh from cells"
    ).fetchnumpy()
    codes, nulls = np.zeros(len(found["n"]), np.int32), np.zeros(len(found["n"]), np.bool_)
    codes[found["n"]], nulls[found["n"]] = (
        np.maximum(np.cumsum(found["fresh"]) - 1, 0),
        found["missing"],
    )

    def words(start: int) -> list[str]:
        rows = f"rowid >= {start} and rowid < {start + _STRINGS_AT_ONCE}"
        texts = connection.execute(
            f"select coalesce(v, '') as v from cells where {rows}"
        ).fetchnumpy()["v"]
        distinct: list[str] = texts[found["fresh"][start : start + _STRINGS_AT_ONCE]].tolist()
        return distinct

    strings = _buffer(map(words, range(0, len(codes), _STRINGS_AT_ONCE)))
    connection.execute("drop table cells")
    return ColumnArrays(codes, nulls if nulls.any() else None, strings)


def _buffer(batches: Iterable[list[str]]) -> tuple[NDArray[np.uint8], NDArray[np.int64]]:
    data, lengths = bytearray(), [np.zeros(1, np.int64)]
    for words in batches:
        text = "".join(words)
        data += text.encode()
        sized = words if text.isascii() else map(str.encode, words)
        lengths.append(np.fromiter(map(len, sized), np.int64, len(words)))
    offsets = np.cumsum(np.concatenate(lengths))
    return np.frombuffer(data, np.uint8), offsets if len(offsets) > 1 else np.zeros(2, np.int64)
