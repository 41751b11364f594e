"""GROUP BY, on all rows at once or in parts that are combined later.

A run is one execution of the query, and a batch is the runs that are executed together.
"""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hyrise_advisor.engine.errors import unsupported
from hyrise_advisor.engine.native import Ints
from hyrise_advisor.engine.operators.aggregate_functions import AGGREGATES, Grouping
from hyrise_advisor.engine.operators.context import Batch
from hyrise_advisor.engine.operators.frame import RUN, Frame
from hyrise_advisor.engine.operators.keys import group
from hyrise_advisor.engine.vector import Vector, integers
from hyrise_advisor.planner import plan as p
from hyrise_advisor.planner.expressions import AggregateCall, Call, Expr, Ref


def aggregate(node: p.Aggregate, frame: Frame, batch: Batch) -> Frame:
    """One row for each group of each run, with the node's keys and aggregates."""
    frame = batch.prepared(frame, [expr for _, expr in (*node.keys, *node.aggregates)])
    keys: dict[Hashable, Vector] = {ref: batch.column(expr, frame) for ref, expr in node.keys}
    if keys:
        if RUN in frame:
            keys[RUN] = frame[RUN]
        groups = group(list(keys.values()), frame.size)
        ids: Ints | None = groups.ids
        result = Frame(frame.size).adding(keys).take(groups.firsts)
    else:  # each run is one group, even if it has no rows
        ids = frame.runs
        result = Frame(1) if ids is None else Frame(1).for_each_run(batch.runs)
    grouping = Grouping(ids, result.size, frame.size)
    frame = frame.remembering()
    columns: dict[Hashable, Vector] = {
        ref: _compute(call, frame, grouping, batch) for ref, call in node.aggregates
    }
    return result.adding(columns)


class SplitAggregate(NamedTuple):
    """Three nodes that do the work of one aggregate, the first a morsel at a time."""

    partial: p.Aggregate  # of one morsel
    combining: p.Aggregate  # of the partial results of all morsels
    finishing: p.Project  # names the results, and divides the total of an average by its count


def in_parts(node: p.Aggregate) -> SplitAggregate | None:
    """Split an aggregate so that it can take morsels.

    None if it needs all its rows at once, as DISTINCT and functions without `combined_by` do.
    """
    partials: dict[AggregateCall, Ref] = {}
    combined: dict[Ref, AggregateCall] = {}
    results: list[tuple[Ref, Expr]] = []
    for ref, call in node.aggregates:
        pieces = []
        for op in ("total", "count") if call.op == "avg" else (call.op,):
            combined_by = AGGREGATES[op].combined_by if op in AGGREGATES else None
            if call.distinct or combined_by is None:
                return None
            piece = partials.setdefault(
                replace(call, op=op), Ref(ref.source, f"part {len(partials)}")
            )
            combined[piece] = AggregateCall(combined_by, (piece,))
            pieces.append(piece)
        results.append((ref, Call("/", tuple(pieces)) if call.op == "avg" else pieces[0]))
    return SplitAggregate(
        replace(node, aggregates=tuple((ref, call) for call, ref in partials.items())),
        p.Aggregate((), tuple((ref, ref) for ref, _ in node.keys), tuple(combined.items())),
        p.Project((), tuple(results), keep_input=True),
    )


def _compute(call: AggregateCall, frame: Frame, grouping: Grouping, batch: Batch) -> Vector:
    """One aggregate's value for each group. NULLs, and repeats under DISTINCT, are left out."""
    if call.op == "count" and not call.args:
        return integers(grouping.counts)
    if call.op not in AGGREGATES or len(call.args) != 1:
        # A name with a space is the planner's description of what is wrong.
        raise unsupported(call.op if " " in call.op else f"the aggregate {call.op}")
    values = batch.column(call.args[0], frame)
    if values.nulls is not None:
        present = np.flatnonzero(~values.nulls)
        values, grouping = replace(values.take(present), nulls=None), grouping.of(present)
    if call.distinct:
        firsts = group([integers(grouping.all_ids), values], grouping.rows).firsts
        values, grouping = values.take(firsts), grouping.of(firsts)
    return AGGREGATES[call.op].compute(values, grouping)
