"""Builds calls in a normal form, so that later stages have fewer shapes to recognise.

A comparison has its column on the left, AND and OR are flat, and exact arithmetic on literals is
done already ("folded"). Division and floats are left to the engine. Terms that all sides of an OR
share are taken out of it, and an OR of equalities on one column becomes IN.
"""

from __future__ import annotations

import calendar
import datetime
import operator
from collections.abc import Callable
from decimal import Decimal, InvalidOperation
from typing import Any, TypeVar

from hyrise_advisor.catalog import Kind, Value, parse_type
from hyrise_advisor.planner.expressions import (
    COMPARISONS,
    Call,
    Expr,
    Literal,
    Ref,
    combine,
    terms,
)

Day = TypeVar("Day", bound=datetime.date)

_ARITHMETIC: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
}
_TRUTH = {"t": True, "true": True, "1": True, "f": False, "false": False, "0": False}
_READER_OF_KIND: dict[Kind, Callable[[str], Value]] = {
    Kind.BOOLEAN: lambda text: _TRUTH[text.lower()],
    Kind.INTEGER: int,
    Kind.DECIMAL: Decimal,
    Kind.FLOAT: float,
    Kind.DATE: lambda text: datetime.datetime.fromisoformat(_zero_padded(text)).date(),
    Kind.TIME: datetime.time.fromisoformat,
    Kind.TIMESTAMP: lambda text: datetime.datetime.fromisoformat(_zero_padded(text)),
}


def _zero_padded(text: str) -> str:
    """Pad the parts of a date with zeros: SQL takes 2002-4-1, but ISO 8601 wants 2002-04-01."""
    day, space, rest = text.partition(" ")
    return "-".join(part.zfill(2) for part in day.split("-")) + space + rest


def read_as(text: str, kind: Kind) -> Value | None:
    """Parse a quoted literal's text as a value of the type `kind`, or give None if it is none."""
    try:
        return text if kind is Kind.TEXT else _READER_OF_KIND[kind](text.strip())
    except (ValueError, KeyError, InvalidOperation):
        return None


def call(op: str, *args: Expr) -> Expr:
    """The call of `op` on `args` in normal form, which may be a literal.

    >>> call("+", Literal(1), Literal(10))
    Literal(value=11)
    >>> call("<", Literal(3), Ref("t", "a")).op
    '>'
    """
    if op in COMPARISONS and isinstance(args[1], Ref) and not isinstance(args[0], Ref):
        return Call(COMPARISONS[op], (args[1], args[0]))
    if op == "and":
        return combine("and", (term for arg in args for term in terms(arg, "and")))
    if op == "or":
        return _factored_or([term for arg in args for term in terms(arg, "or")])
    values = [arg.value for arg in args if isinstance(arg, Literal)]
    if len(values) == len(args):
        try:
            if (value := _folded(op, values)) is not None:
                return Literal(value)
        except (OverflowError, ValueError):
            pass  # the engine reports it, if the expression is ever evaluated
    return Call(op, args)


def _factored_or(branches: list[Expr]) -> Expr:
    """The OR of `branches`, with the conjuncts that all of them share pulled out.

    `(a AND b) OR (a AND c)` becomes `a AND (b OR c)`, where `a` can serve as a join key or a
    lookup.
    """
    parts = [terms(branch, "and") for branch in branches]
    common = [term for term in parts[0] if all(term in other for other in parts[1:])]
    rests = [[term for term in part if term not in common] for part in parts]
    if not all(rests):  # `a OR (a AND b)` is `a`
        return combine("and", common)
    return combine("and", [*common, _or_as_in_list([combine("and", rest) for rest in rests])])


def _or_as_in_list(branches: list[Expr]) -> Expr:
    """The OR of `branches`, but `a = 1 OR a = 2` as `a IN (1, 2)`, which an index can serve."""
    equalities = [each.args for each in branches if isinstance(each, Call) and each.op == "="]
    left_sides = {left for left, _ in equalities}
    if len(equalities) == len(branches) and len(left_sides) == 1:
        (column,) = left_sides
        if isinstance(column, Ref):
            return Call("in", (column, *(right for _, right in equalities)))
    return combine("or", branches)


def _folded(op: str, values: list[Any]) -> Value | None:
    """The result of `op` on literal values, or None if it is not worked out while planning."""
    numeric = all(type(value) in (int, Decimal) for value in values)
    if op in _ARITHMETIC and numeric:
        result: Value = _ARITHMETIC[op](*values)
        return result
    match op, values:
        case "negate", [int() | Decimal() | float() as number]:
            return -number
        case "cast", [str() as text, str() as name] if target := parse_type(name):
            # A cast to a decimal rounds to the type's digits, which is left to the engine.
            return None if target.kind is Kind.DECIMAL else read_as(text, target.kind)
        case "+" | "-", [datetime.date() as day, int() as days]:
            return day + datetime.timedelta(days=days if op == "+" else -days)
        case "add_days", [datetime.date() as day, int() as days]:
            return day + datetime.timedelta(days=days)
        case "add_months", [datetime.date() as day, int() as months]:
            return _months_later(day, months)
    return None


def _months_later(day: Day, months: int) -> Day:
    """Add a number of months to a date. A day that the new month lacks becomes its last day."""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    last = calendar.monthrange(year, month + 1)[1]
    return day.replace(year=year, month=month + 1, day=min(day.day, last))
