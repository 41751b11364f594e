"""Estimates each node of a plan from those below it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from hyrise_advisor.planner import plan as p
from hyrise_advisor.planner.estimation.facts import GUESSED_DISTINCT
from hyrise_advisor.planner.estimation.reach import Estimate, Reach
from hyrise_advisor.planner.estimation.selectivity import (
    LOWER_BOUNDS,
    UPPER_BOUNDS,
    Share,
    Statistics,
    merged,
)
from hyrise_advisor.planner.expressions import (
    Expr,
    Literal,
    Ref,
    column_test,
    is_constant,
    refs,
    terms,
)

GUESSED_LIMIT = 20
_MOST_ROWS = 1e30  # keeps a chain of cross products finite


class Estimator:
    """`bindings` is the number of distinct questions put to the subquery being estimated."""

    def __init__(self, statistics: Statistics, bindings: float = 1.0) -> None:
        self.statistics = statistics
        self.bindings = bindings
        self.known: dict[p.Node, Estimate] = {}
        self._marked: dict[str, Estimate] = {}

    def __call__(self, node: p.Node) -> Estimate:
        if node not in self.known:
            self.known[node] = self._estimate(node)
        return self.known[node]

    def below(self, outer: Estimate, captured: Sequence[Expr]) -> Estimator:
        """The estimator for a subquery that takes `captured` from the rows of `outer`."""
        inner = Estimator(self.statistics, self.distinct(outer, captured))
        inner.known = self.known
        return inner

    def distinct(self, estimate: Estimate, exprs: Sequence[Expr]) -> float:
        """The distinct combinations of `exprs` among the estimate's rows."""
        by_source: dict[str, float] = {}
        for expr in exprs:
            for part in refs(expr) or ([] if is_constant(expr) else [expr]):
                source = part.source if isinstance(part, Ref) else ""
                count = by_source.get(source, 1.0) * self._values(estimate, part)
                reach = estimate.reach.get(source)
                by_source[source] = min(count, reach.rows if reach else estimate.rows)
        return min(estimate.rows, math.prod(by_source.values()))

    def _values(self, estimate: Estimate, column: Expr) -> float:
        if (name := self.statistics.origin(column)) is None:
            return estimate.rows if estimate.correlated else min(estimate.rows, GUESSED_DISTINCT)
        values = self.statistics.facts(name).distinct
        rows = max(self.statistics.schema.tables[name.table].rows, 1)
        reach = estimate.reach.get(column.source) if isinstance(column, Ref) else None
        if reach is None:
            return values
        if reach.run > 1 and self._is_sort_column(column):
            return max(min(1.0, reach.rows), values * min(1.0, reach.rows / reach.density / rows))
        return float(values * (1 - (1 - min(1.0, reach.rows / rows)) ** (rows / values)))

    def _estimate(self, node: p.Node) -> Estimate:
        match node:
            case p.Values():
                return Estimate(len(node.rows))
            case p.Bindings():
                return Estimate(self.bindings, correlated=True)
            case p.Scan():
                return self._whole_table(node.source)
            case p.Lookup():
                return self._lookup(node)
            case p.Join():
                left, right = map(self, node.inputs)
                return self.joined(left, right, node.left_keys, node.right_keys)
            case p.SetOp():
                sides = [self(side) for side in node.inputs]
                rows = sum(side.rows for side in sides) if node.op == "union" else sides[0].rows
                guesses = merged(*(side.guesses for side in sides))
                return Estimate(rows, {}, guesses, any(side.correlated for side in sides))
        return self._unary(node, self(node.inputs[0]))

    def _unary(self, node: p.Node, child: Estimate) -> Estimate:
        runs = self.bindings if child.correlated else 1.0
        match node:
            case p.TableFilter():
                return self._table_filter(child, node.source, terms(node.predicate, "and"))
            case p.Filter():
                return child.filtered(self.statistics.share([node.predicate]))
            case p.Mark():
                self._marked[node.name] = child
            case p.KeepUnmatched():
                kept = [self._marked[name] for name in node.marks]
                reach = {source: r for side in (child, *kept) for source, r in side.reach.items()}
                return replace(child, rows=max(side.rows for side in (child, *kept)), reach=reach)
            case p.Apply():
                inner = self.below(child, [expr for _, expr in node.captures])
                result = inner(node.inputs[1])
                if node.kind == "lateral":
                    each = result.rows / max(inner.bindings, 1e-9) if node.captures else result.rows
                    return replace(child, rows=child.rows * each)
            case p.Project() if not node.keep_input:
                return replace(child, reach={})
            case p.Aggregate():
                groups = self.distinct(child, [expr for _, expr in node.keys]) * runs
                return replace(child, rows=min(child.rows, groups) if node.keys else runs, reach={})
            case p.Sort() if node.limit is not None:
                return self._limited(child, node.limit, runs, neighbours=not node.keys)
            case p.Update():
                rows = child.reach[node.source].rows
                return replace(
                    child, reach={**child.reach, node.source: Reach(rows, max(rows, 1.0))}
                )
            case p.Insert():
                return replace(child, reach={node.source: Reach(child.rows, max(child.rows, 1.0))})
        return child

    def _whole_table(self, source: str) -> Estimate:
        rows = self.statistics.table(source).rows
        return Estimate(rows, {source: Reach(rows)})

    def _is_sort_column(self, expr: Expr) -> bool:
        if not isinstance(expr, Ref) or expr.source not in self.statistics.tables:
            return False
        return self.statistics.table(expr.source).sorted_by[:1] == (expr.name,)

    def _table_filter(self, child: Estimate, source: str, conjuncts: list[Expr]) -> Estimate:
        share = self.statistics.share(conjuncts)
        reach = child.reach[source].thinned(share.value)
        tests = [test for conjunct in conjuncts if (test := column_test(conjunct))]
        contiguous = ("=", "in", "in_array", *LOWER_BOUNDS, *UPPER_BOUNDS)
        if any(self._is_sort_column(column) and op in contiguous for column, op, _ in tests):
            rows = self.statistics.table(source).rows
            runs = math.prod(len(operands) for _, op, operands in tests if op == "in")
            reach = child.reach[source].cut_to_runs(share.value, rows * share.value / runs, rows)
        result = child.filtered(share)
        return replace(result, reach={**result.reach, source: reach})

    def _lookup(self, node: p.Lookup) -> Estimate:
        tests: list[Expr] = [test for test in node.conditions if column_test(test)]
        joined = {test.args[0]: test.args[1] for test in node.conditions if not column_test(test)}
        found = self._table_filter(self._whole_table(node.source), node.source, tests)
        if node.inputs:
            found = self.joined(self(node.inputs[0]), found, list(joined.values()), list(joined))
        if node.limit is not None:
            in_order = node.path == self.statistics.table(node.source).sorted_by
            found = self._limited(found, node.limit, 1.0, neighbours=in_order)
        return found

    def _limited(self, child: Estimate, limit: Expr, runs: float, neighbours: bool) -> Estimate:
        known = limit.value if isinstance(limit, Literal) else None
        count = known if isinstance(known, int) and known >= 0 else GUESSED_LIMIT
        if count * runs >= child.rows:
            return child
        share = Share(count * runs / child.rows, () if known == count else ("size of LIMIT",))
        result = child.filtered(share)
        if neighbours and len(child.reach) == 1:
            ((source, reach),) = child.reach.items()
            rows = self.statistics.table(source).rows
            density = reach.density if reach.run > 1 else reach.rows / rows
            kept = reach.cut_to_runs(share.value, count / density, rows)
            return replace(result, reach={source: kept})
        return result

    def joined(
        self, left: Estimate, right: Estimate, left_keys: Sequence[Expr], right_keys: Sequence[Expr]
    ) -> Estimate:
        domain = self._key_domain(left, right, left_keys, right_keys)
        both = self.bindings if left.correlated and right.correlated else 1.0
        rows = min(_MOST_ROWS, left.rows * right.rows / domain.value / max(both, 1.0))
        reach: dict[str, Reach] = {}
        for side, keys, other, other_keys in (
            (left, left_keys, right, right_keys),
            (right, right_keys, left, left_keys),
        ):
            matched = self._share_of_keys(other, other_keys, domain.value)
            for source, before in side.reach.items():
                own = [key for key in keys if isinstance(key, Ref) and key.source == source]
                after = before.thinned(matched if own else side.surviving(before, matched))
                if any(map(self._is_sort_column, own)):
                    table_rows = self.statistics.table(source).rows
                    run = table_rows / min(domain.value, self._side_domain(own))
                    after = before.cut_to_runs(matched, run, table_rows)
                reach[source] = after.thinned(rows / after.rows) if after.rows > rows else after
        guesses = merged(left.guesses, right.guesses, domain.guesses)
        return Estimate(rows, reach, guesses, left.correlated or right.correlated)

    def _share_of_keys(self, side: Estimate, keys: Sequence[Expr], domain: float) -> float:
        """The chance that a key of the domain occurs on this side."""
        names = [self.statistics.origin(key) for key in keys]
        if all(name and not self.statistics.facts(name).guessed for name in names):
            return min(1.0, self.distinct(side, keys) / domain)
        reaches = [side.reach[ref.source].rows for ref in refs(*keys) if ref.source in side.reach]
        rows = min(side.rows, max(reaches, default=side.rows))
        return min(1.0, rows / domain) if self._is_whole_key(keys) else -math.expm1(-rows / domain)

    def _key_domain(
        self, left: Estimate, right: Estimate, left_keys: Sequence[Expr], right_keys: Sequence[Expr]
    ) -> Share:
        """The number of values that the join's keys are drawn from."""
        if not left_keys:
            return Share(1.0)
        sides = [[self.statistics.origin(key) for key in keys] for keys in (left_keys, right_keys)]
        known = [
            self._side_domain(keys)
            for keys, names in zip((left_keys, right_keys), sides, strict=True)
            if all(name and not self.statistics.facts(name).guessed for name in names)
            or self._is_whole_key(keys)
        ]
        if known:
            return Share(max(known))
        # Without statistics, take the smaller table's side for a key that the other refers to.
        names = [name for side in sides for name in side if name]
        sizes = [self.statistics.schema.tables[name.table].rows for name in names]
        subject = " and ".join(map(str, names)) or "computed join keys"
        smaller = min(sizes) if sizes else min(left.rows, right.rows)
        return Share(max(1.0, smaller), (f"distinct values of {subject}",))

    def _is_whole_key(self, keys: Sequence[Expr]) -> bool:
        names = {self.statistics.origin(key) for key in keys}
        tables = [self.statistics.schema.tables[name.table] for name in names if name]
        return any(t.key and all((t.name, part) in names for part in t.key) for t in tables)

    def _side_domain(self, keys: Sequence[Expr]) -> float:
        names = [name for key in keys if (name := self.statistics.origin(key))]
        rows = max(self.statistics.schema.tables[name.table].rows for name in names)
        values = math.prod(self.statistics.facts(name).distinct for name in names)
        return max(1.0, rows if self._is_whole_key(keys) else min(values, rows))
