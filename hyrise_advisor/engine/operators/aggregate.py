"""Grouping and aggregate functions."""

from __future__ import annotations

from collections.abc import Callable, Hashable

import numpy as np

from hyrise_advisor.catalog import Kind
from hyrise_advisor.engine.errors import overflow, unsupported
from hyrise_advisor.engine.native import Array, Ints, add_checked, kernel
from hyrise_advisor.engine.operators.context import Batch
from hyrise_advisor.engine.operators.frame import RUN, Frame
from hyrise_advisor.engine.operators.keys import group
from hyrise_advisor.engine.scalars.coercion import NUMERIC, cast
from hyrise_advisor.engine.storage.index import ordered_keys
from hyrise_advisor.engine.vector import Vector, integers
from hyrise_advisor.planner import plan as p
from hyrise_advisor.planner.expressions import AggregateCall


def aggregate(node: p.Aggregate, frame: Frame, batch: Batch) -> Frame:
    frame = batch.prepared(frame, [expr for _, expr in (*node.keys, *node.aggregates)])
    keys: dict[Hashable, Vector] = {ref: batch.column(expr, frame) for ref, expr in node.keys}
    if keys:
        keys |= {RUN: frame[RUN]} if RUN in frame else {}
        groups = group(list(keys.values()), frame.size)
        ids = groups.ids
        result = Frame(frame.size).adding(keys).take(groups.firsts)
    else:  # one row a run, even for no rows
        ids = np.zeros(frame.size, np.int64) if frame.runs is None else frame.runs
        result = Frame(1) if frame.runs is None else Frame(1).for_each_run(batch.runs)
    columns = {ref: _compute(call, frame, ids, result.size, batch) for ref, call in node.aggregates}
    return result.adding(dict(columns.items()))


def _compute(call: AggregateCall, frame: Frame, ids: Ints, groups: int, batch: Batch) -> Vector:
    if call.op == "count" and not call.args:
        return integers(np.bincount(ids, minlength=groups))
    if call.op not in _FUNCTIONS or len(call.args) != 1:
        raise unsupported(call.op if " " in call.op else f"the aggregate {call.op}")
    values = batch.column(call.args[0], frame)
    if values.nulls is not None:
        present = np.flatnonzero(~values.nulls)
        values, ids = values.holding(values.values[present], None), ids[present]
    if call.distinct:
        firsts = group([integers(ids), values], len(ids)).firsts
        values, ids = values.take(firsts), ids[firsts]
    return _FUNCTIONS[call.op](values, ids, groups)


def _count(values: Vector, ids: Ints, groups: int) -> Vector:
    return integers(np.bincount(ids, minlength=groups))


def _sum(values: Vector, ids: Ints, groups: int) -> Vector:
    if values.kind not in NUMERIC:
        raise unsupported(f"SUM or AVG of {values.kind.value}")
    empty = np.bincount(ids, minlength=groups) == 0
    nulls = empty if empty.any() else None
    if values.kind is Kind.FLOAT:
        return values.holding(np.bincount(ids, values.values, groups).astype(np.float64), nulls)
    totals = np.zeros(groups, np.int64)
    if _add_up(np.ascontiguousarray(values.values, np.int64), ids, totals):
        raise overflow("SUM")
    kind = Kind.DECIMAL if values.kind is Kind.DECIMAL else Kind.INTEGER
    return Vector(totals, kind, nulls, values.scale)


def _average(values: Vector, ids: Ints, groups: int) -> Vector:
    totals = _sum(cast(values, Kind.FLOAT), ids, groups)
    counts = np.maximum(_count(values, ids, groups).values, 1)
    return totals.holding(totals.values / counts, totals.nulls)


def _extreme(largest: bool) -> Callable[[Vector, Ints, int], Vector]:
    def compute(values: Vector, ids: Ints, groups: int) -> Vector:
        return values.take_or_null(_extreme_rows(ordered_keys(values), ids, groups, largest))

    return compute


def _spread(sample: bool, root: bool) -> Callable[[Vector, Ints, int], Vector]:
    def compute(values: Vector, ids: Ints, groups: int) -> Vector:
        deviations = cast(values, Kind.FLOAT).values - _average(values, ids, groups).values[ids]
        freedom = np.bincount(ids, minlength=groups) - sample
        variance = np.bincount(ids, deviations**2, groups) / np.maximum(freedom, 1)
        return Vector(np.sqrt(variance) if root else variance, Kind.FLOAT, freedom <= 0)

    return compute


_FUNCTIONS: dict[str, Callable[[Vector, Ints, int], Vector]] = {
    "count": _count,
    "sum": _sum,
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
def _add_up(values: Array, ids: Ints, totals: Ints) -> bool:
    overflowed = False
    for row in range(len(ids)):
        totals[ids[row]], wrapped = add_checked(totals[ids[row]], values[row])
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
