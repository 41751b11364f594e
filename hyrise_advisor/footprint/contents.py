"""What sizes are computed from: the data where there is some, and else the statistics."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from math import ceil, expm1
from typing import Protocol

from hyrise_advisor.catalog import Column, ColumnName, Kind, Schema, Table
from hyrise_advisor.catalog.chunks import CHUNK_ROWS, STRINGS_A_BUCKET, ChunkFacts
from hyrise_advisor.catalog.storage import Filter
from hyrise_advisor.planner.estimation.facts import column_facts, on_axis, possible_values, step
from hyrise_advisor.planner.expressions import Expr

_MICROSECONDS_A_DAY = 86_400e6
_USUAL_TEXT, _LONGEST_TEXT = 32, 64  # bytes that a string is taken to have


@dataclass(frozen=True)
class ColumnContents:
    whole: ChunkFacts
    chunks: tuple[tuple[ChunkFacts, int], ...]  # in order, each with the times that it repeats
    keys: tuple[int, int] | None  # the least and greatest in an index; None with NULLs or floats
    dictionary: int = 0  # bytes in memory of a text's dictionary
    packed: int = 0  # the same front-coded, and that of its directory
    directory: int = 0
    recoding: int = 0  # of the table for values that are wider than the column
    measured: bool = False
    unknown: bool = False  # no statistic tells how far it compresses


class Contents(Protocol):
    """Of a table's first `table.rows` rows."""

    def column(self, table: Table, name: str) -> ColumnContents: ...

    def in_order(self, table: Table, path: tuple[str, ...]) -> bool: ...

    def unpruned(
        self, table: Table, predicates: Sequence[Expr], filters: Collection[Filter]
    ) -> float:
        """The share of rows that min and max and the filters leave to be scanned."""


def estimated_contents(schema: Schema, name: ColumnName) -> ColumnContents:
    """What the statistics leave open is taken as incompressible."""
    table, column = schema.tables[name.table], schema.column(name)
    facts, kind, rows = column_facts(schema, name), column.type.kind, table.rows
    distinct = ceil(facts.distinct)
    if facts.guessed:
        distinct = ceil(min(rows, possible_values(column, facts.minimum, facts.maximum)))
    low, high = on_axis(facts.minimum), on_axis(facts.maximum)
    keys = None
    if kind in (Kind.TEXT, Kind.BOOLEAN):
        keys = 0, max(0, distinct - 1)
    elif low is not None and high is not None and kind is not Kind.FLOAT:
        unit = step(column) or 1 / _MICROSECONDS_A_DAY
        keys = round(low / unit), round(high / unit)
    nulls, widest = bool(column.nulls), 2 ** (8 * min(column.width, 8)) - 1
    span = min(widest, keys[1] - keys[0] + nulls) if keys else widest
    values = max(1, distinct + nulls)
    is_sorted = table.sorted_by[:1] == (column.name,)

    def chunk(size: int) -> ChunkFacts:
        if is_sorted:
            count = min(size, values, ceil(values * size / rows) + 1)
            return ChunkFacts(size, ceil(span * (count - 1) / max(values - 1, 1)), count, count)
        count = size if values >= rows else ceil(-values * expm1(-size / values))
        return ChunkFacts(size, span, count, size)

    whole_chunks, rest = divmod(rows, CHUNK_ROWS)
    sizes = ((CHUNK_ROWS, whole_chunks), (rest, 1))
    strings = max(1, distinct) if kind is Kind.TEXT else 0
    if keys is None and kind is not Kind.FLOAT and column.width <= 4:
        keys = -(2**31), 2**31 - 1
    return ColumnContents(
        ChunkFacts(rows, span, values, rows),
        tuple((chunk(size), times) for size, times in sizes if size and times),
        None if nulls else keys,
        dictionary=strings and strings * (_length(column) + 8) + 8,
        packed=strings * (_length(column) + 2),
        directory=strings and 8 * (ceil(strings / STRINGS_A_BUCKET) + 1),
        unknown=facts.guessed and (kind is Kind.TEXT or span == widest),
    )


def _length(column: Column) -> int:
    """
    >>> from hyrise_advisor.catalog import parse_type
    >>> [_length(Column("c", parse_type(t), 4)) for t in ("char(2)", "varchar(40)", "text")]
    [2, 20, 32]
    """
    if not (declared := re.search(r"\((\d+)\)", column.type.name)):
        return _USUAL_TEXT
    most = int(declared[1])
    return min(
        most, _LONGEST_TEXT, max(8, most // 2) if "var" in column.type.name.lower() else most
    )
