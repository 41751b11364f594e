"""What a column holds, as far as its size goes: counted in data, or estimated from statistics."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from math import ceil, expm1
from typing import Protocol

from hyrise_advisor.catalog import Column, ColumnName, Kind, Schema, Table
from hyrise_advisor.catalog.chunks import CHUNK_ROWS, ChunkFacts, dictionary_buckets
from hyrise_advisor.catalog.storage import Filter
from hyrise_advisor.planner.estimation.facts import column_facts, on_axis, possible_values, step
from hyrise_advisor.planner.expressions import Expr

_MICROSECONDS_PER_DAY = 86_400e6
_USUAL_TEXT, _LONGEST_TEXT = 32, 64  # bytes that a string is taken to have


@dataclass(frozen=True)
class ColumnContents:
    """All that the sizes of one column depend on."""

    whole: ChunkFacts  # of all its rows together
    chunks: tuple[tuple[ChunkFacts, int], ...]  # in order, each with the times that it repeats
    key_range: tuple[int, int] | None  # its least and greatest key in an index, if known
    dictionary: int = 0  # bytes of a text column's dictionary
    packed: int = 0  # bytes of the same strings when they are packed
    directory: int = 0  # bytes of the offsets by which packed strings are found
    recoding: int = 0  # bytes of the lookup array for values that are wider than the column
    measured: bool = False  # these figures come from data
    unknown: bool = False  # no statistic tells how far it compresses


class Contents(Protocol):
    """What data files can tell about a table's first `table.rows` rows."""

    def column(self, table: Table, name: str) -> ColumnContents:
        """What the column of this name holds."""

    def in_order(self, table: Table, path: tuple[str, ...]) -> bool:
        """Whether the rows are sorted by the columns that `path` names."""

    def unpruned(
        self, table: Table, predicates: Sequence[Expr], filters: Collection[Filter]
    ) -> float:
        """The share of rows that a scan still reads after each chunk's range and the filters."""


def estimated_contents(schema: Schema, name: ColumnName) -> ColumnContents:
    """Estimate a column's contents from statistics. Without any, it counts as incompressible."""
    table, column = schema.tables[name.table], schema.column(name)
    facts, kind, rows = column_facts(schema, name), column.type.kind, table.rows
    distinct = ceil(facts.distinct)
    if facts.guessed:
        distinct = ceil(min(rows, possible_values(column, facts.minimum, facts.maximum)))
    low, high = on_axis(facts.minimum), on_axis(facts.maximum)
    key_range = None  # of the integers that the engine stores
    if kind in (Kind.TEXT, Kind.BOOLEAN):
        key_range = 0, max(0, distinct - 1)
    elif low is not None and high is not None and kind is not Kind.FLOAT:
        spacing = step(column) or 1 / _MICROSECONDS_PER_DAY  # times are in days on the axis
        key_range = round(low / spacing), round(high / spacing)
    nulls, widest = bool(column.nulls), 2 ** (8 * min(column.width, 8)) - 1
    span = min(widest, key_range[1] - key_range[0] + nulls) if key_range else widest
    values = max(1, distinct + nulls)
    is_sorted = table.sorted_by[:1] == (column.name,)

    def chunk(size: int) -> ChunkFacts:
        """A typical chunk of `size` rows."""
        if is_sorted:
            count = min(size, values, ceil(values * size / rows) + 1)
            return ChunkFacts(size, ceil(span * (count - 1) / max(values - 1, 1)), count, count)
        # The expected number of different values among `size` random draws.
        count = size if values >= rows else ceil(-values * expm1(-size / values))
        return ChunkFacts(size, span, count, size)

    whole_chunks, rest = divmod(rows, CHUNK_ROWS)
    sizes = ((CHUNK_ROWS, whole_chunks), (rest, 1))
    strings = max(1, distinct) if kind is Kind.TEXT else 0
    if key_range is None and kind is not Kind.FLOAT and column.width <= 4:
        key_range = -(2**31), 2**31 - 1  # the width alone says this much
    return ColumnContents(
        ChunkFacts(rows, span, values, rows),
        tuple((chunk(size), times) for size, times in sizes if size and times),
        None if nulls else key_range,
        # Each string has an offset of 8 bytes, or two bytes of lengths when it is packed.
        dictionary=strings and strings * (_string_bytes(column) + 8) + 8,
        packed=strings * (_string_bytes(column) + 2),
        directory=strings and 8 * (dictionary_buckets(strings) + 1),
        unknown=facts.guessed and (kind is Kind.TEXT or span == widest),
    )


def _string_bytes(column: Column) -> int:
    """The bytes that a string of this column is guessed to have, from its declared type.

    >>> from hyrise_advisor.catalog import parse_type
    >>> [_string_bytes(Column("c", parse_type(t), 4)) for t in ("char(2)", "varchar(40)", "text")]
    [2, 20, 32]
    """
    if not (declared := re.search(r"\((\d+)\)", column.type.name)):
        return _USUAL_TEXT
    most = int(declared[1])
    return min(
        most, _LONGEST_TEXT, max(8, most // 2) if "var" in column.type.name.lower() else most
    )
