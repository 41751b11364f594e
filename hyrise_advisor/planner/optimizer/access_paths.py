"""Chooses how to find a table's rows: by a scan or a lookup, and then a chain of filters.

An *access path* is a list of columns by which rows can be found without a scan: the table's sort
order, its key, or an index.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from hyrise_advisor.planner import plan as p
from hyrise_advisor.planner.estimation.estimator import Estimator
from hyrise_advisor.planner.estimation.selectivity import LOWER_BOUNDS, UPPER_BOUNDS, by_column
from hyrise_advisor.planner.expressions import (
    ELEMENT,
    Call,
    ColumnTest,
    Expr,
    Ref,
    SortKey,
    column_test,
    combine,
)
from hyrise_advisor.planner.optimizer.partial import PartialPlan

# An index that finds more than this share of a table's rows costs more than a scan.
_MAX_LOOKUP_SHARE = 0.05


@dataclass(frozen=True)
class LookupChoice:
    """One way to use an access path."""

    lookup: p.Lookup
    rest: tuple[Expr, ...]  # the conjuncts that the lookup does not answer

    @property
    def equal_columns(self) -> tuple[str, ...]:
        """The first columns of the path, for which the lookup has values."""
        return self.lookup.path[: len(self.lookup.equal)]


def possible_lookups(
    source: str,
    conjuncts: Sequence[Expr],
    estimator: Estimator,
    join_keys: Mapping[str, Expr] | None = None,
) -> list[LookupChoice]:
    """A lookup for each access path of the source's table, even if it answers no conjunct.

    `join_keys` is given only for an index join. It maps the name of a column of this table to the
    expression of the join's other side that the column must equal.
    """
    paths = estimator.statistics.table(source).access_paths
    return [_lookup_along(source, path, conjuncts, join_keys or {}) for path in paths]


def _lookup_along(
    source: str, path: tuple[str, ...], conjuncts: Sequence[Expr], join_keys: Mapping[str, Expr]
) -> LookupChoice:
    """The lookup that uses as much of `path` as it can, with the conjuncts that are left over.

    It takes a join key, `=` or IN for each of the first columns, and then a range on the next.
    """
    rest = list(conjuncts)

    def take(name: str, ops: Sequence[str]) -> ColumnTest | None:
        """Remove from `rest` the first test of that column with one of `ops`, and give it."""
        for conjunct in rest:
            test = column_test(conjunct)
            if test and test.column == Ref(source, name) and test.op in ops:
                rest.remove(conjunct)
                return test
        return None

    def take_bound(name: str, ops: Sequence[str]) -> p.Bound | None:
        test = take(name, ops)
        return p.Bound(test.operands[0], inclusive="=" in test.op) if test else None

    equal: list[tuple[Expr, ...]] = []
    low = high = None
    for name in path:
        if name in join_keys:
            equal.append((join_keys[name],))
        elif test := take(name, ["="]) or take(name, ["in"]):
            equal.append(test.operands)
        elif test := take(name, ["in_array"]):
            equal.append((Call(ELEMENT, test.operands),))
        else:
            low, high = take_bound(name, LOWER_BOUNDS), take_bound(name, UPPER_BOUNDS)
            break
    return LookupChoice(p.Lookup((), source, path, tuple(equal), low, high), tuple(rest))


def scan_or_lookup(
    source: str, conjuncts: Sequence[Expr], estimator: Estimator
) -> tuple[p.Node, Sequence[Expr]]:
    """The lookup that finds the fewest rows, or else a scan; and the conjuncts left to test.

    A lookup counts only if it answers a conjunct. One through an index must also find few enough
    rows to beat a scan, while one by the table's sort order always beats it.
    """
    table = estimator.statistics.table(source)
    useful = [
        found
        for found in possible_lookups(source, conjuncts, estimator)
        if len(found.rest) < len(conjuncts)
        and (
            found.lookup.path == table.sorted_by
            or estimator(found.lookup).rows <= max(1.0, table.rows * _MAX_LOOKUP_SHARE)
        )
    ]
    if not useful:
        return p.Scan((), source), conjuncts
    best = min(useful, key=lambda found: (estimator(found.lookup).rows, len(found.rest)))
    return best.lookup, best.rest


def ordered_lookup(
    source: str, conjuncts: Sequence[Expr], order: SortKey, limit: Expr, estimator: Estimator
) -> p.Lookup | None:
    """A lookup that gives the first `limit` rows in `order`, or None if no access path can.

    The path must answer every conjunct, and its next column must be the one to sort by.
    """
    for found in possible_lookups(source, conjuncts, estimator):
        lookup = found.lookup
        following = lookup.path[len(lookup.equal) :]
        if not found.rest and following and order.expr == Ref(source, following[0]):
            return replace(lookup, order=order, limit=limit)
    return None


def filter_chain(
    start: PartialPlan, source: str, conjuncts: Sequence[Expr], estimator: Estimator
) -> PartialPlan:
    """The plan `start` with TableFilters on top for the conjuncts, all on the table `source`.

    The conjuncts on one column share a filter. The filter that keeps the fewest rows comes first,
    and each later one reads only the rows that those before it kept.
    """
    share = estimator.statistics.share
    for step in sorted(by_column(conjuncts), key=lambda step: share(step).value):
        start = start.then(p.TableFilter, source, combine("and", step))
    return start
