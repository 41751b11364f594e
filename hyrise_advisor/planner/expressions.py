"""Scalar expressions whose names are resolved, and functions to take them apart.

Expressions are immutable and compare by value, so they serve as keys of dictionaries. The logical
statement and the plan share them.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, NamedTuple
from typing import Literal as OneOf

from hyrise_advisor.catalog import Value

if TYPE_CHECKING:
    from hyrise_advisor.planner.logical import LogicalQuery


@dataclass(frozen=True, slots=True)
class Ref:
    """A column of a source, which is one use of a table or an intermediate result."""

    source: str
    name: str


@dataclass(frozen=True, slots=True)
class Literal:
    """A constant. None is NULL."""

    value: Value | None
    # Makes `==` tell literals apart, since Python holds 1, 1.0 and True equal and SQL does not.
    spelling: str = field(init=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "spelling", repr(self.value))


@dataclass(frozen=True, slots=True)
class Param:
    """A parameter of the query: a value that changes from one execution to the next."""

    name: str


@dataclass(frozen=True, slots=True)
class Outer:
    """A value that a correlated subquery takes from the query around it."""

    name: str


@dataclass(frozen=True, slots=True)
class Call:
    """An operator or a scalar function, named in lower case: "=", "and", "is_null", "upper"."""

    op: str
    args: tuple[Expr, ...] = ()


@dataclass(frozen=True, slots=True)
class AggregateCall:
    """An aggregate function, such as "sum". `count(*)` has no arguments."""

    op: str
    args: tuple[Expr, ...] = ()
    distinct: bool = False


SubqueryKind = OneOf["scalar", "exists", "in", "lateral"]


@dataclass(frozen=True, slots=True)
class Subquery:
    """A query inside an expression, or after LATERAL.

    `captures` are the values that the query takes from outside. `args` holds one expression of the
    enclosing query for each capture, in the same order, followed by the left side of an IN.
    """

    kind: SubqueryKind
    query: LogicalQuery
    captures: tuple[Outer, ...]
    args: tuple[Expr, ...]


Expr = Ref | Literal | Param | Outer | Call | AggregateCall | Subquery

# Each comparison, and the one that means the same with its sides swapped.
COMPARISONS = {"=": "=", "<>": "<>", "<": ">", "<=": ">=", ">": "<", ">=": "<="}
# The `op` of any window function. Only its inputs are kept, which is enough to price it.
WINDOW = "window function"
# The `op` that stands, in a Lookup, for all values of the array in `column = ANY(array)`.
ELEMENT = "each element of an array"


@dataclass(frozen=True, slots=True)
class SortKey:
    expr: Expr
    descending: bool = False
    nulls_first: bool = False


def walk(*roots: Expr) -> Iterator[Expr]:
    """Every part of the expressions, parents first. Of a subquery, it enters only `args`."""
    stack = list(reversed(roots))
    while stack:
        expr = stack.pop()
        yield expr
        if isinstance(expr, Call | AggregateCall | Subquery):
            stack.extend(reversed(expr.args))


def refs(*roots: Expr) -> tuple[Ref, ...]:
    """The columns that the expressions use, each once, in the order of their first use."""
    return tuple(dict.fromkeys(expr for expr in walk(*roots) if isinstance(expr, Ref)))


def contains(expr: Expr, *kinds: type) -> bool:
    """Whether the expression, or any part of it, is an instance of one of `kinds`.

    The body of a subquery is not searched.
    """
    return any(isinstance(node, kinds) for node in walk(expr))


def is_constant(expr: Expr) -> bool:
    """Whether the value is the same for all rows of one execution. A parameter is constant."""
    return not contains(expr, Ref, Outer, Subquery, AggregateCall)


def is_call(expr: Expr, *ops: str) -> bool:
    return isinstance(expr, Call) and expr.op in ops


def has_window(*roots: Expr) -> bool:
    return any(is_call(expr, WINDOW) for expr in walk(*roots))


def substitute(expr: Expr, replacement: Callable[[Expr], Expr | None]) -> Expr:
    """A copy of `expr` with some parts replaced.

    `replacement` is asked about each part, outermost first. It gives the part's replacement, which
    is not searched further, or None to keep the part and go on to its arguments. The body of a
    subquery is not entered.
    """
    if (replaced := replacement(expr)) is not None:
        return replaced
    if isinstance(expr, Call | AggregateCall | Subquery):
        return replace(expr, args=tuple(substitute(arg, replacement) for arg in expr.args))
    return expr


def terms(expr: Expr, op: str) -> list[Expr]:
    """Split `expr` at each `op`, which is "and" or "or". Any other expression is its one term."""
    if isinstance(expr, Call) and expr.op == op:
        return [term for arg in expr.args for term in terms(arg, op)]
    return [expr]


def combine(op: str, parts: Iterable[Expr]) -> Expr:
    """Join `parts` with "and" or "or". Without any, "and" is true and "or" is false."""
    args = tuple(parts)
    if not args:
        return Literal(op == "and")
    return args[0] if len(args) == 1 else Call(op, args)


class ColumnTest(NamedTuple):
    """A call on one bare column and constants, such as `a < 5` or `a IN (?, ?)`."""

    column: Ref
    op: str
    operands: tuple[Expr, ...]


def column_test(expr: Expr) -> ColumnTest | None:
    """Take `column op constants` apart, or give None for any other shape."""
    if not isinstance(expr, Call) or len(expr.args) < 2:
        return None
    column, *operands = expr.args
    if isinstance(column, Ref) and all(is_constant(operand) for operand in operands):
        return ColumnTest(column, expr.op, tuple(operands))
    return None
