"""Turns ("lowers") a logical statement into plan nodes, clause by clause.

A SELECT becomes, from the bottom: its joins and WHERE, grouping, HAVING, windows, DISTINCT, sorting
with LIMIT, and the select list. Before each step, `Lowering.with_inputs` reads the columns that
the step needs, which is what makes every read as late as it can be.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace

from hyrise_advisor.planner import plan as p
from hyrise_advisor.planner.estimation.estimator import Estimator
from hyrise_advisor.planner.estimation.selectivity import by_column
from hyrise_advisor.planner.expressions import (
    WINDOW,
    AggregateCall,
    Expr,
    Literal,
    Outer,
    Ref,
    SortKey,
    Subquery,
    combine,
    contains,
    has_window,
    is_call,
    is_constant,
    refs,
    substitute,
    walk,
)
from hyrise_advisor.planner.folding import call
from hyrise_advisor.planner.logical import (
    BaseTable,
    ChangeStatement,
    InsertStatement,
    JoinGroup,
    LogicalQuery,
    Select,
    SetOperation,
    Statement,
    ValueRows,
    conditions_of,
)
from hyrise_advisor.planner.optimizer.access_paths import ordered_lookup
from hyrise_advisor.planner.optimizer.joins import JoinOrder
from hyrise_advisor.planner.optimizer.partial import PartialPlan
from hyrise_advisor.planner.optimizer.rewrites import push_down, subqueries_as_joins


def _result_of(expr: Expr) -> Ref | None:
    """The column in which an Apply node leaves a subquery's result; None for other expressions."""
    return Ref(expr.query.source, "result") if isinstance(expr, Subquery) else None


def _with_results(expr: Expr) -> Expr:
    """The expression with each subquery replaced by the column that holds its result."""
    return substitute(expr, _result_of)


@dataclass(frozen=True)
class Lowering:
    """Builds the plan of one statement.

    `unique_name` and `lineage` come from the Context in which the statement was bound. Lowering
    reserves further names and adds to the lineage.
    """

    estimator: Estimator
    unique_name: Callable[[str], str]
    lineage: dict[Expr, Expr]
    # The columns that the clauses seen so far use. A derived table computes no others.
    used_columns: set[Ref] = field(default_factory=set)

    def statement(self, statement: Statement) -> tuple[p.Node, tuple[Ref, ...]]:
        """Plan a statement. Gives the root node, and the columns that the statement outputs."""
        if not isinstance(statement, InsertStatement | ChangeStatement):
            return self.query(statement, statement.refs).node, statement.refs
        if isinstance(statement, InsertStatement):
            rows = self.query(statement.query, statement.query.refs)
            values = tuple(zip(statement.columns, statement.query.refs, strict=True))
            written = rows.then(p.Insert, statement.target.source, values)
        else:
            written = self._update_or_delete(statement)
        source = self.unique_name("returning")
        outputs = {Ref(source, str(i)): value for i, value in enumerate(statement.returning)}
        written = self._project(written, outputs) if outputs else written
        return _marked_unsupported(written, statement.unsupported).node, tuple(outputs)

    def _update_or_delete(self, statement: ChangeStatement) -> PartialPlan:
        """Find the rows, and then delete them or append a new version of each with all columns."""
        source, assigned = statement.target.source, statement.assignments  # None for a DELETE
        values = list((assigned or {}).values())
        rows = self._from_clause(statement.group, [*values, *statement.returning])
        rows = self._sorted_and_limited(rows, statement.order, statement.limit, offset=None)
        if assigned is None:
            return rows.then(p.Delete, source)
        names = self.estimator.statistics.table(source).column_names
        version = {name: assigned.get(name, Ref(source, name)) for name in names}
        rows = self.with_inputs(rows, version.values(), "old version")
        new_values = tuple((name, _with_results(value)) for name, value in version.items())
        rows = rows.then(p.Update, source, new_values)
        # RETURNING must read the assigned columns again, from the new version.
        return replace(rows, loaded=rows.loaded - {Ref(source, name) for name in assigned})

    def query(self, query: LogicalQuery, wanted: Collection[Ref]) -> PartialPlan:
        """Plan a query. Its output columns that are not in `wanted` may be left out."""
        kept = [i for i, ref in enumerate(query.refs) if ref in wanted]
        if isinstance(query, ValueRows):
            result = self._value_rows(query)
        elif isinstance(query, SetOperation):
            result = self._set_operation(query, kept)
        else:
            result = self._select(query, kept)
        return _marked_unsupported(
            replace(result, sources=frozenset({query.source})), query.unsupported
        )

    def derived_table(self, query: LogicalQuery, conjuncts: Sequence[Expr]) -> PartialPlan:
        """Plan a subquery in FROM, filtered by `conjuncts`. They move inside it if they can."""
        query, rest = push_down(query, conjuncts)
        self.used_columns.update(refs(*conjuncts))
        return self.filtered(self.query(query, self.used_columns), rest)

    def with_inputs(self, partial: PartialPlan, exprs: Iterable[Expr], purpose: str) -> PartialPlan:
        """Extend `partial` so that `exprs` can be evaluated on its rows.

        It adds the subqueries and the reads of columns that are still missing; `purpose` labels the
        reads. A node on top of the result must hold `_with_results(expr)` in place of each
        expression.
        """
        needed = list(exprs)
        # In reverse, so that a subquery comes before any whose arguments hold it.
        for subquery in reversed([expr for expr in walk(*needed) if isinstance(expr, Subquery)]):
            if _result_of(subquery) not in partial.loaded:
                partial = self.with_subquery(partial, subquery)
        return partial.fetching(
            map(_with_results, needed), purpose, self.estimator.statistics.tables
        )

    def with_subquery(self, partial: PartialPlan, subquery: Subquery) -> PartialPlan:
        """Plan a subquery, and add the Apply node that evaluates it for the rows of `partial`."""
        partial = self.with_inputs(partial, subquery.args, "subquery")
        args = [_with_results(arg) for arg in subquery.args]
        captured, operands = args[: len(subquery.captures)], args[len(subquery.captures) :]
        estimator = self.estimator.for_subquery(self.estimator(partial.node), captured)
        query = subquery.query
        outputs = () if subquery.kind == "exists" else query.refs
        inner = replace(self, estimator=estimator).query(query, outputs)
        result = Ref(query.source, "result")
        captures = tuple(zip(subquery.captures, captured, strict=True))
        inputs = (partial.node, inner.node)
        node = p.Apply(inputs, subquery.kind, captures, tuple(operands), outputs, result)
        return PartialPlan(node, partial.sources | {query.source}, partial.loaded | {result})

    def filtered(self, partial: PartialPlan, conjuncts: Sequence[Expr]) -> PartialPlan:
        """`partial` with Filters on top for the conjuncts, each after the reads that it needs.

        The conjuncts on one column share a Filter. The one that keeps the fewest rows comes first,
        and those with a subquery come last.
        """

        def order(step: list[Expr]) -> float:
            """The share of rows that the step keeps, by which the steps are sorted."""
            if contains(step[0], Subquery):  # such a conjunct is a step of its own
                return math.inf
            return self.estimator.statistics.share(step).value

        for step in sorted(by_column(conjuncts), key=order):
            predicate = combine("and", step)
            partial = self.with_inputs(partial, [predicate], "filter")
            partial = partial.then(p.Filter, _with_results(predicate))
        return partial

    def _value_rows(self, query: ValueRows) -> PartialPlan:
        """Plan VALUES. If it holds a subquery, it becomes a UNION ALL of its single rows."""
        if not any(contains(value, Subquery) for row in query.rows for value in row):
            return PartialPlan(p.Values((), query.refs, query.rows))
        rows = tuple(
            self._project(PartialPlan(p.Values(())), dict(zip(query.refs, row, strict=True))).node
            for row in query.rows
        )
        columns = tuple(query.refs for _ in rows)
        union = p.SetOp(rows, "union", distinct=False, columns=columns, outputs=query.refs)
        return PartialPlan(union)

    def _set_operation(self, query: SetOperation, kept: list[int]) -> PartialPlan:
        """Plan a set operation. `kept` lists the positions of the output columns that are needed.

        Only UNION ALL leaves the other columns out, since the other operations compare whole rows.
        """
        if query.distinct or query.op != "union":
            kept = list(range(len(query.names)))
        columns = tuple(_columns_at(side, kept) for side in query.inputs)
        inputs = tuple(self.query(side, set(_columns_at(side, kept))).node for side in query.inputs)
        outputs = _columns_at(query, kept)
        return PartialPlan(p.SetOp(inputs, query.op, query.distinct, columns, outputs))

    def _select(self, query: Select, kept: list[int]) -> PartialPlan:
        """Plan a SELECT. `kept` lists the positions of the output columns that are needed."""
        if query.distinct:
            kept = list(range(len(query.names)))
        # The outputs and then the sort keys. Each stage restates them in terms of its own result.
        values = [query.outputs[i] for i in kept] + [key.expr for key in query.order]
        partial = self._from_ordered_lookup(query, values)
        # Such a lookup does the work of ORDER BY and LIMIT, unless an OFFSET is left to skip.
        in_order = partial is not None and query.group_by is None and query.offset is None
        partial = partial or self._from_clause(
            query.group, [*values, *query.having, *(query.group_by or ())]
        )
        if query.group_by is not None:
            partial, grouped = self._aggregate(partial, query.group_by, [*values, *query.having])
            values, having = grouped[: len(values)], grouped[len(values) :]
            partial = self.filtered(partial, having)
        partial, values = self._windows(partial, values)
        if query.distinct:
            partial, values = self._aggregate(partial, values[: len(kept)], values, "distinct")
        if not in_order:
            keys = zip(query.order, values[len(kept) :], strict=True)
            order = [replace(key, expr=expr) for key, expr in keys]
            partial = self._sorted_and_limited(partial, order, query.limit, query.offset)
        outputs = dict(zip(_columns_at(query, kept), values[: len(kept)], strict=True))
        return self._project(partial, outputs)

    def _from_clause(self, group: JoinGroup, later: Sequence[Expr]) -> PartialPlan:
        """Plan FROM and WHERE.

        `later` holds the expressions that the following clauses evaluate. They tell which columns
        of derived tables are needed, and whether outer values are.
        """
        group = subqueries_as_joins(group, self.unique_name, self.lineage)
        self.used_columns.update(refs(*later, *conditions_of(group)))
        correlated = any(contains(expr, Outer) for expr in later)
        return JoinOrder(self).plan(group, with_bindings=correlated).partial

    def _from_ordered_lookup(self, query: Select, values: Sequence[Expr]) -> PartialPlan | None:
        """Plan FROM and WHERE as a lookup of only the first rows of an access path, or give None.

        That serves ORDER BY with LIMIT, or a lone MIN or MAX, on a single table. `values` are the
        query's outputs and sort keys.
        """
        match query.group.relations:
            case [BaseTable(source)] if not query.distinct and not query.having:
                pass
            case _:
                return None
        if has_window(*values) or any(contains(value, Outer) for value in values):
            return None
        aggregates = {expr for expr in walk(*values) if isinstance(expr, AggregateCall)}
        if query.group_by is None and len(query.order) == 1 and query.limit:
            order = query.order[0]
            limit = call("+", query.limit, query.offset) if query.offset else query.limit
        elif query.group_by == () and len(aggregates) == 1:
            (only,) = aggregates
            if only.op not in ("min", "max") or len(only.args) != 1:
                return None
            order, limit = SortKey(only.args[0], descending=only.op == "max"), Literal(1)
        else:
            return None
        lookup = ordered_lookup(source, query.group.conjuncts, order, limit, self.estimator)
        return PartialPlan(lookup, frozenset({source})) if lookup and is_constant(limit) else None

    def _aggregate(
        self,
        partial: PartialPlan,
        keys: Sequence[Expr],
        later: list[Expr],
        purpose: str = "aggregate",
    ) -> tuple[PartialPlan, list[Expr]]:
        """Group the rows of `partial` by `keys`, and compute the aggregates that occur in `later`.

        `later` holds the expressions that are evaluated after grouping. Gives the new plan, and
        those expressions rewritten to use the columns of the grouped rows. `purpose` labels the
        reads.
        """
        source = self.unique_name("group")
        column_of = {key: Ref(source, f"key {i}") for i, key in enumerate(dict.fromkeys(keys))}
        self.lineage.update({ref: key for key, ref in column_of.items()})
        calls: dict[AggregateCall, Ref] = {}

        def grouped(expr: Expr) -> Expr | None:
            """The grouped rows' column for a key or an aggregate; None for any other part."""
            if expr in column_of:
                return column_of[expr]
            if isinstance(expr, Ref):
                expr = AggregateCall(self._aggregate_for_ungrouped(expr, column_of), (expr,))
            if isinstance(expr, AggregateCall):
                return calls.setdefault(expr, Ref(source, f"{expr.op} {len(calls)}"))
            return None

        later = [substitute(expr, grouped) for expr in later]
        partial = self.with_inputs(partial, [*column_of, *calls], purpose)
        key_columns = tuple((ref, _with_results(key)) for key, ref in column_of.items())
        aggregates = tuple(
            (ref, replace(aggregate, args=tuple(map(_with_results, aggregate.args))))
            for aggregate, ref in calls.items()
        )
        node = p.Aggregate((partial.node,), key_columns, aggregates)
        return PartialPlan(node, frozenset({source})), later

    def _aggregate_for_ungrouped(self, column: Ref, keys: Collection[Expr]) -> str:
        """The name of the aggregate to put around a column that is neither grouped nor aggregated.

        If the GROUP BY `keys` include the key of the column's table, each group has one value of
        it, and "any_value" will do. Otherwise the name is a phrase that no function has: the query
        can still be priced, and the engine refuses it with that phrase in its error.
        """
        statistics = self.estimator.statistics
        key = statistics.table(column.source).key if column.source in statistics.tables else ()
        determined = key and all(Ref(column.source, name) in keys for name in key)
        return "any_value" if determined else f"'{column.name}' outside GROUP BY"

    def _windows(self, partial: PartialPlan, values: list[Expr]) -> tuple[PartialPlan, list[Expr]]:
        """Add a node that computes the window functions in `values`, if there are any.

        Gives the plan, and `values` with each such function replaced by the column of its result.
        Windows see every row, so they read their columns before any LIMIT.
        """
        windows = dict.fromkeys(expr for expr in walk(*values) if is_call(expr, WINDOW))
        if not windows:
            return partial, values
        source = self.unique_name("window")
        column_of: dict[Expr, Ref] = {each: Ref(source, str(i)) for i, each in enumerate(windows)}
        outputs = tuple((ref, _with_results(window)) for window, ref in column_of.items())
        partial = self.with_inputs(partial, column_of, "window").then(
            p.Project, outputs, keep_input=True
        )
        return partial, [substitute(value, column_of.get) for value in values]

    def _sorted_and_limited(
        self,
        partial: PartialPlan,
        order: Sequence[SortKey],
        limit: Expr | None,
        offset: Expr | None,
    ) -> PartialPlan:
        """Add a Sort for ORDER BY, LIMIT and OFFSET, if there is any of them."""
        if not order and limit is None and offset is None:
            return partial
        partial = self.with_inputs(partial, (key.expr for key in order), "sort key")
        keys = tuple(replace(key, expr=_with_results(key.expr)) for key in order)
        limit, offset = (_with_results(count) if count else None for count in (limit, offset))
        return partial.then(p.Sort, keys, limit, offset)

    def _project(self, partial: PartialPlan, outputs: dict[Ref, Expr]) -> PartialPlan:
        """Compute `outputs`, and drop every other column."""
        partial = self.with_inputs(partial, outputs.values(), "output")
        computed = tuple((ref, _with_results(value)) for ref, value in outputs.items())
        return PartialPlan(p.Project((partial.node,), computed))


def _columns_at(query: LogicalQuery, positions: Iterable[int]) -> tuple[Ref, ...]:
    columns = query.refs
    return tuple(columns[position] for position in positions)


def _marked_unsupported(partial: PartialPlan, feature: str) -> PartialPlan:
    """Add an Unsupported node, unless `feature` is empty."""
    return partial.then(p.Unsupported, feature) if feature else partial
