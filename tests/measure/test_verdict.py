"""Each rule and threshold of the verdict, from both sides, on samples that are made up."""

from dataclasses import astuple, replace

import numpy as np
import pytest

from hyrise_advisor.catalog import Container, Layout, Storage
from hyrise_advisor.measure.verdict import (
    Compared,
    TableBytes,
    fits,
    has_enough_repeats,
    is_faster,
    is_slower,
    judge,
    least_full_size,
    same_baselines,
    speedups,
)
from hyrise_advisor.results.validation import BuiltMemory, Speedup

ONE_QUERY = np.ones(1)
FASTER, EQUAL, SLOWER = Speedup(2, 1.9, 2.1), Speedup(1, 0.99, 1.01), Speedup(0.5, 0.45, 0.55)
UNSURE = Speedup(2, 0.5, 4)


def samples_of(row, recommended=1.0, column=1.0, pax=1.0):
    """The samples of one query. `row` has a time for each repeat, and the others may."""
    return np.stack(np.broadcast_arrays(recommended, row, column, pax), axis=1)[None]


def verdict(row, column, pax=FASTER, results_match=True, same_as=(), memory=None):
    over = Compared(EQUAL, row, column, pax)
    return judge(over, results_match=results_match, same_as=same_as, memory=memory)


def memory_where(*baselines_within, over_budget=False):
    return BuiltMemory(100, 90, 9, 9, over_budget, baselines_within, page_cache=None)


def test_a_speedup_is_the_baselines_time_over_the_layouts():
    over = speedups(samples_of([30.0] * 9, recommended=10.0, column=5.0, pax=70.0), ONE_QUERY)
    assert over.recommended == Speedup(1, 1, 1)
    assert over.row == Speedup(3, 3, 3)
    assert over.column == Speedup(0.5, 0.5, 0.5)
    assert over.pax == Speedup(7, 7, 7)


def test_each_querys_median_counts_by_its_weight():
    lookup = samples_of([1.0, 2.0, 900.0], recommended=[4.0, 4.0, 0.1])
    scan = samples_of([500.0, 60.0, 10.0], recommended=10.0)
    over = speedups(np.concatenate([lookup, scan]), np.array([10.0, 1.0]))
    assert over.row.ratio == pytest.approx((10 * 2 + 60) / (10 * 4 + 10))


def test_a_layout_that_took_no_time_has_no_speedup():
    over = speedups(samples_of([5.0] * 9, recommended=0.0), ONE_QUERY)
    assert over.row == Speedup(1, 1, 1)


def test_a_disturbance_of_a_whole_repeat_does_not_widen_the_interval():
    load = np.arange(1.0, 10.0)
    over = speedups(samples_of(2 * load, recommended=load), ONE_QUERY)
    assert astuple(over.row) == pytest.approx((2, 2, 2))


@pytest.mark.parametrize(
    ("repeats", "low", "high"),
    # The median of n draws from 1..n is at most k with the chance that a binomial (n, k / n)
    # reaches n / 2. For n = 7 that is 1.0% at k = 1 and 10.8% at 2; for n = 11, 0.7% at 2 and 5.1%
    # at 3. The interval starts where 2.5% is passed.
    [(7, 2, 6), (11, 3, 9)],
)
def test_the_interval_holds_95_percent_of_the_resampled_medians(repeats, low, high):
    over = speedups(samples_of(np.arange(1.0, repeats + 1)), ONE_QUERY)
    assert over.row == Speedup((repeats + 1) / 2, low, high)


def test_each_end_of_the_interval_leaves_out_one_resampled_speedup_in_forty():
    random = np.random.default_rng(1)
    shares_outside = []
    for _ in range(10):
        row, recommended = random.lognormal(0, 0.2, (2, 99))
        found = speedups(samples_of(row, recommended), ONE_QUERY).row
        repeats = random.integers(99, size=(4000, 99))
        ratios = np.median(row[repeats], axis=1) / np.median(recommended[repeats], axis=1)
        shares_outside.append([np.mean(ratios < found.low), np.mean(ratios > found.high)])
    assert np.mean(shares_outside, axis=0) == pytest.approx([0.025, 0.025], abs=0.01)


def test_the_same_samples_give_the_same_interval():
    samples = np.random.default_rng(0).lognormal(0, 0.3, (2, 27, 4))
    assert speedups(samples, np.ones(2)) == speedups(samples, np.ones(2))


@pytest.mark.parametrize(("low", "faster"), [(1.049, False), (1.05, False), (1.051, True)])
def test_faster_takes_the_whole_interval_beyond_5_percent(low, faster):
    assert is_faster(Speedup(3, low, 4)) == faster


@pytest.mark.parametrize(("lead", "slower"), [(1.049, False), (1.05, False), (1.051, True)])
def test_slower_takes_the_whole_interval_beyond_5_percent(lead, slower):
    assert is_slower(Speedup(0.3, 0.2, 1 / lead)) == slower


@pytest.mark.parametrize(
    ("one", "other", "expected"),
    [
        (FASTER, FASTER, "confirmed"),
        (FASTER, EQUAL, "inconclusive"),
        (FASTER, UNSURE, "inconclusive"),
        (EQUAL, EQUAL, "inconclusive"),
        (FASTER, SLOWER, "refuted"),
        (UNSURE, SLOWER, "refuted"),
        (SLOWER, SLOWER, "refuted"),
    ],
)
def test_both_baselines_must_lose_to_confirm_and_one_win_refutes(one, other, expected):
    assert verdict(row=one, column=other) == verdict(row=other, column=one) == expected


def test_pax_has_no_part_in_the_verdict():
    assert verdict(FASTER, FASTER, pax=SLOWER) == "confirmed"
    assert verdict(EQUAL, FASTER, pax=FASTER) == "inconclusive"


def test_results_that_differ_refute_any_speedup():
    assert verdict(FASTER, FASTER, results_match=False) == "refuted"
    assert verdict(EQUAL, EQUAL, results_match=False, same_as=["row", "column"]) == "refuted"


@pytest.mark.parametrize(("own", "other"), [("row", "column"), ("column", "row")])
def test_a_layout_that_is_a_baseline_neither_beats_itself_nor_loses_to_itself(own, other):
    assert verdict(**{own: FASTER, other: FASTER}, same_as=[own]) == "inconclusive"
    assert verdict(**{own: SLOWER, other: FASTER}, same_as=[own]) == "inconclusive"
    assert verdict(**{own: FASTER, other: SLOWER}, same_as=[own]) == "refuted"


def test_a_design_over_its_budget_is_refuted():
    assert verdict(FASTER, FASTER, memory=memory_where()) == "confirmed"
    assert verdict(FASTER, FASTER, memory=memory_where(over_budget=True)) == "refuted"


@pytest.mark.parametrize(("winner", "loser"), [("row", "column"), ("column", "row")])
def test_only_a_baseline_that_fits_the_budget_can_refute(winner, loser):
    over = {winner: SLOWER, loser: FASTER}
    assert verdict(**over, memory=memory_where(winner)) == "refuted"
    assert verdict(**over, memory=memory_where(loser)) == "inconclusive"
    assert verdict(**over, memory=memory_where()) == "inconclusive"


@pytest.mark.parametrize(
    ("others", "noise", "expected"),
    [
        ((2.0, 3.0), 0.05, "confirmed"),
        ((2.0, 1.0), 0.05, "inconclusive"),
        ((2.0, 0.5), 0.05, "refuted"),
        ((1.2, 1.2), 0.01, "confirmed"),
        ((1.2, 1.2), 1.0, "inconclusive"),
        ((1.04, 1.04), 0.0, "inconclusive"),
    ],
)
def test_only_a_difference_beyond_the_noise_decides(others, noise, expected):
    scatter = np.random.default_rng(0).lognormal(0, noise, (2, 9, 4))
    over = speedups(np.array([1.0, *others, 1.0]) * scatter, np.ones(2))
    assert judge(over, results_match=True, same_as=(), memory=None) == expected


def test_a_size_fits_up_to_the_last_byte_of_a_budget():
    assert (fits(100, 100), fits(101, 100), fits(10**15, None)) == (True, False, True)


def test_a_table_that_was_built_in_full_counts_as_built():
    assert least_full_size([TableBytes(700, 500, 500, is_full_size=True)] * 2) == 1400


def test_a_scaled_table_is_corrected_by_its_built_rows_and_allowed_5_percent():
    twice_as_large = TableBytes(20, predicted=10, predicted_in_full=1051, is_full_size=False)
    in_full = TableBytes(7, 5, 5, is_full_size=True)
    assert least_full_size([in_full, twice_as_large]) == 7 + 2001
    unpredicted = TableBytes(3, predicted=0, predicted_in_full=1051, is_full_size=False)
    assert least_full_size([unpredicted]) == 3002


def layout_of(*containers, **other_tables):
    tables = {"t": containers, **other_tables}
    return Layout({n: tuple(Container(tuple(c)) for c in each) for n, each in tables.items()})


BASELINES = {"row": layout_of("abc", u=["xy"]), "column": layout_of(*"abc", u=["x", "y"])}


@pytest.mark.parametrize(
    ("layout", "tables", "same"),
    [
        (layout_of("abc", u=["xy"]), "tu", ("row",)),
        (layout_of(*"cab", u=["y", "x"]), "tu", ("column",)),
        (layout_of("ab", "c", u=["xy"]), "tu", ()),
        (layout_of("cba", u=["xy"]), "tu", ()),
        (layout_of("abc", u=["x", "y"]), "tu", ()),
        (layout_of("abc", u=["x", "y"]), "t", ("row",)),
    ],
)
def test_a_layout_is_a_baseline_if_all_used_tables_have_its_containers(layout, tables, same):
    assert same_baselines(layout, BASELINES, set(tables)) == same


def test_frozen_rows_in_a_used_table_make_a_layout_no_baseline():
    layout = replace(BASELINES["row"], storage={"u": Storage(frozen=0.5)})
    assert same_baselines(layout, BASELINES, {"t", "u"}) == ()
    assert same_baselines(layout, BASELINES, {"t"}) == ("row",)


def test_one_column_is_both_rows_and_columns():
    layout = layout_of("a")
    assert same_baselines(layout, {"row": layout, "column": layout}, {"t"}) == ("row", "column")


def two_valued(repeats, spread):
    """Times of which half are 1, and half are `spread`. The interval then spans just these."""
    return np.resize([1.0, spread], repeats)


def enough(samples, time_is_up=False):
    return has_enough_repeats(samples, ONE_QUERY, time_is_up=time_is_up)


def test_there_are_at_least_9_repeats():
    assert not enough(samples_of(np.ones(0)), time_is_up=True)
    assert not enough(samples_of(np.ones(8)), time_is_up=True)
    assert enough(samples_of(np.ones(9)))


def test_there_are_at_most_99_repeats():
    assert not enough(samples_of(two_valued(98, 2.0)))
    assert enough(samples_of(two_valued(99, 2.0)))


@pytest.mark.parametrize("repeats", [9, 10])
def test_noisy_repeats_end_when_the_time_is_up(repeats):
    assert not enough(samples_of(two_valued(repeats, 2.0)))
    assert enough(samples_of(two_valued(repeats, 2.0)), time_is_up=True)


@pytest.mark.parametrize("noisy", ["row", "column", "pax"])
@pytest.mark.parametrize(("spread", "settled"), [(1.049, True), (1.051, False)])
def test_repeats_end_when_every_speedup_is_known_within_5_percent(noisy, spread, settled):
    times = {"row": np.ones(18), noisy: 3 * two_valued(18, spread)}
    assert enough(samples_of(**times)) == settled


def test_the_intervals_are_looked_at_every_ninth_repeat():
    assert [n for n in range(30) if enough(samples_of(np.ones(n)))] == [9, 18, 27]
