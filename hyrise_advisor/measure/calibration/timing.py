"""Times a call, and rounds the prices that come of it."""

from __future__ import annotations

from collections.abc import Callable
from statistics import median
from time import perf_counter_ns

_TIMED_CALLS = 5


def median_ns(work: Callable[[], object], before: Callable[[], object] = lambda: None) -> float:
    """The median nanoseconds of a few calls of `work`. `before` runs ahead of each, untimed."""
    times = []
    for _ in range(1 + _TIMED_CALLS):
        before()
        start = perf_counter_ns()
        work()
        times.append(perf_counter_ns() - start)
    return median(times[1:])  # the first call may have compiled a kernel


def rounded(price: float) -> float:
    """The price to three significant digits, as a profile shows it.

    >>> rounded(0.012345), rounded(61234.5)
    (0.0123, 61200.0)
    """
    return float(f"{price:.3g}")
