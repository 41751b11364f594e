"""Meters that time, count or simulate each pass over table storage."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from time import perf_counter_ns

import numpy as np

from hyrise_advisor.catalog import InputError
from hyrise_advisor.engine.storage.meter import Meter, Pass
from hyrise_advisor.measure.counters import CounterGroup
from hyrise_advisor.measure.simulator import CacheSimulator

_TRACE_ENTRIES = 2**20
_PAGE = 4096


class RecordingMeter(Meter):
    """Collects one figure for each access, and its rows, both for one run of the query."""

    def __init__(self, cool: Callable[[], None] = lambda: None) -> None:
        self.figures: dict[object, float] = defaultdict(float)
        self.rows: dict[object, float] = defaultdict(float)
        self.events: dict[str, dict[object, float]] = {}  # further figures, by their names
        self.overhead_ns = 0  # spent on measuring
        self._cool = cool
        self._access: object = None
        self._runs = 1

    def begin(self, access: object, runs: int) -> None:
        self._access, self._runs = access, runs

    def cool(self) -> None:
        start = perf_counter_ns()
        self._cool()
        self.overhead_ns += perf_counter_ns() - start

    def run(self, work: Pass) -> None:
        self.figures[self._access] += self._measure(work) / self._runs
        self.rows[self._access] += work.counted * work.rows / self._runs

    def _measure(self, work: Pass) -> float:
        raise NotImplementedError


def _prepare(work: Pass) -> None:
    """Page faults in the output, and loading the kernel, are not the layout's doing."""
    if work.output is not None:
        work.output[::_PAGE] = 0
    work.run(0, 0, None)


class Stopwatch(RecordingMeter):
    """Nanoseconds, less those of the same call on no rows."""

    def _measure(self, work: Pass) -> float:
        entered = perf_counter_ns()
        _prepare(work)
        work.run(0, 0, None)
        before = perf_counter_ns()
        work.run(0, 0, None)
        start = perf_counter_ns()
        work.run(0, work.rows, None)
        stop = perf_counter_ns()
        self.overhead_ns += start - entered
        return max(0, (stop - start) - (start - before))


class HardwareLines(RecordingMeter):
    needs_whole_passes = True

    def __init__(self, counter: CounterGroup, cool: Callable[[], None]) -> None:
        super().__init__(cool)
        self._counter = counter

    def _measure(self, work: Pass) -> float:
        self._cool()
        _prepare(work)
        start = self._counter.read()
        work.run(0, work.rows, None)
        events = self._counter.read().since(start)
        if events is None:
            cause = "the hardware counter never ran; another program may hold it"
            raise InputError(cause, "Stop that program, or use --counters simulated.")
        for event, count in zip(self._counter.events, events, strict=True):
            self.events.setdefault(event.name, defaultdict(float))[self._access] += (
                count / self._runs
            )
        return events[0]


class SimulatedLines(RecordingMeter):
    """Misses of the last level, each pass from a cold cache."""

    needs_whole_passes = True

    def __init__(self, simulator: CacheSimulator) -> None:
        super().__init__()
        self._simulator = simulator

    def _measure(self, work: Pass) -> float:
        self._simulator.flush()
        before = int(self._simulator.misses[-1])
        step = max(1, _TRACE_ENTRIES // max(work.pieces, 1))
        trace = np.empty(2 * min(step, work.rows) * work.pieces + 1, np.int64)
        for start in range(0, work.rows, step):
            trace[0] = 0
            work.run(start, min(start + step, work.rows), trace)
            self._simulator.touch(trace[1 : trace[0] + 1])
        return int(self._simulator.misses[-1]) - before
