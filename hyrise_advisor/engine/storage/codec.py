"""How one column's values become the bytes of its declared width.

In this module, a table is a lookup array of numbers, and not a table of the database.
"""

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

MACHINE_WIDTHS = (1, 2, 4, 8)  # bytes of the integers that one instruction loads


@dataclass(frozen=True, eq=False)
class Codec:
    """Turns the vectors of one column into stored integers, and back.

    A stored integer is signed and has the column's width. The least one stands for NULL. The others
    are the vector's own numbers, or a float's bits. With a lookup `table`, they are instead `base`
    plus the index of the number in it. That serves numbers that do not fit the width, and text
    whose dictionary has grown since it was stored. Bytes past the eighth hold nothing, but are read
    and written with the rest.
    """

    column: Column
    dictionary: Dictionary | None  # of a text column
    table: Array | None  # the number for each stored integer from `base` on; None if not needed
    bounds: tuple[int, int] | None  # of the numbers in the column's vectors; None for floats
    has_nulls: bool
    base: int = 0  # the stored integer that stands for `table[0]`

    @staticmethod
    def fit(column: Column, vector: Vector) -> Codec:
        """A codec that can store all of a vector's values, with a lookup table only if needed."""
        bounds = None if vector.kind is Kind.FLOAT else vector.bounds
        has_nulls = vector.nulls is not None and bool(vector.nulls.any())
        codec = Codec(column, vector.dictionary, None, bounds, has_nulls)
        if codec._fits(vector):
            return codec
        table = np.unique(vector.values if vector.nulls is None else vector.values[~vector.nulls])
        if len(table) >= -2 * codec.null:  # the count of all integers of this width; one is NULL
            cause = f"column '{column.name}' has more distinct values than its width can hold"
            raise CannotRun(cause, f"Give it more than {column.width} bytes.")
        table = table if len(table) else np.zeros(1, table.dtype)
        return replace(codec, table=table, base=codec.null + 1)

    @property
    def null(self) -> int:
        """The stored integer that stands for NULL."""
        return -(1 << (8 * self._value_bytes - 1))

    @property
    def is_plain_integer(self) -> bool:
        """Whether stored integers are the numbers themselves, in a width that kernels can test."""
        plain = self.table is None and self.column.width in MACHINE_WIDTHS
        return plain and self.column.type.kind is not Kind.FLOAT

    @property
    def _value_bytes(self) -> int:
        """How many of the column's bytes hold the stored integer."""
        if self.column.type.kind is Kind.FLOAT and self.table is None and self.column.width > 4:
            return 8 if self.column.width >= 8 else 4
        return min(self.column.width, 8)

    @property
    def _dtype(self) -> Any:
        """The numpy type of a stored integer; 8 bytes where it has an odd width."""
        return np.dtype(f"<i{self._value_bytes if self._value_bytes in MACHINE_WIDTHS else 8}")

    @cached_property
    def empty(self) -> Vector:
        """A vector without rows, which stands for the column's type.

        It has the kind, scale and dictionary that every vector from `read` has.
        """
        return self.read(np.empty(0, np.uint8), offset=0, stride=8, rows=0)  # any stride would do

    @cached_property
    def _table_order(self) -> Array:
        """The indexes that sort the lookup table, to whose end writes add values in any order."""
        assert self.table is not None
        return np.argsort(self.table)

    def _fits(self, vector: Vector) -> bool:
        """Whether the vector's numbers can be stored as they are, without a lookup table."""
        if vector.kind is Kind.FLOAT:
            return self.column.width >= 4
        return self.null < vector.bounds[0] and vector.bounds[1] < -self.null

    def admitting(self, vector: Vector) -> tuple[Codec, Vector] | None:
        """A codec that can also store `vector`, and that vector in the new codec's dictionary.

        Integers that are stored already keep their meaning under the new codec. The result is None
        if the column's width has no room for the new values, so that it must be encoded anew.
        """
        table, dictionary, bounds = self.table, self.dictionary, self.bounds
        if dictionary is not None:
            if vector.dictionary is not dictionary:
                dictionary, moved = dictionary.including(
                    vector.text.strings(distinct_values(vector)[0].values)
                )
                if moved is not None:
                    # The stored codes stay as they are, and the table maps them to the new ones.
                    table = moved if table is None else moved[table]
                    bounds = 0, len(dictionary) - 1
            vector = cast(Vector, recoded(vector, dictionary))
        if table is not None:
            table = np.append(table, np.setdiff1d(vector.values[~vector.null_flags()], table))
        has_room = self._fits(vector) if table is None else self.base + len(table) <= -self.null
        if not has_room:
            return None
        bounds = bounds and (min(bounds[0], vector.bounds[0]), max(bounds[1], vector.bounds[1]))
        has_nulls = self.has_nulls or bool(vector.null_flags().any())
        return Codec(self.column, dictionary, table, bounds, has_nulls, self.base), vector

    def stored(self, vector: Vector) -> Array:
        """The stored integers for a vector that this codec was fitted to or has admitted."""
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
        """Store a vector's values in `buffer`, from byte `offset` on and `stride` bytes apart."""
        stored = self.stored(vector)
        if self._value_bytes in MACHINE_WIDTHS:
            strided(buffer, offset, stride, len(vector), self._dtype)[:] = stored
        else:
            as_bytes = stored.astype("<i8").reshape(-1, 1).view(np.uint8)
            self._bytes(buffer, offset, stride, len(vector))[:] = as_bytes[:, : self._value_bytes]

    def read(self, buffer: Array, offset: int, stride: int, rows: int) -> Vector:
        """Decode `rows` values that lie as `write` leaves them. The result may share `buffer`."""
        if self._value_bytes in MACHINE_WIDTHS:
            stored = strided(buffer, offset, stride, rows, self._dtype)
        else:
            as_bytes = np.zeros((rows, 8), np.uint8)
            as_bytes[:, 8 - self._value_bytes :] = self._bytes(buffer, offset, stride, rows)
            stored = as_bytes.view("<i8")[:, 0] >> 8 * (8 - self._value_bytes)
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
        """A view with a row of bytes for each value, for widths that numpy has no integer of."""
        return strided(buffer, offset, stride, rows, np.dtype((np.uint8, self._value_bytes)))


def strided(buffer: Array, offset: int, stride: int, rows: int, dtype: Any) -> Array:
    """A view of `rows` values in `buffer`, from byte `offset` on and `stride` bytes apart."""
    return np.ndarray((rows,), dtype, buffer, offset if rows else 0, (stride,))
