"""Makes up the domain of a generated column: its distinct values, in ascending order.

The values are spread evenly over the column's range. The workload's literals are then planted
among them, since a predicate that matches nothing would make its query look free.
"""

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
from hyrise_advisor.engine.vector import MICROSECONDS_PER_DAY
from hyrise_advisor.planner.demands import Demand
from hyrise_advisor.planner.expressions import Param, column_test, contains, walk

_FIRST_DAY = 18_262  # 2020-01-01, in days since 1970
# For a column without a declared range: its lowest value, and the least distance from there to its
# highest, as stored numbers.
_DEFAULT_RANGES: dict[Kind, tuple[float, float]] = {
    Kind.BOOLEAN: (0, 1),
    Kind.INTEGER: (1, 0),
    Kind.DECIMAL: (1, 999),
    Kind.FLOAT: (0, 1000),
    Kind.DATE: (_FIRST_DAY, 1000),
    Kind.TIME: (0, MICROSECONDS_PER_DAY - 1),
    Kind.TIMESTAMP: (_FIRST_DAY * MICROSECONDS_PER_DAY, 1000 * MICROSECONDS_PER_DAY),
}
_EQUALITIES = ("=", "in", "same", "<>")  # the operators whose literals are planted
_MOST_TEXTS_PER_PATTERN = 200_000  # that are planted to match one LIKE
_WORD_LENGTH = 6  # of a generated text, unless its type is shorter or more words are needed
_LETTERS = 26
MOST_POSITIONS = 2**62  # a count that leaves room for sums in 64 bits


def literals(column: Column, demand: Demand) -> Iterator[tuple[str, Vector]]:
    """Each operator and constant that the demand's predicate tests the column with.

    A constant is a vector of one value, in the column's type. NULLs, parameters and constants that
    the engine cannot evaluate are left out.
    """
    for test in filter(None, map(column_test, walk(demand.predicate))):
        _, op, operands = test
        for operand in operands if op == "in" else operands[:1]:
            if contains(operand, Param):
                continue
            with contextlib.suppress(CannotRun):
                value = as_column(Batch().evaluate(operand, Frame(1)), column)
                if value.nulls is None:
                    yield op, value


def spread(count: int, size: int) -> Ints:
    """`count` evenly spaced integers from 0 to `size - 1`. Some repeat if `count` exceeds `size`.

    >>> spread(4, 10).tolist()
    [0, 3, 6, 9]
    """
    steps, gaps = np.arange(count, dtype=np.int64), max(count - 1, 1)
    whole, rest = divmod(size - 1, gaps)  # in two parts, since `steps * size` may overflow
    return steps * whole + steps * rest // gaps


def planted(values: Array, wanted: Array) -> Array:
    """A sorted array like `values` that holds all of `wanted`.

    For each value that is added, one that is not wanted is dropped, so that the length stays the
    same if it can. The lowest and the highest are spared if there are enough others.

    >>> planted(np.array([10, 20, 30, 40]), np.array([30, 35])).tolist()
    [10, 30, 35, 40]
    """
    missing = np.setdiff1d(wanted, values) if len(wanted) else wanted
    if not len(missing):
        return values
    droppable = np.flatnonzero(~np.isin(values, wanted))
    if len(droppable) >= len(missing) + 2:
        droppable = droppable[1:-1]
    dropped = droppable[spread(min(len(missing), len(droppable)), len(droppable))]
    return np.sort(np.concatenate((np.delete(values, dropped), missing)))


def own_domain(column: Column, declared: Column, count: int, demands: Sequence[Demand]) -> Vector:
    """About `count` distinct values for a column that takes none from a referenced column.

    The literals that the `demands` test for equality are planted among them. `column` has the
    scaled statistics, and `declared` is the column as the user wrote it. A number is not planted
    outside a range that the user declared, but is outside one that was only inferred.
    """
    kind = column.type.kind
    if kind is Kind.TEXT:
        return _text_domain(column, count, demands)
    tests = [(op, v.values[0].item()) for demand in demands for op, v in literals(column, demand)]
    low, high = _value_range(column, count, [number for _, number in tests])
    values: Array
    if kind is Kind.FLOAT:
        values = np.linspace(low, high, count)
    else:
        size = min(int(high) - int(low) + 1, MOST_POSITIONS)
        values = int(low) + spread(min(count, size), size)
    wanted = [
        number
        for op, number in tests
        if op in _EQUALITIES
        and (declared.minimum is None or number >= low)
        and (declared.maximum is None or number <= high)
    ]
    values = planted(values, np.array(wanted, values.dtype))
    if kind is Kind.FLOAT and column.width < 8:  # only values that single precision can hold
        values = np.unique(values.astype(np.float32)).astype(np.float64)
    if kind is Kind.BOOLEAN:
        values = values.astype(np.bool_)
    return Vector(values, kind, scale=column.type.scale)


def _value_range(column: Column, count: int, compared: list[float]) -> tuple[float, float]:
    """The lowest and the highest value to generate, as stored numbers (a date as its day number).

    The column's own minimum and maximum are used if it has them. A missing one is chosen to leave
    room for `count` values, and for values on both sides of each of the `compared` literals.
    """
    low, high = (
        None if bound is None else as_column(from_python([bound]), column).values[0].item()
        for bound in (column.minimum, column.maximum)
    )
    start, span = _DEFAULT_RANGES[column.type.kind]
    span = max(span, count - 1)
    # The default range of a boolean or a time of day already covers all that there is.
    if compared and column.type.kind not in (Kind.BOOLEAN, Kind.TIME):
        margin = span // 2 + 1
        start = min(compared) - margin
        if min(compared) > 0:  # nothing suggests negative values
            start = max(start, 0)
        span = max(span, max(compared) + margin - start)
    if low is None:
        low = start if high is None else min(start, high - count + 1)
    if high is None:
        high = max(low + count - 1, start + span)
    return low, high


def _text_domain(column: Column, count: int, demands: Sequence[Demand]) -> Vector:
    """About `count` texts: the column's bounds, those that the demands ask for, and fillers."""
    wanted = {bound for bound in (column.minimum, column.maximum) if isinstance(bound, str)}
    for demand in demands:
        for op, value in literals(column, demand):
            text = str(cast(value, Kind.TEXT).to_python()[0])
            if op in ("like", "ilike"):
                matches = min(math.ceil(demand.share * count), count // 2)
                wanted.update(_texts_matching(text, matches))
            elif op in _EQUALITIES:
                wanted.add(text)
    prefix = column.minimum if isinstance(column.minimum, str) else ""  # so none sorts below it
    length = _WORD_LENGTH
    if declared_length := re.search(r"\((\d+)\)", column.type.name):
        length = min(length, int(declared_length.group(1)))
    dictionary = _filler_words(max(1, count - len(wanted)), length, prefix).including(wanted)[0]
    return Vector(np.arange(len(dictionary)), Kind.TEXT, dictionary=dictionary)


def _texts_matching(pattern: str, count: int) -> list[str]:
    """Up to `count` different texts that match a LIKE pattern, and at least one.

    >>> _texts_matching("M_%n%", 2)
    ['Mx0n', 'Mx1n']
    """
    head, wildcard, tail = pattern.replace("_", "x").partition("%")
    if not wildcard:
        return [head]
    tail = tail.replace("%", "")
    return [
        f"{head}{number}{tail}" for number in range(max(1, min(count, _MOST_TEXTS_PER_PATTERN)))
    ]


def _filler_words(count: int, length: int, prefix: str) -> Dictionary:
    """`count` sorted words, spread evenly over the alphabet.

    Each is `prefix` and then `length` lowercase letters, or more if these make too few words.
    """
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
