"""Binds tables, views, CTEs and subqueries in FROM, and the joins between them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from sqlglot import exp

from hyrise_advisor.catalog import did_you_mean
from hyrise_advisor.planner.binding.scalars import QueryBinder, ScalarBinder
from hyrise_advisor.planner.binding.scope import CommonTable, Context, Scope, Visible
from hyrise_advisor.planner.expressions import (
    Call,
    Expr,
    Ref,
    Subquery,
    contains,
    has_window,
    terms,
    walk,
)
from hyrise_advisor.planner.logical import (
    BaseTable,
    FullJoin,
    Group,
    Lateral,
    LeftJoined,
    LogicalQuery,
    Rows,
    Select,
)
from hyrise_advisor.planner.parsing import parse

_MAX_INLINED_NODES = 200  # inlining at every level of nesting would double an expression each time


def relation_name(node: exp.Table, context: Context) -> str:
    """The schema's name for the table or view that `node` means."""
    found = context.relation_names.find(f"{node.db}.{node.name}") if node.db else []
    found = found or context.relation_names.find(node.name)
    if len(found) > 1:
        found = [name for name in found if name.startswith(("public.", "dbo."))] or found
    if not found:
        mend = did_you_mean(node.name, context.relation_names)
        raise context.error(f"unknown table '{node.name}'", mend, node)
    if len(found) > 1:
        mend = f"Write {' or '.join(found)}."
        raise context.error(f"table '{node.name}' is ambiguous", mend, node)
    return context.relation_names.parents.get(found[0], found[0])


def base_table(name: str, alias: str, context: Context) -> tuple[BaseTable, Visible]:
    source = context.unique(alias)
    context.tables[source] = name
    names = context.schema.tables[name].column_names
    return BaseTable(source, name), Visible(alias, [(c, Ref(source, c)) for c in names])


def placeholder_rows(names: Sequence[str], context: Context, feature: str) -> Rows:
    """Stands for rows that come from outside the tables."""
    row = tuple(Call(feature) for _ in names)
    return Rows(source=context.unique("rows"), names=tuple(names), rows=(row,), unsupported=feature)


class FromBinder:
    def __init__(self, scope: Scope, bind_query: QueryBinder) -> None:
        self.scope = scope
        self.context = scope.context
        self._bind_query = bind_query
        self._scalar = ScalarBinder(scope, bind_query)

    def bind(self, first: exp.Expr, joins: Sequence[exp.Join], nullable: bool = False) -> Group:
        if not isinstance(first, exp.Select):
            joins = [*(first.args.get("joins") or []), *joins]
        nullable = nullable or any(join.side in ("RIGHT", "FULL") for join in joins)
        start = len(self.scope.star)
        group = self._item(first, nullable)
        for join in joins:
            group = self._join(group, join, start, nullable)
        return group

    def _join(self, left: Group, join: exp.Join, start: int, nullable: bool) -> Group:
        if join.kind in ("SEMI", "ANTI") or join.method not in ("", "NATURAL"):
            cause = f"{join.method or join.kind} joins are not supported"
            raise self.context.error(cause, "Use EXISTS or a plain join.", join)
        middle = len(self.scope.star)
        right = self.bind(join.this, [], nullable or bool(join.side))
        on = self._using(join, start, middle)
        if condition := join.args.get("on"):
            on += terms(self._scalar(condition), "and")
        match join.side, right.relations:
            case "LEFT", [Lateral() as lateral]:
                query = lateral.subquery.query
                if not isinstance(condition, exp.Boolean):
                    query = replace(query, unsupported="LEFT JOIN LATERAL with a condition")
                left.relations.append(Lateral(replace(lateral.subquery, query=query), True))
                left.conjuncts += on
            case "LEFT", _:
                left.relations.append(LeftJoined(right, tuple(on)))
            case "RIGHT", _:
                right.relations.append(LeftJoined(left, tuple(on)))
                return right
            case "FULL", _:
                return Group([FullJoin(left, right, tuple(on))])
            case _:
                left.relations += right.relations
                left.conjuncts += right.conjuncts + on
        return left

    def _using(self, join: exp.Join, start: int, middle: int) -> list[Expr]:
        star = self.scope.star
        left, right = Visible("", star[start:middle]), Visible("", star[middle:])
        names = [column.name for column in join.args.get("using") or []]
        if join.method == "NATURAL":
            names = [name for name, _ in left.columns if right.find(name)]
        conditions: list[Expr] = []
        merged: list[tuple[str, Expr]] = []
        for name in names:
            for side in (left, right):
                if not side.find(name):
                    mend = did_you_mean(name, (column for column, _ in side.columns))
                    raise self.context.error(f"unknown column '{name}' in USING", mend, join)
            pair = (left.find(name)[0], right.find(name)[0])
            conditions.append(Call("=", pair))
            value = {"RIGHT": pair[1], "FULL": Call("coalesce", pair)}.get(join.side, pair[0])
            self.scope.shared[name.casefold()] = value
            merged.append((name, value))
        folded = {name.casefold() for name in names}
        star[start:] = merged + [pair for pair in star[start:] if pair[0].casefold() not in folded]
        return conditions

    def _item(self, node: exp.Expr, nullable: bool) -> Group:
        if isinstance(node, exp.Table) and isinstance(node.this, exp.Identifier):
            return self._named(node, nullable)
        if isinstance(node, exp.Lateral) and isinstance(node.this, exp.Query):
            subquery = self._scalar.subquery("lateral", node.this)
            self._show(node, subquery.query.names, subquery.query.refs)
            return Group([Lateral(subquery, nullable=node.args.get("cross_apply") is False)])
        if isinstance(node, exp.Subquery) and not node.alias and _is_join(node.this):
            return self.bind(node.this, [], nullable)
        if isinstance(node, exp.Subquery | exp.Values):
            # A derived table sees the enclosing queries, but not its neighbours.
            outside = Scope(self.context, self.scope.parent, ctes=self.scope.ctes)
            body = node.this if isinstance(node, exp.Subquery) else node
            return self._derived(node, self._bind_query(body, outside), nullable)
        return self._function(node)

    def _named(self, node: exp.Table, nullable: bool) -> Group:
        if not node.db and (cte := self.scope.cte(node.name)):
            return self._derived(node, self._common_table(node.name, cte), nullable)
        if node.name.lower() == "dual" and not self.context.relation_names.find(node.name):
            return Group()
        name = relation_name(node, self.context)
        if name not in self.context.schema.tables:
            return self._derived(node, self._view(name), nullable)
        table, visible = base_table(name, node.alias_or_name, self.context)
        self._show(node, *zip(*visible.columns, strict=True))
        return Group([table])

    def _common_table(self, name: str, cte: CommonTable) -> LogicalQuery:
        if cte.body is None:
            return placeholder_rows(cte.names, self.context, "a recursive or writing CTE")
        scope = replace(cte.scope, context=self.context).child()
        if cte.recursive and isinstance(cte.body, exp.SetOperation):
            anchor = _renamed(self._bind_query(cte.body.this, scope), cte.names)
            scope.ctes[name.casefold()] = CommonTable(None, anchor.names, scope)
        return _renamed(self._bind_query(cte.body, scope), cte.names)

    def _view(self, name: str) -> LogicalQuery:
        if name in self.context.open_views:
            raise self.context.error(f"view '{name}' is defined by itself", "Break the cycle.")
        view = self.context.schema.views[name]
        self.context.open_views.append(name)
        trees = parse(view.sql, view.dialect, None)
        if len(trees) != 1:
            raise self.context.error("a view must be one query", "Correct its SQL.")
        query = self._bind_query(trees[0], Scope(self.context))
        self.context.open_views.pop()
        return _renamed(query, view.columns)

    def _derived(self, node: exp.Expr, query: LogicalQuery, nullable: bool) -> Group:
        if isinstance(query, Select) and _can_inline(query, nullable):
            self._show(node, query.names, query.outputs)
            return query.group
        self._show(node, query.names, query.refs)
        return Group([query])

    def _function(self, node: exp.Expr) -> Group:
        """A table function reads no table itself, but its arguments may."""
        function = node.this if isinstance(node, exp.Table | exp.Lateral) else node
        edge = Scope(self.context, self.scope, captured={})
        scalar = ScalarBinder(edge, self._bind_query)
        arguments = [
            scalar(child)
            for child in function.iter_expressions()
            if not isinstance(child, exp.TableAlias | exp.Identifier | exp.Join)
        ]
        source = self.context.unique("function")
        value = Call("table function", tuple(arguments))
        query = Select(source=source, names=("value",), group=Group(), outputs=(value,))
        captured = edge.captured or {}
        alias = node.alias or function.name
        names = node.alias_column_names or [alias]
        columns: list[tuple[str, Expr]] = [(name, query.refs[0]) for name in names]
        self.scope.add(Visible(alias, columns, None if node.alias_column_names else query.refs[0]))
        query = replace(query, unsupported="a table function")
        return Group([Lateral(Subquery("lateral", query, tuple(captured.values()), (*captured,)))])

    def _show(self, node: exp.Expr, names: Sequence[str], values: Sequence[Expr]) -> None:
        renames = node.alias_column_names
        shown = zip([*renames, *names[len(renames) :]], values, strict=False)
        alias = node.alias_or_name if isinstance(node, exp.Table) else node.alias
        self.scope.add(Visible(alias, list(shown)))


def _is_join(node: exp.Expr) -> bool:
    if isinstance(node, exp.Subquery):
        return bool(node.args.get("joins") or node.alias) or _is_join(node.this)
    return isinstance(node, exp.Table)


def _renamed(query: LogicalQuery, names: Sequence[str]) -> LogicalQuery:
    return replace(query, names=(*names[: len(query.names)], *query.names[len(names) :]))


def _can_inline(query: Select, nullable: bool) -> bool:
    if query.group_by is not None or query.distinct or query.limit or query.offset:
        return False
    if query.unsupported or query.order or not query.group.relations:
        return False
    if nullable:  # a computed column must become NULL for an unmatched row, too
        return all(isinstance(output, Ref) for output in query.outputs)
    return not any(
        contains(output, Subquery)
        or has_window(output)
        or sum(1 for _ in walk(output)) > _MAX_INLINED_NODES
        for output in query.outputs
    )
