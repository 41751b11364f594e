"""A data file's columns as numpy arrays."""

from __future__ import annotations

from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hyrise_advisor.catalog import Kind, Table
from hyrise_advisor.formats.data.folder import DataFolder

_NUMBERS = {
    Kind.DATE: "({} - date '1970-01-01')::int",
    Kind.TIMESTAMP: "epoch_us({})",
    Kind.TIME: "epoch_us(date '1970-01-01' + {})",
}
_STRINGS_AT_ONCE = 100_000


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
    source = f"(select {value} as v from {relation} limit {rows})"
    if sample and rows < table.rows:
        numbered = f"(select {value} as v, row_number() over () as n from {relation})"
        source = f"(select v from {numbered} where hash(n) % {table.rows} < {rows})"
    with folder.reading(table.name) as connection:
        if column.type.kind is Kind.TEXT:
            return _text(connection, source)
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


def _text(connection: Any, source: str) -> ColumnArrays:
    connection.execute(f"create or replace temp table cells as from {source}")
    connection.execute(
        "create or replace temp table words as select distinct v "
        "from cells where v is not null order by v"
    )
    pairs = connection.execute(
        "select cells.rowid as row, words.rowid::int as code from cells join words using (v)"
    ).fetchnumpy()
    (rows,) = connection.execute("select count(*) from cells").fetchone()
    codes = np.full(rows, -1, np.int32)
    codes[pairs["row"]] = pairs["code"]
    lengths = connection.execute("select strlen(v) as n from words").fetchnumpy()["n"]
    words, data = connection.execute("select v from words"), bytearray()
    while some := words.fetchmany(_STRINGS_AT_ONCE):
        data += "".join([word for (word,) in some]).encode()
    connection.execute("drop table cells; drop table words")
    offsets = np.concatenate(([0], np.cumsum(lengths) if len(lengths) else [0])).astype(np.int64)
    nulls = codes < 0 if len(pairs["row"]) < rows else None
    return ColumnArrays(np.maximum(codes, 0), nulls, (np.frombuffer(data, np.uint8), offsets))
