"""The aggregate functions. Each is one entry of AGGREGATES, under the planner's name for it."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from hyrise_advisor.catalog import Kind
from hyrise_advisor.engine.errors import CannotRun, overflow, unsupported
from hyrise_advisor.engine.native import Array, Ints, add_checked, kernel
from hyrise_advisor.engine.scalars.coercion import NUMERIC, cast
from hyrise_advisor.engine.storage.index import ordered_keys
from hyrise_advisor.engine.vector import LARGEST, Vector, integers

_FEW_GROUPS = 256  # up to so many, neighbouring rows often add to the same sum
_LANES = 8  # the separate partial sums that each group then gets


@dataclass
class Grouping:
    """The group to which each row belongs. A group may be empty."""

    ids: Ints | None  # each row's group, from 0; None if all rows are one group
    groups: int  # the number of groups
    rows: int  # the number of rows
    _counts: Ints | None = None

    @property
    def all_ids(self) -> Ints:
        """`ids` as an array, also where all rows are one group."""
        return np.zeros(self.rows, np.int64) if self.ids is None else self.ids

    @property
    def counts(self) -> Ints:
        """The count of rows in each group."""
        if self._counts is None:
            self._counts = (
                np.array([self.rows]) if self.ids is None else _count_rows(self.ids, self.groups)
            )
        return self._counts

    def of(self, rows: Ints) -> Grouping:
        """The same groups, with only the rows at the indexes `rows`."""
        return Grouping(None if self.ids is None else self.ids[rows], self.groups, len(rows))


class AggregateFunction(NamedTuple):
    """How to compute an aggregate."""

    compute: Callable[[Vector, Grouping], Vector]  # takes no NULLs; gives a value for each group
    # The aggregate that merges its results for parts of the rows; None if it needs all at once.
    combined_by: str | None = None


def _sum(values: Vector, grouping: Grouping) -> Vector:
    """Each group's sum, or NULL if it is empty. Integers and decimals are exact, or an error."""
    if values.kind not in NUMERIC:
        raise unsupported(f"SUM or AVG of {values.kind.value}")
    nulls = None if grouping.counts.all() else grouping.counts == 0
    if values.kind is Kind.FLOAT:
        sums = np.bincount(grouping.all_ids, values.values, grouping.groups)
        return values.holding(sums.astype(np.float64), nulls)
    totals = np.zeros(grouping.groups, np.int64)
    cannot_overflow = max(map(abs, values.bounds)) * grouping.rows <= LARGEST
    if grouping.ids is None and cannot_overflow:
        totals[0] = values.values.sum(dtype=np.int64)
    elif grouping.groups <= _FEW_GROUPS and cannot_overflow:
        totals = _add_up_in_lanes(values.as_native(), grouping.all_ids, grouping.groups)
    elif _add_up(values.as_native(), grouping.all_ids, totals):
        raise overflow("SUM")
    kind = Kind.DECIMAL if values.kind is Kind.DECIMAL else Kind.INTEGER
    return Vector(totals, kind, nulls, values.scale)


def _total(values: Vector, grouping: Grouping) -> Vector:
    """Each group's sum as a float, for an average. It is added up exactly unless that overflows."""
    try:
        return cast(_sum(values, grouping), Kind.FLOAT)
    except CannotRun:
        return _sum(cast(values, Kind.FLOAT), grouping)


def _average(values: Vector, grouping: Grouping) -> Vector:
    totals = _total(values, grouping)
    return totals.holding(totals.values / np.maximum(grouping.counts, 1), totals.nulls)


def _extreme(values: Vector, grouping: Grouping, *, largest: bool) -> Vector:
    """The least value of each group, or the greatest if `largest`; NULL for an empty group."""
    rows = _extreme_rows(ordered_keys(values), grouping.all_ids, grouping.groups, largest)
    return values.take_or_null(rows)


def _spread(values: Vector, grouping: Grouping, *, sample: bool, root: bool) -> Vector:
    """Each group's variance, or with `root` its standard deviation; NULL if it has too few rows.

    With `sample`, the squared deviations are divided by the count less one, else by the count.
    """
    ids, divisors = grouping.all_ids, grouping.counts - (1 if sample else 0)
    deviations = cast(values, Kind.FLOAT).values - _average(values, grouping).values[ids]
    variance = np.bincount(ids, deviations**2, grouping.groups) / np.maximum(divisors, 1)
    return Vector(np.sqrt(variance) if root else variance, Kind.FLOAT, divisors <= 0)


_least, _greatest = partial(_extreme, largest=False), partial(_extreme, largest=True)

AGGREGATES: Mapping[str, AggregateFunction] = {
    "count": AggregateFunction(lambda _, grouping: integers(grouping.counts), combined_by="sum"),
    "sum": AggregateFunction(_sum, combined_by="sum"),
    "total": AggregateFunction(_total, combined_by="sum"),
    "avg": AggregateFunction(_average),  # in parts, it is a total and a count
    "min": AggregateFunction(_least, combined_by="min"),
    "max": AggregateFunction(_greatest, combined_by="max"),
    "any_value": AggregateFunction(_least, combined_by="any_value"),
    "logical_and": AggregateFunction(_least, combined_by="logical_and"),
    "logical_or": AggregateFunction(_greatest, combined_by="logical_or"),
    "variance": AggregateFunction(partial(_spread, sample=True, root=False)),
    "variance_pop": AggregateFunction(partial(_spread, sample=False, root=False)),
    "stddev": AggregateFunction(partial(_spread, sample=True, root=True)),
    "stddev_samp": AggregateFunction(partial(_spread, sample=True, root=True)),
    "stddev_pop": AggregateFunction(partial(_spread, sample=False, root=True)),
}


@kernel
def _count_rows(ids: Ints, groups: int) -> Ints:
    """The count of rows in each group, given each row's group and the count of groups."""
    counts = np.zeros(groups, np.int64)
    for group_id in ids:
        counts[np.uint64(group_id)] += 1
    return counts


@kernel
def _add_up_in_lanes(values: Array, ids: Ints, groups: int) -> Ints:
    """Each group's sum, without a check for overflow.

    Neighbouring rows of a group add to different sums, so that no addition waits for the one
    before.
    """
    lanes = np.zeros(groups * _LANES, np.int64)
    for row in range(len(ids)):
        lanes[np.uint64(ids[row] * _LANES + row % _LANES)] += values[row]
    return lanes.reshape(groups, _LANES).sum(axis=1)  # type: ignore[no-any-return]


@kernel
def _add_up(values: Array, ids: Ints, totals: Ints) -> bool:
    """Add each value to its group's entry of `totals`, and tell whether any sum overflowed."""
    overflowed = False
    for row in range(len(ids)):
        slot = np.uint64(ids[row])
        totals[slot], wrapped = add_checked(totals[slot], values[row])
        overflowed |= wrapped
    return overflowed


@kernel
def _extreme_rows(keys: Ints, ids: Ints, groups: int, largest: bool) -> Ints:
    """For each group, its first row with the least or the greatest key; -1 if it is empty."""
    best = np.full(groups, -1, np.int64)
    for row in range(len(ids)):
        held = best[ids[row]]
        if held < 0 or (keys[row] > keys[held] if largest else keys[row] < keys[held]):
            best[ids[row]] = row
    return best
