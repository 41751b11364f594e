"""Prices a line from one cache level, or from memory, by bare loops over a buffer that it holds."""

from __future__ import annotations

from itertools import accumulate

import numpy as np

from hyrise_advisor.catalog import LinePrices
from hyrise_advisor.engine.native import Ints, kernel
from hyrise_advisor.engine.storage.memory import allocate
from hyrise_advisor.measure.calibration.timing import median_ns, rounded

_LOADS_PER_TIMING = 200_000
_STRIDE_LINES = 5  # between two loads of the strided pattern


def level_prices(size: int, line: int, random: np.random.Generator) -> LinePrices:
    """The nanoseconds to load one cache line of a buffer of `size` bytes, in each access pattern.

    `line` is the bytes of a line. The size decides which level is measured: the nearest cache that
    holds the whole buffer, or else memory.
    """
    lines = size // line
    words = allocate(lines * line, line, number=0).view(np.int64)
    # Each pattern is an order of the indexes of the lines' first words.
    sequential = np.arange(lines) * (line // words.itemsize)
    strided = np.concatenate([sequential[first::_STRIDE_LINES] for first in range(_STRIDE_LINES)])
    scattered = random.permutation(sequential)
    words[scattered] = np.roll(scattered, 1)  # each line points to another, in one random cycle
    rounds = max(1, _LOADS_PER_TIMING // lines)
    position = 0

    def independent_price(order: Ints) -> float:
        """The nanoseconds for each line, if the loads in this order do not wait for each other."""
        return median_ns(lambda: _visit(words, order, rounds)) / (rounds * lines)

    def chase() -> None:
        nonlocal position  # going on from the last end avoids the lines that are freshly cached
        position = _chase(words, position, _LOADS_PER_TIMING)

    prices = [independent_price(order) for order in (sequential, strided, scattered)]
    prices.append(median_ns(chase) / _LOADS_PER_TIMING)
    # As in the model, a less regular pattern is never cheaper.
    return LinePrices(*map(rounded, accumulate(prices, max)))


@kernel
def _visit(words: Ints, order: Ints, rounds: int) -> int:
    """Load the words at the indexes in `order`, `rounds` times over. No load waits for another.

    The sum is returned so that the compiler keeps the loads.
    """
    total = 0
    for _ in range(rounds):
        for index in order:
            total += words[np.uint64(index)]
    return total


@kernel
def _chase(words: Ints, index: int, steps: int) -> int:
    """Load `steps` words, each of which holds the index of the next, and return the last index.

    Each load has to wait for the one before, so this measures latency.
    """
    for _ in range(steps):
        index = words[np.uint64(index)]
    return index
