"""Logical rewrites that let joins and filters see more of a query."""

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
    Group,
    LogicalQuery,
    Select,
    SetOperation,
    select_all,
)


def subqueries_as_joins(
    group: Group, unique: Callable[[str], str], lineage: dict[Expr, Expr]
) -> Group:
    """`x IN (query)` and `x = (query)` become joins, which may go through an index on `x`."""
    result = Group(list(group.relations))
    for conjunct in group.conjuncts:
        match conjunct:
            case Subquery("in", query, (), operands):
                joined = replace(select_all(query, unique("distinct")), distinct=True)
                lineage.update(zip(joined.refs, query.refs, strict=True))
            case Call("=", (operand, Subquery("scalar", _, ()) as value)):
                operands = (operand,)
                joined = Select(
                    source=unique("value"), names=("",), group=Group(), outputs=(value,)
                )
            case _:
                result.conjuncts.append(conjunct)
                continue
        result.relations.append(joined)
        result.conjuncts += [Call("=", pair) for pair in zip(operands, joined.refs, strict=True)]
    return result


def push_down(query: LogicalQuery, conjuncts: Sequence[Expr]) -> tuple[LogicalQuery, list[Expr]]:
    """Move conditions on a derived table's outputs into it. Also gives those that must stay."""
    if not conjuncts or query.unsupported:
        return query, list(conjuncts)
    if isinstance(query, SetOperation):
        inputs, stay = [], False
        for side in query.inputs:
            renames: dict[Expr, Expr] = dict(zip(query.refs, side.refs, strict=True))
            pushed, left = push_down(side, [substitute(c, renames.get) for c in conjuncts])
            inputs.append(pushed)
            stay = stay or bool(left)
        return replace(query, inputs=tuple(inputs)), list(conjuncts) if stay else []
    if not isinstance(query, Select) or query.limit or query.offset or has_window(*query.outputs):
        return query, list(conjuncts)
    outputs: dict[Expr, Expr] = dict(zip(query.refs, query.outputs, strict=True))

    def can_move(conjunct: Expr) -> bool:
        used = [outputs[ref] for ref in refs(conjunct)]
        if query.group_by is not None and not all(expr in query.group_by for expr in used):
            return False
        return not any(contains(expr, Subquery, AggregateCall) for expr in used)

    moved = [substitute(conjunct, outputs.get) for conjunct in conjuncts if can_move(conjunct)]
    group = Group(query.group.relations, query.group.conjuncts + moved)
    return replace(query, group=group), [c for c in conjuncts if not can_move(c)]
