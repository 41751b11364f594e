"""How one column's values become the bytes of its declared width."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hyrise_advisor.catalog import Column, Kind
from hyrise_advisor.engine.dictionary import Dictionary
from hyrise_advisor.engine.errors import CannotRun
from hyrise_advisor.engine.native import Array
from hyrise_advisor.engine.vector import Vector

MACHINE_WIDTHS = (1, 2, 4, 8)


@dataclass(frozen=True, eq=False)
class Codec:
    """A stored value is a signed integer, and the smallest one means NULL.

    Values that do not fit the width are stored as their rank in `table`. Bytes past the eighth
    hold nothing, but are read and written with the rest.
    """

    column: Column
    dictionary: Dictionary | None
    table: Array | None
    bounds: tuple[int, int] | None
    has_nulls: bool

    @staticmethod
    def fit(column: Column, vector: Vector) -> Codec:
        bounds = None if vector.kind is Kind.FLOAT else vector.bounds
        has_nulls = vector.nulls is not None and bool(vector.nulls.any())
        codec = Codec(column, vector.dictionary, None, bounds, has_nulls)
        if codec.holds(vector):
            return codec
        table = np.unique(vector.values if vector.nulls is None else vector.values[~vector.nulls])
        if len(table) >= -2 * codec.null:
            cause = f"column '{column.name}' has more distinct values than its width can hold"
            raise CannotRun(cause, f"Give it more than {column.width} bytes.")
        return replace(codec, table=table if len(table) else np.zeros(1, table.dtype))

    @property
    def null(self) -> int:
        return -(1 << (8 * self._value_bytes - 1))

    @property
    def is_plain_integer(self) -> bool:
        """Whether a kernel can compare the stored bytes as they are."""
        plain = self.table is None and self.column.width in MACHINE_WIDTHS
        return plain and self.column.type.kind is not Kind.FLOAT

    @property
    def _value_bytes(self) -> int:
        if self.column.type.kind is Kind.FLOAT and self.table is None and self.column.width > 4:
            return 8 if self.column.width >= 8 else 4
        return min(self.column.width, 8)

    @property
    def _dtype(self) -> Any:
        return np.dtype(f"<i{self._value_bytes if self._value_bytes in MACHINE_WIDTHS else 8}")

    def holds(self, vector: Vector) -> bool:
        if vector.dictionary is not self.dictionary:
            return False
        if self.table is not None:
            return bool((np.isin(vector.values, self.table) | vector.null_flags()).all())
        if vector.kind is Kind.FLOAT:
            return self.column.width >= 4
        return self.null < vector.bounds[0] and vector.bounds[1] < -self.null

    def widened(self, vector: Vector) -> Codec:
        """The same encoding, once `vector` is stored too."""
        has_nulls = self.has_nulls or vector.nulls is not None
        if self.bounds is None:
            return replace(self, has_nulls=has_nulls)
        low, high = vector.bounds
        bounds = min(low, self.bounds[0]), max(high, self.bounds[1])
        return replace(self, bounds=bounds, has_nulls=has_nulls)

    def write(self, vector: Vector, buffer: Array, offset: int, stride: int) -> None:
        if self.table is not None:
            stored = np.searchsorted(self.table, vector.values) + (self.null + 1)
        elif vector.kind is Kind.FLOAT:
            # Adding zero clears the sign of -0.0, whose bits are those of NULL.
            stored = (vector.values.astype(f"<f{self._value_bytes}") + 0).view(self._dtype)
        else:
            stored = vector.values
        if vector.nulls is not None:
            stored = np.where(vector.nulls, self._dtype.type(self.null), stored)
        if self._value_bytes in MACHINE_WIDTHS:
            _view(buffer, offset, stride, len(vector), self._dtype)[:] = stored
        else:
            spelled = stored.astype("<i8").reshape(-1, 1).view(np.uint8)
            self._bytes(buffer, offset, stride, len(vector))[:] = spelled[:, : self._value_bytes]

    def read(self, buffer: Array, offset: int, stride: int, rows: int) -> Vector:
        if self._value_bytes in MACHINE_WIDTHS:
            stored = _view(buffer, offset, stride, rows, self._dtype)
        else:
            spelled = np.zeros((rows, 8), np.uint8)
            spelled[:, 8 - self._value_bytes :] = self._bytes(buffer, offset, stride, rows)
            stored = spelled.view("<i8")[:, 0] >> 8 * (8 - self._value_bytes)
        nulls, bounds = None, self.bounds
        if self.has_nulls:
            nulls = stored == self.null
            stored = np.where(nulls, 0 if self.table is None else self.null + 1, stored)
            bounds = bounds and (min(bounds[0], 0), max(bounds[1], 0))
        kind = self.column.type.kind
        if self.table is not None:
            stored = self.table[stored.astype(np.int64) - (self.null + 1)]
        elif kind is Kind.FLOAT:
            stored = stored.astype(self._dtype, copy=False).view(f"<f{self._value_bytes}")
            stored = stored.astype(np.float64, copy=False)
        elif kind is Kind.BOOLEAN:
            stored = stored != 0
        return Vector(stored, kind, nulls, self.column.type.scale, self.dictionary, bounds)

    def _bytes(self, buffer: Array, offset: int, stride: int, rows: int) -> Array:
        return _view(buffer, offset, stride, rows, np.dtype((np.uint8, self._value_bytes)))


def _view(buffer: Array, offset: int, stride: int, rows: int, dtype: Any) -> Array:
    return np.ndarray((rows,), dtype, buffer, offset if rows else 0, (stride,))
