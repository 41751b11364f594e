"""Binds tables, views, CTEs and subqueries in FROM, and the joins between them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from sqlglot import exp

from hyrise_advisor.catalog import did_you_mean
from hyrise_advisor.planner.binding.scalars import QueryBinder, ScalarBinder
from hyrise_advisor.planner.binding.scope import CommonTable, Context, FromItem, NamedValue, Scope
from hyrise_advisor.planner.expressions import (
    Call,
    Expr,
    Outer,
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
    JoinGroup,
    Lateral,
    LeftJoined,
    LogicalQuery,
    Select,
    ValueRows,
)
from hyrise_advisor.planner.parsing import parse

# Merging a subquery copies its output expressions to every use, which can double their size at each
# level of nesting. A subquery with an output of more nodes than this stays apart.
_MAX_MERGED_NODES = 200


def relation_name(node: exp.Table, context: Context) -> str:
    """The schema's name for the table or view that `node` means. A partition means its table."""
    found = context.relation_names.find(f"{node.db}.{node.name}") if node.db else []
    found = found or context.relation_names.find(node.name)
    if len(found) > 1:  # prefer the default schema of PostgreSQL or SQL Server
        found = [name for name in found if name.startswith(("public.", "dbo."))] or found
    if not found:
        mend = did_you_mean(node.name, context.relation_names)
        raise context.error(f"unknown table '{node.name}'", mend, node)
    if len(found) > 1:
        mend = f"Write {' or '.join(found)}."
        raise context.error(f"table '{node.name}' is ambiguous", mend, node)
    return context.relation_names.table_of_partition.get(found[0], found[0])


def base_table(name: str, alias: str, context: Context) -> tuple[BaseTable, FromItem]:
    """Make a new source for one use of the table `name`, and note it in `context.tables`.

    Gives the relation, and the item that the caller may add to a scope.
    """
    source = context.unique_name(alias)
    context.tables[source] = name
    names = context.schema.tables[name].column_names
    columns: list[NamedValue] = [(column, Ref(source, column)) for column in names]
    return BaseTable(source, name), FromItem(alias, columns)


def placeholder_rows(names: Sequence[str], context: Context, feature: str) -> ValueRows:
    """A stand-in for rows that the planner cannot work out: one row of unknown values.

    `names` are its columns. `feature` names the SQL construct that gives the real rows. It marks
    the result as unsupported, so that the statement can be priced but not run.
    """
    row = tuple(Call(feature) for _ in names)
    return ValueRows(
        source=context.unique_name("rows"), names=tuple(names), rows=(row,), unsupported=feature
    )


class FromBinder:
    """Binds one FROM clause to a JoinGroup, and adds its items to `scope`.

    An *item* is one entry of the clause, such as a table or a subquery. Throughout, `nullable` says
    that an outer join may fill the item's columns with NULLs.
    """

    def __init__(self, scope: Scope, bind_query: QueryBinder) -> None:
        self.scope = scope
        self.context = scope.context
        self._bind_query = bind_query
        self._scalar = ScalarBinder(scope, bind_query)

    def bind(self, first: exp.Expr, joins: Sequence[exp.Join], nullable: bool = False) -> JoinGroup:
        """Bind the item `first` and the joins that follow it, from left to right."""
        if not isinstance(first, exp.Select):  # sqlglot hangs nested joins on their first item
            joins = [*(first.args.get("joins") or []), *joins]
        nullable = nullable or any(join.side in ("RIGHT", "FULL") for join in joins)
        left_start = len(self.scope.star)
        group = self._bind_item(first, nullable)
        for join in joins:
            group = self._bind_join(group, join, left_start, nullable)
        return group

    def _bind_join(
        self, left: JoinGroup, join: exp.Join, left_start: int, nullable: bool
    ) -> JoinGroup:
        """Bind the right side and the condition of `join`, and give the group of both sides.

        `left` holds the items before the join, and may be changed in place. Its columns begin at
        the index `left_start` of `scope.star`.
        """
        if join.kind in ("SEMI", "ANTI") or join.method not in ("", "NATURAL"):
            cause = f"{join.method or join.kind} joins are not supported"
            raise self.context.error(cause, "Use EXISTS or a plain join.", join)
        right_start = len(self.scope.star)
        right = self.bind(join.this, [], nullable or bool(join.side))
        on = self._bind_using(join, left_start, right_start)
        if condition := join.args.get("on"):
            on += terms(self._scalar(condition), "and")
        match join.side, right.relations:
            case "LEFT", [Lateral() as lateral]:
                query = lateral.subquery.query
                if not isinstance(condition, exp.Boolean):
                    query = replace(query, unsupported="LEFT JOIN LATERAL with a condition")
                subquery = replace(lateral.subquery, query=query)
                left.relations.append(Lateral(subquery, nullable=True))
                left.conjuncts += on
            case "LEFT", _:
                left.relations.append(LeftJoined(right, tuple(on)))
            case "RIGHT", _:
                right.relations.append(LeftJoined(left, tuple(on)))
                return right
            case "FULL", _:
                return JoinGroup([FullJoin(left, right, tuple(on))])
            case _:
                left.relations += right.relations
                left.conjuncts += right.conjuncts + on
        return left

    def _bind_using(self, join: exp.Join, left_start: int, right_start: int) -> list[Expr]:
        """The equalities of a USING or NATURAL join; none for any other.

        It also changes the scope: each pair of equated columns becomes one, which comes first in
        `*`. The two sides' columns begin at the indexes `left_start` and `right_start` of
        `scope.star`.
        """
        star = self.scope.star
        left, right = FromItem("", star[left_start:right_start]), FromItem("", star[right_start:])
        names = [column.name for column in join.args.get("using") or []]
        if join.method == "NATURAL":
            names = [name for name, _ in left.columns if right.find(name)]
        conditions: list[Expr] = []
        merged: list[NamedValue] = []
        for name in names:
            for side in (left, right):
                if not side.find(name):
                    mend = did_you_mean(name, (column for column, _ in side.columns))
                    raise self.context.error(f"unknown column '{name}' in USING", mend, join)
            left_value, right_value = left.find(name)[0], right.find(name)[0]
            conditions.append(Call("=", (left_value, right_value)))
            if join.side == "FULL":
                value: Expr = Call("coalesce", (left_value, right_value))
            else:
                value = right_value if join.side == "RIGHT" else left_value
            self.scope.using_columns[name.casefold()] = value
            merged.append((name, value))
        folded = {name.casefold() for name in names}
        others = [(name, expr) for name, expr in star[left_start:] if name.casefold() not in folded]
        star[left_start:] = merged + others
        return conditions

    def _bind_item(self, node: exp.Expr, nullable: bool) -> JoinGroup:
        """Bind one item: a name, a subquery, joins in parentheses, or a table function."""
        if isinstance(node, exp.Table) and isinstance(node.this, exp.Identifier):
            return self._bind_named_relation(node, nullable)
        if isinstance(node, exp.Lateral) and isinstance(node.this, exp.Query):
            subquery = self._scalar.subquery("lateral", node.this)
            self._add_to_scope(node, subquery.query.names, subquery.query.refs)
            is_outer_apply = node.args.get("cross_apply") is False  # None for a plain LATERAL
            return JoinGroup([Lateral(subquery, nullable=is_outer_apply)])
        if isinstance(node, exp.Subquery) and not node.alias and _is_join(node.this):
            return self.bind(node.this, [], nullable)
        if isinstance(node, exp.Subquery | exp.Values):
            # A derived table sees the enclosing queries, but not its neighbours.
            outside = Scope(self.context, self.scope.parent, ctes=self.scope.ctes)
            body = node.this if isinstance(node, exp.Subquery) else node
            return self._add_derived_table(node, self._bind_query(body, outside), nullable)
        return self._bind_table_function(node)

    def _bind_named_relation(self, node: exp.Table, nullable: bool) -> JoinGroup:
        """Bind a name, which is a CTE, the dummy table DUAL, a view or a table."""
        if not node.db and (cte := self.scope.cte(node.name)):
            return self._add_derived_table(node, self._bind_common_table(node.name, cte), nullable)
        if node.name.lower() == "dual" and not self.context.relation_names.find(node.name):
            return JoinGroup()
        name = relation_name(node, self.context)
        if name not in self.context.schema.tables:
            return self._add_derived_table(node, self._bind_view(name), nullable)
        table, item = base_table(name, node.alias_or_name, self.context)
        names = [name for name, _ in item.columns]
        self._add_to_scope(node, names, [value for _, value in item.columns])
        return JoinGroup([table])

    def _bind_common_table(self, name: str, cte: CommonTable) -> LogicalQuery:
        """Bind one use of `cte`: a CTE, or a view that the query itself created, called `name`.

        Where a recursive CTE refers to itself, it gets placeholder rows, so its recursive part is
        priced as if it ran once. That inner reference has a body of None. So has a CTE that writes,
        whose returned rows are placeholders too.
        """
        if cte.body is None:
            return placeholder_rows(cte.names, self.context, "a recursive or writing CTE")
        scope = replace(cte.scope, context=self.context).child()
        if cte.recursive and isinstance(cte.body, exp.SetOperation):
            anchor = _renamed(self._bind_query(cte.body.this, scope), cte.names)
            scope.ctes[name.casefold()] = CommonTable(None, anchor.names, scope)
        return _renamed(self._bind_query(cte.body, scope), cte.names)

    def _bind_view(self, name: str) -> LogicalQuery:
        """Parse and bind a view of the schema, which sees none of the query's names."""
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

    def _add_derived_table(self, node: exp.Expr, query: LogicalQuery, nullable: bool) -> JoinGroup:
        """Add a bound subquery, view or CTE to the scope, and give the group that stands for it.

        `node` is the item of FROM, which has the alias. A simple query is merged: the result is its
        own tables and conjuncts, so that their joins are ordered together with the outer query's.
        """
        if isinstance(query, Select) and _can_merge(query, nullable):
            self._add_to_scope(node, query.names, query.outputs)
            return query.group
        self._add_to_scope(node, query.names, query.refs)
        return JoinGroup([query])

    def _bind_table_function(self, node: exp.Expr) -> JoinGroup:
        """Bind a call such as `unnest(tags)` as a lateral subquery of one row.

        The function reads no table itself, but its arguments may. All its columns are one unknown
        value.
        """
        function = node.this if isinstance(node, exp.Table | exp.Lateral) else node
        captured: dict[Expr, Outer] = {}
        scalar = ScalarBinder(Scope(self.context, self.scope, captured), self._bind_query)
        arguments = [
            scalar(child)
            for child in function.iter_expressions()
            if not isinstance(child, exp.TableAlias | exp.Identifier | exp.Join)
        ]
        source = self.context.unique_name("function")
        value = Call("table function", tuple(arguments))
        query = Select(source=source, names=("value",), group=JoinGroup(), outputs=(value,))
        alias = node.alias or function.name
        names = node.alias_column_names or [alias]
        (result,) = query.refs
        any_column = None if node.alias_column_names else result
        self.scope.add(FromItem(alias, [(name, result) for name in names], any_column))
        query = replace(query, unsupported="a table function")
        subquery = Subquery("lateral", query, tuple(captured.values()), tuple(captured))
        return JoinGroup([Lateral(subquery)])

    def _add_to_scope(self, node: exp.Expr, names: Sequence[str], values: Sequence[Expr]) -> None:
        """Add the FROM item `node` to the scope, with columns of these `names` and `values`.

        An alias with a list, as in `AS t(a, b)`, renames the first columns.
        """
        renames = node.alias_column_names
        shown = zip([*renames, *names[len(renames) :]], values, strict=False)
        alias = node.alias_or_name if isinstance(node, exp.Table) else node.alias
        self.scope.add(FromItem(alias, list(shown)))


def _is_join(node: exp.Expr) -> bool:
    """Whether what stands in parentheses is a table with its joins, and not a query."""
    if isinstance(node, exp.Subquery):
        return bool(node.args.get("joins") or node.alias) or _is_join(node.this)
    return isinstance(node, exp.Table)


def _renamed(query: LogicalQuery, names: Sequence[str]) -> LogicalQuery:
    """A copy of the query whose first columns are called `names`. The others keep their names."""
    return replace(query, names=(*names[: len(query.names)], *query.names[len(names) :]))


def _can_merge(query: Select, nullable: bool) -> bool:
    """Whether a subquery in FROM can be dissolved into the query around it.

    It must do no more than join, filter and compute small expressions. If it is `nullable`, that
    is, on the side of an outer join that may be NULL, its outputs must be plain columns.
    """
    if query.group_by is not None or query.distinct or query.limit or query.offset:
        return False
    if query.unsupported or query.order or not query.group.relations:
        return False
    if nullable:  # a computed column must become NULL for an unmatched row, too
        return all(isinstance(output, Ref) for output in query.outputs)
    return not any(
        contains(output, Subquery)
        or has_window(output)
        or len(list(walk(output))) > _MAX_MERGED_NODES
        for output in query.outputs
    )
