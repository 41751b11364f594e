"""Proposes the sets of secondary indexes for which a full design is searched.

Candidates come from the plans. Adding the best of them one by one gives a chain of growing sets.
Sets near that chain are tried too, as long as they add little work. A `path` is the columns of an
index, in their order.
"""

from __future__ import annotations

import heapq
from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import combinations, islice

from hyrise_advisor.catalog import Schema
from hyrise_advisor.model.sizes import sizes_of
from hyrise_advisor.model.uses import IndexChoice, Replanner, filters_after
from hyrise_advisor.planner import plan as p
from hyrise_advisor.planner.expressions import Expr, Ref, column_test, terms

Index = tuple[str, tuple[str, ...]]  # a table's name, and the indexed columns

_MOST_COLUMNS = 3  # of a new index
_LEAST_GAIN = 0.001  # an index must save this share of the cost of its table's queries

# Each set of indexes means planning queries and searching tables anew, so these limit the work.
_PLANS_FOR_CANDIDATES = 1200  # to price each candidate once
_SETS_FROM_CHAIN = 10
_SETS_IN_ALL = 64
_NEARBY_SETS_TRIED = 256
_PLANS_FOR_NEARBY_SETS = 400
_SEARCHES_FOR_NEARBY_SETS = 12
_FEW_CANDIDATES = 8  # with no more than this, their subsets count as nearby sets too


def linked_tables(replanner: Replanner) -> list[list[str]]:
    """The groups of tables that queries join. An index changes no plan outside its group."""
    import networkx as nx  # slow to import

    graph: nx.Graph[tuple[str, str]] = nx.Graph()
    for table, queries in replanner.queries_on.items():
        graph.add_node(("table", table))
        graph.add_edges_from((("table", table), ("query", query)) for query in queries)
    groups, seen = [], set[str]()
    for first in (name for name in replanner.schema.tables if name not in seen):
        # Breadth first and not as a set, so that the order, and with it the advice, is fixed.
        reached = nx.bfs_tree(graph, ("table", first))
        groups.append([name for kind, name in reached if kind == "table"])
        seen.update(groups[-1])
    return groups


class IndexSets:
    """The sets of indexes for one group of linked tables.

    `cost(query, indexes)` gives a query's weighted cost, on layouts without encodings.
    """

    def __init__(
        self, replanner: Replanner, tables: Sequence[str], cost: Callable[[str, IndexChoice], float]
    ) -> None:
        self._replanner, self._schema, self._cost = replanner, replanner.schema, cost
        self._tables = tables
        self.queries = list(dict.fromkeys(q for t in tables for q in replanner.queries_on[t]))
        # Explicit accesses do not say how they find their rows, so they may need any index.
        explicit = {
            t
            for q in self.queries
            if replanner.queries[q].sql is None
            for t in replanner.tables_of[q]
        }
        declared = [
            (table, path) for table in tables for path in self._schema.tables[table].indexes
        ]
        # The schema's indexes: those that must stay, and those that may be dropped.
        self._fixed = [index for index in declared if index[0] in explicit]
        self._droppable = [index for index in declared if index[0] not in explicit]

    def worth_trying(self) -> list[IndexChoice]:
        """The sets of indexes to search designs for.

        They are those of the greedy chain, the schema's own, and nearby ones while work is left.
        Each is without the indexes that no plan would use, unless they must stay.
        """
        candidates = self.candidates()
        chain = list(self._greedy_chain(candidates))
        # A long chain is thinned to evenly spaced sets, with its first and its last.
        last, count = len(chain) - 1, min(len(chain), _SETS_FROM_CHAIN)
        chain = [chain[last * number // max(count - 1, 1)] for number in range(count)]
        found = dict.fromkeys(frozenset(self._probed(each)) for each in (*chain, self._droppable))
        searches = {search for each in found for search in self._searches_for(each)}
        most_searches, most_plans = (
            len(searches) + _SEARCHES_FOR_NEARBY_SETS,
            self._replanner.plans_made + _PLANS_FOR_NEARBY_SETS,
        )
        for other in islice(_nearby_sets(chain, candidates), _NEARBY_SETS_TRIED):
            if len(found) >= _SETS_IN_ALL or self._replanner.plans_made > most_plans:
                break
            used = frozenset(self._probed(other))
            if len(more := searches | self._searches_for(used)) <= most_searches:
                found[used], searches = None, more
        return [self.choice(each) for each in found]

    def _searches_for(self, indexes: Collection[Index]) -> set[object]:
        """Each table with its uses under these indexes. Each new such pair takes a search."""
        choice = self.choice(indexes)
        return {(table, self._replanner.table_uses(table, choice)) for table in self._tables}

    def choice(self, indexes: Collection[Index]) -> IndexChoice:
        """These indexes and those that must stay, by table. The schema's come first."""
        wanted = {*self._fixed, *indexes}
        ordered = dict.fromkeys((*self._fixed, *self._droppable, *sorted(indexes)))
        paths: dict[str, list[tuple[str, ...]]] = {table: [] for table in self._tables}
        for table, path in (index for index in ordered if index in wanted):
            paths[table].append(path)
        return {table: tuple(some) for table, some in paths.items()}

    def candidates(self) -> list[Index]:
        """The indexes to choose from: the schema's that may be dropped, then new ones.

        New ones come by falling cost of the queries that they could help, as far as
        `_PLANS_FOR_CANDIDATES` suffices to price them.
        """
        bare, stakes = self.choice([]), dict[Index, float]()
        for name in self.queries:
            plans, cost = self._replanner.uses(name, bare).planned.plans, self._cost(name, bare)
            for index in dict.fromkeys(
                index for plan in plans for index in _indexes_that_could_help(plan)
            ):
                if cost and not _is_redundant(index, self._schema):
                    stakes[index] = stakes.get(index, 0.0) + cost
        found, plans_left = list(self._droppable), _PLANS_FOR_CANDIDATES
        for index in sorted(stakes, key=lambda index: -stakes[index]):
            plans_left -= len(self._replanner.queries_on[index[0]])
            if index not in (*found, *self._fixed) and (plans_left >= 0 or not found):
                found.append(index)
        return found

    def _probed(self, indexes: Sequence[Index]) -> list[Index]:
        """Those of the indexes that some plan uses when all of them exist."""
        choice = self.choice(indexes)
        probed = {
            path
            for name in self.queries
            for path in self._replanner.uses(name, choice).probed_indexes
        }
        return [index for index in indexes if index in probed]

    def _greedy_chain(self, candidates: Sequence[Index]) -> Iterator[list[Index]]:
        """Sets of indexes, starting with the empty one.

        Each adds the index that saves most for each of its bytes, and drops any that no plan then
        uses.
        """
        chosen: list[Index] = []

        def gain(index: Index) -> float:
            """The cost that the index saves for each of its bytes; 0 if that is too little."""
            now, then = self.choice(chosen), self.choice([*chosen, index])
            queries = self._replanner.queries_on[index[0]]
            before, after = (sum(self._cost(q, each) for q in queries) for each in (now, then))
            size = max(1, sizes_of(self._schema, index[0]).index(index[1]))
            return (before - after) / size if after < before * (1 - _LEAST_GAIN) else 0.0

        yield chosen
        # Gains mostly shrink as indexes are added, so a candidate is priced again only when it
        # reaches the top of the heap.
        queue = sorted((-gain(index), index) for index in candidates)
        while queue and queue[0][0] < 0:
            _, index = heapq.heappop(queue)
            if not (found := gain(index)):
                continue
            if queue and -found > queue[0][0]:
                heapq.heappush(queue, (-found, index))
            else:
                yield (chosen := self._probed([*chosen, index]))


def _nearby_sets(
    chain: Sequence[list[Index]], candidates: Sequence[Index]
) -> Iterator[list[Index]]:
    """The sets of the chain with one index less, and then with one more.

    If the candidates are few, every subset of two or more follows, except the whole set.
    """
    yield from ([index for index in each if index != out] for each in chain for out in each)
    yield from ([*each, new] for new in candidates for each in chain if new not in each)
    for count in range(2, len(candidates) if len(candidates) <= _FEW_CANDIDATES else 0):
        yield from map(list, combinations(candidates, count))


def _is_redundant(index: Index, schema: Schema) -> bool:
    """Whether the table's key or sort order finds the same rows as the index would."""
    table, path = schema.tables[index[0]], index[1]
    starts = (table.key, table.sorted_by)
    return any(each[: len(path)] == path for each in starts) or bool(
        table.key and set(table.key) <= set(path)
    )


def _indexes_that_could_help(plan: p.Plan) -> Iterator[Index]:
    """The indexes that the plan might use, possibly with repeats.

    Each column that it compares or orders by gives one. Longer ones have up to three parts, in
    this order: a join's keys, the columns tested for equality, and one column that is tested for a
    range or ordered by.
    """
    joined: dict[str, list[tuple[str, ...]]] = {}  # the join keys of each table in the plan
    for node in p.nodes(plan.root):
        sides: Sequence[Sequence[Expr]] = ()
        if isinstance(node, p.Join):
            sides = node.left_keys, node.right_keys
        for keys in sides:
            for source in dict.fromkeys(key.source for key in keys if isinstance(key, Ref)):
                names = (key.name for key in keys if isinstance(key, Ref) and key.source == source)
                joined.setdefault(source, []).append(tuple(dict.fromkeys(names)))
    ordered = [
        e for node in p.nodes(plan.root) for e in _wanted_in_order(node) if isinstance(e, Ref)
    ]
    for start, chain in filters_after(plan):
        conditions: list[Expr] = [*start.conditions] if isinstance(start, p.Lookup) else []
        conditions += (term for node in chain for term in terms(node.predicate, "and"))
        tests = [test for each in conditions if (test := column_test(each))]
        equal = [column.name for column, op, _ in tests if op in ("=", "in", "in_array")]
        last = [column.name for column, op, _ in tests if op in ("<", "<=", ">", ">=")]
        last += (column.name for column in ordered if column.source == start.source)
        paths: list[tuple[str, ...]] = [(name,) for name in (*equal, *last)]
        for first in ((), *joined.get(start.source, ())):
            paths += [first, (*first, *equal), *((*first, *equal, name) for name in last[:2])]
        for path in (tuple(dict.fromkeys(path))[:_MOST_COLUMNS] for path in paths if path):
            yield plan.tables[start.source], path


def _wanted_in_order(node: p.Node) -> list[Expr]:
    """The expression whose least or greatest values alone the node wants, in a list; else []."""
    if isinstance(node, p.Sort) and node.limit is not None and len(node.keys) == 1:
        return [node.keys[0].expr]
    if isinstance(node, p.Aggregate) and not node.keys and len(node.aggregates) == 1:
        call = node.aggregates[0][1]
        return list(call.args) if call.op in ("min", "max") else []
    return []
