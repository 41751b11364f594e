"""A set-associative cache hierarchy with LRU replacement. It shares no code with the model."""

from __future__ import annotations

import numpy as np

from hyrise_advisor.catalog import Machine
from hyrise_advisor.engine.native import Ints, kernel


class CacheSimulator:
    """A line that misses a level is looked for in the next, and is then held by all it missed."""

    def __init__(self, machine: Machine) -> None:
        self._line = machine.line
        ways = np.array([level.ways for level in machine.caches], np.int64)
        sizes = np.array([level.size for level in machine.caches], np.int64)
        sets = np.maximum(1, sizes // (ways * machine.line))
        # A set is its generation, then its lines with the most recent first.
        lengths = sets * (ways + 1)
        self._levels = np.stack([sets, ways, np.cumsum(lengths) - lengths], axis=1)
        self._state = np.zeros(int(lengths.sum()), np.int64)
        self._generation = 1
        self.misses = np.zeros(len(sets), np.int64)  # of each level

    def flush(self) -> None:
        self._generation += 1

    def touch(self, trace: Ints) -> None:
        """`trace` holds an address and a length for each access."""
        _touch(trace, self._line, self._levels, self._state, self._generation, self.misses)


@kernel
def _touch(
    trace: Ints, line: int, levels: Ints, state: Ints, generation: int, misses: Ints
) -> None:
    previous = -1
    for entry in range(0, len(trace), 2):
        for number in range(
            trace[entry] // line, (trace[entry] + trace[entry + 1] - 1) // line + 1
        ):
            if number == previous:
                continue
            previous = number
            for level in range(len(levels)):
                ways = levels[level, 1]
                first = levels[level, 2] + number % levels[level, 0] * (ways + 1) + 1
                if state[first - 1] != generation:
                    state[first - 1] = generation
                    state[first : first + ways] = -1
                carried = number
                for way in range(first, first + ways):
                    state[way], carried = carried, state[way]
                    if carried == number:
                        break
                if carried == number:
                    break
                misses[level] += 1
