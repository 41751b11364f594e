"""Functions of dates and timestamps. Days and months are counted from the start of 1970."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from hyrise_advisor.catalog import Kind
from hyrise_advisor.engine.errors import unsupported
from hyrise_advisor.engine.native import Array
from hyrise_advisor.engine.scalars.arithmetic import arithmetic
from hyrise_advisor.engine.scalars.coercion import cast
from hyrise_advisor.engine.vector import (
    MICROSECONDS_PER_DAY,
    Vector,
    either_null,
    from_python,
    integers,
)

# For each part of the clock, its microseconds, and how many of it make the next larger part.
_CLOCK = {"hour": (3600 * 10**6, 24), "minute": (60 * 10**6, 60), "second": (10**6, 60)}
_MONTHS_IN = {"year": 12, "quarter": 3, "month": 1}
_EPOCH_WEEKDAY = 4  # 1 January 1970 was a Thursday, with Sunday as 0


def _months_of(days: Array) -> Array:
    """The month of each day, both counted from the start of 1970.

    Where many rows share few days, each day is converted only once.
    """
    low, high = (int(days.min()), int(days.max())) if len(days) else (0, 0)
    if high - low < len(days) // 4:
        return np.asarray(_months_of(np.arange(low, high + 1))[days - low])
    return days.astype("datetime64[D]").astype("datetime64[M]").astype(np.int64)


def _first_days(months: Array) -> Array:
    """The first day of each month, both counted from the start of 1970."""
    return months.astype("datetime64[M]").astype("datetime64[D]").astype(np.int64)


def _days_of(vector: Vector) -> Array:
    """The days since 1970 of each date or timestamp."""
    return cast(vector, Kind.DATE).values.astype(np.int64)


def extract(part: str, vector: Vector) -> Vector:
    """EXTRACT a part, such as "year", as an integer. "dow" is the weekday, with Sunday as 0."""
    if part in _CLOCK:
        unit, period = _CLOCK[part]
        clock = vector if vector.kind is Kind.TIME else cast(vector, Kind.TIMESTAMP)
        return integers(clock.values // np.int64(unit) % period, vector.nulls)
    days = _days_of(vector)
    match part:
        case "year":
            values = _months_of(days) // 12 + 1970
        case "quarter" | "month":
            values = _months_of(days) % 12 // _MONTHS_IN[part] + 1
        case "day":
            values = days - _first_days(_months_of(days)) + 1
        case "dow":
            values = (days + _EPOCH_WEEKDAY) % 7
        case _:
            raise unsupported(f"EXTRACT of {part}")
    return integers(values, vector.nulls)


def truncate(part: str, vector: Vector) -> Vector:
    """DATE_TRUNC: the timestamp at which the year, day or such began. Weeks start on Monday."""
    if part in _CLOCK:
        unit, _ = _CLOCK[part]
        moments = cast(vector, Kind.TIMESTAMP)
        return moments.holding(moments.values // np.int64(unit) * unit, vector.nulls)
    days = _days_of(vector)
    if part in _MONTHS_IN:
        days = _first_days(_months_of(days) // _MONTHS_IN[part] * _MONTHS_IN[part])
    elif part == "week":
        days = days - (days + _EPOCH_WEEKDAY - 1) % 7
    elif part != "day":
        raise unsupported(f"DATE_TRUNC to {part}")
    return cast(Vector(days, Kind.DATE, vector.nulls), Kind.TIMESTAMP)


def add_seconds(vector: Vector, seconds: Vector) -> Vector:
    """Dates or timestamps so many seconds later, as timestamps."""
    moments = replace(cast(vector, Kind.TIMESTAMP), kind=Kind.INTEGER)
    shift = cast(arithmetic("*", seconds, from_python([10**6])), Kind.INTEGER)
    return replace(arithmetic("+", moments, shift), kind=Kind.TIMESTAMP)


def add_days(vector: Vector, days: Vector) -> Vector:
    """Dates or timestamps plus `days`. A date plus an integer is a date, all else a timestamp."""
    if vector.kind is Kind.DATE and days.kind is Kind.INTEGER:
        return arithmetic("+", vector, days)
    return add_seconds(vector, arithmetic("*", days, from_python([MICROSECONDS_PER_DAY // 10**6])))


def add_months(vector: Vector, months: Vector) -> Vector:
    """Dates or timestamps plus `months`. A day that the new month lacks becomes its last day."""
    vector = cast(vector, Kind.TIMESTAMP) if vector.kind is Kind.TEXT else vector
    days = _days_of(vector)
    before = _months_of(days)
    after = before + cast(months, Kind.INTEGER).values
    moved = np.minimum(_first_days(after) + days - _first_days(before), _first_days(after + 1) - 1)
    return add_days(vector, integers(moved - days, either_null(len(moved), months.nulls)))
