"""Runs the probes in turns, and fits a profile to their medians."""

from __future__ import annotations

import mmap
import time
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, replace
from itertools import accumulate

import numpy as np

from hyrise_advisor.catalog import DEFAULT_MACHINE, CacheLevel, InputError, Machine
from hyrise_advisor.catalog.progress import Progress, no_progress
from hyrise_advisor.engine.storage.memory import free_memory, keep_freed_memory
from hyrise_advisor.measure import host
from hyrise_advisor.measure.calibration.budget_probes import BudgetProbes
from hyrise_advisor.measure.calibration.fitting import fitted, log_errors
from hyrise_advisor.measure.calibration.levels import level_prices
from hyrise_advisor.measure.calibration.probes import (
    Probe,
    append_probes,
    read_probes,
    update_probes,
)

# The prices that are fitted to each kind of probe: fields of `LinePrices`, then fields of `Work`.
_LINE_PATTERNS = ("sequential", "strided", "scattered")
_READ_WORK = ("value", "dense_value", "test", "match", "branch", "byte", "page_walk")
_UPDATE_WORK = ("written_line",)
_APPEND_WORK = ("appended_line", "appended_container", "extra_stream")
# The candidates for `Machine.reach` and `Machine.streams`, of which the best is picked.
_REACHES = (2**24, 2**26, 2**28, 2**30)
_STREAMS = (8, 16, 32, 64)
_FITTING_STEPS, _REFITTING_STEPS = 10, 4

_CONTAINER_BYTES = (12 * 2**20, 48 * 2**20, 200 * 2**20)  # that the read probes work on
_READS_PER_CONTAINER = 16
_FEWEST_ROUNDS = 3  # each of which runs every probe once
_MEMORY_NEEDED = 2 * 2**30  # bytes, beside those of the cache sweeper


@dataclass(frozen=True)
class Calibration:
    """A measured profile, and how far to trust it. Error and noise are shares: 0.1 is 10%."""

    machine: Machine
    median_error: float  # of the predicted times of the read probes
    noise: float  # the median difference between two successive times of one read probe


def calibrate(seconds: float = 40, progress: Progress = no_progress) -> Calibration:
    """Measure this computer, and fit a machine profile to it.

    The probes run in rounds until `seconds` have passed, compiling included, but for at least
    `_FEWEST_ROUNDS` rounds. The fit takes a few seconds more.
    """
    started, random = time.monotonic(), np.random.default_rng(0)
    line, host_caches = host.cache_geometry()
    if not host_caches:
        raise InputError(
            "this system does not tell its caches", "Edit a copy of a shipped profile."
        )
    if (free_memory() or _MEMORY_NEEDED) < _MEMORY_NEEDED + host.sweep_size():
        raise InputError("there is too little free memory to calibrate", "Free 2.5 GiB.")
    progress("Calibrating", 0.0)
    keep_freed_memory()
    sweep = host.CacheSweeper()
    budget_probes = BudgetProbes(sweep, line, random)
    reads = list(read_probes(_CONTAINER_BYTES, _READS_PER_CONTAINER, line, random))
    updates, appends = list(update_probes(reads)), list(append_probes(line))
    caches = _priced_caches(host_caches, line, random)
    latency = level_prices(2 * host.sweep_size(), line, random).dependent
    while len(reads[0].times) < _FEWEST_ROUNDS or time.monotonic() - started < seconds:
        for probe in (*reads, *updates, *appends):
            sweep()
            probe.times.append(probe.run(random))
        progress("Calibrating", min(1.0, (time.monotonic() - started) / seconds))

    # Every probe ran on swept caches, so the machine that is fitted to them has none.
    memory = replace(DEFAULT_MACHINE.memory, dependent=latency)
    cacheless = Machine("calibrated", line, caches=(), memory=memory, page=mmap.PAGESIZE)
    cacheless = _fit_reads(cacheless, reads)
    cacheless = _with_fitted(cacheless, updates, _UPDATE_WORK)
    cacheless = _fit_appends(cacheless, appends)
    machine = replace(
        cacheless,
        caches=caches,
        budget_work=budget_probes.prices(cacheless),
        origin="measured",
        processor=host.processor(),
    )
    log_error = np.median(np.abs(log_errors(cacheless, reads)))
    log_noise = np.median([np.abs(np.diff(np.log(probe.times))) for probe in reads])
    return Calibration(machine, float(np.expm1(log_error)), float(np.expm1(log_noise)))


def _priced_caches(
    caches: Sequence[host.HostCache], line: int, random: np.random.Generator
) -> tuple[CacheLevel, ...]:
    """This computer's caches, each with the measured prices of its lines."""
    levels = []
    nearer = caches[0]  # the level before; the first level stands in for its own
    for cache in caches:
        # The buffer should be well beyond the level before, and yet so small that other programs
        # on a shared cache do not push it out.
        buffer_bytes = min(cache.size // 3, 4 * nearer.size)
        prices = level_prices(buffer_bytes, line, random)
        levels.append(CacheLevel(cache.name, cache.size, cache.ways, prices))
        nearer = cache
    return tuple(levels)


def _fit_reads(machine: Machine, reads: Sequence[Probe]) -> Machine:
    """A copy of the machine with the prices of reading, and `reach`, fitted to the probes."""
    machine = _with_fitted(machine, reads, _READ_WORK, _LINE_PATTERNS)
    candidates = (
        _with_fitted(
            replace(machine, reach=reach), reads, _READ_WORK, _LINE_PATTERNS, _REFITTING_STEPS
        )
        for reach in _REACHES
    )
    return _closest(candidates, reads)


def _fit_appends(machine: Machine, appends: Sequence[Probe]) -> Machine:
    """A copy of the machine with the prices of appending, and `streams`, fitted to the probes."""
    candidates = (
        _with_fitted(replace(machine, streams=streams), appends, _APPEND_WORK)
        for streams in _STREAMS
    )
    return _closest(candidates, appends)


def _closest(machines: Iterable[Machine], probes: Sequence[Probe]) -> Machine:
    """The machine that predicts the probes' times with the least mean error."""
    return min(machines, key=lambda machine: float(np.abs(log_errors(machine, probes)).mean()))


def _with_fitted(
    machine: Machine,
    probes: Sequence[Probe],
    work: Sequence[str],
    patterns: Sequence[str] = (),
    steps: int = _FITTING_STEPS,
) -> Machine:
    """A copy of the machine with some prices fitted to the probes, starting from its own.

    `work` and `patterns` name the prices to fit: fields of `machine.work` and of `machine.memory`.
    `patterns` must be ordered from the most regular access pattern to the least. `steps` is the
    number of iterations of the fit.
    """

    def machine_with(prices: dict[str, float]) -> Machine:
        # As in the model, a less regular pattern is never cheaper.
        rising = accumulate((prices[name] for name in patterns), max)
        return replace(
            machine,
            memory=replace(machine.memory, **dict(zip(patterns, rising, strict=True))),
            work=replace(machine.work, **{name: prices[name] for name in work}),
        )

    present = asdict(machine.memory) | asdict(machine.work)
    start = {name: present[name] for name in (*patterns, *work)}
    return machine_with(fitted(start, machine_with, probes, steps))
