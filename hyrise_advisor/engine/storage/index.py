"""Sorted indexes. They are the same for every layout, and no meter watches them.

An index holds the keys of some rows in ascending order, and a slot is a place in that order. A
probe asks for the slots between a low and a high key. Arrays of keys and of probes have a row for
each column; probes may leave out the last columns.

In this module, a run is a `SortedRun`: one part of an index, over a stretch of the table's rows.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hyrise_advisor.catalog import Kind
from hyrise_advisor.catalog.chunks import SPARSEST_KEYS
from hyrise_advisor.engine.native import Array, Ints, inlined, kernel
from hyrise_advisor.engine.vector import LARGEST, SMALLEST, Vector

NULL_KEY = SMALLEST


def ordered_keys(vector: Vector) -> Ints:
    """An integer for each value that sorts as the value does. NULL gets NULL_KEY, below all."""
    keys: Ints
    if vector.kind is Kind.FLOAT:
        bits = (vector.values + 0.0).view(np.int64)  # adding zero turns -0.0 into 0.0
        # The bits of negative floats order the wrong way round, until all but the sign are flipped.
        keys = np.where(bits < 0, bits ^ LARGEST, bits)
    else:
        keys = np.ascontiguousarray(vector.values, np.int64)
    return keys if vector.nulls is None else np.where(vector.nulls, NULL_KEY, keys)


@dataclass(frozen=True, eq=False)
class SortedRun:
    """An index over a stretch of rows. It never changes, so copies of a table can share it."""

    rows: range
    keys: Array  # `keys[column, slot]`
    positions: Array | None  # each slot's row in the table; None if the rows are in order already
    directory: Array | None  # `_first_slots` of the first column; None if its values are sparse

    @staticmethod
    def build(rows: range, columns: Sequence[Vector]) -> SortedRun:
        """Index a stretch of rows. `columns` has the values of the key columns in just those rows.

        Rows with equal keys keep their order.
        """
        keys = np.empty((len(columns), len(rows)), np.int64)
        positions: Ints | None = None
        for key, column in zip(keys, columns, strict=True):
            plain = column.nulls is None and column.kind is not Kind.FLOAT
            key[:] = column.values if plain else ordered_keys(column)
        if not is_sorted(keys):
            positions = np.arange(len(rows))
            for key in keys[::-1]:
                positions = _stably_sorted(key, positions)
            for key in keys:
                key[:] = key.take(positions)
            positions += rows.start
        first = keys[0]
        dense = len(first) and int(first[-1]) - int(first[0]) <= SPARSEST_KEYS * len(first)
        directory = _first_slots(first) if dense else None
        if positions is not None:
            positions = _as_int32_if_fitting(positions)
        return SortedRun(rows, _as_int32_if_fitting(keys), positions, directory)

    @property
    def nbytes(self) -> int:
        return sum(
            each.nbytes for each in (self.keys, self.positions, self.directory) if each is not None
        )

    def ranges(self, lows: Ints, highs: Ints, by_address: bool = True) -> tuple[Ints, Ints]:
        """For each probe, the start and stop of the slots from its low to its high key, inclusive.

        Without `by_address`, it searches even if there is a directory.
        """
        if self.directory is not None and by_address:
            return _ranges_by_address(self.keys, self.directory, lows, highs)
        return _ranges(self.keys, lows, highs)

    def rows_at(self, slots: Ints) -> Ints:
        """The positions in the table of the rows in some slots."""
        if self.positions is None:
            return slots + self.rows.start
        return self.positions[slots].astype(np.int64)


def _as_int32_if_fitting(numbers: Ints) -> Array:
    fits = numbers.min(initial=0) >= -(2**31) and numbers.max(initial=0) < 2**31
    return numbers.astype(np.int32) if fits else numbers


def _stably_sorted(column: Ints, order: Ints) -> Ints:
    """Sort the row numbers in `order` by their keys in `column`. Ties keep their order."""
    low, high = int(column.min()), int(column.max())
    if high - low > SPARSEST_KEYS * len(column):
        return order[np.argsort(column[order], kind="stable")]
    return _counting_sort(column, order, low, high)


@kernel
def _counting_sort(column: Ints, order: Ints, low: int, high: int) -> Ints:
    """`_stably_sorted` for keys in [low, high], with a counter for each possible key."""
    starts = np.zeros(high - low + 2, np.int32)
    result = np.empty_like(order)
    for key in column:
        starts[key - low + 1] += 1
    for value in range(1, len(starts)):
        starts[value] += starts[value - 1]
    for row in order:
        result[starts[column[row] - low]] = row
        starts[column[row] - low] += 1
    return result


@kernel
def _first_slots(keys: Ints) -> Array:
    """The directory of some ascending keys: the first slot with a key of at least each value.

    It has an entry for each value from the least key to one past the greatest.
    """
    slots = np.empty(keys[-1] - keys[0] + 2, np.int32)
    filled = 0
    for slot in range(len(keys)):
        while filled <= keys[slot] - keys[0]:
            slots[filled] = slot
            filled += 1
    slots[filled] = len(keys)
    return slots


@inlined
def _compare(keys: Ints, slot: int, probes: Ints, probe: int) -> int:
    """-1, 0 or 1, as the key in `slot` is less than, equal to or greater than probe `probe`."""
    for column in range(len(probes)):
        if keys[column, slot] != probes[column, probe]:
            return -1 if keys[column, slot] < probes[column, probe] else 1
    return 0


@kernel
def is_sorted(keys: Ints) -> bool:
    """Whether keys ascend, ties allowed. The array has a row for each column."""
    slot = 1
    while slot < keys.shape[1] and _compare(keys, slot, keys, slot - 1) >= 0:
        slot += 1
    return bool(slot >= keys.shape[1])


@kernel
def _first_from(keys: Ints, start: int, probes: Ints, probe: int, least_order: int) -> int:
    """The first slot from `start` on for which `_compare` gives at least `least_order`.

    So 0 finds the first key that is not less than the probe, and 1 the first that is greater. If
    there is none, it gives the count of slots. It takes ever longer steps before it bisects, which
    makes a near slot quick to find.
    """
    size: int = keys.shape[1]
    stop, step = start, 1
    while stop < size and _compare(keys, stop, probes, probe) < least_order:
        start, stop, step = stop + 1, stop + step, step * 8
    stop = min(stop, size)
    while start < stop:
        middle = (start + stop) >> 1
        if _compare(keys, middle, probes, probe) < least_order:
            start = middle + 1
        else:
            stop = middle
    return start


@kernel
def _ranges(keys: Ints, lows: Ints, highs: Ints) -> tuple[Ints, Ints]:
    """`SortedRun.ranges` by searching. If probes ascend, each search starts at the last result."""
    starts = np.empty(lows.shape[1], np.int64)
    stops = np.empty(lows.shape[1], np.int64)
    ascending = is_sorted(lows)
    for probe in range(lows.shape[1]):
        hint = starts[probe - 1] if ascending and probe else 0
        starts[probe] = _first_from(keys, hint, lows, probe, 0)
        stops[probe] = _first_from(keys, starts[probe], highs, probe, 1)
    return starts, stops


@kernel
def _ranges_by_address(keys: Ints, directory: Array, lows: Ints, highs: Ints) -> tuple[Ints, Ints]:
    """`SortedRun.ranges` through the directory. Only further columns need a search."""
    starts = np.empty(lows.shape[1], np.int64)
    stops = np.empty(lows.shape[1], np.int64)
    first, last = keys[0, 0], keys[0, -1]
    for probe in range(lows.shape[1]):
        low, high = lows[0, probe], highs[0, probe]
        starts[probe] = directory[max(low, first) - first] if low <= last else directory[-1]
        stops[probe] = directory[min(high, last) - first + 1] if high >= first else 0
    if len(lows) > 1:
        for probe in range(lows.shape[1]):
            starts[probe] = _first_from(keys, starts[probe], lows, probe, 0)
            stops[probe] = _first_from(keys, starts[probe], highs, probe, 1)
    return starts, stops


@kernel
def expand(starts: Ints, stops: Ints) -> tuple[Ints, Ints]:
    """List every number of every range [start, stop).

    Gives two arrays of equal length: the index of the range that each number is from, and the
    numbers themselves.
    """
    total = (stops - starts).sum()
    owners, slots = np.empty(total, np.int64), np.empty(total, np.int64)
    at = 0
    for owner in range(len(starts)):
        for slot in range(starts[owner], stops[owner]):
            owners[at], slots[at] = owner, slot
            at += 1
    return owners, slots
