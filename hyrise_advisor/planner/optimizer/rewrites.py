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
    """A copy of the group with each uncorrelated `x IN (query)` or `x = (query)` as a join.

    Such a join may go through an index on `x`. IN joins with the query's distinct rows, so that no
    row is doubled. `unique_name` names the new relations, and those for IN are added to `lineage`.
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

    Gives the new query, and the conjuncts that must still be tested outside it. Those are all of
    them if the query has a LIMIT, an OFFSET or a window, or is VALUES or unsupported. Otherwise
    they are the conjuncts on outputs that hold a subquery or that exist only after grouping.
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
    """`push_down` for a set operation: each side takes the conjuncts that it can.

    If any side refuses one, all the conjuncts are also given back, to be tested outside.
    """
    sides = []
    staying: list[Expr] = []
    for side in query.inputs:
        columns = query.holding(side.refs)
        pushed, refused = push_down(side, [substitute(each, columns.get) for each in conjuncts])
        sides.append(pushed)
        if refused:
            staying = list(conjuncts)
    return replace(query, inputs=tuple(sides)), staying
