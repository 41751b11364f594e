"""Runs the probes in turns, and fits a profile to their medians."""

from __future__ import annotations

import mmap
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, dataclass, replace
from itertools import accumulate

import numpy as np

from hyrise_advisor.catalog import DEFAULT_MACHINE, CacheLevel, InputError, Machine
from hyrise_advisor.engine.storage.memory import free_memory, keep_freed_memory
from hyrise_advisor.measure import host
from hyrise_advisor.measure.calibration.budget_probes import BudgetProbes
from hyrise_advisor.measure.calibration.fitting import errors, fitted
from hyrise_advisor.measure.calibration.levels import level_prices
from hyrise_advisor.measure.calibration.probes import (
    Probe,
    append_probes,
    read_probes,
    update_probes,
)

_PATTERNS = ("sequential", "strided", "scattered")
_READ_WORK = ("value", "dense_value", "test", "match", "branch", "byte", "page_walk")
_APPEND_WORK = ("appended_line", "appended_container", "extra_stream")
# Of containers that are swept out of the caches before each probe.
_COLD_BYTES = (12 * 2**20, 48 * 2**20, 200 * 2**20)
_MEMORY_NEEDED = 2 * 2**30


@dataclass(frozen=True)
class Calibration:
    machine: Machine
    median_error: float  # of the fit, on the probes in memory
    noise: float  # between two runs of one probe


def calibrate(
    seconds: float = 40, progress: Callable[[str, float], None] = lambda *_: None
) -> Calibration:
    """Measuring ends after `seconds`, compiling included. The fit takes a few more."""
    started, random = time.monotonic(), np.random.default_rng(0)
    line, geometry = host.cache_geometry()
    if not geometry:
        raise InputError(
            "this system does not tell its caches", "Edit a copy of a shipped profile."
        )
    if (free_memory() or _MEMORY_NEEDED) < _MEMORY_NEEDED + host.sweep_size():
        raise InputError("there is too little free memory to calibrate", "Free 2.5 GiB.")
    progress("Calibrating", 0.0)
    keep_freed_memory()
    sweep = host.CacheSweeper()
    under_budget = BudgetProbes(sweep, line, random)
    reads = list(read_probes(_COLD_BYTES, 16, line, random))
    updates, appends = list(update_probes(reads)), list(append_probes(line))
    # Well beyond the level before, but so small that neighbours on a shared cache leave it there.
    held = [size for _, size, _ in geometry]
    sizes = [
        min(size // 3, 4 * before) for size, before in zip(held, [held[0], *held], strict=False)
    ]
    caches = tuple(
        CacheLevel(name, size, ways, level_prices(used, line, random))
        for (name, size, ways), used in zip(geometry, sizes, strict=True)
    )
    latency = level_prices(2 * host.sweep_size(), line, random).dependent
    while len(reads[0].times) < 3 or time.monotonic() - started < seconds:
        for probe in (*reads, *updates, *appends):
            sweep()
            probe.times.append(probe.run(random))
        progress("Calibrating", min(1.0, (time.monotonic() - started) / seconds))

    bare = Machine(
        "calibrated",
        line,
        (),
        replace(DEFAULT_MACHINE.memory, dependent=latency),
        page=mmap.PAGESIZE,
    )
    bare = _with_fitted(bare, _PATTERNS, _READ_WORK, reads)
    reaches = (replace(bare, reach=2**power) for power in (24, 26, 28, 30))
    bare = _best((_with_fitted(each, _PATTERNS, _READ_WORK, reads, 4) for each in reaches), reads)
    bare = _with_fitted(bare, (), ("written_line",), updates)
    options = (
        _with_fitted(replace(bare, streams=n), (), _APPEND_WORK, appends) for n in (8, 16, 32, 64)
    )
    bare = _best(options, appends)
    bare = replace(bare, budget_work=under_budget.prices(bare))
    machine = replace(bare, caches=caches, origin="measured", processor=host.processor())
    noise = np.median([np.abs(np.diff(np.log(probe.times))) for probe in reads])
    return Calibration(
        machine, float(np.expm1(np.median(np.abs(errors(bare, reads))))), float(np.expm1(noise))
    )


def _best(machines: Iterable[Machine], probes: Sequence[Probe]) -> Machine:
    return min(machines, key=lambda machine: float(np.abs(errors(machine, probes)).mean()))


def _with_fitted(
    machine: Machine,
    patterns: Sequence[str],
    work: Sequence[str],
    probes: Sequence[Probe],
    steps: int = 10,
) -> Machine:
    def machine_with(prices: dict[str, float]) -> Machine:
        # As in the model, a less regular pattern is never cheaper.
        rising = zip(patterns, accumulate((prices[name] for name in patterns), max), strict=True)
        memory = replace(machine.memory, **dict(rising))
        return replace(
            machine, memory=memory, work=replace(machine.work, **{n: prices[n] for n in work})
        )

    known = asdict(machine.memory) | asdict(machine.work)
    return machine_with(
        fitted({name: known[name] for name in (*patterns, *work)}, machine_with, probes, steps)
    )
