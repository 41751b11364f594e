"""Binds whole statements, among them those that write."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from sqlglot import exp

from hyrise_advisor.catalog import did_you_mean
from hyrise_advisor.planner.binding.from_clause import (
    FromBinder,
    base_table,
    placeholder_rows,
    relation_name,
)
from hyrise_advisor.planner.binding.queries import (
    bind_query,
    select_list,
    sort_and_limit,
    with_ctes,
)
from hyrise_advisor.planner.binding.scalars import ScalarBinder
from hyrise_advisor.planner.binding.scope import CommonTable, Context, Scope, Visible
from hyrise_advisor.planner.expressions import Call, Expr, Param, Ref, terms
from hyrise_advisor.planner.logical import (
    BaseTable,
    ChangeStatement,
    Group,
    InsertStatement,
    Rows,
    Statement,
)

Outputs = list[tuple[str, Expr]]


def bind_statement(
    node: exp.Expr, context: Context, views: dict[str, CommonTable]
) -> list[tuple[Statement, tuple[str, ...]]]:
    """The logical statements that `node` comes down to, each with the names of its outputs.

    CREATE VIEW comes down to none, and is added to `views`.
    """
    scope = Scope(context, ctes=dict(views))
    if isinstance(node, exp.Create | exp.Drop) and node.kind == "VIEW":
        if isinstance(node, exp.Create) and node.expression:
            listed = node.this.expressions if isinstance(node.this, exp.Schema) else []
            name = node.this.this.name if listed else node.this.name
            names = tuple(column.name for column in listed)
            views[name.casefold()] = CommonTable(node.expression, names, scope)
        return []
    if isinstance(node, exp.Transaction | exp.Commit):
        return []
    main = _statement(node, scope)
    return [*((effect, ()) for effect in context.side_effects), main]


def _statement(node: exp.Expr, scope: Scope) -> tuple[Statement, tuple[str, ...]]:
    _bind_writing_ctes(node, scope)
    if isinstance(node, exp.Insert):
        return _insert(node, with_ctes(node, scope))
    if isinstance(node, exp.Update | exp.Delete):
        return _change(node, with_ctes(node, scope).child())
    if isinstance(node, exp.Merge):
        return _merge(node, with_ctes(node, scope).child()), ()
    query = bind_query(node, scope)
    return query, query.names


def _bind_writing_ctes(node: exp.Expr, scope: Scope) -> None:
    clause = node.args.get("with_")
    for cte in clause.expressions if clause else []:
        if isinstance(cte.this, exp.DML):
            statement, names = _statement(cte.this, with_ctes(node, scope))
            scope.context.side_effects.append(replace(statement, unsupported="a writing CTE"))
            names = tuple(cte.alias_column_names) or names
            scope.ctes[cte.alias.casefold()] = CommonTable(None, names, scope)


def _target(node: exp.Table, context: Context) -> tuple[BaseTable, Visible]:
    name = relation_name(node, context)
    if name not in context.schema.tables:
        raise context.error(f"'{name}' is a view", "Write to its table instead.", node)
    return base_table(name, node.alias_or_name, context)


def _column_of(target: Visible, node: exp.Expr, context: Context) -> str:
    while isinstance(node, exp.Bracket | exp.Ordered):
        node = node.this
    for found in target.find(node.name):
        assert isinstance(found, Ref)
        return found.name
    mend = did_you_mean(node.name, (name for name, _ in target.columns))
    raise context.error(f"unknown column '{node.name}' in '{target.alias}'", mend, node)


def _returning(node: exp.Expr, scope: Scope) -> tuple[tuple[Expr, ...], tuple[str, ...]]:
    clause = node.args.get("returning")
    outputs = select_list(clause.expressions, scope) if clause else []
    return tuple(value for _, value in outputs), tuple(name for name, _ in outputs)


def _insert(node: exp.Insert, outside: Scope) -> tuple[Statement, tuple[str, ...]]:
    context = outside.context
    listed = node.this.expressions if isinstance(node.this, exp.Schema) else []
    table_node = node.this.this if isinstance(node.this, exp.Schema) else node.this
    target, visible = _target(table_node, context)
    if node.expression:
        query = bind_query(node.expression, outside)
    else:
        query = Rows(source=context.unique("values"), names=(), rows=((),))
    columns = tuple(_column_of(visible, column, context) for column in listed)
    columns = columns or context.schema.tables[target.table].column_names[: len(query.names)]
    if len(columns) != len(query.names):
        cause = f"INSERT gives {len(query.names)} values for {len(columns)} columns"
        raise context.error(cause, "Give one value a column.", node)
    if len(set(columns)) < len(columns):
        raise context.error("INSERT names a column twice", "Name each once.", node)
    scope = outside.child()
    scope.add(visible)
    returning, names = _returning(node, scope)
    conflict = node.args.get("conflict")
    if conflict and conflict.expressions:
        context.side_effects.append(_update_on_conflict(conflict, table_node, outside))
    upsert = conflict or node.args.get("ignore") or node.args.get("alternative")
    return InsertStatement(target, columns, query, returning, "an upsert" if upsert else ""), names


def _update_on_conflict(conflict: exp.OnConflict, node: exp.Table, outside: Scope) -> Statement:
    """How often a row exists already is not known, so an upsert is priced as both writes."""
    context = outside.context
    target, visible = _target(node, context)
    table = context.schema.tables[target.table]
    keys = [key for key in conflict.args.get("conflict_keys") or [] if key.find(exp.Column)]
    names = [_column_of(visible, key.find(exp.Column), context) for key in keys] or table.key
    group = Group([target], [Call("=", (Ref(target.source, n), Param(n))) for n in names])
    if not names:
        group.relations.append(placeholder_rows([], context, "an upsert"))
    proposed = outside.child()
    proposed.add(Visible("excluded", [(name, Param(name)) for name in table.column_names]))
    scope = proposed.child()
    scope.add(visible)
    if where := conflict.args.get("where"):
        group.conjuncts += terms(ScalarBinder(scope, bind_query)(where), "and")
    assignments = _assignments(conflict.expressions, visible, scope)
    return ChangeStatement(target, group, assignments, unsupported="an upsert")


def _change(node: exp.Update | exp.Delete, scope: Scope) -> tuple[Statement, tuple[str, ...]]:
    context = scope.context
    others = [node.args["from_"].this] if node.args.get("from_") else node.args.get("using") or []
    named = (node.args.get("tables") or [node.this])[0]
    # T-SQL names the target a second time in FROM; MySQL's DELETE names it before FROM.
    repeated = any(
        table.alias_or_name == named.alias_or_name
        for other in others
        for table in other.find_all(exp.Table)
        if table.parent_select is None
    )
    group = Group()
    for item in others if repeated else [node.this, *others]:
        bound = FromBinder(scope, bind_query).bind(item, [])
        group.relations += bound.relations
        group.conjuncts += bound.conjuncts
    visible = scope.item(named.alias_or_name)
    first = visible.columns[0][1] if visible else None
    if not visible or not isinstance(first, Ref) or first.source not in context.tables:
        raise context.error(f"'{named.name}' is not a table", "Write to a table instead.", named)
    if where := node.args.get("where"):
        group.conjuncts += terms(ScalarBinder(scope, bind_query)(where), "and")
    assignments = None
    if isinstance(node, exp.Update):
        assignments = _assignments(node.expressions, visible, scope)
    returning, names = _returning(node, scope)
    tail = sort_and_limit(node, [], scope)
    target = BaseTable(first.source, context.tables[first.source])
    return ChangeStatement(
        target, group, assignments, returning, tail["order"], tail["limit"]
    ), names


def _merge(node: exp.Merge, scope: Scope) -> Statement:
    """A join that updates what it finds, and an insert of one row."""
    context, scalar = scope.context, ScalarBinder(scope, bind_query)
    target, visible = _target(node.this, context)
    group = FromBinder(scope, bind_query).bind(node.args["using"], [])
    source_only = replace(scope, items=list(scope.items))
    scope.add(visible)
    group.relations.append(target)
    group.conjuncts += terms(scalar(node.args["on"]), "and") if node.args.get("on") else []
    assigned: dict[str, Expr] = {}
    read: list[Expr] = []
    for when in node.args["whens"].expressions:
        action, condition = when.args["then"], when.args.get("condition")
        read += [scalar(condition)] if condition else []
        if isinstance(action, exp.Update):
            assigned |= _assignments(action.expressions, visible, scope)
        elif isinstance(action, exp.Insert):
            values = action.expression.expressions if action.expression else []
            read += map(ScalarBinder(source_only, bind_query), values)
            one_row = Rows(source=context.unique("values"), names=(), rows=((),))
            context.side_effects.append(InsertStatement(target, (), one_row, (), "MERGE"))
    return ChangeStatement(target, group, assigned or None, tuple(read), unsupported="MERGE")


def _assignments(nodes: Sequence[exp.Expr], target: Visible, scope: Scope) -> dict[str, Expr]:
    scalar = ScalarBinder(scope, bind_query)
    assigned: dict[str, Expr] = {}
    for node in nodes:
        if not isinstance(node, exp.EQ):
            raise scope.context.error("SET needs column = value", "Correct the SQL.", node)
        left, right = node.this.unnest(), node.expression
        if not isinstance(left, exp.Tuple):
            assigned[_column_of(target, left, scope.context)] = scalar(right)
            continue
        row = scalar.subquery("lateral", right) if isinstance(right, exp.Query) else scalar(right)
        paired = isinstance(row, Call) and len(row.args) == len(left.expressions)
        for index, column in enumerate(left.expressions):
            value = row.args[index] if paired and isinstance(row, Call) else Call("row", (row,))
            assigned[_column_of(target, column, scope.context)] = value
    if not assigned:
        raise scope.context.error("UPDATE sets no column", "Add a SET clause.")
    return assigned
