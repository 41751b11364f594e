"""Orders a FROM clause's joins greedily: the pair with the smallest result goes first."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import permutations
from typing import TYPE_CHECKING

from hyrise_advisor.planner import plan as p
from hyrise_advisor.planner.expressions import Call, Expr, Ref, Subquery, contains
from hyrise_advisor.planner.logical import (
    BaseTable,
    FullJoin,
    Group,
    Lateral,
    LeftJoined,
    Relation,
    sources_of,
)
from hyrise_advisor.planner.optimizer.access_paths import best_start, filter_chain, lookups
from hyrise_advisor.planner.optimizer.partial import BINDINGS, Partial, sources_in

if TYPE_CHECKING:
    from hyrise_advisor.planner.optimizer.lowering import Lowering

_PROBE_COST = 4  # of an index probe or a row that it finds, in rows scanned
_FEW_PROBES = 8  # this few never lose to a scan by much, however small the table


@dataclass(frozen=True, eq=False)
class Component:
    """Relations that are joined already. A lone table may still be reached through an index."""

    partial: Partial
    table: BaseTable | None = None
    conjuncts: tuple[Expr, ...] = ()  # of the lone table
    rows_read: float = 0.0  # to find the lone table's rows without the join's help


@dataclass(frozen=True)
class Keys:
    left: list[Expr] = field(default_factory=list)
    right: list[Expr] = field(default_factory=list)
    rest: list[Expr] = field(default_factory=list)


def split_keys(conjuncts: Sequence[Expr], left: frozenset[str], right: frozenset[str]) -> Keys:
    keys = Keys()
    for conjunct in conjuncts:
        sides = conjunct.args if isinstance(conjunct, Call) and conjunct.op == "=" else ()
        for a, b in permutations(() if contains(conjunct, Subquery) else sides, 2):
            mine, theirs = sources_in(a), sources_in(b)
            if mine and theirs and mine <= left and theirs <= right:
                keys.left.append(a)
                keys.right.append(b)
                break
        else:
            keys.rest.append(conjunct)
    return keys


class JoinOrder:
    def __init__(self, lowering: Lowering) -> None:
        self.lowering = lowering
        self.estimator = lowering.estimator

    def plan(self, group: Group, with_bindings: bool = False) -> Component:
        last = [conjunct for conjunct in group.conjuncts if contains(conjunct, Subquery)]
        pending = {c: sources_in(c) for c in group.conjuncts if not contains(c, Subquery)}
        waiting = [r for r in group.relations if isinstance(r, LeftJoined | Lateral)]
        components = [self._leaf(r, pending) for r in group.relations if r not in waiting]
        wanted = [*map(sources_in, group.conjuncts), *map(_prerequisites, waiting)]
        if with_bindings or any(BINDINGS in sources for sources in wanted):
            components.insert(0, Component(Partial(p.Bindings(()), frozenset({BINDINGS}))))
        components = components or [Component(Partial(p.Values(())))]
        components = [self._settled(component, pending) for component in components]
        while len(components) > 1 or waiting:
            used, joined = self._next_join(components, waiting, pending)
            components = [component for component in components if component not in used]
            components.append(self._settled(Component(joined), pending))
        if last:
            return Component(self.lowering.filtered(components[0].partial, last))
        return components[0]

    def _leaf(self, relation: Relation, pending: dict[Expr, frozenset[str]]) -> Component:
        own = sources_of(relation)
        if isinstance(relation, FullJoin):
            return Component(self._full_join(relation))
        assert not isinstance(relation, LeftJoined | Lateral)
        local = [conjunct for conjunct, sources in pending.items() if sources == own]
        for conjunct in local:
            del pending[conjunct]
        if not isinstance(relation, BaseTable):
            return Component(self.lowering.derived(relation, local))
        start, rest = best_start(relation.source, local, self.estimator)
        partial = filter_chain(Partial(start, own), relation.source, rest, self.estimator)
        return Component(partial, relation, tuple(local), self.estimator(start).rows)

    def _settled(self, component: Component, pending: dict[Expr, frozenset[str]]) -> Component:
        """Apply the conjuncts that the component now has all the sources for."""
        ready = [c for c, sources in pending.items() if sources <= component.partial.sources]
        for conjunct in ready:
            del pending[conjunct]
        return Component(self.lowering.filtered(component.partial, ready)) if ready else component

    def _next_join(
        self,
        components: list[Component],
        waiting: list[LeftJoined | Lateral],
        pending: dict[Expr, frozenset[str]],
    ) -> tuple[list[Component], Partial]:
        owner = {source: c for c in components for source in c.partial.sources}
        links: dict[tuple[int, int], list[Expr]] = {}
        for conjunct, sources in pending.items():
            if all(source in owner for source in sources):
                ends = sorted({components.index(owner[source]) for source in sources})
                if len(ends) == 2:
                    links.setdefault((ends[0], ends[1]), []).append(conjunct)
        keyed = []
        for (first, second), conjuncts in links.items():
            left, right = components[first].partial, components[second].partial
            keys = split_keys(conjuncts, left.sources, right.sources)
            if keys.left:
                sides = self.estimator(left.node), self.estimator(right.node)
                rows = self.estimator.joined(*sides, keys.left, keys.right).rows
                keyed.append((rows, first, second))
        if keyed:
            pair = min(keyed)[1:]
        else:
            for relation in waiting:
                for component in components:
                    if _prerequisites(relation) <= component.partial.sources:
                        waiting.remove(relation)
                        return [component], self._dependent_join(component.partial, relation)
            by_size = sorted(range(len(components)), key=lambda i: self._rows(components[i]))
            pair = next(iter(links), (by_size[0], by_size[1]))
        small, large = sorted((components[index] for index in pair), key=self._rows)
        conjuncts = links.get((pair[0], pair[1]), [])
        for conjunct in conjuncts:
            del pending[conjunct]
        return [small, large], self._inner_join(small.partial, large, conjuncts)

    def _rows(self, component: Component) -> float:
        return self.estimator(component.partial.node).rows

    def _inner_join(self, left: Partial, right: Component, conjuncts: Sequence[Expr]) -> Partial:
        keys = split_keys(conjuncts, left.sources, right.partial.sources)
        left = self.lowering.ready(left, keys.left, "join key")
        if through_index := self._index_join(left, right, keys):
            return through_index
        other = self.lowering.ready(right.partial, keys.right, "join key")
        node = p.Join((left.node, other.node), tuple(keys.left), tuple(keys.right))
        joined = Partial(node, left.sources | other.sources, left.loaded | other.loaded)
        return self.lowering.filtered(joined, keys.rest)

    def _index_join(self, left: Partial, right: Component, keys: Keys) -> Partial | None:
        if right.table is None:
            return None
        source = right.table.source
        pairs = list(zip(keys.right, keys.left, strict=True))
        by_column = {column.name: value for column, value in pairs if isinstance(column, Ref)}
        options = [
            replace(found, lookup=replace(found.lookup, inputs=(left.node,)))
            for found in lookups(source, right.conjuncts, self.estimator, by_column)
            if by_column.keys() & found.lookup.path[: len(found.lookup.equal)]
        ]
        if not options:
            return None
        best = min(options, key=lambda found: self.estimator(found.lookup).rows)
        work = self.estimator(left.node).rows + self.estimator(best.lookup).rows
        if work > _FEW_PROBES and work * _PROBE_COST > right.rows_read:
            return None
        found = Partial(best.lookup, left.sources | {source}, left.loaded)
        found = filter_chain(found, source, best.rest, self.estimator)
        answered = [
            (Ref(source, n), by_column.get(n)) for n in best.lookup.path[: len(best.lookup.equal)]
        ]
        unanswered = [Call("=", pair) for pair in pairs if pair not in answered]
        return self.lowering.filtered(found, [*unanswered, *keys.rest])

    def _dependent_join(self, left: Partial, relation: LeftJoined | Lateral) -> Partial:
        own = sources_of(relation)
        if isinstance(relation, Lateral) and not relation.nullable:
            return self.lowering.applied(left, relation.subquery)
        mark = self.lowering.unique("outer join")
        if isinstance(relation, Lateral):
            left = self.lowering.ready(left, relation.subquery.args, "subquery")
            joined = self.lowering.applied(left.then(p.Mark, mark), relation.subquery)
        else:
            local = [conjunct for conjunct in relation.on if sources_in(conjunct) <= own]
            between = [conjunct for conjunct in relation.on if conjunct not in local]
            right = self.plan(Group(relation.group.relations, relation.group.conjuncts + local))
            left = self.lowering.ready(
                left, split_keys(between, left.sources, own).left, "join key"
            )
            joined = self._inner_join(left.then(p.Mark, mark), right, between)
        # The unmatched rows come back as they were marked, without what was read since.
        loaded = left.loaded | {ref for ref in joined.loaded if ref.source in own}
        return Partial(p.KeepUnmatched((joined.node,), (mark,)), left.sources | own, loaded)

    def _full_join(self, join: FullJoin) -> Partial:
        marks = self.lowering.unique("outer join"), self.lowering.unique("outer join")
        keys = split_keys(join.on, sources_of(join.left), sources_of(join.right))
        left, right = (
            self.lowering.ready(self.plan(group).partial, side, "join key").then(p.Mark, mark)
            for group, side, mark in (
                (join.left, keys.left, marks[0]),
                (join.right, keys.right, marks[1]),
            )
        )
        joined = self._inner_join(left, Component(right), join.on)
        node = p.KeepUnmatched((joined.node,), marks)
        return Partial(node, sources_of(join), left.loaded | right.loaded)


def _prerequisites(relation: LeftJoined | Lateral) -> frozenset[str]:
    conditions = relation.on if isinstance(relation, LeftJoined) else relation.subquery.args
    return frozenset().union(*map(sources_in, conditions)) - sources_of(relation)
