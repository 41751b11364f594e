"""The values of one column on their way through a query, converted from and to Python's."""

from __future__ import annotations

import datetime
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from decimal import Context, Decimal
from typing import Any

import numpy as np

from hyrise_advisor.catalog import Kind, Value
from hyrise_advisor.engine.dictionary import Dictionary
from hyrise_advisor.engine.errors import overflow
from hyrise_advisor.engine.native import Array, Flags

SMALLEST, LARGEST = -(2**63), 2**63 - 1  # of a 64-bit integer
MICROSECONDS_PER_DAY = 86_400 * 10**6
_EPOCH = datetime.datetime(1970, 1, 1)
_MICROSECOND = datetime.timedelta(microseconds=1)
_EXACT = Context(prec=100)  # enough digits that a change of scale never rounds


@dataclass(slots=True)
class Vector:
    """An array of numbers that stand for values of one kind, some of which may be NULL.

    A date is days since 1970, a timestamp is microseconds since then, and a time is microseconds
    since midnight. A decimal is its value times `10**scale`, and a text is its code in
    `dictionary`.

    A vector of length 1 serves as a constant beside longer ones. The number beneath a NULL means
    nothing, but is safe to compute with.
    """

    values: Array
    kind: Kind
    nulls: Flags | None = None  # True for each NULL; None if there cannot be any
    scale: int = 0  # a decimal's digits after the point
    dictionary: Dictionary | None = None  # None unless the kind is TEXT
    known_bounds: tuple[int, int] | None = None  # `bounds`, once they are known

    def __len__(self) -> int:
        return len(self.values)

    @property
    def text(self) -> Dictionary:
        """The `dictionary`, asserted not to be None. Only for a vector that holds text."""
        assert self.dictionary is not None
        return self.dictionary

    @property
    def bounds(self) -> tuple[int, int]:
        """A low and a high limit, inclusive, of the numbers in `values`. Not for floats.

        They are `known_bounds` if those are set, and may then be wider than the numbers need.
        Otherwise the least and the greatest number are found and kept; (0, 0) if there are none.
        """
        if self.known_bounds is None:
            some = len(self.values) > 0
            self.known_bounds = (int(self.values.min()), int(self.values.max())) if some else (0, 0)
        return self.known_bounds

    @property
    def all_null(self) -> bool:
        """Whether every value is NULL. For an empty vector, whether `nulls` is an array."""
        return self.nulls is not None and bool(self.nulls.all())

    def null_flags(self) -> Flags:
        """Whether each value is NULL: `nulls`, or all False if that is None."""
        return np.zeros(len(self), np.bool_) if self.nulls is None else self.nulls

    def as_native(self) -> Array:
        """The integers as a contiguous int32 or int64 array, for which kernels are compiled."""
        return np.require(
            self.values, np.int32 if self.values.itemsize <= 4 else np.int64, ["C", "A", "W"]
        )

    def holding(self, values: Array, nulls: Flags | None) -> Vector:
        """A new vector of `values` and `nulls`, with the kind, scale and dictionary of this one."""
        return Vector(values, self.kind, nulls, self.scale, self.dictionary)

    def take(self, rows: Array | slice) -> Vector:
        """The values at some indexes."""
        nulls = None if self.nulls is None else self.nulls[rows]
        return Vector(
            self.values[rows], self.kind, nulls, self.scale, self.dictionary, self.known_bounds
        )

    def take_or_null(self, rows: Array) -> Vector:
        """The values at some indexes, with NULL for each index that is negative."""
        missing = rows < 0
        if not missing.any():
            return self.take(rows)
        if not len(self):
            return self.holding(np.zeros(len(rows), self.values.dtype), missing)
        taken = self.take(np.maximum(rows, 0))
        return replace(taken, nulls=either_null(len(rows), taken.nulls, missing))

    def broadcast(self, size: int) -> Vector:
        """A vector of `size` values: this one if it has so many, else its one value repeated."""
        return self if len(self) == size else self.take(np.zeros(size, np.int64))

    def to_python(self) -> list[Value | None]:
        """The values as Python objects, with None for NULL."""
        plain: list[Any]
        if self.kind is Kind.TEXT:
            plain = [*self.text.strings(self.values.astype(np.int64))]
        elif self.kind is Kind.DECIMAL:
            plain = [Decimal(value).scaleb(-self.scale, _EXACT) for value in self.values.tolist()]
        else:
            plain = list(map(_FROM_NUMBER[self.kind], self.values.tolist()))
        if self.nulls is None:
            return plain
        return [None if null else value for value, null in zip(plain, self.nulls, strict=True)]


_FROM_NUMBER: dict[Kind, Callable[[Any], Value]] = {
    Kind.BOOLEAN: bool,
    Kind.INTEGER: int,
    Kind.FLOAT: float,
    Kind.DATE: lambda days: _EPOCH.date() + datetime.timedelta(days=days),
    Kind.TIMESTAMP: lambda micros: _EPOCH + micros * _MICROSECOND,
    Kind.TIME: lambda micros: (_EPOCH + micros * _MICROSECOND).time(),
}
_KIND_OF: dict[type, Kind] = {
    bool: Kind.BOOLEAN,
    int: Kind.INTEGER,
    float: Kind.FLOAT,
    Decimal: Kind.DECIMAL,
    str: Kind.TEXT,
    datetime.date: Kind.DATE,
    datetime.datetime: Kind.TIMESTAMP,
    datetime.time: Kind.TIME,
}


def from_python(values: Sequence[Value | None]) -> Vector:
    """A vector of values that all have one Python type, with None for NULL.

    If there is no value but None, the vector's kind is INTEGER.

    >>> from_python([Decimal("1.5"), None, Decimal("0.25")]).values
    array([150,   0,  25])
    """
    present: list[Any] = [value for value in values if value is not None]
    flags = np.array([value is None for value in values], np.bool_)
    nulls = flags if len(present) < len(values) else None
    kind = _KIND_OF[type(present[0])] if present else Kind.INTEGER
    scale, dictionary = 0, None
    numbers: Any = present
    if kind is Kind.TEXT:
        dictionary, numbers = Dictionary.encode(present)
    elif kind is Kind.DECIMAL:
        if not all(value.is_finite() for value in present):
            raise overflow("a literal")
        scale = max(0, *(-value.as_tuple().exponent for value in present))
        numbers = [int(value.scaleb(scale, _EXACT)) for value in present]
    elif kind in (Kind.DATE, Kind.TIMESTAMP, Kind.TIME):
        numbers = list(map(_temporal_number, present))
    array = np.zeros(len(values), dtype_of(kind))
    try:
        array[~flags] = numbers
    except OverflowError:
        raise overflow("a literal") from None
    return Vector(array, kind, nulls, scale, dictionary)


def _temporal_number(value: datetime.date | datetime.time) -> int:
    """The number that stands for a date, time or timestamp. A time zone is converted to UTC."""
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(_EPOCH.date(), value)
    if not isinstance(value, datetime.datetime):
        return (value - _EPOCH.date()).days
    if value.tzinfo:
        value = value.astimezone(datetime.UTC).replace(tzinfo=None)
    return (value - _EPOCH) // _MICROSECOND


def dtype_of(kind: Kind) -> Any:
    """The numpy type for the numbers of a new vector of this kind."""
    return {Kind.FLOAT: np.float64, Kind.BOOLEAN: np.bool_}.get(kind, np.int64)


def integers(values: Array, nulls: Flags | None = None) -> Vector:
    return Vector(values, Kind.INTEGER, nulls)


def booleans(values: Array, nulls: Flags | None = None) -> Vector:
    """A vector of truth values. Beneath a NULL lies False, so `values` says which rows pass."""
    return Vector(values if nulls is None else values & ~nulls, Kind.BOOLEAN, nulls)


def either_null(size: int, *masks: Flags | None) -> Flags | None:
    """For each of `size` rows, whether it is NULL in any of some vectors.

    `masks` are those vectors' `nulls`, and a mask of length 1 holds for every row. The result is
    None if all masks are None.
    """
    result: Flags | None = None
    for mask in masks:
        if mask is not None:
            result = mask if result is None else result | mask
    return result if result is None or len(result) == size else np.repeat(result, size)
