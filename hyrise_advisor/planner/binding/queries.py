"""Binds SELECT, set operations and VALUES."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from sqlglot import exp

from hyrise_advisor.catalog import did_you_mean
from hyrise_advisor.planner.binding.from_clause import FromBinder
from hyrise_advisor.planner.binding.scalars import ScalarBinder
from hyrise_advisor.planner.binding.scope import CommonTable, Scope, Visible
from hyrise_advisor.planner.expressions import (
    WINDOW,
    AggregateCall,
    Call,
    Expr,
    Literal,
    SortKey,
    contains,
    is_call,
    substitute,
    terms,
)
from hyrise_advisor.planner.logical import (
    Group,
    LogicalQuery,
    Rows,
    Select,
    SetOperation,
    select_all,
)

_GROUPING_SETS = (exp.Rollup, exp.Cube, exp.GroupingSets)


def bind_query(node: exp.Expr, outside: Scope) -> LogicalQuery:
    scope = with_ctes(node, outside)
    match node:
        case exp.Select():
            return _select(node, scope.child())
        case exp.SetOperation():
            return _ordered(_set_operation(node, scope), node, scope)
        case exp.Subquery() | exp.Paren():
            return _ordered(bind_query(node.this, scope), node, scope)
        case exp.Values():
            return _values(node, scope)
    mend = "Write a SELECT, INSERT, UPDATE or DELETE statement."
    raise scope.context.error(f"'{node.sql()[:40]}' is not a query", mend, node)


def with_ctes(node: exp.Expr, scope: Scope) -> Scope:
    if clause := node.args.get("with_"):
        for cte in clause.expressions:
            if isinstance(cte.this, exp.DML):
                continue  # bound once, by the statement that holds it
            recursive = bool(clause.recursive) or not scope.context.relation_names.find(cte.alias)
            mentions_itself = any(t.name == cte.alias for t in cte.this.find_all(exp.Table))
            names = tuple(cte.alias_column_names)
            definition = CommonTable(cte.this, names, scope, recursive and mentions_itself)
            scope = scope.child()
            scope.ctes[cte.alias.casefold()] = definition
    return scope


def select_list(nodes: Sequence[exp.Expr], scope: Scope) -> list[tuple[str, Expr]]:
    scalar = ScalarBinder(scope, bind_query)
    outputs: list[tuple[str, Expr]] = []
    for node in nodes:
        if isinstance(node, exp.Star):
            if any(node.args.values()):
                raise scope.context.error("modifiers of * are not supported", "List the columns.")
            outputs += scope.star
        elif isinstance(node, exp.Column) and node.is_star:
            if not (item := scope.item(node.table)):
                mend = did_you_mean(node.table, (item.alias for item in scope.items))
                raise scope.context.error(f"unknown table or alias '{node.table}'", mend, node)
            outputs += item.columns
        else:
            named = isinstance(node, exp.Alias | exp.Column)
            outputs.append((node.alias_or_name if named else _default_name(node), scalar(node)))
            if isinstance(node, exp.Alias):
                scope.aliases.setdefault(node.alias.casefold(), outputs[-1][1])
    return outputs


def sort_and_limit(
    node: exp.Expr, outputs: Sequence[tuple[str, Expr]], scope: Scope
) -> dict[str, Any]:
    """The `order`, `limit` and `offset` of a statement."""
    scalar = ScalarBinder(scope, bind_query)
    order = tuple(
        SortKey(
            _output_or_expression(key.this, outputs, scope, outputs_first=True),
            bool(key.args.get("desc")),
            bool(key.args.get("nulls_first")),
        )
        for key in (node.args["order"].expressions if node.args.get("order") else [])
    )
    limit, offset = node.args.get("limit"), node.args.get("offset")
    count = None
    if limit:
        count = limit.args.get("count") or limit.expression or exp.Literal.number(1)
        if isinstance(count, exp.Null) or count.name.lower() == "all":
            count = None
    return {
        "order": order,
        "limit": scalar(count) if count else None,
        "offset": scalar(offset.expression) if offset else None,
    }


def _default_name(node: exp.Expr) -> str:
    if isinstance(node, exp.Cast) and isinstance(node.this, exp.Column):
        return node.this.name
    return node.sql(comments=False).lower()


def _select(node: exp.Select, scope: Scope) -> Select:
    scalar = ScalarBinder(scope, bind_query)
    group = Group()
    if source := node.args.get("from_"):
        group = FromBinder(scope, bind_query).bind(source.this, node.args.get("joins") or [])
    if where := node.args.get("where"):
        group.conjuncts += terms(scalar(where), "and")
    outputs = select_list(node.expressions, scope)
    tail = sort_and_limit(node, outputs, scope)
    having = terms(scalar(node.args["having"].this), "and") if node.args.get("having") else []

    distinct = node.args.get("distinct")
    distinct_on = distinct.args.get("on") if distinct else None
    # These read their columns for every row, as a window does.
    extras = [*(node.args.get("windows") or []), *([distinct_on] if distinct_on else [])]
    extras += [node.args["qualify"].this] if node.args.get("qualify") else []
    if inputs := tuple(map(scalar, extras)):
        tail["order"] += (SortKey(Call(WINDOW, inputs)),)
        outputs = [
            (name, substitute(value, lambda e: _widened(e, inputs))) for name, value in outputs
        ]

    values = tuple(value for _, value in outputs)
    group_by = _group_by(node, outputs, scope)
    evaluated = [*values, *(key.expr for key in tail["order"])]
    if group_by is None and (having or any(contains(e, AggregateCall) for e in evaluated)):
        group_by = ()
    select = Select(
        source=scope.context.unique("select"),
        names=tuple(name for name, _ in outputs),
        group=group,
        outputs=values,
        group_by=group_by,
        having=tuple(having),
        distinct=bool(distinct) and not distinct_on,
        unsupported="DISTINCT ON" if distinct_on else _unsupported(node),
        **tail,
    )
    scope.context.lineage.update(zip(select.refs, values, strict=True))
    return select


def _widened(expr: Expr, inputs: tuple[Expr, ...]) -> Expr | None:
    return (
        Call(WINDOW, (*expr.args, *inputs))
        if isinstance(expr, Call) and is_call(expr, WINDOW)
        else None
    )


def _unsupported(node: exp.Select) -> str:
    group, limit = node.args.get("group"), node.args.get("limit")
    if group and group.find(*_GROUPING_SETS):
        return "ROLLUP, CUBE or GROUPING SETS"
    options = limit.args.get("limit_options") if limit else None
    if options and (options.args.get("with_ties") or options.args.get("percent")):
        return "WITH TIES or PERCENT"
    sampled = node.args.get("from_") and node.args["from_"].this.args.get("sample")
    return "TABLESAMPLE" if sampled or node.args.get("sample") else ""


def _group_by(
    node: exp.Select, outputs: Sequence[tuple[str, Expr]], scope: Scope
) -> tuple[Expr, ...] | None:
    clause = node.args.get("group")
    if not clause:
        return None
    if clause.args.get("all"):
        return tuple(value for _, value in outputs if not contains(value, AggregateCall))
    keys: list[Expr] = []
    pending = list(clause.iter_expressions())
    while pending:
        key = pending.pop(0)
        if isinstance(key, (*_GROUPING_SETS, exp.Tuple)):
            pending[:0] = key.expressions
        else:
            keys.append(_output_or_expression(key, outputs, scope, outputs_first=False))
    return tuple(dict.fromkeys(keys))


def _output_or_expression(
    node: exp.Expr, outputs: Sequence[tuple[str, Expr]], scope: Scope, outputs_first: bool
) -> Expr:
    if isinstance(node, exp.Literal) and node.is_int:
        if not 1 <= int(node.name) <= len(outputs):
            mend = f"Give a position from 1 to {len(outputs)}."
            raise scope.context.error(f"the select list has no column {node.name}", mend)
        return outputs[int(node.name) - 1][1]
    bare = isinstance(node, exp.Column) and not node.table
    if outputs_first and bare and (found := Visible("", list(outputs)).find(node.name)):
        return found[0]
    return ScalarBinder(scope, bind_query)(node)


def _set_operation(node: exp.SetOperation, scope: Scope) -> SetOperation:
    distinct = bool(node.args.get("distinct"))
    branches, first = [node.expression], node.this
    while isinstance(node, exp.Union) and _continues_union(first, distinct):
        branches.append(first.expression)
        first = first.this
    inputs = tuple(bind_query(branch, scope) for branch in [first, *reversed(branches)])
    if len({len(query.names) for query in inputs}) > 1:
        cause = f"the sides of {node.key.upper()} differ in their number of columns"
        raise scope.context.error(cause, "Give them equal select lists.", node)
    # sqlglot reads set operations left to right; in SQL, INTERSECT binds tighter.
    misread = isinstance(node, exp.Intersect) and isinstance(first, exp.Union | exp.Except)
    operation = SetOperation(
        source=scope.context.unique(node.key),
        names=inputs[0].names,
        op="union"
        if isinstance(node, exp.Union)
        else "except"
        if isinstance(node, exp.Except)
        else "intersect",
        distinct=distinct,
        inputs=inputs,
        unsupported="INTERSECT after UNION or EXCEPT without parentheses" if misread else "",
    )
    scope.context.lineage.update(zip(operation.refs, inputs[0].refs, strict=True))
    return operation


def _continues_union(node: exp.Expr, distinct: bool) -> bool:
    return isinstance(node, exp.Union) and bool(node.args.get("distinct")) == distinct


def _ordered(query: LogicalQuery, node: exp.Expr, outside: Scope) -> LogicalQuery:
    if not any(node.args.get(clause) for clause in ("order", "limit", "offset")):
        return query
    scope = outside.child()
    scope.add(Visible("", list(zip(query.names, query.refs, strict=True))))
    select = select_all(query, scope.context.unique("select"))
    scope.context.lineage.update(zip(select.refs, query.refs, strict=True))
    return replace(select, **sort_and_limit(node, scope.star, scope))


def _values(node: exp.Values, scope: Scope) -> Rows:
    scalar = ScalarBinder(scope, bind_query)
    rows = tuple(
        tuple(map(scalar, row.expressions if isinstance(row, exp.Tuple) else [row]))
        for row in node.expressions
    ) or ((Literal(None),),)
    if len({len(row) for row in rows}) > 1:
        raise scope.context.error("the rows of VALUES differ in length", "Make them equal.", node)
    names = tuple(f"column{number + 1}" for number in range(len(rows[0])))
    return Rows(source=scope.context.unique("values"), names=names, rows=rows)
