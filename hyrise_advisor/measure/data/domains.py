"""The distinct values of a generated column, in order, the workload's literals among them."""

from __future__ import annotations

import contextlib
import math
import re
from collections.abc import Iterator, Sequence

import numpy as np

from hyrise_advisor.catalog import Column, Kind
from hyrise_advisor.engine import Batch, CannotRun, Vector, from_python
from hyrise_advisor.engine.dictionary import Dictionary
from hyrise_advisor.engine.native import Array, Ints
from hyrise_advisor.engine.operators.frame import Frame
from hyrise_advisor.engine.scalars.coercion import as_column, cast
from hyrise_advisor.engine.vector import MICROSECONDS_A_DAY
from hyrise_advisor.planner.demands import Demand
from hyrise_advisor.planner.expressions import Param, column_test, contains, walk

_FIRST_DAY = 18_262  # 2020-01-01
_DEFAULT_RANGES: dict[Kind, tuple[float, float]] = {  # the lowest number and the least span
    Kind.BOOLEAN: (0, 1),
    Kind.INTEGER: (1, 0),
    Kind.DECIMAL: (1, 999),
    Kind.FLOAT: (0, 1000),
    Kind.DATE: (_FIRST_DAY, 1000),
    Kind.TIME: (0, MICROSECONDS_A_DAY - 1),
    Kind.TIMESTAMP: (_FIRST_DAY * MICROSECONDS_A_DAY, 1000 * MICROSECONDS_A_DAY),
}
_EQUALITIES = ("=", "in", "same", "<>")
_MOST_PLANTED = 200_000
_LETTERS = 26


def literals(column: Column, demand: Demand) -> Iterator[tuple[str, Vector]]:
    """Each constant that the demand compares the column with, in the column's type."""
    for expr in walk(demand.predicate):
        test = column_test(expr)
        for operand in test[2][: None if test[1] == "in" else 1] if test else ():
            with contextlib.suppress(CannotRun):
                if test and not contains(operand, Param):
                    value = as_column(Batch().evaluate(operand, Frame(1)), column)
                    if value.nulls is None:
                        yield test[1], value


def spread(count: int, size: int) -> Ints:
    """`count` of the numbers below `size`, evenly apart, the first and the last among them."""
    steps, gaps = np.arange(count, dtype=np.int64), max(count - 1, 1)
    whole, rest = divmod(size - 1, gaps)
    return steps * whole + steps * rest // gaps


def planted(values: Array, wanted: Array) -> Array:
    """Sorted `values` in which each of `wanted` has taken the place of a neighbour."""
    missing = np.setdiff1d(wanted, values) if len(wanted) else wanted
    if not len(missing):
        return values
    spare = np.flatnonzero(~np.isin(values, wanted))
    spare = spare[1:-1] if len(spare) >= len(missing) + 2 else spare
    given_up = spare[spread(min(len(missing), len(spare)), len(spare))]
    return np.sort(np.concatenate((np.delete(values, given_up), missing)))


def own_domain(column: Column, declared: Column, count: int, demands: Sequence[Demand]) -> Vector:
    """`declared` says which literals lie outside the range that the user gave."""
    if column.type.kind is Kind.TEXT:
        return _texts(column, count, demands)
    tested = [(op, v.values[0].item()) for demand in demands for op, v in literals(column, demand)]
    low, high = _range(column, count, [number for _, number in tested])
    values: Array
    if column.type.kind is Kind.FLOAT:
        values = np.linspace(low, high, count)
    else:
        size = min(int(high) - int(low) + 1, 2**62)
        values = int(low) + spread(min(count, size), size)
    wanted = [
        number
        for op, number in tested
        if op in _EQUALITIES
        and (declared.minimum is None or number >= low)
        and (declared.maximum is None or number <= high)
    ]
    values = planted(values, np.array(wanted, values.dtype))
    if column.type.kind is Kind.FLOAT and column.width < 8:
        values = np.unique(values.astype(np.float32)).astype(np.float64)
    if column.type.kind is Kind.BOOLEAN:
        values = values.astype(np.bool_)
    return Vector(values, column.type.kind, scale=column.type.scale)


def _range(column: Column, count: int, tested: list[float]) -> tuple[float, float]:
    low, high = (
        None if bound is None else as_column(from_python([bound]), column).values[0].item()
        for bound in (column.minimum, column.maximum)
    )
    start, span = _DEFAULT_RANGES[column.type.kind]
    span = max(span, count - 1)
    if column.type.kind in (Kind.BOOLEAN, Kind.TIME):
        tested = []
    if tested:  # values on both sides of every literal
        margin = span // 2 + 1
        start = max(min(tested) - margin, 0 if min(tested) > 0 else -math.inf)
        span = max(span, max(tested) + margin - start)
    if low is None:
        low = start if high is None else min(start, high - count + 1)
    return low, max(low + count - 1, start + span) if high is None else high


def _texts(column: Column, count: int, demands: Sequence[Demand]) -> Vector:
    wanted = {bound for bound in (column.minimum, column.maximum) if isinstance(bound, str)}
    for demand in demands:
        for op, value in literals(column, demand):
            text = str(cast(value, Kind.TEXT).to_python()[0])
            if op in ("like", "ilike"):
                wanted.update(_matching(text, min(math.ceil(demand.share * count), count // 2)))
            elif op in _EQUALITIES:
                wanted.add(text)
    prefix = column.minimum if isinstance(column.minimum, str) else ""
    declared = re.search(r"\((\d+)\)", column.type.name)
    length = min(int(declared.group(1)) if declared else 6, 6)
    dictionary = _words(max(1, count - len(wanted)), length, prefix).including(wanted)[0]
    return Vector(np.arange(len(dictionary)), Kind.TEXT, dictionary=dictionary)


def _matching(pattern: str, count: int) -> Iterator[str]:
    head, wildcard, tail = pattern.replace("_", "x").partition("%")
    for number in range(max(1, min(count, _MOST_PLANTED)) if wildcard else 1):
        yield head + (str(number) if wildcard else "") + tail.replace("%", "")


def _words(count: int, length: int, prefix: str) -> Dictionary:
    while _LETTERS**length < count:
        length += 1
    head = np.frombuffer(prefix.encode(), np.uint8)
    letters = np.empty((count, len(head) + length), np.uint8)
    letters[:, : len(head)] = head
    numbers = spread(count, _LETTERS**length)
    for place in range(1, length + 1):
        numbers, digit = np.divmod(numbers, _LETTERS)
        letters[:, -place] = digit + ord("a")
    return Dictionary(letters.reshape(-1), np.arange(count + 1) * letters.shape[1])
