"""Builds calls in a normal form, with arithmetic on literals already done."""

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
_READERS: dict[Kind, Callable[[str], Value]] = {
    Kind.BOOLEAN: lambda text: _TRUTH[text.lower()],
    Kind.INTEGER: int,
    Kind.DECIMAL: Decimal,
    Kind.FLOAT: float,
    Kind.DATE: lambda text: datetime.datetime.fromisoformat(_padded(text)).date(),
    Kind.TIME: datetime.time.fromisoformat,
    Kind.TIMESTAMP: lambda text: datetime.datetime.fromisoformat(_padded(text)),
}


def _padded(text: str) -> str:
    """SQL takes 2002-4-1; ISO 8601 wants 2002-04-01."""
    day, space, rest = text.partition(" ")
    return "-".join(part.zfill(2) for part in day.split("-")) + space + rest


def read_as(text: str, kind: Kind) -> Value | None:
    """The value that a quoted literal stands for beside a column of `kind`, if any."""
    try:
        return text if kind is Kind.TEXT else _READERS[kind](text.strip())
    except (ValueError, KeyError, InvalidOperation):
        return None


def call(op: str, *args: Expr) -> Expr:
    """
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
        return _factored([term for arg in args for term in terms(arg, "or")])
    values = [arg.value for arg in args if isinstance(arg, Literal)]
    if len(values) == len(args):
        try:
            if (value := _folded(op, values)) is not None:
                return Literal(value)
        except (OverflowError, ValueError):
            pass  # the engine reports it, if the expression is ever evaluated
    return Call(op, args)


def _factored(branches: list[Expr]) -> Expr:
    """Pull out what every branch demands, so that it can serve as a join key or a lookup."""
    parts = [terms(branch, "and") for branch in branches]
    common = [term for term in parts[0] if all(term in other for other in parts[1:])]
    rests = [[term for term in part if term not in common] for part in parts]
    if not all(rests):
        return combine("and", common)
    return combine("and", [*common, _either([combine("and", rest) for rest in rests])])


def _either(branches: list[Expr]) -> Expr:
    """`a = 1 or a = 2` becomes `a in (1, 2)`, which an index can serve."""
    tests = [b.args for b in branches if isinstance(b, Call) and b.op == "="]
    same_column = len(tests) == len(branches) and len({left for left, _ in tests}) == 1
    if same_column and isinstance(tests[0][0], Ref):
        return Call("in", (tests[0][0], *(right for _, right in tests)))
    return combine("or", branches)


def _folded(op: str, values: list[Any]) -> Value | None:
    numeric = all(type(value) in (int, Decimal) for value in values)
    if op in _ARITHMETIC and numeric:
        result: Value = _ARITHMETIC[op](*values)
        return result
    match op, values:
        case "negate", [int() | Decimal() | float() as number]:
            return -number
        case "cast", [str() as text, str() as name] if target := parse_type(name):
            return None if target.kind is Kind.DECIMAL else read_as(text, target.kind)
        case "+" | "-", [datetime.date() as day, int() as days]:
            return day + datetime.timedelta(days=days if op == "+" else -days)
        case "add_days", [datetime.date() as day, int() as days]:
            return day + datetime.timedelta(days=days)
        case "add_months", [datetime.date() as day, int() as months]:
            return _months_later(day, months)
    return None


def _months_later(day: Day, months: int) -> Day:
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    last = calendar.monthrange(year, month + 1)[1]
    return day.replace(year=year, month=month + 1, day=min(day.day, last))
