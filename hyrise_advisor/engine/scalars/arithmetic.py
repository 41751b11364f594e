"""Arithmetic on numbers and dates. Integers and decimals are exact; an overflow is an error."""

from __future__ import annotations

import operator
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from hyrise_advisor.catalog import Kind
from hyrise_advisor.engine.errors import CannotRun, overflow, unsupported
from hyrise_advisor.engine.scalars.coercion import NUMERIC, alike, cast
from hyrise_advisor.engine.vector import LARGEST, SMALLEST, Vector, either_null, from_python

# Each operator for numpy arrays, and for Python integers, which cannot overflow.
_OPERATIONS: dict[str, tuple[Any, Callable[[Any, Any], Any]]] = {
    "+": (np.add, operator.add),
    "-": (np.subtract, operator.sub),
    "*": (np.multiply, operator.mul),
}
_NEAR_OVERFLOW = 2.0**62  # a result that is smaller as a float surely fits in 64 bits


def arithmetic(op: str, left: Vector, right: Vector) -> Vector:
    """`left op right` for `+`, `-` or `*`. Days can be added to a date, and dates subtracted."""
    kinds = (left.kind, right.kind)
    if op != "*" and kinds == (Kind.DATE, Kind.INTEGER):
        return _exact(op, left, right, Kind.DATE, 0)
    if op == "+" and kinds == (Kind.INTEGER, Kind.DATE):
        return _exact(op, left, right, Kind.DATE, 0)
    if op == "-" and kinds == (Kind.DATE, Kind.DATE):
        return _exact(op, left, right, Kind.INTEGER, 0)
    _require_numbers(op, left, right)
    if op != "*" or Kind.FLOAT in kinds:
        left, right = alike([left, right])
    if left.kind is Kind.FLOAT:
        on_arrays, _ = _OPERATIONS[op]
        with np.errstate(all="ignore"):
            values = on_arrays(left.values, right.values)
        return Vector(values, Kind.FLOAT, either_null(len(values), left.nulls, right.nulls))
    kind = Kind.DECIMAL if Kind.DECIMAL in kinds else Kind.INTEGER
    return _exact(op, left, right, kind, left.scale + right.scale if op == "*" else left.scale)


def _exact(op: str, left: Vector, right: Vector, kind: Kind, scale: int) -> Vector:
    """Apply `op` to the integers of both vectors, and raise an error on an overflow.

    The result is labelled with `kind` and with `scale`, its digits after the point. Nothing is
    rescaled here.
    """
    on_arrays, on_numbers = _OPERATIONS[op]
    values = on_arrays(left.values, right.values, dtype=np.int64)
    nulls = either_null(len(values), left.nulls, right.nulls)
    corners = [on_numbers(a, b) for a in left.bounds for b in right.bounds]
    if min(corners) > SMALLEST and max(corners) <= LARGEST:
        return Vector(values, kind, nulls, scale, None, (min(corners), max(corners)))
    # The bounds allow an overflow. Floats find the few rows that come close to one.
    close = np.abs(on_arrays(left.values, right.values, dtype=np.float64)) > _NEAR_OVERFLOW
    close = close if nulls is None else close & ~nulls
    a, b = (np.broadcast_to(v.values, close.shape)[close].astype(object) for v in (left, right))
    if any(not SMALLEST < result <= LARGEST for result in on_numbers(a, b)):
        raise overflow(f"'{op}'")
    return Vector(values, kind, nulls, scale)


def divide(op: str, left: Vector, right: Vector) -> Vector:
    """`left op right` for `/`, `//` or `%`. A divisor of zero is an error.

    `/` gives a float. So does `//`, except between integers, where it drops the fraction. `%` has
    the sign of the dividend.
    """
    _require_numbers(op, left, right)
    whole = left.kind is right.kind is Kind.INTEGER
    if op == "/" or (op == "//" and not whole):
        op, left, right = "/", cast(left, Kind.FLOAT), cast(right, Kind.FLOAT)
    left, right = alike([left, right])
    dividend, divisor = np.broadcast_arrays(left.values, right.values)
    nulls = either_null(len(dividend), left.nulls, right.nulls)
    divisor = divisor if nulls is None else np.where(nulls, 1, divisor)
    if not divisor.all():
        raise CannotRun("division by zero", "Guard the divisor with NULLIF(x, 0).")
    if op == "/":
        return Vector(dividend / divisor, Kind.FLOAT, nulls)
    rest = np.fmod(dividend, divisor)
    return left.holding(rest if op == "%" else (dividend - rest).astype(np.int64) // divisor, nulls)


def negate(vector: Vector) -> Vector:
    return arithmetic("*", vector, from_python([-1]))


def absolute(vector: Vector) -> Vector:
    negated = negate(vector)
    return negated.holding(np.maximum(vector.values, negated.values), vector.nulls)


def rounded(vector: Vector, digits: int = 0) -> Vector:
    """ROUND to `digits` digits after the point, with halves away from zero."""
    _require_numbers("round", vector)
    if digits < 0:
        raise unsupported("ROUND to tens")
    if vector.kind is Kind.FLOAT:
        scaled = vector.values * 10.0**digits
        values = np.trunc(scaled + np.copysign(0.5, scaled)) / 10.0**digits
        return replace(vector, values=values)
    return cast(vector, vector.kind, min(digits, vector.scale))


def ceiling(vector: Vector) -> Vector:
    return _to_whole(vector, up=True)


def floor(vector: Vector) -> Vector:
    return _to_whole(vector, up=False)


def _to_whole(vector: Vector, up: bool) -> Vector:
    """Round up or down to a whole number, of the same kind."""
    _require_numbers("ceil" if up else "floor", vector)
    if vector.kind is Kind.FLOAT:
        return replace(vector, values=(np.ceil if up else np.floor)(vector.values))
    values, unit = vector.values.astype(np.int64), 10**vector.scale
    return Vector(-(-values // unit) if up else values // unit, vector.kind, vector.nulls)


def _require_numbers(op: str, *vectors: Vector) -> None:
    """Refuse the operator `op` unless all its operands are numeric."""
    if any(vector.kind not in NUMERIC for vector in vectors):
        raise unsupported(f"'{op}' on {' and '.join(vector.kind.value for vector in vectors)}")
