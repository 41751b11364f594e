"""The workload as it is planned under some set of indexes.

Plain containers need only a query's accesses. Frozen rows need a little more: the predicates that
can skip chunks, and whether an access searches or inserts. An access with those facts is a use.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import NamedTuple

from hyrise_advisor.catalog import Access, Cost, Machine, Schema, Workload
from hyrise_advisor.catalog.storage import Indexes
from hyrise_advisor.planner import PlannedQuery, Planner, plan_workload
from hyrise_advisor.planner import plan as p
from hyrise_advisor.planner.estimation.accesses import estimated
from hyrise_advisor.planner.expressions import Expr, column_test, terms

IndexChoice = Mapping[str, Indexes]  # by table; a table that is not named has the schema's
_COMPARISONS = ("=", "<", "<=", ">", ">=")


class Pruning(NamedTuple):
    """The comparisons of a column with a constant by which a scan may skip chunks."""

    predicates: tuple[Expr, ...]
    columns: tuple[str, ...]  # that they compare
    equalities: tuple[tuple[str, float], ...]  # a column, and the share of rows that hold the value


class Use(NamedTuple):
    """An access, with what frozen rows need to know of it."""

    access: Access
    pruning: Pruning | None = None  # only on the first access of a scan
    searches: bool = False  # it tests values, or is an explicit scan and so might
    inserts: bool = False  # it appends new rows, and not new versions of old ones


WeightedUses = tuple[tuple[Use, float], ...]  # each use with its weight in the workload


class QueryUses:
    """One query, planned for `schema`. What only a memory budget needs is found when asked."""

    def __init__(self, planned: PlannedQuery, schema: Schema, machine: Machine) -> None:
        self.planned, self._schema, self._work = planned, schema, machine.budget_work

    @cached_property
    def uses(self) -> tuple[Use, ...]:
        """A use for each of the query's accesses, in their order."""
        planned, uses = self.planned, []
        prunings = [each for plan in planned.plans for each in self._prunings(plan)]
        for access, pruning in zip(
            planned.accesses, prunings or [None] * len(planned.accesses), strict=True
        ):
            every_row = access.rows >= self._schema.tables[access.table].rows
            explicit_scan = not planned.plans and not access.write and every_row
            searches = access.purpose == "filter" or explicit_scan
            inserts = access.write == "append" and access.purpose != "new version"
            uses.append(Use(access, pruning, searches, inserts))
        return tuple(uses)

    @cached_property
    def probed_indexes(self) -> frozenset[tuple[str, tuple[str, ...]]]:
        """The table and the columns of each index in which the query looks rows up."""
        return frozenset(
            (plan.tables[node.source], node.path)
            for plan in self.planned.plans
            for node in p.nodes(plan.root)
            if isinstance(node, p.Lookup)
        )

    @cached_property
    def index_work_ns(self) -> float:
        """The time of one execution that depends on indexes: probes, upkeep and hash joins."""
        work, ns = self._work, 0.0
        for plan in self.planned.plans:
            estimate = estimated(plan, self._schema, self.planned.query.selectivity)
            for node in p.nodes(plan.root):
                incoming = sum(estimate(each).rows for each in node.inputs)
                if isinstance(node, p.Lookup):
                    ns += (incoming if node.inputs else 1) * work.probe
                    ns += estimate(node).rows * work.joined_row
                elif isinstance(node, p.Join):
                    ns += incoming * work.joined_row
        for access in self.planned.accesses:
            if access.write == "append":
                indexes = self._schema.tables[access.table].built_indexes
                ns += access.rows * len(indexes) * work.index_entry
        return ns

    def _prunings(self, plan: p.Plan) -> list[Pruning | None]:
        """For each access of the plan, the predicates by which it may skip chunks, if any."""
        found: dict[p.Node, Pruning] = {}
        share = estimated(plan, self._schema, self.planned.query.selectivity).statistics.share
        for start, filters in filters_after(plan):
            tests = {
                term: test
                for node in filters
                for term in terms(node.predicate, "and")
                if (test := column_test(term)) and test[1] in _COMPARISONS
            }
            if tests and isinstance(start, p.Scan):
                equalities = (
                    (column.name, share([term]).value)
                    for term, (column, operator, _) in tests.items()
                    if operator == "="
                )
                columns = dict.fromkeys(column.name for column, _, _ in tests.values())
                found[filters[0]] = Pruning(tuple(tests), tuple(columns), tuple(equalities))
        return [found.get(node) for node in p.storage_nodes(plan.root)]


class Replanner:
    """Plans each query once for each set of indexes on the tables that it touches."""

    def __init__(self, schema: Schema, workload: Workload, machine: Machine) -> None:
        self.schema, self._machine = schema, machine
        self.declared = plan_workload(schema, workload)  # under the schema's own indexes
        self.queries = {query.name: query for query in workload.queries}
        self.tables_of: dict[str, list[str]] = {}  # for each query, the tables that it touches
        self.queries_on: dict[str, list[str]] = {name: [] for name in schema.tables}
        self._known: dict[tuple[str, tuple[Indexes, ...]], QueryUses] = {}
        self._planners: dict[object, Planner] = {}
        for planned in self.declared.queries:
            name = planned.query.name
            tables = {access.table for access in planned.accesses}
            tables.update(table for plan in planned.plans for table in plan.tables.values())
            self.tables_of[name] = sorted(tables)
            for table in tables:
                self.queries_on[table].append(name)
            self._known[name, self._indexes_for(name, {})] = QueryUses(planned, schema, machine)

    def uses(self, query: str, indexes: IndexChoice) -> QueryUses:
        """The query as it is planned under these indexes."""
        tables, own = self.tables_of[query], self._indexes_for(query, indexes)
        if (query, own) not in self._known:
            if (key := (*tables, own)) not in self._planners:
                chosen = dict(zip(tables, own, strict=True))
                self._planners[key] = Planner(self.schema.with_indexes(chosen))
            planner = self._planners[key]
            planned = planner.plan(self.queries[query])
            self._known[query, own] = QueryUses(planned, planner.schema, self._machine)
        return self._known[query, own]

    def table_uses(self, table: str, indexes: IndexChoice) -> WeightedUses:
        """The uses of one table by all queries. Equal ones are merged, and their weights added."""
        weights: dict[Use, float] = {}
        for name in self.queries_on[table]:
            for use in self.uses(name, indexes).uses:
                if use.access.table == table:
                    weights[use] = weights.get(use, 0.0) + self.queries[name].weight
        return tuple(weights.items())

    @property
    def plans_made(self) -> int:
        """How many times a query has been planned so far, which measures the work done."""
        return len(self._known)

    def surcharge(self, query: str, indexes: IndexChoice) -> Cost:
        """How much more index work one execution does with `indexes` than with the schema's.

        It is never below zero: the cost of a plain layout leaves that work out, so a fall in it
        earns no credit.
        """
        chosen, declared = self.uses(query, indexes), self.uses(query, {})
        if chosen is declared:
            return Cost()
        return Cost(0.0, max(0.0, chosen.index_work_ns - declared.index_work_ns))

    def _indexes_for(self, query: str, indexes: IndexChoice) -> tuple[Indexes, ...]:
        """The indexes of each table that the query touches. No others bear on its plan."""
        tables = self.schema.tables
        return tuple(indexes.get(name, tables[name].indexes) for name in self.tables_of[query])


def filters_after(plan: p.Plan) -> Iterator[tuple[p.Scan | p.Lookup, list[p.TableFilter]]]:
    """Each scan or lookup of the plan, with the filters that its rows pass next, in order."""
    parents = {child: node for node in p.nodes(plan.root) for child in node.inputs}
    for start in p.nodes(plan.root):
        if isinstance(start, p.Scan | p.Lookup):
            chain, node = [], parents.get(start)
            while isinstance(node, p.TableFilter):
                chain.append(node)
                node = parents.get(node)
            yield start, chain
