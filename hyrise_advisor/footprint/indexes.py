"""The sets of secondary indexes that are worth a closer look."""

from __future__ import annotations

import heapq
from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import combinations, islice

from hyrise_advisor.catalog import Schema
from hyrise_advisor.footprint.sizes import sizes_of
from hyrise_advisor.footprint.uses import IndexChoice, Replanner, filters_after
from hyrise_advisor.planner import plan as p
from hyrise_advisor.planner.expressions import Expr, Ref, column_test, terms

Index = tuple[str, tuple[str, ...]]  # a table and its columns

_WIDEST = 3  # columns
_ALL_SUBSETS = 8  # of up to this many candidates
_LONGEST_CHAIN = 10
_MOST_SETS, _MOST_LOOKS, _MORE_SEARCHES, _MORE_PLANS = 64, 256, 12, 400
_MOST_PLANS = 1200  # that the first look at the candidates may take
_LEAST_GAIN = 0.001


def components(replanner: Replanner) -> list[list[str]]:
    """Tables whose indexes bear on each other's plans."""
    found, seen = [], set()
    for first in (name for name in replanner.schema.tables if name not in seen):
        tables = [first]
        seen.add(first)
        for table in tables:
            for query in replanner.queries_on[table]:
                fresh = [name for name in replanner.tables_of[query] if name not in seen]
                tables += fresh
                seen.update(fresh)
        found.append(tables)
    return found


class IndexSets:
    """`cost` prices one weighted query under some indexes, on layouts without encodings."""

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
        self._fixed = [index for index in declared if index[0] in explicit]
        self._declared = [index for index in declared if index[0] not in explicit]

    def worth_trying(self) -> list[IndexChoice]:
        """The schema's, a greedy chain, and sets near that chain while they add little work."""
        candidates = self.candidates()
        chain = list(self._chain(candidates))
        last, count = len(chain) - 1, min(len(chain), _LONGEST_CHAIN)
        chain = [chain[last * number // max(count - 1, 1)] for number in range(count)]
        found = dict.fromkeys(frozenset(self._used(each)) for each in (*chain, self._declared))
        tables = {table for each in found for table in self._as_planned(each)}
        most_tables, most_plans = (
            len(tables) + _MORE_SEARCHES,
            self._replanner.plans_made + _MORE_PLANS,
        )
        for other in islice(_near(chain, candidates), _MOST_LOOKS):
            if len(found) >= _MOST_SETS or self._replanner.plans_made > most_plans:
                break
            used = frozenset(self._used(other))
            if len(more := tables | self._as_planned(used)) <= most_tables:
                found[used], tables = None, more
        return [self.choice(each) for each in found]

    def _as_planned(self, indexes: Collection[Index]) -> set[object]:
        """Each table with its uses. A new one takes a search of its own."""
        choice = self.choice(indexes)
        return {(table, self._replanner.of_table(table, choice)) for table in self._tables}

    def choice(self, indexes: Collection[Index]) -> IndexChoice:
        """The schema's come first, in its order."""
        wanted = {*self._fixed, *indexes}
        ordered = dict.fromkeys((*self._fixed, *self._declared, *sorted(indexes)))
        paths: dict[str, list[tuple[str, ...]]] = {table: [] for table in self._tables}
        for table, path in (index for index in ordered if index in wanted):
            paths[table].append(path)
        return {table: tuple(some) for table, some in paths.items()}

    def candidates(self) -> list[Index]:
        """The schema's, and those that the dearest queries ask for."""
        bare, stakes = self.choice([]), dict[Index, float]()
        for name in self.queries:
            plans, cost = self._replanner.uses(name, bare).planned.plans, self._cost(name, bare)
            for index in dict.fromkeys(index for plan in plans for index in _asked_for(plan)):
                if cost and not _is_served(index, self._schema):
                    stakes[index] = stakes.get(index, 0.0) + cost
        found, plans_left = list(self._declared), _MOST_PLANS
        for index in sorted(stakes, key=lambda index: -stakes[index]):
            plans_left -= len(self._replanner.queries_on[index[0]])
            if index not in (*found, *self._fixed) and (plans_left >= 0 or not found):
                found.append(index)
        return found

    def _used(self, indexes: Sequence[Index]) -> list[Index]:
        choice = self.choice(indexes)
        probed = {
            path for name in self.queries for path in self._replanner.uses(name, choice).paths
        }
        return [index for index in indexes if index in probed]

    def _chain(self, candidates: Sequence[Index]) -> Iterator[list[Index]]:
        """Adds the index that gains most for each byte. Old gains wait until they lead."""
        chosen: list[Index] = []

        def gain(index: Index) -> float:
            now, then = self.choice(chosen), self.choice([*chosen, index])
            queries = self._replanner.queries_on[index[0]]
            before, after = (sum(self._cost(q, each) for q in queries) for each in (now, then))
            size = max(1, sizes_of(self._schema, index[0]).index(index[1]))
            return (before - after) / size if after < before * (1 - _LEAST_GAIN) else 0.0

        yield chosen
        queue = sorted((-gain(index), index) for index in candidates)
        while queue and queue[0][0] < 0:
            _, index = heapq.heappop(queue)
            if not (found := gain(index)):
                continue
            if queue and -found > queue[0][0]:
                heapq.heappush(queue, (-found, index))
            else:
                yield (chosen := self._used([*chosen, index]))


def _near(chain: Sequence[list[Index]], candidates: Sequence[Index]) -> Iterator[list[Index]]:
    yield from ([index for index in each if index != out] for each in chain for out in each)
    yield from ([*each, new] for new in candidates for each in chain if new not in each)
    for count in range(2, len(candidates) if len(candidates) <= _ALL_SUBSETS else 0):
        yield from map(list, combinations(candidates, count))


def _is_served(index: Index, schema: Schema) -> bool:
    table, path = schema.tables[index[0]], index[1]
    starts = (table.key, table.sorted_by)
    return any(each[: len(path)] == path for each in starts) or bool(
        table.key and set(table.key) <= set(path)
    )


def _asked_for(plan: p.Plan) -> Iterator[Index]:
    """Columns that are joined, compared or ordered: alone, and equalities before a range."""
    joined: dict[str, list[tuple[str, ...]]] = {}
    for node in p.nodes(plan.root):
        sides: Sequence[Sequence[Expr]] = ()
        if isinstance(node, p.Join):
            sides = node.left_keys, node.right_keys
        for keys in sides:
            for source in dict.fromkeys(key.source for key in keys if isinstance(key, Ref)):
                names = (key.name for key in keys if isinstance(key, Ref) and key.source == source)
                joined.setdefault(source, []).append(tuple(dict.fromkeys(names)))
    ordered = [e for node in p.nodes(plan.root) for e in _ends_wanted(node) if isinstance(e, Ref)]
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
        for path in (tuple(dict.fromkeys(path))[:_WIDEST] for path in paths if path):
            yield plan.tables[start.source], path


def _ends_wanted(node: p.Node) -> list[Expr]:
    if isinstance(node, p.Sort) and node.limit is not None and len(node.keys) == 1:
        return [node.keys[0].expr]
    if isinstance(node, p.Aggregate) and not node.keys and len(node.aggregates) == 1:
        call = node.aggregates[0][1]
        return list(call.args) if call.op in ("min", "max") else []
    return []
