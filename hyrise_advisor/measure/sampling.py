"""Measures one query on every layout, and extrapolates each access to the schema's full size.

A run is one execution of the query, and a batch is many runs with different parameters that are
executed together. A round runs the same batch once on each layout.
"""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from time import perf_counter_ns
from typing import NamedTuple

import numpy as np

from hyrise_advisor.catalog import Access
from hyrise_advisor.engine import Database, Vector
from hyrise_advisor.engine.storage.index import ordered_keys
from hyrise_advisor.measure.host import PAGE_TABLE_STEP
from hyrise_advisor.measure.meters import RecordingMeter, Stopwatch
from hyrise_advisor.measure.trials import Trial

# Lines are averaged over several rounds. Rounds of a single run go on until they have touched
# `_ENOUGH_ROWS`, but a query that cannot be batched, such as a scan, is slow and gets fewer.
_BATCHED_LINE_ROUNDS = 3
_ENOUGH_ROWS = 20_000
_MOST_LINE_ROUNDS, _MOST_UNBATCHABLE_LINE_ROUNDS = 48, 6


class _Metered(NamedTuple):
    """What one batch yielded on one layout."""

    meter: RecordingMeter
    elapsed_ns: int  # of the whole batch, the meter's own work included


@dataclass
class Sampler:
    """Takes and keeps the measurements of one query. All are for one run at full size."""

    trial: Trial
    full_accesses: Sequence[Access]  # the trial's accesses, as expected at full size
    databases: Sequence[Database]  # one for each layout
    random: np.random.Generator
    results_match: bool = True  # all layouts gave the same results, whenever they were compared
    lines: list[float] = field(default_factory=list)  # by layout
    events: list[dict[str, float]] = field(default_factory=list)  # by layout, then by name
    rows: list[float] = field(default_factory=list)  # that were read or written, by access
    storage_ns: list[list[float]] = field(default_factory=list)  # by repeat, then by layout
    whole_ns: list[list[float]] = field(default_factory=list)  # the same with all other work

    def warm_up(self) -> None:
        """Run one round that is not recorded: it loads the kernels and compares the results."""
        self._run_round(self.trial.runs, Stopwatch, compare=True)

    def count_lines(self, new_meter: Callable[[], RecordingMeter], *, batched: bool) -> None:
        """Set `lines`, `events` and `rows` to means over some rounds. `new_meter` counts lines.

        With `batched`, a round is a whole batch. Hardware counters need that, or the call itself
        would drown the count. Otherwise a round is a single run, which suits the simulator.
        """
        if batched:
            runs, rounds = self.trial.runs, _BATCHED_LINE_ROUNDS
        else:
            most = _MOST_LINE_ROUNDS if self.trial.runs > 1 else _MOST_UNBATCHABLE_LINE_ROUNDS
            enough = int(_ENOUGH_ROWS / max(_total_rows(self.trial.accesses), 1))
            runs, rounds = 1, max(1, min(most, enough))
        by_round = [
            [each.meter for each in self._run_round(runs, new_meter)] for _ in range(rounds)
        ]
        by_layout = list(zip(*by_round, strict=True))
        self.lines = [self._mean(meter.figures for meter in meters) for meters in by_layout]
        self.events = [
            {name: self._mean(meter.events[name] for meter in meters) for name in meters[0].events}
            for meters in by_layout
        ]
        # Rows are counted on the last layout, a plain one: the first may have frozen chunks, which
        # a scan can skip.
        self.rows = [
            self._mean({label: meter.rows[label]} for meter in by_layout[-1])
            for label in self.trial.labels
        ]

    def time(self, sweep: Callable[[], None], cached: Collection[str]) -> None:
        """Time one round, with fresh parameters, and add it to `storage_ns` and `whole_ns`.

        `cached` names the tables that are measured warm: each layout starts with them in the
        processor's caches, and without the query's other tables. `sweep` empties those caches.
        The first call also compares the layouts' results.
        """
        tables = {access.table for access in self.full_accesses}

        def cool() -> None:
            if not tables <= set(cached):
                sweep()

        def set_caches(database: Database) -> None:
            cool()
            for name in tables:
                database.tables[name].forget_file()
            for name in tables:
                if name in cached:
                    database.tables[name].touch()
                else:
                    database.tables[name].touch(PAGE_TABLE_STEP)

        runs, is_first = self.trial.runs, not self.storage_ns
        timed = self._run_round(runs, lambda: Stopwatch(cool), before=set_caches, compare=is_first)
        self.storage_ns.append([self._at_full_size(each.meter.figures) for each in timed])
        growth = _full_size_factor(
            _total_rows(self.trial.accesses), _total_rows(self.full_accesses)
        )
        self.whole_ns.append(
            [(each.elapsed_ns - each.meter.overhead_ns) / runs * growth for each in timed]
        )

    def _at_full_size(self, figures: Mapping[object, float]) -> float:
        """Extrapolate a meter's figures, which are keyed by access, to full size, and sum them.

        Each is multiplied by its access's expected rows at full size over those in the scaled data.
        Rows depend on neither the layout nor the cost model, so this favours none of them.
        """
        accesses = zip(self.trial.labels, self.trial.accesses, self.full_accesses, strict=True)
        return sum(
            figures.get(label, 0.0) * _full_size_factor(scaled.rows, full.rows)
            for label, scaled, full in accesses
        )

    def _mean(self, rounds: Iterable[Mapping[object, float]]) -> float:
        """The mean of `_at_full_size` over several rounds, given a meter's figures for each."""
        return float(np.mean([self._at_full_size(figures) for figures in rounds]))

    def _run_round(
        self,
        runs: int,
        new_meter: Callable[[], RecordingMeter],
        *,
        before: Callable[[Database], None] = lambda database: None,
        compare: bool = False,
    ) -> list[_Metered]:
        """Run a fresh batch of `runs` runs on each layout, in random order, and undo its writes.

        The result is in the order of `databases`. `before` is called just before each layout is
        timed. With `compare`, `results_match` becomes False if the layouts' results differ.
        """
        run_batch = self.trial.draw(self.random, runs)
        metered, digests = {}, set()
        for number in self.random.permutation(len(self.databases)).tolist():
            database, meter = self.databases[number], new_meter()
            with database.rehearsal():
                before(database)
                start = perf_counter_ns()
                read_results = run_batch(database, meter)
                metered[number] = _Metered(meter, perf_counter_ns() - start)
                if compare:
                    digests.add(_digest(read_results()))
                del read_results  # or two layouts' results would be in memory at once
        self.results_match &= len(digests) <= 1
        return [metered[number] for number in sorted(metered)]


def _total_rows(accesses: Iterable[Access]) -> float:
    return sum(access.rows for access in accesses)


def _full_size_factor(scaled_rows: float, full_rows: float) -> float:
    """The factor that takes a figure from the scaled data to full size; 1 if there are no rows."""
    return full_rows / scaled_rows if scaled_rows else 1.0


def _digest(vectors: Iterable[Vector]) -> bytes:
    """A hash of the values and their order, with which the layouts' results are compared.

    Texts are hashed by their dictionary codes, which all layouts share.
    """
    summary = hashlib.blake2b()
    for vector in vectors:
        summary.update(ordered_keys(vector).data)
        summary.update(b"|")
    return summary.digest()
