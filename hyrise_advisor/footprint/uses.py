"""The workload as it is planned under some set of indexes."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from hyrise_advisor.catalog import Access, Cost, Machine, Query, Schema, Workload
from hyrise_advisor.catalog.storage import Indexes
from hyrise_advisor.planner import PlannedQuery, Planner, plan_workload
from hyrise_advisor.planner import plan as p
from hyrise_advisor.planner.estimation.accesses import estimated
from hyrise_advisor.planner.expressions import Expr, column_test, terms

IndexChoice = Mapping[str, Indexes]  # a table that is not named has the schema's
_COMPARISONS = ("=", "<", "<=", ">", ">=")


class Chain(NamedTuple):
    """The predicates that can prune a scan."""

    predicates: tuple[Expr, ...]
    columns: tuple[str, ...]  # that they compare with a constant
    equalities: tuple[tuple[str, float], ...]  # a column, and the share of rows that hold the value


class Use(NamedTuple):
    access: Access
    chain: Chain | None = None  # on the first access of a scan
    searches: bool = False  # it tests the values, or is an explicit scan, which may
    inserts: bool = False


Uses = tuple[tuple[Use, float], ...]  # each with its weight


@dataclass(frozen=True)
class QueryUses:
    planned: PlannedQuery
    uses: tuple[Use, ...]
    paths: frozenset[tuple[str, tuple[str, ...]]]  # the indexes that it probes, with their tables
    work_ns: float  # of probes, hash joins and the upkeep of indexes


class Replanner:
    def __init__(self, schema: Schema, workload: Workload, machine: Machine) -> None:
        self.schema, self._work = schema, machine.budget_work
        self.queries = {query.name: query for query in workload.queries}
        self.tables_of = {
            each.query.name: sorted(
                {access.table for access in each.accesses}
                | {table for plan in each.plans for table in plan.tables.values()}
            )
            for each in plan_workload(schema, workload).queries
        }
        self.queries_on: dict[str, list[str]] = {name: [] for name in schema.tables}
        for name, tables in self.tables_of.items():
            for table in tables:
                self.queries_on[table].append(name)
        self._known: dict[tuple[str, tuple[Indexes, ...]], QueryUses] = {}
        self._planners: dict[object, Planner] = {}

    def uses(self, name: str, indexes: IndexChoice) -> QueryUses:
        tables = self.tables_of[name]
        own = tuple(indexes.get(table, self.schema.tables[table].indexes) for table in tables)
        if (name, own) not in self._known:
            if (key := (*tables, own)) not in self._planners:
                chosen = dict(zip(tables, own, strict=True))
                self._planners[key] = Planner(self.schema.with_indexes(chosen))
            self._known[name, own] = self._planned(self.queries[name], self._planners[key])
        return self._known[name, own]

    def of_table(self, table: str, indexes: IndexChoice) -> Uses:
        weights: dict[Use, float] = {}
        for name in self.queries_on[table]:
            for use in self.uses(name, indexes).uses:
                if use.access.table == table:
                    weights[use] = weights.get(use, 0.0) + self.queries[name].weight
        return tuple(weights.items())

    @property
    def plans_made(self) -> int:
        return len(self._known)

    def surcharge(self, name: str, indexes: IndexChoice) -> Cost:
        """The model leaves out the work beside table storage, so only a rise in it is charged."""
        return Cost(0.0, max(0.0, self.uses(name, indexes).work_ns - self.uses(name, {}).work_ns))

    def _planned(self, query: Query, planner: Planner) -> QueryUses:
        planned, schema, work = planner.plan(query), planner.schema, self._work
        chains: list[Chain | None] = [] if planned.plans else [None] * len(planned.accesses)
        paths, ns = set(), 0.0
        for plan in planned.plans:
            chains += _chains(plan, schema, query)
            estimate = estimated(plan, schema, query.selectivity)
            for node in p.nodes(plan.root):
                incoming = sum(estimate(each).rows for each in node.inputs)
                if isinstance(node, p.Lookup):
                    paths.add((plan.tables[node.source], node.path))
                    ns += (incoming if node.inputs else 1) * work.probe
                    ns += estimate(node).rows * work.joined_row
                elif isinstance(node, p.Join):
                    ns += incoming * work.joined_row
        uses = []
        for access, chain in zip(planned.accesses, chains, strict=True):
            table, appends = schema.tables[access.table], access.write == "append"
            ns += appends * access.rows * len(table.built_indexes) * work.index_entry
            scans = not planned.plans and not access.write and access.rows >= table.rows
            searches = access.purpose == "filter" or scans
            uses.append(Use(access, chain, searches, appends and access.purpose != "new version"))
        return QueryUses(planned, tuple(uses), frozenset(paths), ns)


def filters_after(plan: p.Plan) -> Iterator[tuple[p.Scan | p.Lookup, list[p.TableFilter]]]:
    """Each start of a table's rows, with the chain of predicates on it."""
    parents = {child: node for node in p.nodes(plan.root) for child in node.inputs}
    for start in p.nodes(plan.root):
        if isinstance(start, p.Scan | p.Lookup):
            chain, node = [], parents.get(start)
            while isinstance(node, p.TableFilter):
                chain.append(node)
                node = parents.get(node)
            yield start, chain


def _chains(plan: p.Plan, schema: Schema, query: Query) -> list[Chain | None]:
    """One for each storage node."""
    found: dict[p.Node, Chain] = {}
    share = estimated(plan, schema, query.selectivity).statistics.share
    for start, chain in filters_after(plan):
        tests = {
            term: test
            for node in chain
            for term in terms(node.predicate, "and")
            if (test := column_test(term)) and test[1] in _COMPARISONS
        }
        if tests and isinstance(start, p.Scan):
            found[chain[0]] = Chain(
                tuple(tests),
                tuple(dict.fromkeys(column.name for column, _, _ in tests.values())),
                tuple((t[0].name, share([term]).value) for term, t in tests.items() if t[1] == "="),
            )
    return [found.get(node) for node in p.storage_nodes(plan.root)]
