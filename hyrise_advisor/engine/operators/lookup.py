"""Finds the positions of rows through an index.

A lookup asks for equal values in the index's first columns, and perhaps for a range or an order in
the next. Each input row leads to some probes, and a probe is a low and a high key. A slot is a
place in the index's order. Here a run is a `SortedRun`, one part of an index.
"""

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
    """Ranges of index keys to look for, each from its low to its high key, inclusive."""

    owners: Ints  # the input row of each probe
    lows: Ints  # `lows[column, probe]`
    highs: Ints


def lookup(node: p.Lookup, frame: Frame, table: StoredTable, batch: Batch) -> Frame:
    """Pair each input row with the position of each valid row that the index finds for it."""
    frame = batch.prepared(frame, node.conditions)
    probes = _probes(node, frame, table, batch)
    limit = batch.count(node.limit) if node.limit else None
    owners, positions, keys = [], [], []
    for run in table.index(node.path):
        starts, stops = run.ranges(probes.lows, probes.highs, batch.tuning.index_directory)
        probed = probes.owners
        if limit is not None:
            # Invalid rows are dropped later, so the limit must leave room for all of them.
            dead = len(table.versions.dead) + table.rows - table.versions.born_by(batch.as_of)
            starts, stops = _contenders(node, run, probes, starts, stops, limit + dead)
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
    inputs, found = _concatenated(owners), _concatenated(positions)
    if limit is not None:
        kept = first_in_order([np.concatenate(keys)], inputs, len(found), 0, limit)
        inputs, found = inputs[kept], found[kept]
    return frame.take(inputs).with_rows(node.source, found)


def _concatenated(parts: list[Ints]) -> Ints:
    """Concatenate arrays, without copying a lone one."""
    return parts[0] if len(parts) == 1 else np.concatenate(parts)


def _contenders(
    node: p.Lookup, run: SortedRun, probes: _Probes, starts: Ints, stops: Ints, count: int
) -> tuple[Ints, Ints]:
    """Cut each probe's range of slots to those that could be among the first `count` in order.

    The ranges are given and returned as starts and stops. NULLs may sort first or last, so each
    range becomes two: some NULLs, and some values. In the result, the ranges of NULLs of all probes
    come before the ranges of values.
    """
    assert node.order is not None
    lows = probes.lows.copy()
    lows[-1] = np.maximum(lows[-1], NULL_KEY + 1)
    # The slot at which each range passes from NULLs to values.
    values = np.minimum(run.ranges(lows, probes.highs)[0], stops)
    count = min(count, run.keys.shape[1])
    if node.order.descending:
        first, last = np.maximum(values, stops - count), stops
    else:
        first, last = values, np.minimum(stops, values + count)
    return np.append(starts, first), np.append(np.minimum(values, starts + count), last)


def _probes(node: p.Lookup, frame: Frame, table: StoredTable, batch: Batch) -> _Probes:
    """The probes of all input rows. Those that cannot match any key are left out."""
    owners, columns = _equal_keys(node, frame, table, batch)
    if not (node.low or node.high or node.order):
        return _Probes(owners, np.stack(columns), np.stack(columns))
    column = table.type_of(node.path[len(node.equal)])
    rows = frame.take(owners)
    least_key = NULL_KEY + 1 if node.low or node.high else NULL_KEY  # NULL is within no bounds
    low, high = np.full(len(owners), least_key), np.full(len(owners), LARGEST)
    possible = np.ones(len(owners), np.bool_)
    if node.low:
        below, above, present = _nearest_keys(column, batch.column(node.low.value, rows))
        low = above if node.low.inclusive else below + 1
        possible &= present
    if node.high:
        below, above, present = _nearest_keys(column, batch.column(node.high.value, rows))
        high = below if node.high.inclusive else above - 1
        possible &= present
    kept = np.flatnonzero(possible & (low <= high))
    lows, highs = (np.stack([keys[kept] for keys in (*columns, bound)]) for bound in (low, high))
    return _Probes(owners[kept], lows, highs)


def _equal_keys(
    node: p.Lookup, frame: Frame, table: StoredTable, batch: Batch
) -> tuple[Ints, list[Ints]]:
    """Make the probes for the index columns that must equal given values.

    Gives each probe's input row, and for each of those columns each probe's key. An input row gets
    a probe for each combination of the values that IN lists offer, except where a value is NULL or
    one that the column cannot hold.
    """
    owners = np.arange(frame.size)
    columns: list[Ints] = []
    for name, choices in zip(node.path, node.equal, strict=False):
        rows = frame.take(owners) if columns else frame
        values = concatenate([batch.column(choice, rows) for choice in choices])
        below, above, present = _nearest_keys(table.type_of(name), values)
        kept = origins = np.flatnonzero(present & (below == above))
        if len(choices) > 1:  # a value that is listed twice finds its rows once
            distinct = group([integers(kept % rows.size), integers(below[kept])], len(kept))
            kept = kept[distinct.firsts]
            origins = kept % max(rows.size, 1)
        owners = owners[origins]
        columns = [*(column[origins] for column in columns), below[kept]]
    return owners, columns


def _nearest_keys(column: Vector, values: Vector) -> tuple[Ints, Ints, Flags]:
    """Translate values into the index keys of a column. `column` gives only that column's type.

    Gives the nearest key at or below each value, the nearest at or above it, and whether the value
    is not NULL. The two keys differ if the column cannot hold the value, as an integer cannot hold
    1.5.
    """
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
