"""A plan in words."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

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
)

_INFIX = {*COMPARISONS, "+", "-", "*", "/", "//", "%", "||", "and", "or", "like", "ilike"}
_MOST_NAMES = 6


def describe(plan: p.Plan) -> Iterator[tuple[int, str, p.Node]]:
    """The steps in the order in which they run. A second input is one level deeper."""
    return _Describer(plan).steps(plan.root, 0)


def _some(names: Iterable[str]) -> str:
    return first_few(list(names), _MOST_NAMES)


class _Describer:
    def __init__(self, plan: p.Plan) -> None:
        self._plan = plan
        self._computed: dict[Expr, Expr] = dict(plan.lineage)
        for node in p.nodes(plan.root):
            if isinstance(node, p.Aggregate):
                self._computed.update(node.aggregates)

    def steps(self, node: p.Node, depth: int) -> Iterator[tuple[int, str, p.Node]]:
        for number, child in enumerate(node.inputs):
            yield from self.steps(child, depth + min(number, 1))
        if text := self._step(node):
            yield depth, text, node

    def _step(self, node: p.Node) -> str:
        match node:
            case p.Scan():
                return f"scan {self._source(node.source)}"
            case p.Lookup():
                found = " and ".join(map(self._expr, node.conditions))
                order = self._order([node.order], node.limit) if node.order else ""
                how = ", ".join(part for part in (found, order) if part)
                return f"look up {self._source(node.source)} by ({', '.join(node.path)}): {how}"
            case p.TableFilter() | p.Filter():
                return f"filter {self._expr(node.predicate)}"
            case p.Fetch():
                return f"read {_some(node.columns)} of {self._source(node.source)} ({node.purpose})"
            case p.Join():
                keys = zip(node.left_keys, node.right_keys, strict=True)
                on = " and ".join(self._expr(Call("=", pair)) for pair in keys)
                return f"hash join on {on}" if on else "cross join"
            case p.KeepUnmatched():
                return "keep the unmatched rows of the outer join"
            case p.Bindings():
                return "for each distinct set of outer values"
            case p.Apply():
                return f"apply the {node.kind.upper()} subquery"
            case p.Aggregate():
                keys_text = _some(self._expr(key) for _, key in node.keys)
                return f"group by {keys_text}" if node.keys else "aggregate"
            case p.Sort():
                return self._order(node.keys, node.limit) or "skip rows"
            case p.SetOp():
                return node.op + ("" if node.distinct else " all")
            case p.Insert():
                return f"insert into {self._source(node.source)}"
            case p.Update():
                changed = _some(n for n, value in node.values if value != Ref(node.source, n))
                return f"append to {self._source(node.source)} a version with new {changed}"
            case p.Delete():
                return f"delete from {self._source(node.source)}"
            case p.Unsupported():
                return node.feature
        return ""

    def _source(self, source: str) -> str:
        table, alias = self._plan.tables[source], source.partition("#")[0]
        return table if alias.casefold() == table.casefold() else f"{table} {alias}"

    def _order(self, keys: Iterable[SortKey], limit: Expr | None) -> str:
        by = _some(self._expr(key.expr) + (" desc" if key.descending else "") for key in keys)
        parts = (by and f"sort by {by}", limit and f"keep {self._expr(limit)}")
        return ", ".join(part for part in parts if part)

    def _expr(self, expr: Expr, nested: bool = False) -> str:
        while expr in self._computed:
            expr = self._computed[expr]
        match expr:
            case Ref() if expr.source in self._plan.tables:
                alone = len(self._plan.tables) == 1
                return expr.name if alone else f"{expr.source.partition('#')[0]}.{expr.name}"
            case Literal(None):
                return "null"
            case Literal(value):
                return f"'{value}'" if isinstance(value, str) else str(value)
            case Param() | Outer():
                return "?"
            case Call(op, args) if op in _INFIX:
                logical = op in ("and", "or")
                inner = (self._expr(a, not logical or _is_logical(a)) for a in args)
                text = f" {op} ".join(inner)
                return f"({text})" if nested else text
            case Call("in", (value, *choices)):
                return f"{self._expr(value, True)} in ({_some(map(self._expr, choices))})"
            case Call() | AggregateCall():
                return f"{expr.op}({_some(map(self._expr, expr.args))})"
        return "a computed value"


def _is_logical(expr: Expr) -> bool:
    return isinstance(expr, Call) and expr.op in ("and", "or")
