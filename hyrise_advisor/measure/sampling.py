"""Runs trials on every layout, and extrapolates each access to the schema's full size."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from time import perf_counter_ns

import numpy as np

from hyrise_advisor.catalog import Access
from hyrise_advisor.engine import Database
from hyrise_advisor.measure.host import PAGE_TABLE_STEP
from hyrise_advisor.measure.meters import RecordingMeter, Stopwatch
from hyrise_advisor.measure.trials import Trial, digest

_LINE_RUNS = 48  # single runs whose lines are averaged, where a run touches few
_ENOUGH_ROWS = 20_000


@dataclass
class Sampler:
    """The measurements of one query. Each list has an entry for each layout."""

    trial: Trial
    full: Sequence[Access]  # the trial's accesses at full size
    databases: Sequence[Database]
    random: np.random.Generator
    results_match: bool = True
    lines: list[float] = field(default_factory=list)
    events: list[dict[str, float]] = field(default_factory=list)
    rows: list[float] = field(default_factory=list)  # one for each access
    storage_ns: list[list[float]] = field(default_factory=list)  # one list a repeat
    whole_ns: list[list[float]] = field(default_factory=list)

    def warm_up(self) -> None:
        """Also loads the kernels, and meets any error before the measurement starts."""
        self._round(self.trial.runs, Stopwatch, lambda _: None, compare=True)

    def count_lines(self, meter: Callable[[], RecordingMeter], batched: bool) -> None:
        rows = sum(access.rows for access in self.trial.accesses)
        rounds = max(1, min(_LINE_RUNS, int(_ENOUGH_ROWS / max(rows, 1))))
        if self.trial.runs == 1:  # scans make each run dear
            rounds = min(rounds, _LINE_RUNS // 8)
        runs, rounds = (self.trial.runs, 3) if batched else (1, rounds)
        samples = [[m for m, _ in self._round(runs, meter, lambda _: None)] for _ in range(rounds)]
        self.lines = np.mean([[self._full(m.figures) for m in s] for s in samples], axis=0).tolist()
        self.events = [
            {
                name: float(np.mean([self._full(m.events[name]) for m in meters]))
                for name in meters[0].events
            }
            for meters in zip(*samples, strict=True)
        ]
        self.rows = [
            float(np.mean([self._full({label: sample[-1].rows[label]}) for sample in samples]))
            for label in self.trial.labels
        ]

    def time(self, sweep: Callable[[], None], cached: Collection[str]) -> None:
        """One more repeat, with fresh parameters. The `cached` tables are in the cache, and no
        others.
        """
        tables = {access.table for access in self.full}

        def cool() -> None:
            if not tables <= set(cached):
                sweep()

        def settle(database: Database) -> None:
            cool()
            for name in tables:
                database.tables[name].forget_file()
            for name in tables:
                database.tables[name].touch(0 if name in cached else PAGE_TABLE_STEP)

        runs = self.trial.runs
        timed = self._round(runs, lambda: Stopwatch(cool), settle, compare=not self.storage_ns)
        rows = sum(access.rows for access in self.trial.accesses)
        growth = sum(access.rows for access in self.full) / rows if rows else 1.0
        self.storage_ns.append([self._full(meter.figures) for meter, _ in timed])
        self.whole_ns.append([(ns - meter.overhead_ns) / runs * growth for meter, ns in timed])

    def _full(self, figures: Mapping[object, float]) -> float:
        """Scaled by rows, which no layout and no cost model has a part in."""
        accesses = zip(self.trial.labels, self.trial.accesses, self.full, strict=True)
        return sum(
            figures.get(label, 0.0) * (full.rows / small.rows if small.rows else 1.0)
            for label, small, full in accesses
        )

    def _round(
        self,
        runs: int,
        new_meter: Callable[[], RecordingMeter],
        settle: Callable[[Database], None],
        compare: bool = False,
    ) -> list[tuple[RecordingMeter, int]]:
        """The same parameters on every layout, in an order that changes from round to round."""
        draw = self.trial.draw(self.random, runs)
        measured, digests = {}, set()
        for number in self.random.permutation(len(self.databases)).tolist():
            database, meter = self.databases[number], new_meter()
            with database.rehearsal():
                settle(database)
                start = perf_counter_ns()
                outcome = draw(database, meter)
                measured[number] = meter, perf_counter_ns() - start
                if compare:
                    digests.add(digest(outcome()))
                del outcome  # or two results would be in memory at once
        self.results_match &= len(digests) <= 1
        return [measured[number] for number in sorted(measured)]
