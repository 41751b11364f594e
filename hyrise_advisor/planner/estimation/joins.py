"""The rows of an inner join, and the rows of each table that it still reaches.

The keys of both sides are taken to be drawn evenly from one set of values, the *domain*. A pair of
rows then matches with a chance of one in the domain's size.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from hyrise_advisor.planner.estimation.distinct import distinct_combinations
from hyrise_advisor.planner.estimation.reach import Estimate, Reach
from hyrise_advisor.planner.estimation.selectivity import Statistics, merged_guesses
from hyrise_advisor.planner.expressions import Expr, Ref, refs

_MAX_ROWS = 1e30  # keeps a chain of cross products finite


class JoinSide(NamedTuple):
    estimate: Estimate
    keys: Sequence[Expr]  # none for a cross product


class _Domain(NamedTuple):
    """The number of values that join keys are drawn from, and what was guessed for it."""

    size: float
    guesses: tuple[str, ...] = ()


def estimate_join(
    statistics: Statistics, left: JoinSide, right: JoinSide, bindings: float
) -> Estimate:
    """Estimate the inner join of two sides on their keys.

    `bindings` is the number of distinct sets of outer values in a correlated subquery. If both
    sides depend on those values, only rows of the same binding match.
    """
    domain = _key_domain(statistics, left, right)
    rows = left.estimate.rows * right.estimate.rows / domain.size
    if left.estimate.correlated and right.estimate.correlated:
        rows /= max(bindings, 1.0)
    rows = min(_MAX_ROWS, rows)
    reach: dict[str, Reach] = {}
    for side, other in ((left, right), (right, left)):
        matched = _share_of_domain(statistics, other, domain.size)
        for source in side.estimate.reach:
            after = _matched_reach(statistics, side, source, matched, domain.size)
            reach[source] = after.thinned(rows / after.rows) if after.rows > rows else after
    guesses = merged_guesses(left.estimate.guesses, right.estimate.guesses, domain.guesses)
    return Estimate(rows, reach, guesses, left.estimate.correlated or right.estimate.correlated)


def _matched_reach(
    statistics: Statistics, side: JoinSide, source: str, matched: float, domain: float
) -> Reach:
    """The rows of the table `source`, on this `side` of a join, that find a partner.

    `matched` is the chance that a key occurs on the other side, and `domain` is the number of
    values that keys are drawn from.
    """
    before = side.estimate.reach[source]
    own_keys = [key for key in side.keys if isinstance(key, Ref) and key.source == source]
    if not own_keys:
        return before.thinned(side.estimate.surviving(before, matched))
    if not any(map(statistics.is_sort_column, own_keys)):
        return before.thinned(matched)
    # In a table that is sorted by the key, the rows of each key stay or go together.
    table_rows = statistics.table(source).rows
    rows_per_key = table_rows / min(domain, _count_possible_keys(statistics, own_keys))
    return before.cut_to_runs(matched, rows_per_key, table_rows)


def _share_of_domain(statistics: Statistics, side: JoinSide, domain: float) -> float:
    """The chance that one of the `domain` possible values of the join key occurs on this side."""
    estimate, keys = side
    if statistics.has_known_distinct(keys):
        return min(1.0, distinct_combinations(statistics, estimate, keys) / domain)
    # A side has no more values than there are distinct table rows behind it.
    reached = [
        estimate.reach[ref.source].rows for ref in refs(*keys) if ref.source in estimate.reach
    ]
    rows = min(estimate.rows, max(reached, default=estimate.rows))
    if _is_whole_key(statistics, keys):
        return min(1.0, rows / domain)
    return -math.expm1(-rows / domain)  # each row draws its key at random, so some repeat


def _key_domain(statistics: Statistics, left: JoinSide, right: JoinSide) -> _Domain:
    """The number of values that the join's keys are drawn from; 1 for a cross product.

    Among the sides whose number of distinct keys is known, the larger number counts. If neither is
    known, it is guessed.
    """
    if not left.keys:
        return _Domain(1.0)
    known = [
        _count_possible_keys(statistics, keys)
        for keys in (left.keys, right.keys)
        if statistics.has_known_distinct(keys) or _is_whole_key(statistics, keys)
    ]
    if known:
        return _Domain(max(known))
    # Without statistics, assume a foreign key that refers to the smaller table.
    names = [name for key in (*left.keys, *right.keys) if (name := statistics.origin(key))]
    sizes = [statistics.schema.tables[name.table].rows for name in names]
    smaller = min(sizes) if sizes else min(left.estimate.rows, right.estimate.rows)
    subject = " and ".join(map(str, names)) or "computed join keys"
    return _Domain(max(1.0, smaller), (f"distinct values of {subject}",))


def _is_whole_key(statistics: Statistics, keys: Sequence[Expr]) -> bool:
    """Whether the join keys include every column of some table's primary key."""
    names = {statistics.origin(key) for key in keys}
    tables = [statistics.schema.tables[name.table] for name in names if name]
    return any(
        table.key and all((table.name, part) in names for part in table.key) for table in tables
    )


def _count_possible_keys(statistics: Statistics, keys: Sequence[Expr]) -> float:
    """The number of distinct combinations of one side's join keys, before any filter.

    It is the table's rows for a primary key, and never more than those for other keys. Computed
    keys are ignored, and at least one key must be a table's column.
    """
    names = [name for key in keys if (name := statistics.origin(key))]
    rows = max(statistics.schema.tables[name.table].rows for name in names)
    values = math.prod(statistics.facts(name).distinct for name in names)
    return max(1.0, rows if _is_whole_key(statistics, keys) else min(values, rows))
