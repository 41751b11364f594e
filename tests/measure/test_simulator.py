from dataclasses import replace

import cachesim
import numpy as np
import pytest

from hyrise_advisor.catalog import DEFAULT_MACHINE
from hyrise_advisor.measure.simulator import CacheSimulator

# Two sets of two lines, then four sets of four.
LEVELS = tuple(
    replace(level, size=size, ways=ways)
    for level, size, ways in zip(DEFAULT_MACHINE.caches, (256, 1024), (2, 4), strict=False)
)


def misses(*lines, simulator=None):
    simulator = simulator or CacheSimulator(replace(DEFAULT_MACHINE, caches=LEVELS))
    simulator.touch(np.array([(line * 64, 1) for line in lines], np.int64).reshape(-1))
    return simulator.misses.tolist()


def test_lines_of_one_set_evict_each_other_while_other_sets_are_empty():
    assert misses(0, 2, 4, 0) == [4, 3]
    assert misses(0, 2, 1, 0) == [3, 3]


def test_the_least_recently_used_line_goes():
    assert misses(0, 2, 0, 4, 0) == [3, 3]
    assert misses(0, 2, 0, 4, 2) == [4, 3]


def test_an_access_across_a_boundary_touches_both_lines():
    simulator = CacheSimulator(DEFAULT_MACHINE)
    simulator.touch(np.array([62, 4], np.int64))
    assert simulator.misses.tolist() == [2, 2, 2]


def test_a_flush_empties_every_level():
    simulator = CacheSimulator(DEFAULT_MACHINE)
    misses(0, 1, simulator=simulator)
    simulator.flush()
    assert misses(0, 1, simulator=simulator) == [4, 4, 4]


@pytest.mark.parametrize("seed", range(4))
def test_every_level_misses_as_often_as_in_pycachesim(seed):
    shapes = [(4, 2), (16, 4), (64, 8)]  # sets and ways
    caches = tuple(
        replace(level, size=64 * sets * ways, ways=ways)
        for level, (sets, ways) in zip(DEFAULT_MACHINE.caches, shapes, strict=True)
    )
    memory, levels = cachesim.MainMemory(), [None]
    for sets, ways in reversed(shapes):
        below = {"load_from": levels[0], "store_to": levels[0]}
        levels.insert(0, cachesim.Cache(f"{sets} sets", sets, ways, 64, "LRU", **below))
    memory.load_to(levels[2])
    memory.store_from(levels[2])
    theirs = cachesim.CacheSimulator(levels[0], memory)
    ours = CacheSimulator(replace(DEFAULT_MACHINE, caches=caches))
    random = np.random.default_rng(seed)
    trace = np.stack([2 ** random.uniform(6, 17, 20_000), random.integers(1, 100, 20_000)], 1)
    trace = trace.astype(np.int64)
    for address, length in trace.tolist():
        theirs.load(address, length)
    ours.touch(trace.reshape(-1))
    assert ours.misses.tolist() == [level.stats()["MISS_count"] for level in levels[:3]]
