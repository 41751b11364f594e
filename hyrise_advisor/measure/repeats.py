"""Measures a whole workload: first each query's cache lines, then repeats of all their times.

A repeat times every query once on every layout. The queries take turns, so that a slow spell of
the computer does not fall on one of them alone.
"""

from __future__ import annotations

from collections.abc import Sequence
from time import monotonic

import numpy as np

from hyrise_advisor.catalog import Machine, Schema
from hyrise_advisor.catalog.progress import Progress
from hyrise_advisor.engine import CannotRun
from hyrise_advisor.engine.native import Array
from hyrise_advisor.measure import host
from hyrise_advisor.measure.bench import Bench
from hyrise_advisor.measure.counters import CounterGroup
from hyrise_advisor.measure.meters import HardwareLines, RecordingMeter, SimulatedLines
from hyrise_advisor.measure.sampling import Sampler
from hyrise_advisor.measure.simulator import CacheSimulator
from hyrise_advisor.measure.trials import Replayed
from hyrise_advisor.measure.verdict import FEWEST_REPEATS, MOST_REPEATS, has_enough_repeats
from hyrise_advisor.planner import PlannedQuery

_CACHED_SHARE = 0.75  # of the last cache, up to which a table is measured warm


def cached_tables(schema: Schema) -> set[str]:
    """The names of the tables that are small enough to stay in this computer's last cache."""
    room = _CACHED_SHARE * host.last_cache_size()
    return {name for name, table in schema.tables.items() if table.rows * table.width <= room}


class WorkloadSampler:
    """A `Sampler` for each query, by the query's name. Call `count_lines`, and then `time`.

    `schema` is at full size. Lines come from the hardware `counters`, or without them from a
    simulation of the `machine`'s caches.
    """

    def __init__(
        self,
        schema: Schema,
        queries: Sequence[PlannedQuery],
        bench: Bench,
        machine: Machine,
        counters: CounterGroup | None,
    ) -> None:
        self.queries = {planned.query.name: planned.query for planned in queries}
        self.weights = np.array([planned.query.weight for planned in queries])
        self.samplers = {
            planned.query.name: Sampler(
                trial, planned.accesses, bench.databases, np.random.default_rng(seed)
            )
            for seed, (planned, trial) in enumerate(zip(queries, bench.trials, strict=True))
        }
        self.replay_reasons: dict[str, str] = {}  # why the engine refused a query's SQL
        self.repeats = 0  # how many have been started
        self._schema, self._bench, self._counters = schema, bench, counters
        self._sweep = host.CacheSweeper()
        self._simulator = CacheSimulator(machine)
        self._cached = cached_tables(schema)

    def count_lines(self, progress: Progress) -> None:
        """Warm each query up, and count its lines and rows."""
        for number, name in enumerate(self.queries):
            progress("Counting lines", number / len(self.queries))
            self._catch_up(name)

    def time(self, seconds: float, progress: Progress) -> None:
        """Add timed repeats of all queries until `has_enough_repeats` says to stop.

        `seconds` is the time allowed. It is exceeded if `FEWEST_REPEATS` repeats take longer.
        """
        start = monotonic()
        while True:
            share_of_time = (monotonic() - start) / seconds
            if has_enough_repeats(self.storage_ns(), self.weights, time_is_up=share_of_time > 1):
                return
            # Progress is toward the nearer end: the most repeats, or the time being up with the
            # fewest repeats done.
            by_time = min(share_of_time, self.repeats / FEWEST_REPEATS)
            progress("Timing", max(self.repeats / MOST_REPEATS, by_time))
            self.repeats += 1
            for name in self.queries:
                self._catch_up(name)

    def storage_ns(self) -> Array:
        """The times so far that were spent in table storage, indexed [query, repeat, layout]."""
        shape = len(self.samplers), self.repeats, len(self._bench.databases)
        return np.reshape([sampler.storage_ns for sampler in self.samplers.values()], shape)

    def _catch_up(self, name: str) -> None:
        """Take the measurements that a query still lacks: its lines, and a time for each repeat.

        The engine may refuse the SQL in any repeat, since each has other parameters. The query then
        starts over with a new sampler, which replays its accesses, and `replay_reasons` says why.
        """
        sampler = self.samplers[name]
        try:
            if not sampler.lines:
                sampler.warm_up()
                sampler.count_lines(self._new_line_meter, batched=self._counters is not None)
            while len(sampler.storage_ns) < self.repeats:
                sampler.time(self._sweep, self._cached)
        except CannotRun as error:
            if sampler.trial.mode == "replayed":
                raise
            accesses = sampler.full_accesses
            replay = Replayed.at_scale(accesses, self._schema, self._bench.schema)
            self.samplers[name] = Sampler(replay, accesses, sampler.databases, sampler.random)
            self.replay_reasons[name] = error.cause
            self._catch_up(name)

    def _new_line_meter(self) -> RecordingMeter:
        if self._counters:
            return HardwareLines(self._counters, self._sweep)
        return SimulatedLines(self._simulator)
