"""Rewrites of the logical statement that give the same rows, but allow a better plan.

Each is a plain function, which `lowering.py` calls when it reaches the part concerned.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from hyrise_advisor.planner.expressions import (
    AggregateCall,
    Call,
    Expr,
    Subquery,
    contains,
    has_window,
    refs,
    substitute,
)
from hyrise_advisor.planner.logical import (
    JoinGroup,
    LogicalQuery,
    Select,
    SetOperation,
    select_all,
)


def subqueries_as_joins(
    group: JoinGroup, unique_name: Callable[[str], str], lineage: dict[Expr, Expr]
) -> JoinGroup:
    """Turn the conjuncts `x IN (query)` and `x = (query)` into joins, unless correlated.

    A join may go through an index on `x`. IN joins with the query's distinct rows, so that no row
    is doubled. The new relations are named by `unique_name`, and their columns added to `lineage`.
    """
    result = JoinGroup(list(group.relations))
    for conjunct in group.conjuncts:
        match conjunct:
            case Subquery(kind="in", query=query, captures=(), args=operands):
                joined = replace(select_all(query, unique_name("distinct")), distinct=True)
                lineage.update(joined.holding(query.refs))
            case Call("=", (operand, Subquery(kind="scalar", captures=()) as value)):
                operands = (operand,)
                joined = Select(
                    source=unique_name("value"), names=("",), group=JoinGroup(), outputs=(value,)
                )
            case _:
                result.conjuncts.append(conjunct)
                continue
        result.relations.append(joined)
        result.conjuncts += [Call("=", pair) for pair in zip(operands, joined.refs, strict=True)]
    return result


def push_down(query: LogicalQuery, conjuncts: Sequence[Expr]) -> tuple[LogicalQuery, list[Expr]]:
    """Move conjuncts on a derived table's outputs into its own WHERE, where they filter earlier.

    Gives the new query, and the conjuncts that must stay outside: all of them above a LIMIT or a
    window, and those on aggregates or subqueries.
    """
    if not conjuncts or query.unsupported:
        return query, list(conjuncts)
    if isinstance(query, SetOperation):
        return _push_into_sides(query, conjuncts)
    if not isinstance(query, Select) or query.limit or query.offset or has_window(*query.outputs):
        return query, list(conjuncts)
    outputs = query.holding(query.outputs)

    def can_move(conjunct: Expr) -> bool:
        """Whether the conjunct uses only outputs that can be computed before grouping."""
        used = [outputs[ref] for ref in refs(conjunct)]
        if query.group_by is not None and not all(expr in query.group_by for expr in used):
            return False
        return not any(contains(expr, Subquery, AggregateCall) for expr in used)

    moved = [substitute(conjunct, outputs.get) for conjunct in conjuncts if can_move(conjunct)]
    group = JoinGroup(query.group.relations, query.group.conjuncts + moved)
    staying = [conjunct for conjunct in conjuncts if not can_move(conjunct)]
    return replace(query, group=group), staying


def _push_into_sides(
    query: SetOperation, conjuncts: Sequence[Expr]
) -> tuple[LogicalQuery, list[Expr]]:
    """`push_down` for a set operation. All conjuncts stay if any side cannot take one of them."""
    sides = []
    staying: list[Expr] = []
    for side in query.inputs:
        columns = query.holding(side.refs)
        pushed, refused = push_down(side, [substitute(each, columns.get) for each in conjuncts])
        sides.append(pushed)
        if refused:
            staying = list(conjuncts)
    return replace(query, inputs=tuple(sides)), staying
