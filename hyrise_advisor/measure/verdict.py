"""Decides whether a measured difference is more than noise."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from hyrise_advisor.engine.native import Array
from hyrise_advisor.planner import PlannedQuery
from hyrise_advisor.results.validation import Speedup, Verdict

_RESAMPLES = 400
# Where its pages happen to lie makes a layout this much faster or slower in every repeat alike.
_PLACEMENT_NOISE = 1.05
_TIGHT = 1.05  # of an interval's ends
_FAR_OFF, _FEW_ROWS = 2.0, 20


def speedups(samples: Array, weights: Array) -> list[Speedup]:
    """Each layout's weighted time over the first's. `samples` is [query, repeat, layout].

    The interval comes from resampling whole repeats, in which the layouts ran side by side.
    """

    def ratios(repeats: Array) -> Array:
        totals = weights @ np.median(samples[:, repeats], axis=1)
        return np.asarray(totals / totals[0]) if totals[0] else np.ones(len(totals))

    count = samples.shape[1]
    resampled = np.random.default_rng(0).integers(count, size=(_RESAMPLES, count))
    lows, highs = np.quantile([ratios(repeats) for repeats in resampled], [0.025, 0.975], axis=0)
    figures = zip(ratios(np.arange(count)).tolist(), lows.tolist(), highs.tolist(), strict=True)
    return [Speedup(*figure) for figure in figures]


def is_tight(found: Sequence[Speedup]) -> bool:
    return all(speedup.high <= _TIGHT * speedup.low for speedup in found)


def misestimate(query: PlannedQuery, actual: Sequence[float]) -> str | None:
    """The first access whose rows are far from the estimate, and what would mend that."""
    previous = None
    for access, rows in zip(query.accesses, actual, strict=True):
        if max(rows, access.rows) > _FAR_OFF * min(rows, access.rows) + _FEW_ROWS:
            filtered = previous and previous.purpose == "filter"
            columns = (
                ", ".join(f"{previous.table}.{name}" for name in previous.columns)
                if previous and filtered
                else ""
            )
            supply = f"a `selectivity` for {columns or 'its predicates'}"
            supply += f", or the {access.guesses[-1]}" if access.guesses else ""
            return (
                f"query '{query.query.name}' read {rows:,.0f} rows of {access.table} where "
                f"{access.rows:,.0f} were expected: supply {supply}"
            )
        previous = access
    return None


def is_gain(speedup: Speedup) -> bool:
    return speedup.low > _PLACEMENT_NOISE


def judge(against: Sequence[Speedup], sound: bool, cannot_win: bool = False) -> Verdict:
    """`against` holds the speedups over the baselines that could take the layout's place."""
    if not sound or any(speedup.high < 1 / _PLACEMENT_NOISE for speedup in against):
        return "refuted"
    return "confirmed" if not cannot_win and all(map(is_gain, against)) else "inconclusive"
