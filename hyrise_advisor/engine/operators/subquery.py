"""Subqueries. A correlated one is executed once, as a batch over the distinct outer values.

An outer row is a row of the query around the subquery. The subquery's batch has one run for each
distinct set of the values that it takes from outer rows.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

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


class _Answers(NamedTuple):
    """A subquery's rows, and which of them answer each outer row."""

    columns: list[Vector]  # the subquery's outputs
    runs: Ints  # the subquery's run that gave each of its rows
    counts: Ints  # the count of rows that each run gave
    asked: Ints  # the run that answers each outer row


def apply(node: p.Apply, frame: Frame, batch: Batch, run: Callable[[Batch], Frame]) -> Frame:
    """Add a subquery's result to each outer row, or for a lateral one, join its rows to that row.

    `run` executes the subquery for a batch.
    """
    if any(len(values) != 1 for values in batch.variables.values()):
        batch.allow(frame.size if RUN in frame else frame.size * batch.runs)
        frame = frame.for_each_run(batch.runs)
    answers = _answers(node, frame, batch, run)
    if node.kind == "exists":
        return frame.adding({node.result: booleans(answers.counts[answers.asked] > 0)})
    if node.kind == "scalar":
        return frame.adding({node.result: _only_value(answers)})
    if node.kind == "in":
        operands = [batch.column(operand, frame) for operand in node.operands]
        return frame.adding({node.result: _is_among(operands, answers, batch)})
    sizes = frame.size, len(answers.runs)
    rows, answer_rows = matches([integers(answers.asked)], [integers(answers.runs)], sizes, batch)
    outputs = zip(node.outputs, answers.columns, strict=True)
    return frame.take(rows).adding({ref: column.take(answer_rows) for ref, column in outputs})


def _answers(node: p.Apply, frame: Frame, batch: Batch, run: Callable[[Batch], Frame]) -> _Answers:
    """Execute the subquery, with a run for each distinct set of the outer values it uses."""
    captured: dict[Expr, Vector] = {
        outer: batch.column(expr, frame) for outer, expr in node.captures
    }
    keys = [*captured.values(), *([frame[RUN]] if RUN in frame else [])]
    if keys:
        questions = group(keys, frame.size)
        distinct = frame.take(questions.firsts)
        variables = {outer: values.take(questions.firsts) for outer, values in captured.items()}
        variables |= {variable: batch.evaluate(variable, distinct) for variable in batch.variables}
        inner = replace(batch, runs=distinct.size, variables=variables)
        asked = questions.ids
    else:
        inner = replace(batch, runs=1)
        asked = np.zeros(frame.size, np.int64)
    result = run(inner)
    runs = result.runs
    if runs is None:  # the same answer for every question
        asked, runs = np.zeros(frame.size, np.int64), np.zeros(result.size, np.int64)
    counts = np.bincount(runs, minlength=max(inner.runs, 1))
    return _Answers([result[ref] for ref in node.outputs], runs, counts, asked)


def _only_value(answers: _Answers) -> Vector:
    """A scalar subquery's value for each outer row; NULL for no row, and an error for several."""
    if (answers.counts[answers.asked] > 1).any():
        raise CannotRun("a scalar subquery gave more than one row", "Add a LIMIT or aggregate.")
    row_of_run = np.full(len(answers.counts), -1)
    row_of_run[answers.runs] = np.arange(len(answers.runs))
    return answers.columns[0].take_or_null(row_of_run[answers.asked])


def _is_among(operands: Sequence[Vector], answers: _Answers, batch: Batch) -> Vector:
    """`operands IN (subquery)` for each outer row.

    As in SQL, it is NULL where nothing matches, but a NULL on either side leaves that open.
    """
    outputs, runs, counts, asked = answers
    keyed = [integers(runs), *outputs]
    firsts = group(keyed, len(runs)).firsts
    distinct = [column.take(firsts) for column in keyed]
    matched, _ = matches([integers(asked), *operands], distinct, (len(asked), len(firsts)), batch)
    found: Flags = np.zeros(len(asked), np.bool_)
    found[matched] = True
    if not any(column.null_flags().any() for column in (*operands, *outputs)):
        return booleans(found)
    if len(operands) > 1:
        raise unsupported("IN on several columns that hold NULLs")
    has_null = np.bincount(runs[outputs[0].null_flags()], minlength=len(counts)) > 0
    unknown = has_null[asked] | (operands[0].null_flags() & (counts[asked] > 0))
    return booleans(found, unknown & ~found)
