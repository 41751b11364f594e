"""Subqueries. A correlated one runs once, as a batch over the distinct outer values."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from hyrise_advisor.engine.errors import CannotRun, unsupported
from hyrise_advisor.engine.native import Flags, Ints
from hyrise_advisor.engine.operators.context import Batch
from hyrise_advisor.engine.operators.frame import RUN, Frame
from hyrise_advisor.engine.operators.join import matches
from hyrise_advisor.engine.operators.keys import group
from hyrise_advisor.engine.vector import Vector, booleans, integers
from hyrise_advisor.planner import plan as p
from hyrise_advisor.planner.expressions import Expr


def apply(node: p.Apply, frame: Frame, batch: Batch, run: Callable[[Batch], Frame]) -> Frame:
    if any(len(values) != 1 for values in batch.variables.values()):
        batch.allow(frame.size if RUN in frame else frame.size * batch.runs)
        frame = frame.for_each_run(batch.runs)
    captured: dict[Expr, Vector] = {o: batch.column(expr, frame) for o, expr in node.captures}
    keys = [*captured.values(), *([frame[RUN]] if RUN in frame else [])]
    if keys:
        questions = group(keys, frame.size)
        asked = frame.take(questions.firsts)
        variables = {outer: values.take(questions.firsts) for outer, values in captured.items()}
        variables |= {variable: batch.evaluate(variable, asked) for variable in batch.variables}
        inner, runs = replace(batch, runs=asked.size, variables=variables), questions.ids
    else:
        inner, runs = replace(batch, runs=1), np.zeros(frame.size, np.int64)
    answers = run(inner)
    if answers.runs is None:  # the same answer for every question
        runs, answer_runs = np.zeros(frame.size, np.int64), np.zeros(answers.size, np.int64)
    else:
        answer_runs = answers.runs
    counts = np.bincount(answer_runs, minlength=max(inner.runs, 1))
    outputs = [answers[ref] for ref in node.outputs]

    if node.kind == "exists":
        return frame.adding({node.result: booleans(counts[runs] > 0)})
    if node.kind == "scalar":
        if (counts[runs] > 1).any():
            raise CannotRun("a scalar subquery gave more than one row", "Add a LIMIT or aggregate.")
        row_of = np.full(len(counts), -1)
        row_of[answer_runs] = np.arange(answers.size)
        return frame.adding({node.result: outputs[0].take_or_null(row_of[runs])})
    if node.kind == "in":
        operands = [batch.column(operand, frame) for operand in node.operands]
        return frame.adding(
            {node.result: _member(operands, runs, outputs, answer_runs, counts, batch)}
        )
    sizes = frame.size, answers.size
    rows, answer_rows = matches([integers(runs)], [integers(answer_runs)], sizes, batch)
    columns = {ref: answers[ref].take(answer_rows) for ref in node.outputs}
    return frame.take(rows).adding(dict(columns.items()))


def _member(
    operands: Sequence[Vector],
    runs: Ints,
    outputs: Sequence[Vector],
    answer_runs: Ints,
    counts: Ints,
    batch: Batch,
) -> Vector:
    answers = [integers(answer_runs), *outputs]
    firsts = group(answers, len(answer_runs)).firsts
    distinct = [column.take(firsts) for column in answers]
    found: Flags = np.zeros(len(runs), np.bool_)
    found[matches([integers(runs), *operands], distinct, (len(runs), len(firsts)), batch)[0]] = True
    if not any(column.null_flags().any() for column in (*operands, *outputs)):
        return booleans(found)
    if len(operands) > 1:
        raise unsupported("IN on several columns that hold NULLs")
    has_null = np.bincount(answer_runs[outputs[0].null_flags()], minlength=len(counts)) > 0
    unknown = has_null[runs] | (operands[0].null_flags() & (counts[runs] > 0))
    return booleans(found, unknown & ~found)
