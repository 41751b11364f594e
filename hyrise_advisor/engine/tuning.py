"""Switches for the engine's tuned paths. `benchmarks/tuning.py` measures each on and off."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Tuning:
    simd: bool = True  # predicates on a lone column
    prefetch_filter: bool = True
    prefetch_fetch: bool = True
    prefetch_probe: bool = False
    index_directory: bool = True  # dense integer keys are found by address, not by search
    streaming_stores: bool = True  # non-temporal, for bulk appends
    pruning: bool = True  # of frozen chunks, before a scan
    radix_rows: int = 2_000_000  # a hash join with this many build rows is partitioned
    morsel_rows: int = 2**17  # of a scan, taken through its pipeline at a time


DEFAULT_TUNING = Tuning()
