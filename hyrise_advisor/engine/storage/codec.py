"""How one column's values become the bytes of its declared width."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, cast

import numpy as np

from hyrise_advisor.catalog import Column, Kind
from hyrise_advisor.engine.dictionary import Dictionary
from hyrise_advisor.engine.errors import CannotRun
from hyrise_advisor.engine.native import Array
from hyrise_advisor.engine.scalars.coercion import distinct_values, recoded
from hyrise_advisor.engine.vector import Vector

MACHINE_WIDTHS = (1, 2, 4, 8)


@dataclass(frozen=True, eq=False)
class Codec:
    """A stored value is a signed integer, and the smallest one means NULL.

    With a `table`, it is `base` plus the place of the value in there. That serves values that do
    not fit the width, and a delta's unsorted codes. Bytes past the eighth hold nothing, but are
    read and written with the rest.
    """

    column: Column
    dictionary: Dictionary | None
    table: Array | None
    bounds: tuple[int, int] | None
    has_nulls: bool
    base: int = 0

    @staticmethod
    def fit(column: Column, vector: Vector) -> Codec:
        bounds = None if vector.kind is Kind.FLOAT else vector.bounds
        has_nulls = vector.nulls is not None and bool(vector.nulls.any())
        codec = Codec(column, vector.dictionary, None, bounds, has_nulls)
        if codec._fits(vector):
            return codec
        table = np.unique(vector.values if vector.nulls is None else vector.values[~vector.nulls])
        if len(table) >= -2 * codec.null:
            cause = f"column '{column.name}' has more distinct values than its width can hold"
            raise CannotRun(cause, f"Give it more than {column.width} bytes.")
        table = table if len(table) else np.zeros(1, table.dtype)
        return replace(codec, table=table, base=codec.null + 1)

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

    @cached_property
    def empty(self) -> Vector:
        """No values, of the column's kind, scale and dictionary."""
        return self.read(np.empty(0, np.uint8), 0, 8, 0)

    @cached_property
    def _table_order(self) -> Array:
        assert self.table is not None
        return np.argsort(self.table)

    def _fits(self, vector: Vector) -> bool:
        if vector.kind is Kind.FLOAT:
            return self.column.width >= 4
        return self.null < vector.bounds[0] and vector.bounds[1] < -self.null

    def admitting(self, vector: Vector) -> tuple[Codec, Vector] | None:
        """A codec that also stores `vector` and leaves all stored bytes their meaning, if any
        does.
        """
        table, dictionary, bounds = self.table, self.dictionary, self.bounds
        if dictionary is not None:
            if vector.dictionary is not dictionary:
                dictionary, moved = dictionary.including(
                    vector.text.strings(distinct_values(vector)[0].values)
                )
                if moved is not None:
                    table, bounds = (
                        moved if table is None else moved[table],
                        (0, len(dictionary) - 1),
                    )
            vector = cast(Vector, recoded(vector, dictionary))
        if table is not None:
            table = np.append(table, np.setdiff1d(vector.values[~vector.null_flags()], table))
        if not (self._fits(vector) if table is None else self.base + len(table) <= -self.null):
            return None
        bounds = bounds and (min(bounds[0], vector.bounds[0]), max(bounds[1], vector.bounds[1]))
        has_nulls = self.has_nulls or bool(vector.null_flags().any())
        return Codec(self.column, dictionary, table, bounds, has_nulls, self.base), vector

    def stored(self, vector: Vector) -> Array:
        """The integers that stand for the values."""
        if self.table is not None:
            ranks = np.searchsorted(self.table, vector.values, sorter=self._table_order)
            stored = self._table_order[np.minimum(ranks, len(self.table) - 1)] + self.base
        elif vector.kind is Kind.FLOAT:
            # Adding zero clears the sign of -0.0, whose bits are those of NULL.
            stored = (vector.values.astype(f"<f{self._value_bytes}") + 0).view(self._dtype)
        else:
            stored = (
                vector.values.astype(np.int8) if vector.values.dtype == np.bool_ else vector.values
            )
        if vector.nulls is not None:
            stored = np.where(vector.nulls, self._dtype.type(self.null), stored)
        return np.asarray(stored)

    def write(self, vector: Vector, buffer: Array, offset: int, stride: int) -> None:
        stored = self.stored(vector)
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
            stored = np.where(nulls, self.base, stored)
            bounds = bounds and (min(bounds[0], 0), max(bounds[1], 0))
        kind = self.column.type.kind
        if self.table is not None:
            stored = self.table[stored.astype(np.int64) - self.base]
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
