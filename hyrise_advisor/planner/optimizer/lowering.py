"""Lowers logical statements clause by clause."""

from __future__ import annotations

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
    Group,
    InsertStatement,
    LogicalQuery,
    Rows,
    Select,
    SetOperation,
    Statement,
    conditions_of,
)
from hyrise_advisor.planner.optimizer.access_paths import first_rows
from hyrise_advisor.planner.optimizer.joins import JoinOrder
from hyrise_advisor.planner.optimizer.partial import Partial
from hyrise_advisor.planner.optimizer.rewrites import push_down, subqueries_as_joins


def _result_of(expr: Expr) -> Ref | None:
    return Ref(expr.query.source, "result") if isinstance(expr, Subquery) else None


def _computed(expr: Expr) -> Expr:
    """The expression as it reads once `Lowering.ready` has applied its subqueries."""
    return substitute(expr, _result_of)


@dataclass(frozen=True)
class Lowering:
    estimator: Estimator
    unique: Callable[[str], str]
    lineage: dict[Expr, Expr]
    wanted: set[Ref] = field(default_factory=set)  # derived tables compute only these

    def statement(self, statement: Statement) -> tuple[p.Node, tuple[Ref, ...]]:
        if not isinstance(statement, InsertStatement | ChangeStatement):
            return self.query(statement, statement.refs).node, statement.refs
        if isinstance(statement, InsertStatement):
            rows = self.query(statement.query, statement.query.refs)
            values = tuple(zip(statement.columns, statement.query.refs, strict=True))
            written = rows.then(p.Insert, statement.target.source, values)
        else:
            written = self._change(statement)
        source = self.unique("returning")
        outputs = {Ref(source, str(i)): value for i, value in enumerate(statement.returning)}
        written = self._project(written, outputs) if outputs else written
        return _flagged(written, statement.unsupported).node, tuple(outputs)

    def _change(self, statement: ChangeStatement) -> Partial:
        source, assigned = statement.target.source, statement.assignments
        values = list((assigned or {}).values())
        rows = self._from(statement.group, [*values, *statement.returning])
        rows = self._sorted(rows, statement.order, statement.limit, None)
        if assigned is None:
            return rows.then(p.Delete, source)
        names = self.estimator.statistics.table(source).column_names
        version = {name: assigned.get(name, Ref(source, name)) for name in names}
        rows = self.ready(rows, version.values(), "old version")
        rows = rows.then(p.Update, source, tuple((n, _computed(v)) for n, v in version.items()))
        return replace(rows, loaded=rows.loaded - {Ref(source, name) for name in assigned})

    def query(self, query: LogicalQuery, wanted: Collection[Ref]) -> Partial:
        kept = [i for i, ref in enumerate(query.refs) if ref in wanted] if wanted else []
        if isinstance(query, Rows):
            result = self._rows(query)
        elif isinstance(query, SetOperation):
            result = self._set_operation(query, kept)
        else:
            result = self._select(query, kept)
        return _flagged(replace(result, sources=frozenset({query.source})), query.unsupported)

    def derived(self, query: LogicalQuery, conjuncts: Sequence[Expr]) -> Partial:
        query, rest = push_down(query, conjuncts)
        self.wanted.update(refs(*conjuncts))
        return self.filtered(self.query(query, self.wanted), rest)

    def ready(self, partial: Partial, exprs: Iterable[Expr], purpose: str) -> Partial:
        """Apply the subqueries and read the columns that `exprs` need."""
        needed = list(exprs)
        for subquery in reversed([e for e in walk(*needed) if isinstance(e, Subquery)]):
            if _result_of(subquery) not in partial.loaded:
                partial = self.applied(partial, subquery)
        return partial.fetching(map(_computed, needed), purpose, self.estimator.statistics.tables)

    def applied(self, partial: Partial, subquery: Subquery) -> Partial:
        partial = self.ready(partial, subquery.args, "subquery")
        args = [_computed(arg) for arg in subquery.args]
        captured, operands = args[: len(subquery.captures)], args[len(subquery.captures) :]
        below = self.estimator.below(self.estimator(partial.node), captured)
        query = subquery.query
        outputs = () if subquery.kind == "exists" else query.refs
        inner = replace(self, estimator=below).query(query, outputs)
        result = Ref(query.source, "result")
        captures = tuple(zip(subquery.captures, captured, strict=True))
        inputs = (partial.node, inner.node)
        node = p.Apply(inputs, subquery.kind, captures, tuple(operands), outputs, result)
        return Partial(node, partial.sources | {query.source}, partial.loaded | {result})

    def filtered(self, partial: Partial, conjuncts: Sequence[Expr]) -> Partial:
        def order(step: list[Expr]) -> tuple[bool, float]:
            if contains(step[0], Subquery):
                return True, 0.0
            return False, self.estimator.statistics.share(step).value

        for step in sorted(by_column(conjuncts), key=order):
            predicate = combine("and", step)
            partial = self.ready(partial, [predicate], "filter").then(
                p.Filter, _computed(predicate)
            )
        return partial

    def _rows(self, query: Rows) -> Partial:
        if not any(contains(value, Subquery) for row in query.rows for value in row):
            return Partial(p.Values((), query.refs, query.rows))
        rows = [
            self._project(Partial(p.Values(())), dict(zip(query.refs, row, strict=True))).node
            for row in query.rows
        ]
        return Partial(p.SetOp(tuple(rows), "union", False, (query.refs,) * len(rows), query.refs))

    def _set_operation(self, query: SetOperation, kept: list[int]) -> Partial:
        if query.distinct or query.op != "union":
            kept = list(range(len(query.names)))
        outputs, *columns = (
            tuple(all_refs[i] for i in kept)
            for all_refs in (q.refs for q in (query, *query.inputs))
        )
        sides = zip(query.inputs, columns, strict=True)
        inputs = tuple(self.query(side, set(wanted)).node for side, wanted in sides)
        return Partial(p.SetOp(inputs, query.op, query.distinct, tuple(columns), outputs))

    def _select(self, query: Select, kept: list[int]) -> Partial:
        all_refs = query.refs
        kept = list(range(len(all_refs))) if query.distinct else kept
        values = [query.outputs[i] for i in kept] + [key.expr for key in query.order]
        partial = self._first_rows(query, values)
        in_order = partial is not None and query.group_by is None and query.offset is None
        partial = partial or self._from(
            query.group, [*values, *query.having, *(query.group_by or ())]
        )
        if query.group_by is not None:
            partial, grouped = self._aggregate(partial, query.group_by, [*values, *query.having])
            partial = self.filtered(partial, grouped[len(values) :])
            values = grouped[: len(values)]
        partial, values = self._windows(partial, values)
        if query.distinct:
            partial, values = self._aggregate(partial, values[: len(kept)], values, "distinct")
        if not in_order:
            keys = zip(query.order, values[len(kept) :], strict=True)
            order = [replace(key, expr=expr) for key, expr in keys]
            partial = self._sorted(partial, order, query.limit, query.offset)
        return self._project(partial, {all_refs[i]: v for i, v in zip(kept, values, strict=False)})

    def _from(self, group: Group, later: Sequence[Expr]) -> Partial:
        group = subqueries_as_joins(group, self.unique, self.lineage)
        self.wanted.update(refs(*later, *conditions_of(group)))
        correlated = any(contains(expr, Outer) for expr in later)
        return JoinOrder(self).plan(group, with_bindings=correlated).partial

    def _first_rows(self, query: Select, values: Sequence[Expr]) -> Partial | None:
        """ORDER BY with LIMIT, or a lone MIN or MAX, answered from the end of an access path."""
        match query.group.relations:
            case [BaseTable(source)] if not query.distinct and not query.having:
                pass
            case _:
                return None
        if any(is_call(e, WINDOW) or isinstance(e, Outer) for e in walk(*values)):
            return None
        aggregates = {e for e in walk(*values) if isinstance(e, AggregateCall)}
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
        lookup = first_rows(source, query.group.conjuncts, order, limit, self.estimator)
        return Partial(lookup, frozenset({source})) if lookup and is_constant(limit) else None

    def _aggregate(
        self, partial: Partial, keys: Sequence[Expr], later: list[Expr], purpose: str = "aggregate"
    ) -> tuple[Partial, list[Expr]]:
        """Also gives the `later` expressions in terms of the groups."""
        source = self.unique("group")
        slots = {key: Ref(source, f"key {i}") for i, key in enumerate(dict.fromkeys(keys))}
        self.lineage.update({ref: key for key, ref in slots.items()})
        calls: dict[AggregateCall, Ref] = {}

        def grouped(expr: Expr) -> Expr | None:
            if expr in slots:
                return slots[expr]
            if isinstance(expr, Ref):
                expr = AggregateCall(self._ungrouped(expr, slots), (expr,))
            if isinstance(expr, AggregateCall):
                return calls.setdefault(expr, Ref(source, f"{expr.op} {len(calls)}"))
            return None

        later = [substitute(expr, grouped) for expr in later]
        partial = self.ready(partial, [*slots, *calls], purpose)
        node = p.Aggregate(
            (partial.node,),
            tuple((ref, _computed(key)) for key, ref in slots.items()),
            tuple((r, replace(c, args=tuple(map(_computed, c.args)))) for c, r in calls.items()),
        )
        return Partial(node, frozenset({source})), later

    def _ungrouped(self, column: Ref, keys: Collection[Expr]) -> str:
        """A column outside GROUP BY has one value a group only where its table's key is in it."""
        statistics = self.estimator.statistics
        key = statistics.table(column.source).key if column.source in statistics.tables else ()
        determined = key and all(Ref(column.source, name) in keys for name in key)
        return "any_value" if determined else f"'{column.name}' outside GROUP BY"

    def _windows(self, partial: Partial, values: list[Expr]) -> tuple[Partial, list[Expr]]:
        """Windows see every row, so they read their columns before any LIMIT."""
        windows = dict.fromkeys(expr for expr in walk(*values) if is_call(expr, WINDOW))
        if not windows:
            return partial, values
        source = self.unique("window")
        slots: dict[Expr, Ref] = {w: Ref(source, str(i)) for i, w in enumerate(windows)}
        outputs = tuple((ref, _computed(window)) for window, ref in slots.items())
        partial = self.ready(partial, slots, "window").then(p.Project, outputs, True)
        return partial, [substitute(value, slots.get) for value in values]

    def _sorted(
        self, partial: Partial, order: Sequence[SortKey], limit: Expr | None, offset: Expr | None
    ) -> Partial:
        if not order and limit is None and offset is None:
            return partial
        partial = self.ready(partial, (key.expr for key in order), "sort key")
        keys = tuple(replace(key, expr=_computed(key.expr)) for key in order)
        limit, offset = (_computed(count) if count else None for count in (limit, offset))
        return partial.then(p.Sort, keys, limit, offset)

    def _project(self, partial: Partial, outputs: dict[Ref, Expr]) -> Partial:
        partial = self.ready(partial, outputs.values(), "output")
        computed = tuple((ref, _computed(value)) for ref, value in outputs.items())
        return Partial(p.Project((partial.node,), computed))


def _flagged(partial: Partial, feature: str) -> Partial:
    return partial.then(p.Unsupported, feature) if feature else partial
