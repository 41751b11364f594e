"""Switches for the engine's tuned paths. `benchmarks/tuning.py` measures each on and off."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Tuning:
    """Which of the engine's fast paths are on, and the sizes at which it changes method."""

    simd: bool = True  # test a range with SIMD, on a column that has a container to itself
    prefetch_filter: bool = True  # prefetch rows while testing a range
    prefetch_fetch: bool = True  # prefetch rows while copying columns out
    prefetch_probe: bool = False  # prefetch the slots of a join's hash table
    index_directory: bool = True  # find an index's dense integer keys by address, not by search
    streaming_stores: bool = True  # write bulk appends past the caches
    pruning: bool = True  # skip the frozen rows that their filters rule out
    radix_rows: int = 2_000_000  # a hash join with at least this many build rows is partitioned
    morsel_rows: int = 2**17  # the rows of a scan that go through its pipeline at a time


DEFAULT_TUNING = Tuning()
