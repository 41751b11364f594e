"""ORDER BY, LIMIT and OFFSET, within each run, which is one execution of the query."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from hyrise_advisor.engine.native import Ints
from hyrise_advisor.engine.operators.context import Batch
from hyrise_advisor.engine.operators.frame import Frame
from hyrise_advisor.engine.storage.index import NULL_KEY, ordered_keys
from hyrise_advisor.engine.vector import LARGEST, SMALLEST
from hyrise_advisor.planner import plan as p
from hyrise_advisor.planner.expressions import SortKey


def sort(node: p.Sort, frame: Frame, batch: Batch) -> Frame:
    """Order each run's rows by the node's keys, and keep those within its offset and limit."""
    frame = batch.prepared(frame, [key.expr for key in node.keys])
    keys = [directed(ordered_keys(batch.column(key.expr, frame)), key) for key in node.keys]
    offset = batch.count(node.offset) if node.offset else 0
    limit = batch.count(node.limit) if node.limit else frame.size
    return frame.take(first_in_order(keys, frame.runs, frame.size, offset, offset + limit))


def directed(keys: Ints, order: SortKey) -> Ints:
    """Change keys from `ordered_keys` so that sorting them ascending gives the order `order`."""
    null = SMALLEST if order.nulls_first else LARGEST
    return np.where(keys == NULL_KEY, null, -keys if order.descending else keys)


def first_in_order(
    keys: Sequence[Ints], runs: Ints | None, size: int, start: int, stop: int
) -> Ints:
    """Sort `size` rows by ascending keys, and give the indexes of those ranked in [start, stop).

    The first key counts most, and ties keep their order. `runs` has the run of each row, and each
    run is then ranked by itself; with None, all rows are ranked together.
    """
    if runs is not None:
        order = np.lexsort((*keys[::-1], runs))
        in_order = runs[order]
        ranks = np.arange(size) - np.searchsorted(in_order, in_order)
        return np.asarray(order[(ranks >= start) & (ranks < stop)])
    if not keys:
        return np.arange(min(start, size), min(stop, size))
    if not 0 < stop < size // 4:
        return np.lexsort(keys[::-1])[start:stop]
    # Few rows are wanted, so only those with one of the `stop` smallest first keys are sorted.
    contenders = np.flatnonzero(keys[0] <= np.partition(keys[0], stop - 1)[stop - 1])
    return contenders[np.lexsort([key[contenders] for key in keys[::-1]])[start:stop]]
