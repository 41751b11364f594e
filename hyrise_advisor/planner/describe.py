"""Puts a plan into words, one line for each step, as `explain` shows it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from hyrise_advisor.catalog.listing import first_few
from hyrise_advisor.planner import plan as p
from hyrise_advisor.planner.expressions import (
    COMPARISONS,
    AggregateCall,
    Call,
    Expr,
    Literal,
    Outer,
    Param,
    Ref,
    SortKey,
    is_call,
)

_INFIX = {*COMPARISONS, "+", "-", "*", "/", "//", "%", "||", "and", "or", "like", "ilike"}
_MAX_LISTED = 6  # items of a list that are shown before "and 3 more"


class Step(NamedTuple):
    depth: int  # of indentation
    text: str
    node: p.Node


def describe(plan: p.Plan) -> Iterator[Step]:
    """The plan's steps, in the order in which they run.

    A node's first input has the node's own depth, and its other inputs are one level deeper.
    """
    return _Describer(plan).steps(plan.root, 0)


def _short_list(names: Iterable[str]) -> str:
    return first_few(list(names), _MAX_LISTED)


class _Describer:
    """Words the nodes of one plan. A computed column is shown as the expression that it holds."""

    def __init__(self, plan: p.Plan) -> None:
        self._plan = plan
        self._computed: dict[Expr, Expr] = dict(plan.lineage)
        for node in p.nodes(plan.root):
            if isinstance(node, p.Aggregate):
                self._computed.update(node.aggregates)

    def steps(self, node: p.Node, depth: int) -> Iterator[Step]:
        """The steps of the node's inputs, and then its own at `depth`."""
        for number, child in enumerate(node.inputs):
            yield from self.steps(child, depth + min(number, 1))
        if text := self._node_text(node):
            yield Step(depth, text, node)

    def _node_text(self, node: p.Node) -> str:
        """The line for a node, or "" for one that is not worth a line, such as a projection."""
        match node:
            case p.Scan():
                return f"scan {self._source_text(node.source)}"
            case p.Lookup():
                found = " and ".join(map(self._expr_text, node.conditions))
                order = self._order_text([node.order], node.limit) if node.order else ""
                how = ", ".join(part for part in (found, order) if part)
                return (
                    f"look up {self._source_text(node.source)} by ({', '.join(node.path)}): {how}"
                )
            case p.TableFilter() | p.Filter():
                return f"filter {self._expr_text(node.predicate)}"
            case p.Fetch():
                columns = _short_list(node.columns)
                return f"read {columns} of {self._source_text(node.source)} ({node.purpose})"
            case p.Join():
                keys = zip(node.left_keys, node.right_keys, strict=True)
                on = " and ".join(self._expr_text(Call("=", pair)) for pair in keys)
                return f"hash join on {on}" if on else "cross join"
            case p.KeepUnmatched():
                return "keep the unmatched rows of the outer join"
            case p.Bindings():
                return "for each distinct set of outer values"
            case p.Apply():
                return f"apply the {node.kind.upper()} subquery"
            case p.Aggregate():
                keys_text = _short_list(self._expr_text(key) for _, key in node.keys)
                return f"group by {keys_text}" if node.keys else "aggregate"
            case p.Sort():
                return self._order_text(node.keys, node.limit) or "skip rows"  # a bare OFFSET
            case p.SetOp():
                return node.op + ("" if node.distinct else " all")
            case p.Insert():
                return f"insert into {self._source_text(node.source)}"
            case p.Update():
                changed = _short_list(
                    name for name, value in node.values if value != Ref(node.source, name)
                )
                return f"append to {self._source_text(node.source)} a version with new {changed}"
            case p.Delete():
                return f"delete from {self._source_text(node.source)}"
            case p.Unsupported():
                return node.feature
        return ""

    def _source_text(self, source: str) -> str:
        """The table's name, followed by its alias if it has one."""
        table, alias = self._plan.tables[source], _alias(source)
        return table if alias.casefold() == table.casefold() else f"{table} {alias}"

    def _order_text(self, keys: Iterable[SortKey], limit: Expr | None) -> str:
        """Words such as "sort by a, keep 10". Either half is left out without keys or a limit."""
        by = _short_list(
            self._expr_text(key.expr) + (" desc" if key.descending else "") for key in keys
        )
        parts = (by and f"sort by {by}", limit and f"keep {self._expr_text(limit)}")
        return ", ".join(part for part in parts if part)

    def _expr_text(self, expr: Expr, nested: bool = False) -> str:
        """The expression much as SQL has it. If `nested`, an infix operation gets parentheses."""
        while expr in self._computed:
            expr = self._computed[expr]
        match expr:
            case Ref() if expr.source in self._plan.tables:
                alone = len(self._plan.tables) == 1
                return expr.name if alone else f"{_alias(expr.source)}.{expr.name}"
            case Literal(None):
                return "null"
            case Literal(value):
                return f"'{value}'" if isinstance(value, str) else str(value)
            case Param() | Outer():
                return "?"
            case Call(op, args) if op in _INFIX:
                # Comparisons under AND and OR are clear without parentheses.
                text = f" {op} ".join(
                    self._expr_text(arg, nested=not _is_and_or(expr) or _is_and_or(arg))
                    for arg in args
                )
                return f"({text})" if nested else text
            case Call("in", (value, *choices)):
                listed = _short_list(map(self._expr_text, choices))
                return f"{self._expr_text(value, nested=True)} in ({listed})"
            case Call() | AggregateCall():
                return f"{expr.op}({_short_list(map(self._expr_text, expr.args))})"
        return "a computed value"


def _is_and_or(expr: Expr) -> bool:
    return is_call(expr, "and", "or")


def _alias(source: str) -> str:
    """The name that the SQL gave a source, without the number that makes it unique."""
    return source.partition("#")[0]
