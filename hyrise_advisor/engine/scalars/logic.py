"""Comparisons and three-valued logic."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from typing import Any

import numpy as np

from hyrise_advisor.catalog import Kind
from hyrise_advisor.engine.scalars.coercion import EXACT, alike, cast, comparable
from hyrise_advisor.engine.vector import LARGEST, SMALLEST, Vector, booleans, either_null
from hyrise_advisor.planner.expressions import COMPARISONS

_UFUNCS: dict[str, Any] = {
    "=": np.equal,
    "<>": np.not_equal,
    "<": np.less,
    "<=": np.less_equal,
    ">": np.greater,
    ">=": np.greater_equal,
}
_LARGEST_FLAG_TABLE = 2**20  # strings of a dictionary, up to which IN uses a flag for each


def interval(op: str, column: Vector, constant: Vector) -> tuple[int, int] | None:
    """The least and the greatest of a column's numbers for which `column op constant` holds.

    Only the kind, scale and dictionary of `column` matter, and not its values. If no number passes,
    the first is the greater. The result is None if the test cannot be put as one interval of
    integers, as with `<>`, floats, or a `constant` that has several values.
    """
    if op not in COMPARISONS or op == "<>" or len(constant) != 1:
        return None
    if constant.all_null:
        return 0, -1
    number = constant.values[0].item()
    # `below` and `above` are the nearest numbers of the column; equal if it can hold the constant.
    if column.kind is constant.kind is Kind.TEXT:
        above, known = column.text.rank(constant.text[number])
        below = above if known else above - 1
    elif column.kind is constant.kind is not Kind.FLOAT or {column.kind, constant.kind} <= {*EXACT}:
        below, rest = divmod(number * 10**column.scale, 10**constant.scale)
        above = below + bool(rest)
    else:
        return None
    return {
        "=": (above, below),
        "<": (SMALLEST, above - 1),
        "<=": (SMALLEST, below),
        ">": (below + 1, LARGEST),
        ">=": (above, LARGEST),
    }[op]


def compare(op: str, left: Vector, right: Vector) -> Vector:
    """`left op right`, for one of SQL's six comparisons. It is NULL where either side is."""
    if len(left) == 1 and len(right) != 1:
        return compare(COMPARISONS[op], right, left)
    if op == "<>":
        return negation(compare("=", left, right))
    if left.kind is not Kind.BOOLEAN and (bounds := interval(op, left, right)):
        low, high = bounds
        if low == high:
            values = left.values == low
        elif low == SMALLEST:
            values = left.values <= high
        else:
            values = left.values >= low if high == LARGEST else np.zeros(len(left), np.bool_)
    else:
        left, right = comparable([left, right])
        values = _UFUNCS[op](left.values, right.values)
    return booleans(values, either_null(len(values), left.nulls, right.nulls))


def same(left: Vector, right: Vector) -> Vector:
    """IS NOT DISTINCT FROM: equality under which NULL equals NULL."""
    return booleans(compare("=", left, right).values | (left.null_flags() & right.null_flags()))


def member(value: Vector, *choices: Vector) -> Vector:
    """`value IN (choices)`."""
    intervals = [interval("=", value, choice) for choice in choices]
    small = value.kind is Kind.TEXT and len(value.text) <= _LARGEST_FLAG_TABLE
    if not small or None in intervals or any(choice.nulls is not None for choice in choices):
        return disjunction([compare("=", value, choice) for choice in choices])
    flags = np.zeros(len(value.text), np.bool_)
    flags[[found[0] for found in intervals if found and found[0] == found[1]]] = True
    return booleans(flags.take(value.values), value.nulls)


def truth(vector: Vector) -> Vector:
    """A vector cast to booleans, whose `values` are False where it is false or NULL."""
    vector = cast(vector, Kind.BOOLEAN)
    return booleans(vector.values, vector.nulls)


def negation(vector: Vector) -> Vector:
    return booleans(~cast(vector, Kind.BOOLEAN).values, vector.nulls)


def disjunction(vectors: Sequence[Vector]) -> Vector:
    """OR: true where any is true, and else NULL where any is NULL."""
    holds = reduce(np.logical_or, (truth(vector).values for vector in vectors))
    unknown = either_null(len(holds), *(vector.nulls for vector in vectors))
    return booleans(holds, None if unknown is None else unknown & ~holds)


def conjunction(vectors: Sequence[Vector]) -> Vector:
    """AND: false where any is false, and else NULL where any is NULL."""
    if all(vector.nulls is None for vector in vectors):
        return booleans(reduce(np.logical_and, (truth(vector).values for vector in vectors)))
    return negation(disjunction([negation(vector) for vector in vectors]))


def choose(condition: Any, if_true: Vector, if_false: Vector) -> Vector:
    """The value of `if_true` in rows where the array `condition` is set, else of `if_false`."""
    a, b = comparable([if_true, if_false])
    values = np.where(condition, a.values, b.values)
    if a.nulls is None and b.nulls is None:
        return a.holding(values, None)
    nulls = np.where(condition, a.null_flags(), b.null_flags())
    return a.holding(values, either_null(len(values), nulls))


def coalesce(*vectors: Vector) -> Vector:
    return reduce(lambda first, other: choose(first.null_flags(), other, first), vectors)


def null_if(value: Vector, other: Vector) -> Vector:
    equal = compare("=", value, other).values
    value = value.broadcast(len(equal))
    return value.holding(value.values, either_null(len(equal), value.nulls, equal))


def extreme(op: str, *vectors: Vector) -> Vector:
    """GREATEST if `op` is `>=`, and LEAST if it is `<=`. Both pass over NULLs."""
    return reduce(
        lambda a, b: choose(compare(op, a, b).values | b.null_flags(), a, b), alike(vectors)
    )
