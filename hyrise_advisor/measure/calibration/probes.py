"""Microbenchmarks: accesses of many shapes, run by the engine's kernels on made-up containers."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, cycle

import numpy as np

from hyrise_advisor.catalog import Access, Column, Table, TableLayout, as_columns, as_rows, untyped
from hyrise_advisor.engine.storage.containers import Containers, Rows
from hyrise_advisor.measure.host import PAGE_TABLE_STEP
from hyrise_advisor.measure.meters import Stopwatch
from hyrise_advisor.measure.trials import placed_rows, slices

# The containers of the read probes: one for each single width, then one for each column count.
_SINGLE_WIDTHS = (1, 2, 4, 8)  # bytes
_COLUMN_COUNTS = (2, 3, 4, 6, 9, 12, 16, 24, 32, 48, 70, 150)
_MOST_ROWS = 2**22
# A read probe draws from each of these at random, so a repeated entry is more likely.
_WIDTHS = (1, 2, 4, 4, 4, 4, 4, 8, 8, 8, 16)  # bytes of a column
_READ_COLUMNS = (1, 1, 2, 3, 5)  # how many are read; all columns is one more choice
# Shares of the table's rows. 0 gives `_FEWEST_ROWS` rows.
_READ_SHARES = (1.0, 1.0, 1.0, 0.3, 0.1, 0.03, 0.01, 0.002, 0.0, 0.0, 0.0)
_RUN_LENGTHS = (1, 1, 1, 1, 4, 30, 500)  # neighbouring rows
_PASSING_SHARES = (0.004, 0.02, 0.1, 0.3, 0.6)  # of the rows that are tested
_TEST_CHANCE = 0.45  # that a read of one column becomes a test in place
_WIDEST_TESTED = 8  # bytes
# A shorter pass would measure its own start. This many single rows stand for a batch of lookups.
_FEWEST_ROWS = 4000

_MOST_UPDATED_SHARE = 0.02  # of a table's rows
_APPEND_COLUMN_COUNTS = (4, 12, 24, 32, 48, 64, 100, 200)
_APPENDED_ROWS, _APPEND_TABLE_ROWS = 2000, 2**14


@dataclass
class Probe:
    """One access to some containers, and the nanoseconds that it took in each round so far."""

    containers: Containers
    access: Access
    times: list[float] = field(default_factory=list)

    @property
    def table(self) -> Table:
        return self.containers.table

    @property
    def layout(self) -> TableLayout:
        return self.containers.layout

    def run(self, random: np.random.Generator) -> float:
        """Make the access once, on freshly placed rows, and return its nanoseconds (at least 1)."""
        access, containers = self.access, self.containers
        rows = self._choose_rows(random)
        containers.touch(PAGE_TABLE_STEP)
        watch = Stopwatch()
        for part in slices(self.table, access.columns, rows):
            if access.tested:
                containers.select(access.columns[0], *self._tested_range(), part, watch)
            elif access.write:
                if access.write == "append":  # staged as the engine stages new rows
                    staging = containers.stage(access.columns, len(part), together=1)
                else:
                    staging = containers.stage(access.columns, len(part))
                staging.buffer[:] = 1
                containers.write(staging, part, watch)
            else:
                containers.read(containers.stage(access.columns, len(part)), part, watch)
        return max(sum(watch.figures.values()), 1.0)

    def _choose_rows(self, random: np.random.Generator) -> Rows:
        """The rows for one timing. An append overwrites the first rows, so no table grows."""
        access = self.access
        if access.write == "append" or access.rows >= self.table.rows:
            return range(round(access.rows))
        rows = placed_rows(access, self.table.rows, random)
        are_lookups = access.run == 1 and access.rows <= _FEWEST_ROWS
        return random.permutation(rows) if are_lookups else rows  # lookups come in no order

    def _tested_range(self) -> tuple[int, int]:
        """The lowest and the highest value to select, so that about `access.passing` rows pass.

        The column holds random bytes, so its values are spread evenly over the signed integers.
        """
        possible = 2 ** (8 * self.table.by_name[self.access.columns[0]].width)
        lowest = -possible // 2
        return lowest, lowest + int(possible * self.access.passing / self.access.rows)


def _random_containers(
    widths: Sequence[int], rows: int, line: int, arrange: Callable[[Table], TableLayout] = as_rows
) -> Containers:
    """The containers of a made-up table of `rows` rows, full of random bytes.

    `widths` has the bytes of each column, `line` is the bytes of a cache line, and `arrange` gives
    the table's layout.
    """
    columns = tuple(Column(f"c{n}", untyped(width), width) for n, width in enumerate(widths))
    table = Table("probe", rows, columns)
    containers = Containers(table, arrange(table), rows, line)
    for container in containers.layout:
        buffer = containers.place(container.columns[0]).buffer
        words = buffer[: len(buffer) // 8 * 8].view(np.int64)
        words[:] = np.random.PCG64(0).random_raw(len(words)).view(np.int64)
    return containers


def read_probes(
    sizes: Sequence[int], reads_per_container: int, line: int, random: np.random.Generator
) -> Iterator[Probe]:
    """Probes of random reads and tests, on single containers from very narrow to very wide.

    Each container gets `reads_per_container` probes. The containers' sizes in bytes cycle through
    `sizes`, but none has more than `_MOST_ROWS` rows.
    """
    single = ([width] for width in _SINGLE_WIDTHS)
    mixed = (random.choice(_WIDTHS, count).tolist() for count in _COLUMN_COUNTS)
    for widths, size in zip(chain(single, mixed), cycle(sizes)):
        rows = max(1, min(size // sum(widths), _MOST_ROWS))
        containers = _random_containers(widths, rows, line)
        for _ in range(reads_per_container):
            yield Probe(containers, _random_read(containers.table, random))


def _random_read(table: Table, random: np.random.Generator) -> Access:
    """A random access to some columns: a scan, a read of a share of the rows, or many lookups.

    An access to one narrow column may test the values in place instead of copying them.
    """
    names = table.column_names
    count = min(len(names), int(random.choice([*_READ_COLUMNS, len(names)])))
    columns = tuple(names[n] for n in sorted(random.choice(len(names), count, replace=False)))
    rows = min(table.rows, max(_FEWEST_ROWS, round(table.rows * random.choice(_READ_SHARES))))
    is_selection = _FEWEST_ROWS < rows < table.rows
    run = min(rows, float(random.choice(_RUN_LENGTHS))) if is_selection else 1.0
    access = Access(table.name, columns, rows, run)
    can_be_tested = count == 1 and table.by_name[columns[0]].width <= _WIDEST_TESTED
    if can_be_tested and random.random() < _TEST_CHANCE:
        return replace(access, tested=True, passing=rows * random.choice(_PASSING_SHARES))
    return access


def update_probes(reads: list[Probe]) -> Iterator[Probe]:
    """Updates in the shape of every third read probe, if that touches few of its table's rows."""
    for probe in reads[::3]:
        read = probe.access
        if read.rows < probe.table.rows * _MOST_UPDATED_SHARE:
            update = Access(read.table, read.columns, read.rows, read.run, write="update")
            yield Probe(probe.containers, update)


def append_probes(line: int) -> Iterator[Probe]:
    """Appends of whole rows to tables of few and of many columns, as rows and as columns."""
    for count in _APPEND_COLUMN_COUNTS:
        widths = [4, 8] * (count // 2)
        for arrange in (as_rows, as_columns):
            containers = _random_containers(widths, _APPEND_TABLE_ROWS, line, arrange)
            table = containers.table
            append = Access(
                table.name, table.column_names, _APPENDED_ROWS, run=_APPENDED_ROWS, write="append"
            )
            yield Probe(containers, append)
