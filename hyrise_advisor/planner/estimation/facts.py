"""A column's statistics, completed from keys and references, or else by a stated guess."""

from __future__ import annotations

import datetime
import math
from dataclasses import dataclass
from decimal import Decimal

from hyrise_advisor.catalog import Column, ColumnName, Kind, Schema, Table, Value

GUESSED_DISTINCT = 200
GUESSED_ROWS_PER_INDEX_ENTRY = 10
_EPOCH = datetime.datetime(1970, 1, 1)
_SECONDS_A_DAY = 86_400


@dataclass(frozen=True)
class Facts:
    distinct: float
    guessed: bool  # `distinct` rests on nothing that the schema says
    minimum: Value | None
    maximum: Value | None


def column_facts(schema: Schema, name: ColumnName, _seen: tuple[ColumnName, ...] = ()) -> Facts:
    table, column = schema.tables[name.table], schema.column(name)
    low, high = column.minimum, column.maximum
    distinct, guessed = float(column.distinct or 0), False
    if table.key == (column.name,):
        distinct = table.rows
    if column.references and column.references not in (name, *_seen):
        parent = column_facts(schema, column.references, (name, *_seen))
        low = parent.minimum if low is None else low
        high = parent.maximum if high is None else high
        distinct, guessed = (distinct, False) if distinct else (parent.distinct, parent.guessed)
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
    if column.type.kind is Kind.BOOLEAN:
        return 2, False
    if column.minimum is not None and column.maximum is not None:
        discrete = column.type.kind in (Kind.INTEGER, Kind.DATE)
        if column.type.kind is not Kind.TEXT:
            return table.rows, not discrete
    if column.name in table.key:
        # The key's undeclared columns share what the others leave to be told apart.
        others = [table.by_name[name] for name in table.key]
        known = [c for c in others if c.distinct or (c.references and not seen)]
        here = (ColumnName(table.name, column.name),)
        told_apart = math.prod(
            column_facts(schema, ColumnName(table.name, c.name), here).distinct
            for c in known
            if c is not column
        )
        share = 1 / max(1, len(others) - len(known))
        return math.ceil((table.rows / told_apart) ** share), True
    if any(path[0] == column.name for path in table.declared_paths):
        return max(table.rows // GUESSED_ROWS_PER_INDEX_ENTRY, GUESSED_DISTINCT), True
    return GUESSED_DISTINCT, True


def possible_values(column: Column, low: Value | None, high: Value | None) -> float:
    """How many values the column's width and range have room for."""
    room = 2.0 ** (8 * min(column.width, 8) - 1) - 1
    first, last, gap = on_axis(low), on_axis(high), step(column)
    if column.type.kind is Kind.BOOLEAN:
        return 2
    if first is None or last is None or not gap:
        return room
    return min(2 * room, round((last - first) / gap) + 1)


def step(column: Column) -> float:
    """The distance of neighbouring values on the axis; 0 where they are as good as continuous."""
    if column.type.kind is Kind.DECIMAL:
        return 10.0**-column.type.scale
    return 1.0 if column.type.kind in (Kind.INTEGER, Kind.DATE, Kind.BOOLEAN) else 0.0


def on_axis(value: Value | None) -> float | None:
    """A number that orders like the value, in days for dates and times; None for text."""
    match value:
        case int() | float() | Decimal():
            return float(value)
        case datetime.datetime():
            return (value.replace(tzinfo=None) - _EPOCH).total_seconds() / _SECONDS_A_DAY
        case datetime.date():
            return float((value - _EPOCH.date()).days)
        case datetime.time():
            return on_axis(datetime.datetime.combine(_EPOCH.date(), value))
    return None
