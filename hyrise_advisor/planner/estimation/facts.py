"""A column's statistics, completed from keys and references, or else by a stated guess.

To compare and subtract values of any kind, `on_axis` puts them on one axis of numbers.
"""

from __future__ import annotations

import datetime
import math
from dataclasses import dataclass
from decimal import Decimal

from hyrise_advisor.catalog import Column, ColumnName, Kind, Schema, Table, Value

GUESSED_DISTINCT = 200  # values in a column of which nothing is known
GUESSED_ROWS_PER_INDEX_ENTRY = 10  # rows that share a value in the first column of an index
_EPOCH = datetime.datetime(1970, 1, 1)
_SECONDS_PER_DAY = 86_400


@dataclass(frozen=True)
class Facts:
    """A column's number of distinct values, which is at least 1, and its range where known."""

    distinct: float
    guessed: bool  # `distinct` is a rule of thumb, which `explain` reports as a guess
    minimum: Value | None
    maximum: Value | None


def column_facts(schema: Schema, name: ColumnName, _seen: tuple[ColumnName, ...] = ()) -> Facts:
    """A column's number of distinct values and its range.

    What a foreign key does not state is taken from the column that it references. Failing that,
    the number is guessed. A unique integer without a maximum is assumed to count up from its
    minimum, or from 1; that range is not marked as a guess. `_seen` is for the recursion: it holds
    the columns whose references led here, so that a cycle ends.
    """
    table, column = schema.tables[name.table], schema.column(name)
    low, high = column.minimum, column.maximum
    distinct, guessed = float(column.distinct or 0), False
    if table.key == (column.name,):
        distinct = table.rows
    if column.references and column.references not in (name, *_seen):
        parent = column_facts(schema, column.references, (name, *_seen))
        low = parent.minimum if low is None else low
        high = parent.maximum if high is None else high
        if not distinct:
            distinct, guessed = parent.distinct, parent.guessed
    if not distinct:
        distinct, guessed = _undeclared_distinct(schema, table, column, _seen)
    distinct = max(1.0, min(distinct, table.rows, possible_values(column, low, high)))
    if column.type.kind is Kind.INTEGER and distinct >= table.rows and high is None:
        # Unique integers without a range count up from their minimum, or from 1.
        low = low if isinstance(low, int) else 1
        high = low + max(table.rows, 1) - 1
    return Facts(distinct, guessed, low, high)


def _undeclared_distinct(
    schema: Schema, table: Table, column: Column, seen: tuple[ColumnName, ...]
) -> tuple[float, bool]:
    """The number of distinct values of a column that declares none, and whether it is a guess.

    The caller still caps the number by the table's rows and the column's range. `seen` is as in
    `column_facts`.
    """
    if column.type.kind is Kind.BOOLEAN:
        return 2, False
    if column.minimum is not None and column.maximum is not None:
        # One value for each row, which the caller cuts to what the range has room for. Whole
        # numbers and dates usually fill their range, so for them this counts as known.
        discrete = column.type.kind in (Kind.INTEGER, Kind.DATE)
        if column.type.kind is not Kind.TEXT:
            return table.rows, not discrete
    if column.name in table.key:
        return _distinct_in_composite_key(schema, table, column, seen), True
    if any(path[0] == column.name for path in table.declared_paths):
        return max(table.rows // GUESSED_ROWS_PER_INDEX_ENTRY, GUESSED_DISTINCT), True
    return GUESSED_DISTINCT, True


def _distinct_in_composite_key(
    schema: Schema, table: Table, column: Column, seen: tuple[ColumnName, ...]
) -> float:
    """Guess the number of distinct values of one column of a key, so that the key is unique.

    With 400 rows and the key (order, line), 100 orders leave 4 values for the line. If two columns
    without statistics were left, each would get 2. `seen` is as in `column_facts`.
    """
    parts = [table.by_name[name] for name in table.key]
    # A reference is followed only from the column first asked about, since keys may form a cycle.
    known = [part for part in parts if part.distinct or (part.references and not seen)]
    here = (ColumnName(table.name, column.name),)
    told_apart = math.prod(
        column_facts(schema, ColumnName(table.name, part.name), here).distinct
        for part in known
        if part is not column
    )
    unknown = max(1, len(parts) - len(known))
    each: float = (table.rows / told_apart) ** (1 / unknown)
    return math.ceil(each)


def possible_values(column: Column, low: Value | None, high: Value | None) -> float:
    """How many different values fit both the column's width and the range `low` to `high`.

    If an end is None, or the type has no fixed `step`, the result is the number of positive
    integers of that width.
    """
    if column.type.kind is Kind.BOOLEAN:
        return 2
    bits = 8 * min(column.width, 8)
    positive_values = 2.0 ** (bits - 1) - 1  # only a stated range can use the negative ones too
    first, last, gap = on_axis(low), on_axis(high), step(column)
    if first is None or last is None or not gap:
        return positive_values
    return min(2 * positive_values, round((last - first) / gap) + 1)


def step(column: Column) -> float:
    """The distance between neighbouring values of the column's type, as `on_axis` measures it.

    It is 1 for integers and dates, 0.01 for two decimal digits, and 0 for floats, times and text.
    """
    if column.type.kind is Kind.DECIMAL:
        return 10.0**-column.type.scale
    return 1.0 if column.type.kind in (Kind.INTEGER, Kind.DATE, Kind.BOOLEAN) else 0.0


def on_axis(value: Value | None) -> float | None:
    """The value as a number that sorts alike, in days for dates and times. Text gives None."""
    match value:
        case int() | float() | Decimal():
            return float(value)
        case datetime.datetime():
            return (value.replace(tzinfo=None) - _EPOCH).total_seconds() / _SECONDS_PER_DAY
        case datetime.date():
            return float((value - _EPOCH.date()).days)
        case datetime.time():
            return on_axis(datetime.datetime.combine(_EPOCH.date(), value))
    return None
