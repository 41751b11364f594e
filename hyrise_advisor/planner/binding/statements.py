"""Binds whole statements: INSERT, UPDATE, DELETE and MERGE here, and queries by `queries.py`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from sqlglot import exp

from hyrise_advisor.catalog import did_you_mean
from hyrise_advisor.planner.binding.from_clause import (
    FromBinder,
    base_table,
    placeholder_rows,
    relation_name,
)
from hyrise_advisor.planner.binding.queries import (
    bind_conjuncts,
    bind_query,
    select_list,
    sort_and_limit,
    with_ctes,
)
from hyrise_advisor.planner.binding.scalars import ScalarBinder
from hyrise_advisor.planner.binding.scope import CommonTable, Context, FromItem, Scope
from hyrise_advisor.planner.expressions import Call, Expr, Param, Ref
from hyrise_advisor.planner.logical import (
    BaseTable,
    ChangeStatement,
    InsertStatement,
    JoinGroup,
    Statement,
    ValueRows,
)


class BoundStatement(NamedTuple):
    statement: Statement
    names: tuple[str, ...] = ()  # of its outputs


def bind_statement(
    node: exp.Expr, context: Context, views: dict[str, CommonTable]
) -> list[BoundStatement]:
    """The logical statements that `node` comes down to, in the order in which they run.

    Most give one. An upsert, a MERGE or a writing CTE gives several. BEGIN, COMMIT and DROP VIEW
    give none, and so does CREATE VIEW, which is added to `views` for the statements after it.
    """
    scope = Scope(context, ctes=dict(views))
    if isinstance(node, exp.Create | exp.Drop) and node.kind == "VIEW":
        if isinstance(node, exp.Create) and node.expression:
            view, listed = _name_and_columns(node.this)
            names = tuple(column.name for column in listed)
            views[view.name.casefold()] = CommonTable(node.expression, names, scope)
        return []
    if isinstance(node, exp.Transaction | exp.Commit):
        return []
    main = _bind_query_or_write(node, scope)
    return [*map(BoundStatement, context.side_effects), main]


def _bind_query_or_write(node: exp.Expr, scope: Scope) -> BoundStatement:
    """Bind a query or a write. Further writes inside it are added to `context.side_effects`."""
    _bind_writing_ctes(node, scope)
    if isinstance(node, exp.Insert):
        return _bind_insert(node, with_ctes(node, scope))
    if isinstance(node, exp.Update | exp.Delete):
        return _bind_update_or_delete(node, with_ctes(node, scope).child())
    if isinstance(node, exp.Merge):
        return BoundStatement(_bind_merge(node, with_ctes(node, scope).child()))
    query = bind_query(node, scope)
    return BoundStatement(query, query.names)


def _bind_writing_ctes(node: exp.Expr, scope: Scope) -> None:
    """Bind each CTE of `node` that is an INSERT, UPDATE or DELETE, as a separate statement.

    It is added to `context.side_effects`, so that it runs once however often it is used. It is also
    added to `scope.ctes`, with only the names of the columns that it returns.
    """
    clause = node.args.get("with_")
    for cte in clause.expressions if clause else []:
        if isinstance(cte.this, exp.DML):
            statement, names = _bind_query_or_write(cte.this, with_ctes(node, scope))
            scope.context.side_effects.append(replace(statement, unsupported="a writing CTE"))
            names = tuple(cte.alias_column_names) or names
            scope.ctes[cte.alias.casefold()] = CommonTable(None, names, scope)


def _name_and_columns(node: exp.Table | exp.Schema) -> tuple[exp.Table, list[exp.Expr]]:
    """Take `name (a, b)` apart into the name and the list of columns, which may be empty."""
    return (node.this, node.expressions) if isinstance(node, exp.Schema) else (node, [])


def _row_of_defaults(context: Context) -> ValueRows:
    """One row that gives no column a value, as DEFAULT VALUES inserts."""
    return ValueRows(source=context.unique_name("values"), names=(), rows=((),))


def _bind_target(node: exp.Table, context: Context) -> tuple[BaseTable, FromItem]:
    """Bind the table that a statement writes to. Gives its relation, and the item for a scope."""
    name = relation_name(node, context)
    if name not in context.schema.tables:
        raise context.error(f"'{name}' is a view", "Write to its table instead.", node)
    return base_table(name, node.alias_or_name, context)


def _target_column(target: FromItem, node: exp.Expr, context: Context) -> str:
    """The schema's name for the column of `target` that a write names, as in `a` or `a[1]`."""
    while isinstance(node, exp.Bracket | exp.Ordered):
        node = node.this
    for found in target.find(node.name):
        assert isinstance(found, Ref)
        return found.name
    mend = did_you_mean(node.name, (name for name, _ in target.columns))
    raise context.error(f"unknown column '{node.name}' in '{target.alias}'", mend, node)


def _bind_returning(node: exp.Expr, scope: Scope) -> tuple[tuple[Expr, ...], tuple[str, ...]]:
    """The values of the RETURNING clause, and their names. Both are empty without one."""
    clause = node.args.get("returning")
    outputs = select_list(clause.expressions, scope) if clause else []
    return tuple(value for _, value in outputs), tuple(name for name, _ in outputs)


def _bind_insert(node: exp.Insert, outside: Scope) -> BoundStatement:
    """Bind an INSERT. For an upsert, the UPDATE is added to `context.side_effects`."""
    context = outside.context
    table_node, listed = _name_and_columns(node.this)
    target, item = _bind_target(table_node, context)
    query = bind_query(node.expression, outside) if node.expression else _row_of_defaults(context)
    columns = tuple(_target_column(item, column, context) for column in listed)
    columns = columns or context.schema.tables[target.table].column_names[: len(query.names)]
    if len(columns) != len(query.names):
        cause = f"INSERT gives {len(query.names)} values for {len(columns)} columns"
        raise context.error(cause, "Give one value a column.", node)
    if len(set(columns)) < len(columns):
        raise context.error("INSERT names a column twice", "Name each once.", node)
    scope = outside.child()
    scope.add(item)
    returning, names = _bind_returning(node, scope)
    conflict = node.args.get("conflict")
    if conflict and conflict.expressions:
        context.side_effects.append(_update_on_conflict(conflict, table_node, outside))
    upsert = conflict or node.args.get("ignore") or node.args.get("alternative")
    unsupported = "an upsert" if upsert else ""
    return BoundStatement(InsertStatement(target, columns, query, returning, unsupported), names)


def _update_on_conflict(conflict: exp.OnConflict, node: exp.Table, outside: Scope) -> Statement:
    """Bind the ON CONFLICT clause of an INSERT into the table `node`, as an UPDATE of its own.

    The UPDATE finds its row by the conflict's columns, or else by the table's key. Parameters stand
    for the values of the proposed row. How often the row exists already is not known, so an upsert
    is priced as both the insert and the update.
    """
    context = outside.context
    target, item = _bind_target(node, context)
    table = context.schema.tables[target.table]
    keys = [key for key in conflict.args.get("conflict_keys") or [] if key.find(exp.Column)]
    names = [_target_column(item, key.find(exp.Column), context) for key in keys] or table.key
    group = JoinGroup(
        [target], [Call("=", (Ref(target.source, name), Param(name))) for name in names]
    )
    if not names:
        group.relations.append(placeholder_rows([], context, "an upsert"))
    proposed = outside.child()
    proposed.add(FromItem("excluded", [(name, Param(name)) for name in table.column_names]))
    scope = proposed.child()
    scope.add(item)
    group.conjuncts += bind_conjuncts(conflict.args.get("where"), scope)
    assignments = _bind_assignments(conflict.expressions, item, scope)
    return ChangeStatement(target, group, assignments, unsupported="an upsert")


def _bind_update_or_delete(node: exp.Update | exp.Delete, scope: Scope) -> BoundStatement:
    """Bind an UPDATE or DELETE, with the other tables that its FROM or USING joins."""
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
    group = JoinGroup()
    for item in others if repeated else [node.this, *others]:
        bound = FromBinder(scope, bind_query).bind(item, [])
        group.relations += bound.relations
        group.conjuncts += bound.conjuncts
    item = scope.item(named.alias_or_name)
    # Any of the item's columns tells which source it is, also through a view that was merged.
    first = item.columns[0][1] if item else None
    if not item or not isinstance(first, Ref) or first.source not in context.tables:
        raise context.error(f"'{named.name}' is not a table", "Write to a table instead.", named)
    group.conjuncts += bind_conjuncts(node.args.get("where"), scope)
    assignments = None
    if isinstance(node, exp.Update):
        assignments = _bind_assignments(node.expressions, item, scope)
    returning, names = _bind_returning(node, scope)
    order, limit, _ = sort_and_limit(node, [], scope)
    target = BaseTable(first.source, context.tables[first.source])
    change = ChangeStatement(target, group, assignments, returning, order, limit)
    return BoundStatement(change, names)


def _bind_merge(node: exp.Merge, scope: Scope) -> Statement:
    """Bind a MERGE as one UPDATE of all matched rows, or as a DELETE if it assigns nothing.

    Each WHEN ... INSERT adds an insert of one row to `context.side_effects`. That is enough to
    price a MERGE, which the engine does not run.
    """
    context, scalar = scope.context, ScalarBinder(scope, bind_query)
    target, item = _bind_target(node.this, context)
    group = FromBinder(scope, bind_query).bind(node.args["using"], [])
    without_target = replace(scope, items=list(scope.items))
    scope.add(item)
    group.relations.append(target)
    group.conjuncts += bind_conjuncts(node.args.get("on"), scope)
    assigned: dict[str, Expr] = {}
    read: list[Expr] = []  # passed on as RETURNING, so that the plan reads their columns
    for when in node.args["whens"].expressions:
        action, condition = when.args["then"], when.args.get("condition")
        read += [scalar(condition)] if condition else []
        if isinstance(action, exp.Update):
            assigned |= _bind_assignments(action.expressions, item, scope)
        elif isinstance(action, exp.Insert):
            values = action.expression.expressions if action.expression else []
            read += map(ScalarBinder(without_target, bind_query), values)
            insert = InsertStatement(target, (), _row_of_defaults(context), unsupported="MERGE")
            context.side_effects.append(insert)
    return ChangeStatement(target, group, assigned or None, tuple(read), unsupported="MERGE")


def _bind_assignments(nodes: Sequence[exp.Expr], target: FromItem, scope: Scope) -> dict[str, Expr]:
    """Bind a SET clause: map each column's name to its new value. `(a, b) = (1, 2)` sets two."""
    scalar = ScalarBinder(scope, bind_query)
    assigned: dict[str, Expr] = {}
    for node in nodes:
        if not isinstance(node, exp.EQ):
            raise scope.context.error("SET needs column = value", "Correct the SQL.", node)
        left, right = node.this.unnest(), node.expression
        if not isinstance(left, exp.Tuple):
            assigned[_target_column(target, left, scope.context)] = scalar(right)
            continue
        row = scalar.subquery("lateral", right) if isinstance(right, exp.Query) else scalar(right)
        for index, column in enumerate(left.expressions):
            if isinstance(row, Call) and len(row.args) == len(left.expressions):
                value = row.args[index]
            else:  # the row cannot be taken apart, so each column depends on all of it
                value = Call("row", (row,))
            assigned[_target_column(target, column, scope.context)] = value
    if not assigned:
        raise scope.context.error("UPDATE sets no column", "Add a SET clause.")
    return assigned
