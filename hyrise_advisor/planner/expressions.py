"""Scalar expressions whose names are resolved."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING
from typing import Literal as OneOf

from hyrise_advisor.catalog import Value

if TYPE_CHECKING:
    from hyrise_advisor.planner.logical import LogicalQuery


@dataclass(frozen=True, slots=True)
class Ref:
    """A column of a source: one use of a table, or an intermediate result."""

    source: str
    name: str


@dataclass(frozen=True, slots=True)
class Literal:
    value: Value | None
    # Python holds 1, 1.0 and True equal; SQL does not.
    spelling: str = field(init=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "spelling", repr(self.value))


@dataclass(frozen=True, slots=True)
class Param:
    """A value that changes from one run of the query to the next."""

    name: str


@dataclass(frozen=True, slots=True)
class Outer:
    """A value that a correlated subquery takes from the query around it."""

    name: str


@dataclass(frozen=True, slots=True)
class Call:
    op: str
    args: tuple[Expr, ...] = ()


@dataclass(frozen=True, slots=True)
class AggregateCall:
    op: str
    args: tuple[Expr, ...] = ()
    distinct: bool = False


SubqueryKind = OneOf["scalar", "exists", "in", "lateral"]


@dataclass(frozen=True, slots=True)
class Subquery:
    """`args` holds one expression for each of `captures`, then the left side of an IN."""

    kind: SubqueryKind
    query: LogicalQuery
    captures: tuple[Outer, ...]
    args: tuple[Expr, ...]


Expr = Ref | Literal | Param | Outer | Call | AggregateCall | Subquery

COMPARISONS = {"=": "=", "<>": "<>", "<": ">", "<=": ">=", ">": "<", ">=": "<="}  # to mirrored
WINDOW = "window function"
ELEMENT = "each element of an array"


@dataclass(frozen=True, slots=True)
class SortKey:
    expr: Expr
    descending: bool = False
    nulls_first: bool = False


def walk(*roots: Expr) -> Iterator[Expr]:
    """Every node, parents first and left to right. A subquery's own text is not entered."""
    stack = list(reversed(roots))
    while stack:
        expr = stack.pop()
        yield expr
        if isinstance(expr, Call | AggregateCall | Subquery):
            stack.extend(reversed(expr.args))


def refs(*roots: Expr) -> tuple[Ref, ...]:
    return tuple(dict.fromkeys(expr for expr in walk(*roots) if isinstance(expr, Ref)))


def contains(expr: Expr, *kinds: type) -> bool:
    return any(isinstance(node, kinds) for node in walk(expr))


def is_constant(expr: Expr) -> bool:
    """Whether the value is the same for every row of one run."""
    return not contains(expr, Ref, Outer, Subquery, AggregateCall)


def is_call(expr: Expr, *ops: str) -> bool:
    return isinstance(expr, Call) and expr.op in ops


def has_window(*roots: Expr) -> bool:
    return any(is_call(expr, WINDOW) for expr in walk(*roots))


def substitute(expr: Expr, replacement: Callable[[Expr], Expr | None]) -> Expr:
    """Replace the outermost nodes for which `replacement` gives an answer."""
    if (replaced := replacement(expr)) is not None:
        return replaced
    if isinstance(expr, Call | AggregateCall | Subquery):
        return replace(expr, args=tuple(substitute(arg, replacement) for arg in expr.args))
    return expr


def terms(expr: Expr, op: str) -> list[Expr]:
    """The operands of an `and` or `or`, flattened."""
    if isinstance(expr, Call) and expr.op == op:
        return [term for arg in expr.args for term in terms(arg, op)]
    return [expr]


def combine(op: str, parts: Iterable[Expr]) -> Expr:
    args = tuple(parts)
    if not args:
        return Literal(op == "and")
    return args[0] if len(args) == 1 else Call(op, args)


def column_test(expr: Expr) -> tuple[Ref, str, tuple[Expr, ...]] | None:
    """Take `column op constants` apart, or give None for any other shape."""
    if not isinstance(expr, Call) or len(expr.args) < 2:
        return None
    column, *operands = expr.args
    if isinstance(column, Ref) and all(is_constant(operand) for operand in operands):
        return column, expr.op, tuple(operands)
    return None
