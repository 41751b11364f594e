"""Sorted indexes. They are the same for every layout, and are no part of table storage."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hyrise_advisor.catalog import Kind
from hyrise_advisor.engine.native import Ints, inlined, kernel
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
    keys: Ints  # a row of this array for each column
    positions: Ints | None  # None where the rows are in order already

    @staticmethod
    def build(rows: range, columns: Sequence[Vector]) -> SortedRun:
        keys = np.stack([ordered_keys(column) for column in columns])
        if _is_sorted(keys):
            return SortedRun(rows, keys, None)
        order = np.lexsort(keys[::-1])
        return SortedRun(rows, np.ascontiguousarray(keys[:, order]), order + rows.start)

    @property
    def nbytes(self) -> int:
        return self.keys.nbytes + (0 if self.positions is None else self.positions.nbytes)

    def ranges(self, lows: Ints, highs: Ints) -> tuple[Ints, Ints]:
        """For each probe, the slots whose first columns lie between its low and high keys."""
        return _ranges(self.keys, lows, highs)

    def rows_at(self, slots: Ints) -> Ints:
        return slots + self.rows.start if self.positions is None else self.positions[slots]


@inlined
def _compare(keys: Ints, slot: int, probes: Ints, probe: int) -> int:
    for column in range(len(probes)):
        if keys[column, slot] != probes[column, probe]:
            return -1 if keys[column, slot] < probes[column, probe] else 1
    return 0


@kernel
def _is_sorted(keys: Ints) -> bool:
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
    ascending = _is_sorted(lows)
    for probe in range(lows.shape[1]):
        hint = starts[probe - 1] if ascending and probe else 0
        starts[probe] = _first_from(keys, hint, lows, probe, 0)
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
