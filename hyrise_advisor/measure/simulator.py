"""A set-associative cache hierarchy with LRU replacement. It shares no code with the model."""

from __future__ import annotations

import numpy as np

from hyrise_advisor.catalog import Machine
from hyrise_advisor.engine.native import Ints, kernel


class CacheSimulator:
    """Counts the misses of each of a machine's cache levels, for a trace of memory accesses.

    A line that misses a level is looked for in the next, and is put into each that it missed.
    """

    def __init__(self, machine: Machine) -> None:
        self._line = machine.line
        ways = np.array([level.ways for level in machine.caches], np.int64)
        sizes = np.array([level.size for level in machine.caches], np.int64)
        sets = np.maximum(1, sizes // (ways * machine.line))
        # `_state` holds all sets of all levels. A set is the generation in which it was last used,
        # and then the numbers of its lines, with the most recently used first.
        lengths = sets * (ways + 1)
        starts = np.cumsum(lengths) - lengths
        self._levels = np.stack([sets, ways, starts], axis=1)
        self._state = np.zeros(int(lengths.sum()), np.int64)
        self._generation = 1
        self.misses = np.zeros(len(sets), np.int64)  # of each level, since the simulator was made

    def flush(self) -> None:
        """Empty all levels. This is quick, since a set of an older generation counts as empty."""
        self._generation += 1

    def touch(self, trace: Ints) -> None:
        """Simulate accesses in order. `trace` holds an address and a length in bytes for each."""
        _touch(trace, self._line, self._levels, self._state, self._generation, self.misses)


@kernel
def _touch(
    trace: Ints, line: int, levels: Ints, state: Ints, generation: int, misses: Ints
) -> None:
    """Look each cache line of the trace up, level by level, and update `state` and `misses`.

    `line` is the bytes of a line. `levels` has a row for each cache: its number of sets, its ways,
    and where its sets start in `state`.
    """
    previous = -1
    for entry in range(0, len(trace), 2):
        address, length = trace[entry], trace[entry + 1]
        for number in range(address // line, (address + length - 1) // line + 1):
            if number == previous:  # a hit in the first level, which changes nothing
                continue
            previous = number
            for level in range(len(levels)):
                sets, ways, start = levels[level, 0], levels[level, 1], levels[level, 2]
                first_way = start + number % sets * (ways + 1) + 1
                if state[first_way - 1] != generation:
                    state[first_way - 1] = generation
                    state[first_way : first_way + ways] = -1
                # Put the line first and shift the others back, up to its old place on a hit. On a
                # miss, the least recently used line drops off the end.
                displaced = number
                for way in range(first_way, first_way + ways):
                    state[way], displaced = displaced, state[way]
                    if displaced == number:
                        break
                if displaced == number:
                    break
                misses[level] += 1
