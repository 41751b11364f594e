"""The rules that turn measurements into a verdict, as pure functions.

The layout is held against two baselines, a row store and a column store. A speedup is a baseline's
time over the layout's, so one above 1 favours the layout. A repeat times each query once on every
layout, and `samples` is the array of these times, indexed [query, repeat, layout].
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from hyrise_advisor.catalog import Layout
from hyrise_advisor.engine.native import Array
from hyrise_advisor.results.validation import Baseline, BuiltMemory, Speedup, Verdict

FEWEST_REPEATS, MOST_REPEATS = 9, 99
_RESAMPLES = 400
_INTERVAL_QUANTILES = (0.025, 0.975)  # of the resampled speedups, for 95% confidence
_WIDEST_SETTLED_INTERVAL = 1.05  # its high end over its low end
# A layout can be faster or slower by this factor just through where its pages lie in memory. That
# is alike in every repeat, so the confidence interval does not show it.
_PLACEMENT_NOISE = 1.05
# Bytes that are extrapolated from a scaled table may be too high by this factor.
_EXTRAPOLATION_ERROR = 1.05

T = TypeVar("T")


class Compared(NamedTuple, Generic[T]):
    """One value for each layout that is run, in the order of the samples' last axis."""

    recommended: T  # the layout that is judged
    row: T
    column: T
    pax: T  # shown for comparison, but has no part in the verdict


class TableBytes(NamedTuple):
    """The bytes of a table that was built, perhaps with fewer rows than the schema gives it."""

    built: int
    predicted: int  # for the rows that were built
    predicted_in_full: int  # for all rows
    is_full_size: bool


def speedups(samples: Array, weights: Array) -> Compared[Speedup]:
    """The speedup of the first layout over each layout, so the first entry is 1.

    A layout's time is the sum of each query's median time, multiplied by its entry in `weights`.
    The interval is a bootstrap over whole repeats, because the layouts of one repeat met the same
    disturbances.
    """

    def ratios(repeats: Array) -> Array:
        """Each layout's time over the first's, in the repeats with these indexes."""
        totals = weights @ np.median(samples[:, repeats], axis=1)
        return np.asarray(totals / totals[0]) if totals[0] else np.ones(len(totals))

    _, count, _ = samples.shape
    measured = ratios(np.arange(count))
    resamples = np.random.default_rng(0).integers(count, size=(_RESAMPLES, count))
    lows, highs = np.quantile([ratios(each) for each in resamples], _INTERVAL_QUANTILES, axis=0)
    return Compared(*map(Speedup, measured.tolist(), lows.tolist(), highs.tolist()))


def has_enough_repeats(samples: Array, weights: Array, *, time_is_up: bool) -> bool:
    """Whether timing can stop. It never can before `FEWEST_REPEATS`.

    From then on it can if `time_is_up`, at `MOST_REPEATS`, or once every speedup's confidence
    interval is narrow.
    """
    _, repeats, _ = samples.shape
    if repeats < FEWEST_REPEATS:
        return False
    if time_is_up or repeats >= MOST_REPEATS:
        return True
    # The bootstrap is slow, so the intervals are looked at only now and then.
    return repeats % FEWEST_REPEATS == 0 and all(
        each.high <= _WIDEST_SETTLED_INTERVAL * each.low for each in speedups(samples, weights)
    )


def same_baselines(
    layout: Layout, baselines: Mapping[Baseline, Layout], tables: Collection[str]
) -> tuple[Baseline, ...]:
    """The names of the baselines that store all of `tables` just as `layout` does.

    For that, both must have the same containers, in any order, and `layout` no frozen rows.
    """
    if any(layout.storage_of(table).frozen for table in tables):
        return ()
    return tuple(
        name
        for name, baseline in baselines.items()
        if all(set(layout.tables[table]) == set(baseline.tables[table]) for table in tables)
    )


def fits(size: int, budget: int | None) -> bool:
    """Whether `size` bytes are within the budget. None stands for no budget."""
    return budget is None or size <= budget


def least_full_size(tables: Iterable[TableBytes]) -> int:
    """A low estimate of the total bytes that the tables would take with all their rows.

    A table that was built at full size counts as built. For a scaled one, the prediction for all
    rows is multiplied by the ratio of built to predicted bytes, and then lowered by
    `_EXTRAPOLATION_ERROR`, so that a design is not refuted by that error alone.
    """
    total = 0
    for table in tables:
        if table.is_full_size:
            total += table.built
        else:
            correction = table.built / max(table.predicted, 1)
            total += int(table.predicted_in_full * correction / _EXTRAPOLATION_ERROR)
    return total


def is_faster(speedup: Speedup) -> bool:
    """Whether the layout beats the baseline beyond all noise."""
    return speedup.low > _PLACEMENT_NOISE


def is_slower(speedup: Speedup) -> bool:
    """Whether the baseline beats the layout beyond all noise."""
    return speedup.high < 1 / _PLACEMENT_NOISE


def judge(
    over: Compared[Speedup],
    *,
    results_match: bool,
    same_as: Collection[Baseline],
    memory: BuiltMemory | None,
) -> Verdict:
    """The verdict on a layout. `over` holds its speedup over each baseline.

    Results that differ between the layouts refute it, and so does exceeding its budget.
    `same_as` names the baselines that equal the layout: any difference from them is noise.
    `memory` is None for a layout that has containers alone. A baseline that is over the budget
    is no alternative, so it cannot refute the layout, but must still be beaten to confirm it.
    """
    if not results_match or (memory and memory.over_budget):
        return "refuted"
    by_baseline: dict[Baseline, Speedup] = {"row": over.row, "column": over.column}
    for name, speedup in by_baseline.items():
        is_affordable = memory is None or name in memory.baselines_within
        if is_affordable and name not in same_as and is_slower(speedup):
            return "refuted"
    if not same_as and all(map(is_faster, by_baseline.values())):
        return "confirmed"
    return "inconclusive"
