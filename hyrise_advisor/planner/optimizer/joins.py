"""Orders the joins of a FROM clause greedily: the pair with the smallest result goes first.

Each relation starts as a *component* of its own. Two components are joined into one until a single
one is left. Outer joins and lateral subqueries wait until no inner join on equal keys remains.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from hyrise_advisor.planner import plan as p
from hyrise_advisor.planner.expressions import Call, Expr, Ref, Subquery, contains
from hyrise_advisor.planner.logical import (
    BaseTable,
    FullJoin,
    JoinGroup,
    Lateral,
    LeftJoined,
    LogicalQuery,
    sources_of,
)
from hyrise_advisor.planner.optimizer.access_paths import (
    filter_chain,
    possible_lookups,
    scan_or_lookup,
)
from hyrise_advisor.planner.optimizer.partial import BINDINGS, PartialPlan, sources_in

if TYPE_CHECKING:
    from hyrise_advisor.planner.optimizer.lowering import Lowering

# The work of an index join is the number of its probes plus the number of rows that they find.
_PROBE_COST = 4  # each of those costs as much as scanning this many rows
_FEW_PROBES = 8  # up to this much work, the index is used however small the table

# Conjuncts that the plan does not test yet, each with the sources that it needs.
Pending = dict[Expr, frozenset[str]]
# A relation that can only be joined after those whose columns it uses.
Dependent = LeftJoined | Lateral
# The positions of two components in their list, the lower first.
Pair = tuple[int, int]


@dataclass(frozen=True, eq=False)
class Component:
    """Relations that are joined already, and their plan `partial`.

    The other fields are set only while the component is a single stored table. They let an index
    join look up that table's rows, in place of using `partial`.
    """

    partial: PartialPlan
    table: BaseTable | None = None
    conjuncts: tuple[Expr, ...] = ()  # those on that table alone
    rows_read: float = 0.0  # the rows that its own scan or lookup finds, before any filter


@dataclass(frozen=True)
class JoinKeys:
    """A join's condition: `left` equals `right`, pair by pair, and all of `rest` hold."""

    left: list[Expr] = field(default_factory=list)
    right: list[Expr] = field(default_factory=list)
    rest: list[Expr] = field(default_factory=list)


def split_keys(conjuncts: Sequence[Expr], left: frozenset[str], right: frozenset[str]) -> JoinKeys:
    """Split a join's conjuncts into pairs of equal keys and the rest.

    `left` and `right` are the sources of the join's two sides. A pair of keys comes from an
    equality without a subquery that has one operand on each side.
    """
    keys = JoinKeys()
    for conjunct in conjuncts:
        match conjunct:
            case Call("=", (first, second)) if not contains(conjunct, Subquery):
                if _uses_only(first, right):
                    first, second = second, first
                if _uses_only(first, left) and _uses_only(second, right):
                    keys.left.append(first)
                    keys.right.append(second)
                    continue
        keys.rest.append(conjunct)
    return keys


class JoinOrder:
    """Plans JoinGroups. It calls back on `lowering` for derived tables, subqueries and reads."""

    def __init__(self, lowering: Lowering) -> None:
        self.lowering = lowering
        self.estimator = lowering.estimator

    def plan(self, group: JoinGroup, with_bindings: bool = False) -> Component:
        """Join all the group's relations, and test each conjunct as soon as its sources are there.

        Conjuncts with a subquery are tested last. In a correlated subquery, the outer values are
        joined as one more relation if the group uses them. `with_bindings` joins them in any case,
        for a later clause such as the select list.
        """
        last = [each for each in group.conjuncts if contains(each, Subquery)]
        pending = {each: sources_in(each) for each in group.conjuncts if each not in last}
        waiting = [each for each in group.relations if isinstance(each, Dependent)]
        components = [
            self._plan_relation(each, pending)
            for each in group.relations
            if not isinstance(each, Dependent)
        ]
        needs = [*map(sources_in, group.conjuncts), *map(_prerequisites, waiting)]
        if with_bindings or any(BINDINGS in sources for sources in needs):
            components.insert(0, Component(PartialPlan(p.Bindings(()), frozenset({BINDINGS}))))
        components = components or [Component(PartialPlan(p.Values(())))]
        components = [self._with_ready_filters(component, pending) for component in components]
        while len(components) > 1 or waiting:
            used, joined = self._next_join(components, waiting, pending)
            components = [component for component in components if component not in used]
            components.append(self._with_ready_filters(Component(joined), pending))
        (whole,) = components
        return Component(self.lowering.filtered(whole.partial, last)) if last else whole

    def _plan_relation(
        self, relation: BaseTable | FullJoin | LogicalQuery, pending: Pending
    ) -> Component:
        """Plan one relation before any join, with the conjuncts that use no other relation.

        Those conjuncts are removed from `pending`. A full join takes none.
        """
        if isinstance(relation, FullJoin):
            return Component(self._full_join(relation))
        own = sources_of(relation)
        local = [conjunct for conjunct, sources in pending.items() if sources == own]
        for conjunct in local:
            del pending[conjunct]
        if not isinstance(relation, BaseTable):
            return Component(self.lowering.derived_table(relation, local))
        start, rest = scan_or_lookup(relation.source, local, self.estimator)
        partial = filter_chain(PartialPlan(start, own), relation.source, rest, self.estimator)
        return Component(partial, relation, tuple(local), self.estimator(start).rows)

    def _with_ready_filters(self, component: Component, pending: Pending) -> Component:
        """Filter by each conjunct that needs no further source, and remove it from `pending`."""
        ready = [each for each, sources in pending.items() if sources <= component.partial.sources]
        for conjunct in ready:
            del pending[conjunct]
        return Component(self.lowering.filtered(component.partial, ready)) if ready else component

    def _next_join(
        self, components: list[Component], waiting: list[Dependent], pending: Pending
    ) -> tuple[list[Component], PartialPlan]:
        """Choose and plan the next join. Gives the components that it uses up, and its plan.

        In order of preference, it is the join on equal keys with the smallest result, the join of a
        `waiting` relation to a component with all that it needs, a join on any other condition, or
        the cross product of the two smallest components. The relation or the conjuncts that it
        takes are removed from `waiting` or `pending`.
        """
        links = _links(components, pending)
        pair = self._smallest_equijoin(components, links)
        if pair is None:
            for relation in waiting:
                for component in components:
                    if _prerequisites(relation) <= component.partial.sources:
                        waiting.remove(relation)
                        return [component], self._dependent_join(component.partial, relation)
            pair = next(iter(links), None)
        if pair is None:
            small, large, *_ = sorted(components, key=self._estimated_rows)
            return [small, large], self._inner_join(small.partial, large, [])
        small, large = sorted((components[position] for position in pair), key=self._estimated_rows)
        for conjunct in links[pair]:
            del pending[conjunct]
        return [small, large], self._inner_join(small.partial, large, links[pair])

    def _smallest_equijoin(
        self, components: list[Component], links: dict[Pair, list[Expr]]
    ) -> Pair | None:
        """The pair of components whose join on equal keys gives the fewest rows, or None.

        `links` holds the conjuncts between each pair. A pair without an equality is passed over.
        """
        rows: dict[Pair, float] = {}
        for pair, conjuncts in sorted(links.items()):
            left, right = (components[position].partial for position in pair)
            keys = split_keys(conjuncts, left.sources, right.sources)
            if keys.left:
                sides = self.estimator(left.node), self.estimator(right.node)
                rows[pair] = self.estimator.joined(*sides, keys.left, keys.right).rows
        return min(rows, key=rows.__getitem__, default=None)

    def _estimated_rows(self, component: Component) -> float:
        return self.estimator(component.partial.node).rows

    def _inner_join(
        self, left: PartialPlan, right: Component, conjuncts: Sequence[Expr]
    ) -> PartialPlan:
        """Join through an index of `right` where that pays, and else by a hash join."""
        keys = split_keys(conjuncts, left.sources, right.partial.sources)
        left = self.lowering.with_inputs(left, keys.left, "join key")
        if through_index := self._index_join(left, right, keys):
            return through_index
        other = self.lowering.with_inputs(right.partial, keys.right, "join key")
        node = p.Join((left.node, other.node), tuple(keys.left), tuple(keys.right))
        joined = PartialPlan(node, left.sources | other.sources, left.loaded | other.loaded)
        return self.lowering.filtered(joined, keys.rest)

    def _index_join(
        self, left: PartialPlan, right: Component, keys: JoinKeys
    ) -> PartialPlan | None:
        """Plan the join as a lookup in the table of `right` for each row of `left`.

        Gives None unless `right` is a single table with an access path on a join key, and the
        lookups are very few or cost no more than the table's own scan or lookup.
        """
        if right.table is None:
            return None
        source = right.table.source
        pairs = list(zip(keys.right, keys.left, strict=True))
        value_of = {column.name: value for column, value in pairs if isinstance(column, Ref)}
        options = [
            replace(found, lookup=replace(found.lookup, inputs=(left.node,)))
            for found in possible_lookups(source, right.conjuncts, self.estimator, value_of)
            if value_of.keys() & found.equal_columns
        ]
        if not options:
            return None
        best = min(options, key=lambda found: self.estimator(found.lookup).rows)
        work = self.estimator(left.node).rows + self.estimator(best.lookup).rows
        if work > _FEW_PROBES and work * _PROBE_COST > right.rows_read:
            return None
        joined = PartialPlan(best.lookup, left.sources | {source}, left.loaded)
        joined = filter_chain(joined, source, best.rest, self.estimator)
        answered = [(Ref(source, name), value_of.get(name)) for name in best.equal_columns]
        unanswered = [Call("=", pair) for pair in pairs if pair not in answered]
        return self.lowering.filtered(joined, [*unanswered, *keys.rest])

    def _dependent_join(self, left: PartialPlan, relation: Dependent) -> PartialPlan:
        """Join a lateral subquery, or the nullable side of a left join, to `left`.

        An outer join is an inner one between a Mark and a KeepUnmatched.
        """
        own = sources_of(relation)
        if isinstance(relation, Lateral) and not relation.nullable:
            return self.lowering.with_subquery(left, relation.subquery)
        mark = self.lowering.unique_name("outer join")
        if isinstance(relation, Lateral):
            left = self.lowering.with_inputs(left, relation.subquery.args, "subquery")
            joined = self.lowering.with_subquery(left.then(p.Mark, mark), relation.subquery)
        else:
            local = [conjunct for conjunct in relation.on if sources_in(conjunct) <= own]
            between = [conjunct for conjunct in relation.on if conjunct not in local]
            right = self.plan(JoinGroup(relation.group.relations, relation.group.conjuncts + local))
            keys = split_keys(between, left.sources, own)
            left = self.lowering.with_inputs(left, keys.left, "join key")
            joined = self._inner_join(left.then(p.Mark, mark), right, between)
        # The unmatched rows come back as they were marked, without what was read since.
        loaded = left.loaded | {ref for ref in joined.loaded if ref.source in own}
        return PartialPlan(p.KeepUnmatched((joined.node,), (mark,)), left.sources | own, loaded)

    def _full_join(self, join: FullJoin) -> PartialPlan:
        """A hash join of two marked sides, after which the unmatched rows of both come back."""
        left_mark = self.lowering.unique_name("outer join")
        right_mark = self.lowering.unique_name("outer join")
        keys = split_keys(join.on, sources_of(join.left), sources_of(join.right))

        def marked(side: JoinGroup, side_keys: list[Expr], mark: str) -> PartialPlan:
            partial = self.lowering.with_inputs(self.plan(side).partial, side_keys, "join key")
            return partial.then(p.Mark, mark)

        left = marked(join.left, keys.left, left_mark)
        right = marked(join.right, keys.right, right_mark)
        joined = self._inner_join(left, Component(right), join.on)
        node = p.KeepUnmatched((joined.node,), (left_mark, right_mark))
        return PartialPlan(node, sources_of(join), left.loaded | right.loaded)


def _uses_only(expr: Expr, sources: frozenset[str]) -> bool:
    """Whether the expression uses at least one of `sources`, and no other source."""
    used = sources_in(expr)
    return bool(used) and used <= sources


def _links(components: list[Component], pending: Pending) -> dict[Pair, list[Expr]]:
    """The pending conjuncts that need exactly two components, keyed by the pair's positions."""
    position_of = {
        source: position
        for position, component in enumerate(components)
        for source in component.partial.sources
    }
    links: dict[Pair, list[Expr]] = {}
    for conjunct, sources in pending.items():
        if sources <= position_of.keys():
            match sorted({position_of[source] for source in sources}):
                case [first, second]:
                    links.setdefault((first, second), []).append(conjunct)
    return links


def _prerequisites(relation: Dependent) -> frozenset[str]:
    """The sources to be joined before the relation: the others that its ON or subquery uses."""
    conditions = relation.on if isinstance(relation, LeftJoined) else relation.subquery.args
    return frozenset().union(*map(sources_in, conditions)) - sources_of(relation)
