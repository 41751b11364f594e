"""Grouping and aggregate functions, whole or as parts that are combined later."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from hyrise_advisor.catalog import Kind
from hyrise_advisor.engine.errors import CannotRun, overflow, unsupported
from hyrise_advisor.engine.native import Array, Ints, add_checked, kernel
from hyrise_advisor.engine.operators.context import Batch
from hyrise_advisor.engine.operators.frame import RUN, Frame
from hyrise_advisor.engine.operators.keys import group
from hyrise_advisor.engine.scalars.coercion import NUMERIC, cast
from hyrise_advisor.engine.storage.index import ordered_keys
from hyrise_advisor.engine.vector import LARGEST, Vector, integers
from hyrise_advisor.planner import plan as p
from hyrise_advisor.planner.expressions import AggregateCall, Call, Expr, Ref

_FEW_GROUPS = 256
_LANES = 8

# What combines the parts of each function that can be computed in parts.
_COMBINED = {"count": "sum", "sum": "sum", "total": "sum"}
_COMBINED |= {op: op for op in ("min", "max", "any_value", "logical_and", "logical_or")}


@dataclass
class _Grouping:
    ids: Ints | None  # None where all rows are one group
    groups: int
    rows: int
    _counts: Ints | None = None

    @property
    def all_ids(self) -> Ints:
        return np.zeros(self.rows, np.int64) if self.ids is None else self.ids

    @property
    def counts(self) -> Ints:
        if self._counts is None:
            self._counts = (
                np.array([self.rows]) if self.ids is None else _count_rows(self.ids, self.groups)
            )
        return self._counts

    def of(self, rows: Ints) -> _Grouping:
        return _Grouping(None if self.ids is None else self.ids[rows], self.groups, len(rows))


def aggregate(node: p.Aggregate, frame: Frame, batch: Batch) -> Frame:
    frame = batch.prepared(frame, [expr for _, expr in (*node.keys, *node.aggregates)])
    keys: dict[Hashable, Vector] = {ref: batch.column(expr, frame) for ref, expr in node.keys}
    if keys:
        keys |= {RUN: frame[RUN]} if RUN in frame else {}
        groups = group(list(keys.values()), frame.size)
        ids: Ints | None = groups.ids
        result = Frame(frame.size).adding(keys).take(groups.firsts)
    else:  # one row a run, even for no rows
        ids = frame.runs
        result = Frame(1) if ids is None else Frame(1).for_each_run(batch.runs)
    grouping = _Grouping(ids, result.size, frame.size)
    frame = frame.remembering()
    columns: dict[Hashable, Vector] = {
        ref: _compute(call, frame, grouping, batch) for ref, call in node.aggregates
    }
    return result.adding(columns)


def in_parts(node: p.Aggregate) -> tuple[p.Aggregate, p.Aggregate, p.Project] | None:
    """An aggregate for each part of the rows, one that combines those, and the last step."""
    parts: dict[AggregateCall, Ref] = {}
    results: list[tuple[Ref, Expr]] = []
    for ref, call in node.aggregates:
        ops = ("total", "count") if call.op == "avg" else (call.op,)
        if call.distinct or ops[0] not in _COMBINED:
            return None
        pieces = tuple(
            parts.setdefault(replace(call, op=op), Ref(ref.source, f"part {len(parts)}"))
            for op in ops
        )
        results.append((ref, Call("/", pieces) if call.op == "avg" else pieces[0]))
    combined = tuple(
        (ref, AggregateCall(_COMBINED[call.op], (ref,))) for call, ref in parts.items()
    )
    return (
        replace(node, aggregates=tuple((ref, call) for call, ref in parts.items())),
        p.Aggregate((), tuple((ref, ref) for ref, _ in node.keys), combined),
        p.Project((), tuple(results), keep_input=True),
    )


def _compute(call: AggregateCall, frame: Frame, grouping: _Grouping, batch: Batch) -> Vector:
    if call.op == "count" and not call.args:
        return integers(grouping.counts)
    if call.op not in _FUNCTIONS or len(call.args) != 1:
        raise unsupported(call.op if " " in call.op else f"the aggregate {call.op}")
    values = batch.column(call.args[0], frame)
    if values.nulls is not None:
        present = np.flatnonzero(~values.nulls)
        values, grouping = replace(values.take(present), nulls=None), grouping.of(present)
    if call.distinct:
        firsts = group([integers(grouping.all_ids), values], grouping.rows).firsts
        values, grouping = values.take(firsts), grouping.of(firsts)
    return _FUNCTIONS[call.op](values, grouping)


def _sum(values: Vector, grouping: _Grouping) -> Vector:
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


def _total(values: Vector, grouping: _Grouping) -> Vector:
    """The sum for an average, which is a float and so cannot overflow."""
    try:
        return cast(_sum(values, grouping), Kind.FLOAT)
    except CannotRun:
        return _sum(cast(values, Kind.FLOAT), grouping)


def _average(values: Vector, grouping: _Grouping) -> Vector:
    totals = _total(values, grouping)
    return totals.holding(totals.values / np.maximum(grouping.counts, 1), totals.nulls)


def _extreme(largest: bool) -> Callable[[Vector, _Grouping], Vector]:
    def compute(values: Vector, grouping: _Grouping) -> Vector:
        rows = _extreme_rows(ordered_keys(values), grouping.all_ids, grouping.groups, largest)
        return values.take_or_null(rows)

    return compute


def _spread(sample: bool, root: bool) -> Callable[[Vector, _Grouping], Vector]:
    def compute(values: Vector, grouping: _Grouping) -> Vector:
        ids, freedom = grouping.all_ids, grouping.counts - sample
        deviations = cast(values, Kind.FLOAT).values - _average(values, grouping).values[ids]
        variance = np.bincount(ids, deviations**2, grouping.groups) / np.maximum(freedom, 1)
        return Vector(np.sqrt(variance) if root else variance, Kind.FLOAT, freedom <= 0)

    return compute


_FUNCTIONS: Mapping[str, Callable[[Vector, _Grouping], Vector]] = {
    "count": lambda values, grouping: integers(grouping.counts),
    "sum": _sum,
    "total": _total,
    "avg": _average,
    "min": _extreme(largest=False),
    "max": _extreme(largest=True),
    "any_value": _extreme(largest=False),
    "logical_and": _extreme(largest=False),
    "logical_or": _extreme(largest=True),
    "variance": _spread(sample=True, root=False),
    "variance_pop": _spread(sample=False, root=False),
    "stddev": _spread(sample=True, root=True),
    "stddev_samp": _spread(sample=True, root=True),
    "stddev_pop": _spread(sample=False, root=True),
}


@kernel
def _count_rows(ids: Ints, groups: int) -> Ints:
    counts = np.zeros(groups, np.int64)
    for group_id in ids:
        counts[np.uint64(group_id)] += 1
    return counts


@kernel
def _add_up_in_lanes(values: Array, ids: Ints, groups: int) -> Ints:
    """Neighbouring rows of a group add to different sums, so that none waits for the last."""
    lanes = np.zeros(groups * _LANES, np.int64)
    for row in range(len(ids)):
        lanes[np.uint64(ids[row] * _LANES + row % _LANES)] += values[row]
    return lanes.reshape(groups, _LANES).sum(axis=1)  # type: ignore[no-any-return]


@kernel
def _add_up(values: Array, ids: Ints, totals: Ints) -> bool:
    overflowed = False
    for row in range(len(ids)):
        slot = np.uint64(ids[row])
        totals[slot], wrapped = add_checked(totals[slot], values[row])
        overflowed |= wrapped
    return overflowed


@kernel
def _extreme_rows(keys: Ints, ids: Ints, groups: int, largest: bool) -> Ints:
    best = np.full(groups, -1, np.int64)
    for row in range(len(ids)):
        held = best[ids[row]]
        if held < 0 or (keys[row] > keys[held] if largest else keys[row] < keys[held]):
            best[ids[row]] = row
    return best
