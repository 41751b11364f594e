"""The plan that the model prices and the engine runs. It is the same for every layout.

Rows travel as positions in their tables. Only TableFilter, Fetch, Insert and Update touch
table storage, and each of them is one access.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal as OneOf

from hyrise_advisor.planner.expressions import (
    ELEMENT,
    AggregateCall,
    Call,
    Expr,
    Outer,
    Ref,
    SortKey,
    SubqueryKind,
    is_call,
)


@dataclass(frozen=True, eq=False)
class Node:
    inputs: tuple[Node, ...]


@dataclass(frozen=True, eq=False)
class Values(Node):
    outputs: tuple[Ref, ...] = ()
    rows: tuple[tuple[Expr, ...], ...] = ((),)


@dataclass(frozen=True, eq=False)
class Bindings(Node):
    """One row for each distinct set of values that a correlated subquery is asked about."""


@dataclass(frozen=True, eq=False)
class Scan(Node):
    """The position of every row. Nothing is read yet."""

    source: str


@dataclass(frozen=True)
class Bound:
    value: Expr
    inclusive: bool


@dataclass(frozen=True, eq=False)
class Lookup(Node):
    """Positions from an index or the table's sort order, for each input row if there is an input.

    `equal` holds the wanted values of the first columns of `path`. The bounds, and `order`
    with `limit`, concern the column after those.
    """

    source: str
    path: tuple[str, ...]
    equal: tuple[tuple[Expr, ...], ...] = ()
    low: Bound | None = None
    high: Bound | None = None
    order: SortKey | None = None
    limit: Expr | None = None

    @property
    def conditions(self) -> list[Call]:
        """The predicates that the lookup answers, each with its column first."""
        columns = [Ref(self.source, name) for name in self.path]
        found = []
        for column, values in zip(columns, self.equal, strict=False):
            op = "in" if len(values) > 1 else "in_array" if is_call(values[0], ELEMENT) else "="
            found.append(Call(op, (column, *values)))
        for bound, op in ((self.low, ">"), (self.high, "<")):
            if bound:
                inclusive = "=" if bound.inclusive else ""
                found.append(Call(op + inclusive, (columns[len(self.equal)], bound.value)))
        return found


@dataclass(frozen=True, eq=False)
class TableFilter(Node):
    """Reads the predicate's columns from storage, and keeps the rows where it holds."""

    source: str
    predicate: Expr


@dataclass(frozen=True, eq=False)
class Fetch(Node):
    source: str
    columns: tuple[str, ...]
    purpose: str


@dataclass(frozen=True, eq=False)
class Filter(Node):
    predicate: Expr


@dataclass(frozen=True, eq=False)
class Join(Node):
    """An inner join on equal keys; without keys, a cross product."""

    left_keys: tuple[Expr, ...] = ()
    right_keys: tuple[Expr, ...] = ()


@dataclass(frozen=True, eq=False)
class Mark(Node):
    """Remembers the preserved side of an outer join."""

    name: str


@dataclass(frozen=True, eq=False)
class KeepUnmatched(Node):
    """Adds the marked rows that the join and its conditions lost, with NULLs beside them."""

    marks: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Apply(Node):
    """Runs the second input once for all distinct `captures` of the first input's rows."""

    kind: SubqueryKind
    captures: tuple[tuple[Outer, Expr], ...]
    operands: tuple[Expr, ...]  # the left side of an IN
    outputs: tuple[Ref, ...]  # of the subquery
    result: Ref


@dataclass(frozen=True, eq=False)
class Project(Node):
    outputs: tuple[tuple[Ref, Expr], ...]
    keep_input: bool = False


@dataclass(frozen=True, eq=False)
class Aggregate(Node):
    keys: tuple[tuple[Ref, Expr], ...]
    aggregates: tuple[tuple[Ref, AggregateCall], ...] = ()


@dataclass(frozen=True, eq=False)
class Sort(Node):
    """Orders by `keys`, if any, and then keeps `limit` rows after the first `offset`."""

    keys: tuple[SortKey, ...]
    limit: Expr | None = None
    offset: Expr | None = None


@dataclass(frozen=True, eq=False)
class SetOp(Node):
    op: OneOf["union", "intersect", "except"]
    distinct: bool
    columns: tuple[tuple[Ref, ...], ...]  # of each input
    outputs: tuple[Ref, ...]


@dataclass(frozen=True, eq=False)
class Insert(Node):
    source: str
    values: tuple[tuple[str, Expr], ...]


@dataclass(frozen=True, eq=False)
class Update(Node):
    """Appends a new version of each row, of which `values` holds every column."""

    source: str
    values: tuple[tuple[str, Expr], ...]


@dataclass(frozen=True, eq=False)
class Delete(Node):
    source: str


@dataclass(frozen=True, eq=False)
class Unsupported(Node):
    """The accesses below are planned, but the rows would need `feature` to be right."""

    feature: str


@dataclass(frozen=True, eq=False)
class Plan:
    """One statement. A write without RETURNING has no outputs."""

    root: Node
    outputs: tuple[Ref, ...]
    names: tuple[str, ...]
    tables: Mapping[str, str]  # source to table
    lineage: Mapping[Expr, Expr] = field(default_factory=dict)  # what a computed column holds


def nodes(root: Node) -> Iterator[Node]:
    """Every node, in the order in which they run."""
    for child in root.inputs:
        yield from nodes(child)
    yield root


def storage_nodes(root: Node) -> list[TableFilter | Fetch | Insert | Update]:
    return [node for node in nodes(root) if isinstance(node, TableFilter | Fetch | Insert | Update)]


def leading_filters(steps: Iterable[Node]) -> list[TableFilter]:
    """Of the steps after a scan, the chain of predicates that can prune it."""
    chain = []
    for node in steps:
        if not isinstance(node, TableFilter):
            break
        chain.append(node)
    return chain


def rewrite(root: Node, change: Callable[[Node], Node]) -> Node:
    return change(replace(root, inputs=tuple(rewrite(child, change) for child in root.inputs)))


def expressions(node: Node) -> Iterator[Expr]:
    """Every expression that the node itself holds."""
    pending: list[object] = [value for name, value in vars(node).items() if name != "inputs"]
    for value in pending:
        if isinstance(value, Expr):
            yield value
        elif isinstance(value, tuple):
            pending += value
        elif isinstance(value, Bound | SortKey):
            pending.append(value.value if isinstance(value, Bound) else value.expr)
