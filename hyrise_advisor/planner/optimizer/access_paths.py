"""Finds a table's rows: by a scan or a lookup, then a chain of ever narrower predicates."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from hyrise_advisor.planner import plan as p
from hyrise_advisor.planner.estimation.estimator import Estimator
from hyrise_advisor.planner.estimation.selectivity import LOWER_BOUNDS, UPPER_BOUNDS, by_column
from hyrise_advisor.planner.expressions import (
    ELEMENT,
    Call,
    Expr,
    Ref,
    SortKey,
    column_test,
    combine,
)
from hyrise_advisor.planner.optimizer.partial import Partial

# Past this share of a table, positions in index order cost more than a scan.
_WIDEST_INDEX_LOOKUP = 0.05


@dataclass(frozen=True)
class AccessPath:
    lookup: p.Lookup
    rest: tuple[Expr, ...]  # the conjuncts that the lookup does not answer


def lookups(
    source: str,
    conjuncts: Sequence[Expr],
    estimator: Estimator,
    join_keys: Mapping[str, Expr] | None = None,
) -> list[AccessPath]:
    """What each of the table's access paths can do with the conjuncts and the join's keys."""
    paths = estimator.statistics.table(source).access_paths
    return [_along(source, path, conjuncts, join_keys or {}) for path in paths]


def _along(
    source: str, path: tuple[str, ...], conjuncts: Sequence[Expr], join_keys: Mapping[str, Expr]
) -> AccessPath:
    rest = list(conjuncts)

    def take(name: str, ops: Sequence[str]) -> tuple[str, tuple[Expr, ...]] | None:
        for conjunct in rest:
            test = column_test(conjunct)
            if test and test[0] == Ref(source, name) and test[1] in ops:
                rest.remove(conjunct)
                return test[1], test[2]
        return None

    equal: list[tuple[Expr, ...]] = []
    for name in path:
        if name in join_keys:
            equal.append((join_keys[name],))
        elif test := take(name, ["="]) or take(name, ["in"]):
            equal.append(test[1])
        elif test := take(name, ["in_array"]):
            equal.append((Call(ELEMENT, test[1]),))
        else:
            low, high = (
                p.Bound(test[1][0], "=" in test[0]) if (test := take(name, ops)) else None
                for ops in (LOWER_BOUNDS, UPPER_BOUNDS)
            )
            return AccessPath(p.Lookup((), source, path, tuple(equal), low, high), tuple(rest))
    return AccessPath(p.Lookup((), source, path, tuple(equal)), tuple(rest))


def best_start(
    source: str, conjuncts: Sequence[Expr], estimator: Estimator
) -> tuple[p.Node, Sequence[Expr]]:
    """The lookup that finds the fewest rows, or a scan; and the conjuncts left to test."""
    table = estimator.statistics.table(source)
    useful = [
        found
        for found in lookups(source, conjuncts, estimator)
        if len(found.rest) < len(conjuncts)
        and (
            found.lookup.path == table.sorted_by
            or estimator(found.lookup).rows <= max(1.0, table.rows * _WIDEST_INDEX_LOOKUP)
        )
    ]
    if not useful:
        return p.Scan((), source), conjuncts
    best = min(useful, key=lambda found: (estimator(found.lookup).rows, len(found.rest)))
    return best.lookup, best.rest


def first_rows(
    source: str, conjuncts: Sequence[Expr], order: SortKey, limit: Expr, estimator: Estimator
) -> p.Lookup | None:
    """A lookup that yields the first rows in `order` by itself, if a path is sorted that way."""
    for found in lookups(source, conjuncts, estimator):
        lookup = found.lookup
        following = lookup.path[len(lookup.equal) :]
        if not found.rest and following and order.expr == Ref(source, following[0]):
            return replace(lookup, order=order, limit=limit)
    return None


def filter_chain(
    start: Partial, source: str, conjuncts: Sequence[Expr], estimator: Estimator
) -> Partial:
    """The most selective predicate goes first; each later one reads only the survivors."""
    share = estimator.statistics.share
    for step in sorted(by_column(conjuncts), key=lambda step: share(step).value):
        start = start.then(p.TableFilter, source, combine("and", step))
    return start
