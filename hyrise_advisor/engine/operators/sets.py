"""VALUES, UNION, INTERSECT and EXCEPT.

A run is one execution of the query, and a batch is the runs that are executed together.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence

import numpy as np

from hyrise_advisor.engine.operators.context import Batch
from hyrise_advisor.engine.operators.frame import RUN, Frame
from hyrise_advisor.engine.operators.keys import group
from hyrise_advisor.engine.scalars.coercion import concatenate
from hyrise_advisor.engine.vector import Vector
from hyrise_advisor.planner import plan as p


def values(node: p.Values, batch: Batch) -> Frame:
    """The rows of a VALUES list. They are repeated for each run if their values differ by run."""
    one = batch.prepared(Frame(1), [value for row in node.rows for value in row])
    columns: dict[Hashable, Vector] = {
        ref: concatenate([batch.column(row[index], one) for row in node.rows])
        for index, ref in enumerate(node.outputs)
    }
    return one.take(np.tile(np.arange(one.size), len(node.rows))).adding(columns)


def set_operation(node: p.SetOp, sides: Sequence[Frame], batch: Batch) -> Frame:
    """The UNION, INTERSECT or EXCEPT of the sides, within each run. NULL equals NULL here."""
    columns: dict[Hashable, Vector] = {}
    if any(RUN in side for side in sides):
        sides = [side.for_each_run(batch.runs) for side in sides]
        columns[RUN] = concatenate([side[RUN] for side in sides])
    for index, ref in enumerate(node.outputs):
        inputs = zip(sides, node.columns, strict=True)
        columns[ref] = concatenate([side[own[index]] for side, own in inputs])
    together = Frame(sum(side.size for side in sides)).adding(columns)
    if node.op == "union" and not node.distinct:
        return together
    groups = group(list(columns.values()), together.size)
    if node.op == "union":
        return together.take(groups.firsts)
    # How often each distinct row occurs on each side.
    left, right = (
        np.bincount(ids, minlength=len(groups.firsts))
        for ids in np.split(groups.ids, [sides[0].size])
    )
    left = np.minimum(left, 1) if node.distinct else left
    copies = np.minimum(left, right) if node.op == "intersect" else np.maximum(left - right, 0)
    return together.take(np.repeat(groups.firsts, copies))
