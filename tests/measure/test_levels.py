"""The bare loops that price a cache level, with made-up times."""

import numpy as np
import pytest

from hyrise_advisor.catalog import LinePrices
from hyrise_advisor.measure.calibration import levels, timing


@pytest.mark.parametrize(("size", "line"), [(32 * 1024 // 3, 64), (128 * 1024 // 3, 128)])
def test_prices_are_for_one_load_and_never_fall_whatever_the_size(monkeypatch, size, line):
    ns_a_load = iter([2, 1, 3, 50])

    def median_ns(work):
        work()
        return next(ns_a_load) * 200_000

    monkeypatch.setattr(levels, "median_ns", median_ns)
    prices = levels.level_prices(size, line, np.random.default_rng(0))
    assert prices == LinePrices(sequential=2, strided=2, scattered=3, dependent=50)


def test_a_median_time_leaves_out_the_first_call_and_the_preparation(monkeypatch, clock):
    monkeypatch.setattr(timing, "perf_counter_ns", lambda: clock.ns)
    calls = iter([10**9, 5, 900, 1, 7, 3])
    assert timing.median_ns(lambda: clock.advance(next(calls)), lambda: clock.advance(1000)) == 5
