"""What a line costs from one level, in bare loops over as many bytes as that level holds."""

from __future__ import annotations

import time
from collections.abc import Callable
from itertools import accumulate

import numpy as np

from hyrise_advisor.catalog import LinePrices
from hyrise_advisor.engine.native import Ints, kernel
from hyrise_advisor.engine.storage.memory import allocate

_LOADS = 200_000
_STRIDE = 5  # lines


def level_prices(size: int, line: int, random: np.random.Generator) -> LinePrices:
    lines = size // line
    words, starts = allocate(lines * line, line, 0).view(np.int64), np.arange(lines) * (line // 8)
    shuffled = random.permutation(starts)
    words[shuffled] = np.roll(shuffled, 1)
    strided = np.concatenate([starts[first::_STRIDE] for first in range(_STRIDE)])
    rounds, at = max(1, _LOADS // len(starts)), 0

    def independent(order: Ints) -> float:
        return _median_ns(lambda: _visit(words, order, rounds)) / (rounds * len(order))

    def chase() -> None:
        nonlocal at
        at = _chase(words, at, _LOADS)

    # As in the model, a less regular pattern is never cheaper.
    prices = (*map(independent, (starts, strided, shuffled)), _median_ns(chase) / _LOADS)
    return LinePrices(*(float(f"{price:.3g}") for price in accumulate(prices, max)))


def _median_ns(run: Callable[[], object]) -> float:
    times = []
    for _ in range(6):
        start = time.perf_counter_ns()
        run()
        times.append(time.perf_counter_ns() - start)
    return float(np.median(times[1:]))


@kernel
def _visit(words: Ints, order: Ints, rounds: int) -> int:
    total = 0
    for _ in range(rounds):
        for at in order:
            total += words[np.uint64(at)]
    return total


@kernel
def _chase(words: Ints, at: int, steps: int) -> int:
    """Each load waits for the last."""
    for _ in range(steps):
        at = words[np.uint64(at)]
    return at
