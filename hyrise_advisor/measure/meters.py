"""Meters that time, count or simulate each pass over table storage.

The engine hands each pass, which is one kernel call over some rows, to a meter to run. What lies
between the passes, such as hashing, sorting and the interpreter, is so left out of the figures.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from time import perf_counter_ns

import numpy as np

from hyrise_advisor.catalog import InputError
from hyrise_advisor.engine.storage.meter import Meter, Pass
from hyrise_advisor.measure.counters import CounterGroup
from hyrise_advisor.measure.simulator import CacheSimulator

_MOST_TRACED_PIECES = 2**20  # pieces of rows whose addresses are held in memory at once
_SMALLEST_PAGE = 4096  # bytes


class RecordingMeter(Meter):
    """Sums what `_measure` gives for the passes of each access, as a mean for one run.

    A batch is several runs (executions) of the query at once, so each figure is divided by their
    number. Figures are keyed by the `access` that `begin` was given, or by None before any `begin`.
    `cool` empties the caches, for when the engine's bookkeeping has loaded the next pass's lines.
    """

    def __init__(self, cool: Callable[[], None] = lambda: None) -> None:
        self.figures: dict[object, float] = defaultdict(float)  # nanoseconds or lines
        self.rows: dict[object, float] = defaultdict(float)  # that were read or written
        self.events: dict[str, dict[object, float]] = {}  # hardware counts, by the event's name
        self.overhead_ns = 0  # the meter's own time, for the whole batch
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
        self.rows[self._access] += (work.rows if work.counted else 0) / self._runs

    def _measure(self, work: Pass) -> float:
        """Run the pass over all its rows, and return its figure."""
        raise NotImplementedError


def _prepare(work: Pass) -> None:
    """Fault the output's pages in and load the kernel, so that neither is measured."""
    if work.output is not None:
        work.output[::_SMALLEST_PAGE] = 0
    work.run(0, 0, None)  # from row 0 to row 0, without a trace


class Stopwatch(RecordingMeter):
    """Measures the nanoseconds of a pass, less those of the same call on no rows."""

    def _measure(self, work: Pass) -> float:
        entered = perf_counter_ns()
        _prepare(work)
        work.run(0, 0, None)  # on no rows once more, so that the timed calls are equally warm
        empty_start = perf_counter_ns()
        work.run(0, 0, None)
        start = perf_counter_ns()
        work.run(0, work.rows, None)
        stop = perf_counter_ns()
        self.overhead_ns += start - entered
        return max(0, (stop - start) - (start - empty_start))


class HardwareLines(RecordingMeter):
    """Counts the lines of a pass, from cold caches, by the first event of a counter group.

    The counts of all the group's events go to `events`.
    """

    needs_whole_passes = True

    def __init__(self, counters: CounterGroup, cool: Callable[[], None]) -> None:
        super().__init__(cool)
        self._counters = counters

    def _measure(self, work: Pass) -> float:
        self._cool()
        _prepare(work)
        start = self._counters.read()
        work.run(0, work.rows, None)
        counts = self._counters.read().since(start)
        if counts is None:
            cause = "the hardware counter never ran; another program may hold it"
            raise InputError(cause, "Stop that program, or use --counters simulated.")
        for event, count in zip(self._counters.events, counts, strict=True):
            by_access = self.events.setdefault(event.name, defaultdict(float))
            by_access[self._access] += count / self._runs
        return counts[0]


class SimulatedLines(RecordingMeter):
    """Counts the last-level misses of a pass, from cold caches, by simulating its addresses."""

    needs_whole_passes = True

    def __init__(self, simulator: CacheSimulator) -> None:
        super().__init__()
        self._simulator = simulator

    def _measure(self, work: Pass) -> float:
        self._simulator.flush()
        before = int(self._simulator.misses[-1])
        step = max(1, _MOST_TRACED_PIECES // max(work.pieces, 1))
        # The kernel appends an address and a length for each piece of a row that it touches, and
        # keeps the number of words that it has appended in `trace[0]`.
        trace = np.empty(1 + 2 * min(step, work.rows) * work.pieces, np.int64)
        for start in range(0, work.rows, step):
            trace[0] = 0
            work.run(start, min(start + step, work.rows), trace)
            self._simulator.touch(trace[1 : trace[0] + 1])
        return int(self._simulator.misses[-1]) - before
