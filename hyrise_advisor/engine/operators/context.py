"""Evaluates expressions on frames, for a batch of runs at once.

A batch holds many runs of one query, each with its own parameters. A correlated subquery is a
batch too, with one run for each distinct set of outer values.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np

from hyrise_advisor.catalog import Kind
from hyrise_advisor.engine.errors import CannotRun, unsupported
from hyrise_advisor.engine.native import Ints
from hyrise_advisor.engine.operators.frame import Frame
from hyrise_advisor.engine.scalars.coercion import cast, concatenate
from hyrise_advisor.engine.scalars.functions import apply_function, function_named
from hyrise_advisor.engine.scalars.logic import truth
from hyrise_advisor.engine.tuning import DEFAULT_TUNING, Tuning
from hyrise_advisor.engine.vector import Vector, from_python
from hyrise_advisor.planner.expressions import Call, Expr, Literal, Outer, Param, Ref, walk


@lru_cache(maxsize=4096)
def _constant(literal: Literal) -> Vector:
    return from_python([literal.value])


@dataclass(frozen=True)
class Batch:
    runs: int = 1
    variables: Mapping[Expr, Vector] = field(default_factory=dict)  # a value for each run, or one
    most_rows: int = 2**31  # that a join may yield
    tuning: Tuning = DEFAULT_TUNING
    as_of: int | None = None
    pool: Executor | None = None  # for use outside of its own threads
    memo: dict[object, Any] = field(default_factory=dict, init=False)  # holds for every morsel

    def varies(self, exprs: Iterable[Expr]) -> bool:
        if self.runs == 1:
            return False
        found = (e for e in walk(*exprs) if isinstance(e, Param | Outer))
        return any(len(self._variable(variable)) != 1 for variable in found)

    def prepared(self, frame: Frame, exprs: Iterable[Expr]) -> Frame:
        """The frame, with rows for each run if `exprs` differ between runs."""
        if frame.runs is not None or not self.varies(exprs):
            return frame
        self.allow(frame.size * self.runs)
        return frame.for_each_run(self.runs)

    def allow(self, rows: int) -> None:
        if rows > self.most_rows:
            cause = f"an intermediate result of {rows:,} rows would not fit in memory"
            raise CannotRun(cause, "Check the join conditions.")

    def evaluate(self, expr: Expr, frame: Frame) -> Vector:
        """A vector as long as the frame, or a constant."""
        match expr:
            case Ref():
                return frame[expr]
            case Literal():
                return _constant(expr)
            case Param() | Outer():
                values = self._variable(expr)
                return values if len(values) == 1 or frame.runs is None else values.take(frame.runs)
            case Call("case"):
                return self._case(expr, frame)
            case Call():
                function_named(expr.op)
                if frame.memo and expr in frame.memo:
                    return frame.memo[expr]
                result = apply_function(expr.op, [self.evaluate(arg, frame) for arg in expr.args])
                if frame.memo is not None:
                    frame.memo[expr] = result
                return result
        raise unsupported("an aggregate or subquery in this place")

    def column(self, expr: Expr, frame: Frame) -> Vector:
        return self.evaluate(expr, frame).broadcast(frame.size)

    def passing(self, predicate: Expr, frame: Frame) -> Ints:
        return np.flatnonzero(truth(self.column(predicate, frame)).values)

    def count(self, expr: Expr) -> int:
        """The number in a LIMIT or OFFSET."""
        values = cast(self.evaluate(expr, Frame(1)), Kind.INTEGER)
        if values.nulls is not None or len(set(values.values.tolist())) > 1 or values.bounds[0] < 0:
            raise unsupported("a LIMIT or OFFSET that is NULL, negative or not constant")
        return values.bounds[0]

    def _variable(self, variable: Param | Outer) -> Vector:
        if variable not in self.variables:
            raise CannotRun("the query has a parameter without a value", "Write a literal there.")
        return self.variables[variable]

    def _case(self, expr: Call, frame: Frame) -> Vector:
        """A branch sees only its own rows, so that a guard can keep an error from it."""
        undecided = np.arange(frame.size)
        parts, places = [], np.empty(frame.size, np.int64)
        for test, result in zip(expr.args[:-1:2], expr.args[1::2], strict=True):
            holds = truth(self.column(test, frame)).values
            chosen = np.flatnonzero(holds)
            parts.append((undecided[chosen], self._branch(result, frame.take(chosen))))
            others = np.flatnonzero(~holds)
            frame, undecided = frame.take(others), undecided[others]
        parts.append((undecided, self._branch(expr.args[-1], frame)))
        start = 0
        for rows, values in parts:
            places[rows] = start if len(values) == 1 else np.arange(start, start + len(values))
            start += len(values)
        return concatenate([values for _, values in parts]).take(places)

    def _branch(self, expr: Expr, frame: Frame) -> Vector:
        try:
            return self.evaluate(expr, frame)
        except CannotRun:
            if frame.size:
                raise
            return from_python([None])  # a constant that fails, in a branch that no row takes
