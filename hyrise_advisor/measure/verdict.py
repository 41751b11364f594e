"""Decides whether a measured difference is more than noise."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from hyrise_advisor.engine.native import Array
from hyrise_advisor.results.validation import Speedup, Verdict

_RESAMPLES = 1000
# Where its pages happen to lie makes a layout this much faster or slower in every repeat alike.
_PLACEMENT_NOISE = 1.05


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


def judge(against: Sequence[Speedup], results_match: bool) -> Verdict:
    """`against` holds the speedups over the baselines that the layout differs from."""
    if not results_match or any(speedup.high < 1 / _PLACEMENT_NOISE for speedup in against):
        return "refuted"
    if against and all(speedup.low > _PLACEMENT_NOISE for speedup in against):
        return "confirmed"
    return "inconclusive"
