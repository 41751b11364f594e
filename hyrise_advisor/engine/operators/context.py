"""Evaluates expressions on frames, for a batch of runs at once.

A run is one execution of a query, with its own values for the parameters. A batch does many runs
together, so that they share each call from Python. A correlated subquery is a batch too, with one
run for each distinct set of outer values.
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
def _literal_vector(literal: Literal) -> Vector:
    """A literal as a vector of length 1."""
    return from_python([literal.value])


@dataclass(frozen=True)
class Batch:
    """The runs that are executed together, and the settings that all their operators share."""

    runs: int = 1  # how many
    # Each parameter or outer value has a vector with a value for each run, or with one for all.
    variables: Mapping[Expr, Vector] = field(default_factory=dict)
    most_rows: int = 2**31  # the most rows that an intermediate result may have
    tuning: Tuning = DEFAULT_TUNING
    as_of: int | None = None  # the number of writes that reads see; None for all
    pool: Executor | None = None  # threads; work that runs on them must not wait for them
    memo: dict[object, Any] = field(default_factory=dict, init=False)  # results that morsels share

    def varies(self, exprs: Iterable[Expr]) -> bool:
        """Whether any expression uses a variable that has a value for each of several runs."""
        if self.runs == 1:
            return False
        found = (e for e in walk(*exprs) if isinstance(e, Param | Outer))
        return any(len(self._variable(variable)) != 1 for variable in found)

    def prepared(self, frame: Frame, exprs: Iterable[Expr]) -> Frame:
        """The frame, ready to evaluate `exprs` on.

        If they differ from run to run and the frame has no RUN column yet, its rows are repeated
        for each run. Otherwise it is unchanged.
        """
        if frame.runs is not None or not self.varies(exprs):
            return frame
        self.allow(frame.size * self.runs)
        return frame.for_each_run(self.runs)

    def allow(self, rows: int) -> None:
        """Raise CannotRun if an intermediate result of `rows` rows would exceed `most_rows`."""
        if rows > self.most_rows:
            cause = f"an intermediate result of {rows:,} rows would not fit in memory"
            raise CannotRun(cause, "Check the join conditions.")

    def evaluate(self, expr: Expr, frame: Frame) -> Vector:
        """An expression's value for each row of a `prepared` frame, or one value for all."""
        match expr:
            case Ref():
                return frame[expr]
            case Literal():
                return _literal_vector(expr)
            case Param() | Outer():
                values = self._variable(expr)
                return values if len(values) == 1 or frame.runs is None else values.take(frame.runs)
            case Call("case"):
                return self._case(expr, frame)
            case Call():
                function_named(expr.op)  # an unknown one is refused before its arguments
                if frame.memo and expr in frame.memo:
                    return frame.memo[expr]
                result = apply_function(expr.op, [self.evaluate(arg, frame) for arg in expr.args])
                if frame.memo is not None:
                    frame.memo[expr] = result
                return result
        raise unsupported("an aggregate or subquery in this place")

    def column(self, expr: Expr, frame: Frame) -> Vector:
        """As `evaluate`, but a constant is repeated for each row."""
        return self.evaluate(expr, frame).broadcast(frame.size)

    def passing(self, predicate: Expr, frame: Frame) -> Ints:
        """The indexes of the rows for which the predicate is true."""
        return np.flatnonzero(truth(self.column(predicate, frame)).values)

    def count(self, expr: Expr) -> int:
        """The value of the expression in a LIMIT or OFFSET, which must be the same in all runs."""
        values = cast(self.evaluate(expr, Frame(1)), Kind.INTEGER)
        if values.nulls is not None or len(set(values.values.tolist())) > 1 or values.bounds[0] < 0:
            raise unsupported("a LIMIT or OFFSET that is NULL, negative or not constant")
        return values.bounds[0]

    def _variable(self, variable: Param | Outer) -> Vector:
        """The values of a parameter or outer value: one for each run, or one for all."""
        if variable not in self.variables:
            raise CannotRun("the query has a parameter without a value", "Write a literal there.")
        return self.variables[variable]

    def _case(self, expr: Call, frame: Frame) -> Vector:
        """Evaluate CASE, whose arguments are pairs of a test and a result, and then the ELSE.

        A branch sees only its own rows, so that a test can guard it against an error.
        """
        undecided = np.arange(frame.size)
        places = np.empty(frame.size, np.int64)  # of each row's value, among those of all branches
        parts = []  # each branch's rows and values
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
        """Evaluate one result of a CASE on `frame`, the rows that chose it.

        A branch that no row chose must not fail the query, so its error gives NULL instead.
        """
        try:
            return self.evaluate(expr, frame)
        except CannotRun:
            if frame.size:
                raise
            return from_python([None])  # a constant that fails, in a branch that no row takes
