"""Finds positions through an index or a table's sort order."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from hyrise_advisor.catalog import Kind
from hyrise_advisor.engine.native import Flags, Ints
from hyrise_advisor.engine.operators.context import Batch
from hyrise_advisor.engine.operators.frame import Frame
from hyrise_advisor.engine.operators.keys import group
from hyrise_advisor.engine.operators.sort import directed, first_in_order
from hyrise_advisor.engine.scalars.coercion import alike, cast, concatenate, distinct_values
from hyrise_advisor.engine.scalars.logic import compare
from hyrise_advisor.engine.storage.index import NULL_KEY, SortedRun, expand, ordered_keys
from hyrise_advisor.engine.storage.table import StoredTable
from hyrise_advisor.engine.vector import LARGEST, Vector, integers
from hyrise_advisor.planner import plan as p


@dataclass(frozen=True)
class _Probes:
    owners: Ints  # the input row of each probe
    lows: Ints  # a row of this array for each index column
    highs: Ints


def lookup(node: p.Lookup, frame: Frame, table: StoredTable, batch: Batch) -> Frame:
    frame = batch.prepared(frame, node.conditions)
    probes = _probes(node, frame, table, batch)
    limit = batch.count(node.limit) if node.limit else None
    owners, positions, keys = [], [], []
    for run in table.index(node.path):
        starts, stops = run.ranges(probes.lows, probes.highs, batch.tuning.index_directory)
        probed = probes.owners
        if limit is not None:
            dead = len(table.versions.dead) + table.rows - table.versions.born_by(batch.as_of)
            starts, stops = _ends(node, run, probes, starts, stops, limit + dead)
            probed = np.tile(probed, 2)
        batch.allow(int((stops - starts).sum()))
        ranges, slots = expand(starts, stops)
        rows = run.rows_at(slots)
        valid = table.versions.are_valid(rows, batch.as_of)
        alive = slice(None) if valid is None else valid
        owners.append(probed[ranges[alive]])
        positions.append(rows[alive])
        if node.order:
            keys.append(
                directed(run.keys[len(node.equal), slots[alive]].astype(np.int64), node.order)
            )
    inputs, found = (
        some[0] if len(some) == 1 else np.concatenate(some) for some in (owners, positions)
    )
    if limit is not None:
        kept = first_in_order([np.concatenate(keys)], inputs, len(found), 0, limit)
        inputs, found = inputs[kept], found[kept]
    return frame.take(inputs).with_rows(node.source, found)


def _ends(
    node: p.Lookup, run: SortedRun, probes: _Probes, starts: Ints, stops: Ints, count: int
) -> tuple[Ints, Ints]:
    """Of each range, the `count` NULLs and the `count` values that could come first."""
    assert node.order is not None
    lows = probes.lows.copy()
    lows[-1] = np.maximum(lows[-1], NULL_KEY + 1)
    values = np.minimum(run.ranges(lows, probes.highs)[0], stops)
    count = min(count, run.keys.shape[1])
    if node.order.descending:
        first, last = np.maximum(values, stops - count), stops
    else:
        first, last = values, np.minimum(stops, values + count)
    return np.append(starts, first), np.append(np.minimum(values, starts + count), last)


def _probes(node: p.Lookup, frame: Frame, table: StoredTable, batch: Batch) -> _Probes:
    owners = np.arange(frame.size)
    columns: list[Ints] = []
    for name, choices in zip(node.path, node.equal, strict=False):
        rows = frame if len(owners) == frame.size and not columns else frame.take(owners)
        values = concatenate([batch.column(choice, rows) for choice in choices])
        below, above, present = _neighbours(table.type_of(name), values)
        kept = np.flatnonzero(present & (below == above))
        if len(choices) > 1:  # a value that is listed twice finds its rows once
            kept = kept[
                group([integers(kept % rows.size), integers(below[kept])], len(kept)).firsts
            ]
        origins = kept % max(rows.size, 1) if len(choices) > 1 else kept
        owners, columns = owners[origins], [*(column[origins] for column in columns), below[kept]]
    if not (node.low or node.high or node.order):
        return _Probes(owners, np.stack(columns), np.stack(columns))
    column, rows = table.type_of(node.path[len(node.equal)]), frame.take(owners)
    low = np.full(len(owners), NULL_KEY + bool(node.low or node.high))
    high, possible = np.full(len(owners), LARGEST), np.ones(len(owners), np.bool_)
    if node.low:
        below, above, present = _neighbours(column, batch.column(node.low.value, rows))
        low, possible = above if node.low.inclusive else below + 1, possible & present
    if node.high:
        below, above, present = _neighbours(column, batch.column(node.high.value, rows))
        high, possible = below if node.high.inclusive else above - 1, possible & present
    kept = np.flatnonzero(possible & (low <= high))
    lows, highs = (np.stack([c[kept] for c in (*columns, bound)]) for bound in (low, high))
    return _Probes(owners[kept], lows, highs)


def _neighbours(column: Vector, values: Vector) -> tuple[Ints, Ints, Flags]:
    """The column's nearest keys at or below and at or above each value, and which are not NULL."""
    present = ~values.null_flags()
    if column.kind is Kind.TEXT:
        values = cast(values, Kind.TEXT)
        if values.dictionary is not column.dictionary:
            distinct, places = distinct_values(values)
            ranks = [column.text.rank(text) for text in values.text.strings(distinct.values)]
            above, known = np.array(ranks or [(0, False)], np.int64)[places].T
            return above - 1 + known, above, present
    elif values.kind is not column.kind or values.scale != column.scale:
        exact = alike([column, values])[1]
        nearest = cast(exact, column.kind, column.scale)
        keys = ordered_keys(nearest)
        below = keys - compare(">", nearest, exact).values
        return below, keys + compare("<", nearest, exact).values, present
    keys = ordered_keys(values)
    return keys, keys, present
