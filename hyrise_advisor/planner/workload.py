"""Takes each query of a workload through the stages of the planner."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from hyrise_advisor.catalog import Access, InputError, Query, Schema, Workload
from hyrise_advisor.planner import plan as p
from hyrise_advisor.planner.binding.scope import CommonTable, Context, RelationNames
from hyrise_advisor.planner.binding.statements import bind_statement
from hyrise_advisor.planner.estimation.accesses import plan_accesses
from hyrise_advisor.planner.estimation.estimator import Estimator
from hyrise_advisor.planner.estimation.selectivity import Statistics
from hyrise_advisor.planner.optimizer.lowering import Lowering
from hyrise_advisor.planner.parsing import parse

MAX_SQL_LENGTH = 1_000_000  # characters in one query


@dataclass(frozen=True)
class PlannedQuery:
    """A query with its plans and the accesses of all of them, in the order in which they run."""

    query: Query
    plans: tuple[p.Plan, ...]  # one for each statement; none if the query lists its accesses itself
    accesses: tuple[Access, ...]


@dataclass(frozen=True)
class PlannedWorkload:
    queries: tuple[PlannedQuery, ...]
    warnings: tuple[str, ...] = ()


class Planner:
    """Plans queries against one schema."""

    def __init__(self, schema: Schema) -> None:
        self.schema = schema
        self._names = RelationNames(schema)

    def plan(self, query: Query) -> PlannedQuery:
        """Plan the query, or raise an InputError. The result is cached on the schema."""
        if query.sql is None:
            return PlannedQuery(query, (), query.accesses)
        if len(query.sql) > MAX_SQL_LENGTH:
            cause = f"the SQL is longer than the limit of {MAX_SQL_LENGTH:,} characters"
            raise InputError(cause, "Split it, or shorten its lists.", query.location)
        key = Planner, query.sql, query.dialect, frozenset(query.selectivity.items())
        if key not in self.schema.memo:
            self.schema.memo[key] = self._plans_and_accesses(query, query.sql)
        return PlannedQuery(query, *self.schema.memo[key])

    def _plans_and_accesses(
        self, query: Query, sql: str
    ) -> tuple[tuple[p.Plan, ...], tuple[Access, ...]]:
        """Plan each statement of `sql`, and list the accesses of all the plans."""
        try:
            plans = tuple(self._plans(query, sql))
            accesses = [plan_accesses(plan, self.schema, query.selectivity) for plan in plans]
        except RecursionError:
            cause = "the SQL is nested too deeply"
            raise InputError(cause, "Flatten or split it.", query.location) from None
        if not plans:
            raise InputError(
                "the SQL holds no query",
                "Write a SELECT, INSERT, UPDATE or DELETE.",
                query.location,
            )
        return plans, tuple(access for some in accesses for access in some)

    def _plans(self, query: Query, sql: str) -> Iterator[p.Plan]:
        """Parse, bind and optimize each statement of `sql`, which is the query's text.

        A statement usually gives one plan, but an upsert, say, gives two, and a COMMIT none.
        """
        views: dict[str, CommonTable] = {}  # those that the query itself creates
        for tree in parse(sql, query.dialect, query.location):
            context = Context(self.schema, self._names, query.location)
            statements = bind_statement(tree, context, views)
            statistics = Statistics(self.schema, context.tables, context.lineage, query.selectivity)
            for statement, names in statements:
                lowering = Lowering(Estimator(statistics), context.unique_name, context.lineage)
                root, outputs = lowering.statement(statement)
                yield p.Plan(root, outputs, names, context.tables, context.lineage)


def plan_workload(schema: Schema, workload: Workload) -> PlannedWorkload:
    """Plan every query. An error names the query that caused it."""
    planner = Planner(schema)
    planned = []
    for query in workload.queries:
        try:
            planned.append(planner.plan(query))
        except InputError as error:
            cause = f"query '{query.name}': {error.cause}"
            raise InputError(cause, error.mend, error.location or query.location) from None
    warnings = [warning for each in planned for warning in _unused_selectivity_warnings(each)]
    return PlannedWorkload(tuple(planned), tuple(warnings))


def _unused_selectivity_warnings(planned: PlannedQuery) -> Iterator[str]:
    """A warning for each `selectivity` on a column that the query neither reads nor looks up."""
    read = {(access.table, name) for access in planned.accesses for name in access.columns}
    for plan in planned.plans:
        for node in p.nodes(plan.root):
            if isinstance(node, p.Lookup):
                read.update((plan.tables[node.source], name) for name in node.path)
    for name in planned.query.selectivity:
        if name not in read:
            yield (
                f"query '{planned.query.name}' gives a selectivity for {name}, "
                "but has no predicate on that column"
            )
