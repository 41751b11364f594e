"""Sorted indexes. They are the same for every layout, and are no part of table storage."""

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
    """Integers that order like the values, with NULL below all."""
    keys: Ints
    if vector.kind is Kind.FLOAT:
        bits = (vector.values + 0.0).view(np.int64)
        keys = np.where(bits < 0, bits ^ LARGEST, bits)
    else:
        keys = np.ascontiguousarray(vector.values, np.int64)
    return keys if vector.nulls is None else np.where(vector.nulls, NULL_KEY, keys)


@dataclass(frozen=True, eq=False)
class SortedRun:
    """The keys of a stretch of rows, in order. It never changes, so tables can share it."""

    rows: range
    keys: Array  # a row of this array for each column
    positions: Array | None  # None where the rows are in order already
    directory: Array | None  # the first slot of each value of the first column, if those are dense

    @staticmethod
    def build(rows: range, columns: Sequence[Vector]) -> SortedRun:
        keys, positions = np.empty((len(columns), len(rows)), np.int64), None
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
        return SortedRun(
            rows, _halved(keys), None if positions is None else _halved(positions), directory
        )

    @property
    def nbytes(self) -> int:
        return sum(
            each.nbytes for each in (self.keys, self.positions, self.directory) if each is not None
        )

    def ranges(self, lows: Ints, highs: Ints, by_address: bool = True) -> tuple[Ints, Ints]:
        """For each probe, the slots whose first columns lie between its low and high keys."""
        if self.directory is not None and by_address:
            return _ranges_by_address(self.keys, self.directory, lows, highs)
        return _ranges(self.keys, lows, highs)

    def rows_at(self, slots: Ints) -> Ints:
        if self.positions is None:
            return slots + self.rows.start
        return self.positions[slots].astype(np.int64)


def _halved(numbers: Ints) -> Array:
    fits = numbers.min(initial=0) >= -(2**31) and numbers.max(initial=0) < 2**31
    return numbers.astype(np.int32) if fits else numbers


def _stably_sorted(column: Ints, order: Ints) -> Ints:
    low, high = int(column.min()), int(column.max())
    if high - low > SPARSEST_KEYS * len(column):
        return order[np.argsort(column[order], kind="stable")]
    return _counting_sort(column, order, low, high)


@kernel
def _counting_sort(column: Ints, order: Ints, low: int, high: int) -> Ints:
    starts, result = np.zeros(high - low + 2, np.int32), np.empty_like(order)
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
    slots, filled = np.empty(keys[-1] - keys[0] + 2, np.int32), 0
    for slot in range(len(keys)):
        while filled <= keys[slot] - keys[0]:
            slots[filled] = slot
            filled += 1
    slots[filled] = len(keys)
    return slots


@inlined
def _compare(keys: Ints, slot: int, probes: Ints, probe: int) -> int:
    for column in range(len(probes)):
        if keys[column, slot] != probes[column, probe]:
            return -1 if keys[column, slot] < probes[column, probe] else 1
    return 0


@kernel
def is_sorted(keys: Ints) -> bool:
    slot = 1
    while slot < keys.shape[1] and _compare(keys, slot, keys, slot - 1) >= 0:
        slot += 1
    return bool(slot >= keys.shape[1])


@kernel
def _first_from(keys: Ints, start: int, probes: Ints, probe: int, beyond: int) -> int:
    """The first slot from `start` that compares as at least `beyond`, found in doubling steps."""
    size: int = keys.shape[1]
    stop, step = start, 1
    while stop < size and _compare(keys, stop, probes, probe) < beyond:
        start, stop, step = stop + 1, stop + step, step * 8
    stop = min(stop, size)
    while start < stop:
        middle = (start + stop) >> 1
        if _compare(keys, middle, probes, probe) < beyond:
            start = middle + 1
        else:
            stop = middle
    return start


@kernel
def _ranges(keys: Ints, lows: Ints, highs: Ints) -> tuple[Ints, Ints]:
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
    starts = np.empty(lows.shape[1], np.int64)
    stops = np.empty(lows.shape[1], np.int64)
    first, last = keys[0, 0], keys[0, -1]
    for probe in range(lows.shape[1]):
        low, high = lows[0, probe], highs[0, probe]
        starts[probe] = directory[max(low, first) - first] if low <= last else directory[-1]
        stops[probe] = directory[min(high, last) - first + 1] if high >= first else 0
    for probe in range(lows.shape[1] if len(lows) > 1 else 0):
        starts[probe] = _first_from(keys, starts[probe], lows, probe, 0)
        stops[probe] = _first_from(keys, starts[probe], highs, probe, 1)
    return starts, stops


@kernel
def expand(starts: Ints, stops: Ints) -> tuple[Ints, Ints]:
    """Every slot of every range, and the number of the range that it is in."""
    total = (stops - starts).sum()
    owners, slots = np.empty(total, np.int64), np.empty(total, np.int64)
    at = 0
    for owner in range(len(starts)):
        for slot in range(starts[owner], stops[owner]):
            owners[at], slots[at] = owner, slot
            at += 1
    return owners, slots
