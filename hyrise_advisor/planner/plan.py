"""The plan that the model prices and the engine runs. It is the same for every layout.

A plan is a tree of operators ("nodes"). Rows travel as positions in their tables, and a column is
read only when an operator needs it. Only TableFilter, Fetch, Insert and Update touch table storage,
and each of them is one access. The names of the classes and fields here are also those of saved
plans (`plan_json.py`), so they must stay.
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
    """An operator on the rows of its `inputs`. Nodes compare by identity."""

    inputs: tuple[Node, ...]


@dataclass(frozen=True, eq=False)
class Values(Node):
    """Rows that are written out. The default, one row of no columns, stands for a missing FROM."""

    outputs: tuple[Ref, ...] = ()
    rows: tuple[tuple[Expr, ...], ...] = ((),)


@dataclass(frozen=True, eq=False)
class Bindings(Node):
    """Starts a correlated subquery: one row for each distinct set of outer values.

    Such a set is called a binding. The subquery joins with these rows, and so runs only once.
    """


@dataclass(frozen=True, eq=False)
class Scan(Node):
    """Gives the position of every row of a table. It reads no column."""

    source: str


@dataclass(frozen=True)
class Bound:
    """One end of a range."""

    value: Expr
    inclusive: bool


@dataclass(frozen=True, eq=False)
class Lookup(Node):
    """Finds the positions of rows through an index or the table's sort order. It reads no column.

    `path` names the columns of that index or order. For each of the first few, `equal` holds the
    values wanted: one for `=`, several for IN. `low`, `high` and `order` concern the next column.
    With `order`, only the first `limit` rows are given.

    With an input, this is an index join: it looks up once for each input row, and `equal` may use
    that row's columns.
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
            if len(values) > 1:
                op = "in"
            elif is_call(values[0], ELEMENT):
                op = "in_array"
            else:
                op = "="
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
    """Reads columns from storage for the rows that reach it. `purpose` says why, for reports."""

    source: str
    columns: tuple[str, ...]
    purpose: str


@dataclass(frozen=True, eq=False)
class Filter(Node):
    """Keeps the rows where the predicate holds. Its columns have been read already."""

    predicate: Expr


@dataclass(frozen=True, eq=False)
class Join(Node):
    """An inner join on equal keys; without keys, a cross product."""

    left_keys: tuple[Expr, ...] = ()
    right_keys: tuple[Expr, ...] = ()


@dataclass(frozen=True, eq=False)
class Mark(Node):
    """Remembers its rows under `name`, as the preserved side of an outer join."""

    name: str


@dataclass(frozen=True, eq=False)
class KeepUnmatched(Node):
    """Ends an outer join: adds the marked rows that found no match, with NULLs beside them."""

    marks: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Apply(Node):
    """Evaluates a subquery, the second input, for the rows of the first.

    `captures` pairs each outer value with the expression that gives it, and the subquery runs once
    for all their bindings together. Each row gains the column `result`, with the value of a scalar
    subquery or the truth of an EXISTS or IN. A lateral subquery's rows are joined instead.
    """

    kind: SubqueryKind
    captures: tuple[tuple[Outer, Expr], ...]
    operands: tuple[Expr, ...]  # the left side of an IN
    outputs: tuple[Ref, ...]  # the subquery's columns; none for an EXISTS
    result: Ref


@dataclass(frozen=True, eq=False)
class Project(Node):
    """Computes `outputs`. The input's columns are dropped, unless `keep_input` is set."""

    outputs: tuple[tuple[Ref, Expr], ...]
    keep_input: bool = False


@dataclass(frozen=True, eq=False)
class Aggregate(Node):
    """Groups by `keys`. Each key and aggregate is paired with the column that it becomes."""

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
    """UNION, INTERSECT or EXCEPT of the inputs."""

    op: OneOf["union", "intersect", "except"]
    distinct: bool
    columns: tuple[tuple[Ref, ...], ...]  # for each input, its columns that become `outputs`
    outputs: tuple[Ref, ...]


@dataclass(frozen=True, eq=False)
class Insert(Node):
    """Appends a row for each input row. `values` pairs each given column with its value."""

    source: str
    values: tuple[tuple[str, Expr], ...]


@dataclass(frozen=True, eq=False)
class Update(Node):
    """Appends a new version of each row. `values` has every column, changed or not."""

    source: str
    values: tuple[tuple[str, Expr], ...]


@dataclass(frozen=True, eq=False)
class Delete(Node):
    """Marks the source's rows as deleted, which touches none of their columns."""

    source: str


@dataclass(frozen=True, eq=False)
class Unsupported(Node):
    """Stands above a part that can be priced, but needs a `feature` that the engine lacks."""

    feature: str


@dataclass(frozen=True, eq=False)
class Plan:
    """One statement. A write without RETURNING has no outputs."""

    root: Node
    outputs: tuple[Ref, ...]
    names: tuple[str, ...]  # of the outputs
    tables: Mapping[str, str]  # the table's name for each source that is a stored table
    lineage: Mapping[Expr, Expr] = field(default_factory=dict)  # what a computed column holds


def nodes(root: Node) -> Iterator[Node]:
    """Every node of the tree, in the order in which they run: inputs first, the root last."""
    for child in root.inputs:
        yield from nodes(child)
    yield root


def storage_nodes(root: Node) -> list[TableFilter | Fetch | Insert | Update]:
    """The nodes that touch table storage, in the order of their accesses."""
    return [node for node in nodes(root) if isinstance(node, TableFilter | Fetch | Insert | Update)]


def leading_filters(steps: Iterable[Node]) -> list[TableFilter]:
    """The unbroken series of TableFilters with which `steps` starts.

    `steps` are the nodes that follow a scan, in the order in which they run. Only these filters can
    let the scan skip parts of the table.
    """
    chain = []
    for node in steps:
        if not isinstance(node, TableFilter):
            break
        chain.append(node)
    return chain


def rewrite(root: Node, change: Callable[[Node], Node]) -> Node:
    """A copy of the tree with `change` applied to every node, inputs first."""
    return change(replace(root, inputs=tuple(rewrite(child, change) for child in root.inputs)))


def expressions(node: Node) -> Iterator[Expr]:
    """Every expression in the node's own fields, leaving out those of its inputs."""
    pending: list[object] = [value for name, value in vars(node).items() if name != "inputs"]
    for value in pending:
        if isinstance(value, Expr):
            yield value
        elif isinstance(value, tuple):
            pending += value
        elif isinstance(value, Bound):
            pending.append(value.value)
        elif isinstance(value, SortKey):
            pending.append(value.expr)
