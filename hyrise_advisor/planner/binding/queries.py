"""Binds SELECT, set operations and VALUES."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal as OneOf
from typing import NamedTuple

from sqlglot import exp

from hyrise_advisor.catalog import did_you_mean
from hyrise_advisor.planner.binding.from_clause import FromBinder
from hyrise_advisor.planner.binding.scalars import ScalarBinder
from hyrise_advisor.planner.binding.scope import CommonTable, FromItem, NamedValue, Scope
from hyrise_advisor.planner.expressions import (
    WINDOW,
    AggregateCall,
    Call,
    Expr,
    Literal,
    SortKey,
    contains,
    substitute,
    terms,
)
from hyrise_advisor.planner.logical import (
    JoinGroup,
    LogicalQuery,
    Select,
    SetOperation,
    ValueRows,
    select_all,
)

_GROUPING_SETS = (exp.Rollup, exp.Cube, exp.GroupingSets)
_SET_OPERATIONS: dict[type, OneOf["union", "intersect", "except"]] = {
    exp.Union: "union",
    exp.Intersect: "intersect",
    exp.Except: "except",
}
_QUOTED_LENGTH = 40  # characters of a statement that an error shows


class Ordering(NamedTuple):
    """The ORDER BY, LIMIT and OFFSET of a statement."""

    order: tuple[SortKey, ...]
    limit: Expr | None
    offset: Expr | None


def bind_query(node: exp.Expr, outside: Scope) -> LogicalQuery:
    """Bind any kind of query. `outside` is the scope around it, whose names it may use."""
    scope = with_ctes(node, outside)
    match node:
        case exp.Select():
            return _bind_select(node, scope.child())
        case exp.SetOperation():
            return _with_outer_order(_bind_set_operation(node, scope), node, scope)
        case exp.Subquery() | exp.Paren():
            return _with_outer_order(bind_query(node.this, scope), node, scope)
        case exp.Values():
            return _bind_values(node, scope)
    mend = "Write a SELECT, INSERT, UPDATE or DELETE statement."
    raise scope.context.error(f"'{node.sql()[:_QUOTED_LENGTH]}' is not a query", mend, node)


def with_ctes(node: exp.Expr, scope: Scope) -> Scope:
    """A scope that adds the CTEs of the node's WITH clause to `scope`, which stays unchanged.

    Each CTE sees those before it. Its body is only noted here, and is bound wherever it is used.
    """
    if clause := node.args.get("with_"):
        for cte in clause.expressions:
            if isinstance(cte.this, exp.DML):
                continue  # bound once, by the statement that holds it
            # Some dialects have no RECURSIVE. There, a name that is no table can only be the CTE.
            recursive = bool(clause.recursive) or not scope.context.relation_names.find(cte.alias)
            mentions_itself = cte.alias in (table.name for table in cte.this.find_all(exp.Table))
            names = tuple(cte.alias_column_names)
            definition = CommonTable(cte.this, names, scope, recursive and mentions_itself)
            scope = scope.child()
            scope.ctes[cte.alias.casefold()] = definition
    return scope


def bind_conjuncts(condition: exp.Expr | None, scope: Scope) -> list[Expr]:
    """The conjuncts of a WHERE, HAVING or ON clause; none if the clause is missing."""
    return terms(ScalarBinder(scope, bind_query)(condition), "and") if condition else []


def select_list(nodes: Sequence[exp.Expr], scope: Scope) -> list[NamedValue]:
    """Bind a select or RETURNING list to pairs of name and value, with each `*` expanded.

    The list's aliases are added to `scope.aliases`, so that later clauses can use them.
    """
    scalar = ScalarBinder(scope, bind_query)
    outputs: list[NamedValue] = []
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
            value = scalar(node)
            outputs.append((_output_name(node), value))
            if isinstance(node, exp.Alias):
                scope.aliases.setdefault(node.alias.casefold(), value)
    return outputs


def sort_and_limit(node: exp.Expr, outputs: Sequence[NamedValue], scope: Scope) -> Ordering:
    """Bind ORDER BY, LIMIT and OFFSET. A sort key may name one of `outputs`, the select list."""
    scalar = ScalarBinder(scope, bind_query)
    order = tuple(
        SortKey(
            _bind_key(key.this, outputs, scope, outputs_first=True),
            descending=bool(key.args.get("desc")),
            nulls_first=bool(key.args.get("nulls_first")),
        )
        for key in (node.args["order"].expressions if node.args.get("order") else [])
    )
    limit, offset = node.args.get("limit"), node.args.get("offset")
    count = None
    if limit:
        # FETCH FIRST has a `count`, or means one row without it; LIMIT has an `expression`.
        count = limit.args.get("count") or limit.expression or exp.Literal.number(1)
        if isinstance(count, exp.Null) or count.name.lower() == "all":
            count = None
    return Ordering(
        order,
        limit=scalar(count) if count else None,
        offset=scalar(offset.expression) if offset else None,
    )


def _output_name(node: exp.Expr) -> str:
    """The name of a select list's entry: its alias, its column's name, or else its SQL."""
    if isinstance(node, exp.Alias | exp.Column):
        return node.alias_or_name
    if isinstance(node, exp.Cast) and isinstance(node.this, exp.Column):
        return node.this.name
    return node.sql(comments=False).lower()


def _bind_select(node: exp.Select, scope: Scope) -> Select:
    """Bind a SELECT clause by clause, and add its outputs to the lineage.

    `scope` is a new, empty scope for this SELECT, which is filled here.
    """
    scalar = ScalarBinder(scope, bind_query)
    group = JoinGroup()
    if from_ := node.args.get("from_"):
        group = FromBinder(scope, bind_query).bind(from_.this, node.args.get("joins") or [])
    group.conjuncts += bind_conjuncts(node.args.get("where"), scope)
    outputs = select_list(node.expressions, scope)
    order, limit, offset = sort_and_limit(node, outputs, scope)
    having_clause = node.args.get("having")
    having = bind_conjuncts(having_clause.this if having_clause else None, scope)

    distinct = node.args.get("distinct")
    distinct_on = distinct.args.get("on") if distinct else None
    if inputs := tuple(map(scalar, _window_like_clauses(node, distinct_on))):
        # A dummy window as the last sort key makes the plan read `inputs` before any LIMIT.
        order += (SortKey(Call(WINDOW, inputs)),)
        outputs = [(name, _with_window_inputs(value, inputs)) for name, value in outputs]

    values = tuple(value for _, value in outputs)
    group_by = _bind_group_by(node, outputs, scope)
    evaluated = [*values, *(key.expr for key in order)]
    if group_by is None and (having or any(contains(each, AggregateCall) for each in evaluated)):
        group_by = ()
    select = Select(
        source=scope.context.unique_name("select"),
        names=tuple(name for name, _ in outputs),
        group=group,
        outputs=values,
        group_by=group_by,
        having=tuple(having),
        distinct=bool(distinct) and not distinct_on,
        order=order,
        limit=limit,
        offset=offset,
        unsupported="DISTINCT ON" if distinct_on else _unsupported_feature(node),
    )
    scope.context.lineage.update(select.holding(values))
    return select


def _window_like_clauses(node: exp.Select, distinct_on: exp.Expr | None) -> list[exp.Expr]:
    """The SELECT's WINDOW, DISTINCT ON and QUALIFY clauses, as far as it has them.

    Like a window function, they read their columns for every row, before any LIMIT.
    """
    clauses = list(node.args.get("windows") or [])
    if distinct_on:
        clauses.append(distinct_on)
    if qualify := node.args.get("qualify"):
        clauses.append(qualify.this)
    return clauses


def _with_window_inputs(value: Expr, inputs: tuple[Expr, ...]) -> Expr:
    """A copy of `value` in which each window function has `inputs` as further arguments.

    A function may use a named window (`OVER w`), whose columns are among `inputs`.
    """

    def widened(expr: Expr) -> Expr | None:
        if isinstance(expr, Call) and expr.op == WINDOW:
            return Call(WINDOW, (*expr.args, *inputs))
        return None

    return substitute(value, widened)


def _unsupported_feature(node: exp.Select) -> str:
    """The name of a clause of this SELECT that the engine cannot run, or ""."""
    group, limit = node.args.get("group"), node.args.get("limit")
    if group and group.find(*_GROUPING_SETS):
        return "ROLLUP, CUBE or GROUPING SETS"
    options = limit.args.get("limit_options") if limit else None
    if options and (options.args.get("with_ties") or options.args.get("percent")):
        return "WITH TIES or PERCENT"
    sampled = node.args.get("from_") and node.args["from_"].this.args.get("sample")
    return "TABLESAMPLE" if sampled or node.args.get("sample") else ""


def _bind_group_by(
    node: exp.Select, outputs: Sequence[NamedValue], scope: Scope
) -> tuple[Expr, ...] | None:
    """The keys of GROUP BY, or None without one. Grouping sets count as all their keys at once."""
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
            keys.append(_bind_key(key, outputs, scope, outputs_first=False))
    return tuple(dict.fromkeys(keys))


def _bind_key(
    node: exp.Expr, outputs: Sequence[NamedValue], scope: Scope, outputs_first: bool
) -> Expr:
    """Bind a key of ORDER BY or GROUP BY: a position in the select list, a name or an expression.

    `outputs` is the select list. If a name is both an output's and that of a column of FROM, the
    output wins with `outputs_first`, as in ORDER BY, and the column wins without.
    """
    if isinstance(node, exp.Literal) and node.is_int:
        if not 1 <= int(node.name) <= len(outputs):
            mend = f"Give a position from 1 to {len(outputs)}."
            raise scope.context.error(f"the select list has no column {node.name}", mend)
        _, value = outputs[int(node.name) - 1]
        return value
    bare = isinstance(node, exp.Column) and not node.table
    if outputs_first and bare and (found := FromItem("", list(outputs)).find(node.name)):
        return found[0]
    return ScalarBinder(scope, bind_query)(node)


def _bind_set_operation(node: exp.SetOperation, scope: Scope) -> SetOperation:
    """Bind UNION, INTERSECT or EXCEPT.

    A chain of UNIONs that are all DISTINCT, or all ALL, becomes one operation with many inputs.
    """
    distinct = bool(node.args.get("distinct"))
    branches, first = [node.expression], node.this
    while isinstance(node, exp.Union) and _continues_union(first, distinct):
        branches.append(first.expression)
        first = first.this
    inputs = tuple(bind_query(branch, scope) for branch in [first, *reversed(branches)])
    if len({len(query.names) for query in inputs}) > 1:
        cause = f"the sides of {node.key.upper()} differ in their number of columns"
        raise scope.context.error(cause, "Give them equal select lists.", node)
    operation = SetOperation(
        source=scope.context.unique_name(node.key),
        names=inputs[0].names,
        op=_SET_OPERATIONS[type(node)],
        distinct=distinct,
        inputs=inputs,
    )
    scope.context.lineage.update(operation.holding(inputs[0].refs))
    return operation


def _continues_union(node: exp.Expr, distinct: bool) -> bool:
    """Whether the node is a UNION DISTINCT if `distinct` is set, or else a UNION ALL."""
    return isinstance(node, exp.Union) and bool(node.args.get("distinct")) == distinct


def _with_outer_order(query: LogicalQuery, node: exp.Expr, outside: Scope) -> LogicalQuery:
    """Apply the ORDER BY, LIMIT and OFFSET that follow a set operation or parentheses.

    `node` is the syntax that holds those clauses, and `query` is what it was bound to. The result
    is a `SELECT *` of `query` with the clauses, or `query` itself if there are none.
    """
    if not any(node.args.get(clause) for clause in ("order", "limit", "offset")):
        return query
    scope = outside.child()
    scope.add(FromItem("", list(zip(query.names, query.refs, strict=True))))
    select = select_all(query, scope.context.unique_name("select"))
    scope.context.lineage.update(select.holding(query.refs))
    order, limit, offset = sort_and_limit(node, scope.star, scope)
    return replace(select, order=order, limit=limit, offset=offset)


def _bind_values(node: exp.Values, scope: Scope) -> ValueRows:
    """Bind VALUES. Its columns are named column1, column2 and so on, as in PostgreSQL."""
    scalar = ScalarBinder(scope, bind_query)
    rows = tuple(
        tuple(map(scalar, row.expressions if isinstance(row, exp.Tuple) else [row]))
        for row in node.expressions
    ) or ((Literal(None),),)
    if len({len(row) for row in rows}) > 1:
        raise scope.context.error("the rows of VALUES differ in length", "Make them equal.", node)
    names = tuple(f"column{number + 1}" for number in range(len(rows[0])))
    return ValueRows(source=scope.context.unique_name("values"), names=names, rows=rows)
