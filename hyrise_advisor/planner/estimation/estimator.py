"""Estimates each node of a plan from the estimates of its inputs."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from hyrise_advisor.planner import plan as p
from hyrise_advisor.planner.estimation.distinct import distinct_combinations
from hyrise_advisor.planner.estimation.joins import JoinSide, estimate_join
from hyrise_advisor.planner.estimation.reach import Estimate, Reach
from hyrise_advisor.planner.estimation.selectivity import BOUNDS, Share, Statistics, merged_guesses
from hyrise_advisor.planner.expressions import Expr, Literal, column_test, terms

GUESSED_LIMIT = 20  # rows, for a LIMIT that is no literal
# On the column that a table is sorted by, these tests keep runs of neighbouring rows.
_TESTS_THAT_KEEP_RUNS = ("=", "in", "in_array", *BOUNDS)
_MIN_BINDINGS = 1e-9  # keeps a division defined where a subquery has no outer rows


class Estimator:
    """Call it with a plan node to get the node's Estimate. Each is worked out once.

    Inside a correlated subquery, `bindings` is the number of distinct sets of outer values.
    """

    def __init__(self, statistics: Statistics, bindings: float = 1.0) -> None:
        self.statistics = statistics
        self.bindings = bindings
        self._known: dict[p.Node, Estimate] = {}
        self._marked: dict[str, Estimate] = {}  # the preserved sides of outer joins, by mark

    def __call__(self, node: p.Node) -> Estimate:
        if node not in self._known:
            self._known[node] = self._estimate(node)
        return self._known[node]

    def for_subquery(self, outer: Estimate, captured: Sequence[Expr]) -> Estimator:
        """A new estimator for the nodes of a subquery that is evaluated for the rows of `outer`.

        `captured` are the expressions that the subquery takes from those rows; the number of their
        distinct combinations becomes its `bindings`. Both estimators share one cache, so this one
        can afterwards be asked about any node that the new one has estimated.
        """
        inner = Estimator(self.statistics, distinct_combinations(self.statistics, outer, captured))
        inner._known = self._known
        return inner

    def joined(
        self, left: Estimate, right: Estimate, left_keys: Sequence[Expr], right_keys: Sequence[Expr]
    ) -> Estimate:
        """Estimate an inner join on equal keys, which need not be a node of a plan yet."""
        sides = JoinSide(left, left_keys), JoinSide(right, right_keys)
        return estimate_join(self.statistics, *sides, self.bindings)

    def _estimate(self, node: p.Node) -> Estimate:
        """Work out a node's estimate, without looking for it in the cache."""
        match node:
            case p.Values():
                return Estimate(len(node.rows))
            case p.Bindings():
                return Estimate(self.bindings, correlated=True)
            case p.Scan():
                return self._whole_table(node.source)
            case p.Lookup():
                return self._estimate_lookup(node)
            case p.Join():
                left, right = map(self, node.inputs)
                return self.joined(left, right, node.left_keys, node.right_keys)
            case p.SetOp():
                sides = [self(side) for side in node.inputs]
                rows = sum(side.rows for side in sides) if node.op == "union" else sides[0].rows
                guesses = merged_guesses(*(side.guesses for side in sides))
                return Estimate(rows, {}, guesses, any(side.correlated for side in sides))
        return self._from_input(node, self(node.inputs[0]))

    def _from_input(self, node: p.Node, child: Estimate) -> Estimate:
        """Estimate a node from `child`, the estimate of its first input.

        Any node without a case here passes `child` on. A Mark does so too, and notes it for the
        KeepUnmatched that ends its outer join.
        """
        # In a correlated subquery, an aggregate or a LIMIT applies to each binding apart.
        repeats = self.bindings if child.correlated else 1.0
        match node:
            case p.TableFilter():
                return self._after_table_filter(child, node.source, terms(node.predicate, "and"))
            case p.Filter():
                return child.filtered(self.statistics.share([node.predicate]))
            case p.Mark():
                self._marked[node.name] = child
            case p.KeepUnmatched():
                sides = [child, *(self._marked[name] for name in node.marks)]
                reach = {source: each for side in sides for source, each in side.reach.items()}
                return replace(child, rows=max(side.rows for side in sides), reach=reach)
            case p.Apply():
                return self._estimate_apply(node, child)
            case p.Project() if not node.keep_input:
                return replace(child, reach={})
            case p.Aggregate():
                keys = [key for _, key in node.keys]
                groups = distinct_combinations(self.statistics, child, keys) * repeats
                return replace(child, rows=min(child.rows, groups) if keys else repeats, reach={})
            case p.Sort() if node.limit is not None:
                return self._after_limit(child, node.limit, repeats, in_table_order=not node.keys)
            case p.Update():
                versions = Reach.appended(child.reach[node.source].rows)
                return replace(child, reach={**child.reach, node.source: versions})
            case p.Insert():
                return replace(child, reach={node.source: Reach.appended(child.rows)})
        return child

    def _whole_table(self, source: str) -> Estimate:
        """The estimate for all rows of a table. `source` is the plan's name for that use of it."""
        rows = self.statistics.table(source).rows
        return Estimate(rows, {source: Reach(rows)})

    def _estimate_apply(self, node: p.Apply, outer: Estimate) -> Estimate:
        """Estimate an Apply whose first input has the estimate `outer`.

        Only a lateral subquery changes the number of rows. The nodes of any subquery are estimated
        here all the same, so that the cache holds them with the right number of bindings.
        """
        inner = self.for_subquery(outer, [expr for _, expr in node.captures])
        subquery_rows = inner(node.inputs[1]).rows
        if node.kind != "lateral":
            return outer
        if node.captures:
            subquery_rows /= max(inner.bindings, _MIN_BINDINGS)
        return replace(outer, rows=outer.rows * subquery_rows)

    def _after_table_filter(self, child: Estimate, source: str, conjuncts: list[Expr]) -> Estimate:
        """The estimate `child` after a filter by `conjuncts`, which all test the plan's `source`.

        An equality, IN or range on the column that the table is sorted by leaves runs of
        neighbouring rows. Any other test thins the rows out at random.
        """
        share = self.statistics.share(conjuncts)
        tests = [test for conjunct in conjuncts if (test := column_test(conjunct))]
        if any(
            self.statistics.is_sort_column(test.column) and test.op in _TESTS_THAT_KEEP_RUNS
            for test in tests
        ):
            rows = self.statistics.table(source).rows
            runs = math.prod(len(test.operands) for test in tests if test.op == "in")
            reach = child.reach[source].cut_to_runs(share.value, rows * share.value / runs, rows)
        else:
            reach = child.reach[source].thinned(share.value)
        result = child.filtered(share)
        return replace(result, reach={**result.reach, source: reach})

    def _estimate_lookup(self, node: p.Lookup) -> Estimate:
        """Estimate a lookup as a filter of its table, a join with any input, and any LIMIT."""
        tests: list[Expr] = [test for test in node.conditions if column_test(test)]
        found = self._after_table_filter(self._whole_table(node.source), node.source, tests)
        if node.inputs:
            equalities = [test.args for test in node.conditions if not column_test(test)]
            own_keys = [column for column, _ in equalities]
            input_keys = [value for _, value in equalities]
            found = self.joined(self(node.inputs[0]), found, input_keys, own_keys)
        if node.limit is not None:
            in_table_order = node.path == self.statistics.table(node.source).sorted_by
            found = self._after_limit(found, node.limit, repeats=1.0, in_table_order=in_table_order)
        return found

    def _after_limit(
        self, child: Estimate, limit: Expr, repeats: float, in_table_order: bool
    ) -> Estimate:
        """The estimate `child` after a LIMIT. A `limit` that is no literal is guessed.

        `repeats` is how many times the limit applies: once for each binding of a correlated
        subquery, and otherwise 1. `in_table_order` says that the rows arrive in the order in which
        they are stored. Those kept of a single table then lie in a run; any others are taken at
        random.
        """
        stated = limit.value if isinstance(limit, Literal) else None
        count = stated if isinstance(stated, int) and stated >= 0 else GUESSED_LIMIT
        if count * repeats >= child.rows:
            return child
        share = Share(count * repeats / child.rows, () if stated == count else ("size of LIMIT",))
        result = child.filtered(share)
        if in_table_order and len(child.reach) == 1:
            ((source, reach),) = child.reach.items()
            rows = self.statistics.table(source).rows
            density = reach.density if reach.run > 1 else reach.rows / rows
            kept = reach.cut_to_runs(share.value, count / density, rows)
            return replace(result, reach={source: kept})
        return result
