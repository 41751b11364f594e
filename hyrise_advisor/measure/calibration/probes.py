"""Microbenchmarks: accesses of many shapes, run by the engine's kernels on made-up containers."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from hyrise_advisor.catalog import Access, Column, Table, TableLayout, as_columns, as_rows, untyped
from hyrise_advisor.engine.storage.containers import Containers, Rows
from hyrise_advisor.measure.host import PAGE_TABLE_STEP
from hyrise_advisor.measure.meters import Stopwatch
from hyrise_advisor.measure.trials import placed_rows, slice_rows

_SHAPES = (1, 1, 1, 1, 2, 3, 4, 6, 9, 12, 16, 24, 32, 48, 70, 150)  # columns of a container
_SHARES = (1.0, 1.0, 1.0, 0.3, 0.1, 0.03, 0.01, 0.002, 0.0, 0.0, 0.0)
_PASSING = (0.004, 0.02, 0.1, 0.3, 0.6)
_APPENDED_ROWS = 2000
_FEWEST_ROWS = 4000  # below that, a pass measures its own start


@dataclass
class Probe:
    containers: Containers
    access: Access
    times: list[float] = field(default_factory=list)

    @property
    def table(self) -> Table:
        return self.containers.table

    @property
    def layout(self) -> TableLayout:
        return self.containers.layout

    @property
    def _tested_range(self) -> tuple[int, int]:
        values = 2 ** (8 * self.table.by_name[self.access.columns[0]].width)
        return -values // 2, -values // 2 + int(values * self.access.passing / self.access.rows)

    def run(
        self,
        random: np.random.Generator,
    ) -> float:
        """Nanoseconds."""
        access, containers, size = self.access, self.containers, self.table.rows
        rows: Rows = range(round(access.rows))
        if access.write != "append" and access.rows < size:
            rows = placed_rows(access, size, random)
            if access.run == 1 and access.rows <= _FEWEST_ROWS:  # as lookups come
                rows = random.permutation(rows)
        step = slice_rows(self.table, access.columns)
        containers.touch(PAGE_TABLE_STEP)
        watch = Stopwatch()
        for some in (rows[start : start + step] for start in range(0, len(rows), step)):
            if access.tested:
                containers.select(access.columns[0], *self._tested_range, some, watch)
            elif access.write:
                staging = containers.stage(
                    access.columns, len(some), *[1] * (access.write == "append")
                )
                staging.buffer[:] = 1
                containers.write(staging, some, watch)
            else:
                containers.read(containers.stage(access.columns, len(some)), some, watch)
        return max(watch.figures[None], 1.0)


def _filled(widths: list[int], rows: int, line: int, in_columns: bool = False) -> Containers:
    columns = tuple(Column(f"c{n}", untyped(width), width) for n, width in enumerate(widths))
    table = Table("probe", rows, columns)
    containers = Containers(table, (as_columns if in_columns else as_rows)(table), rows, line)
    for container in containers.layout:
        buffer = containers.place(container.columns[0]).buffer
        words = buffer[: len(buffer) // 8 * 8].view(np.int64)
        words[:] = np.random.PCG64(0).random_raw(len(words)).view(np.int64)
    return containers


def read_probes(
    sizes: Sequence[int], each: int, line: int, random: np.random.Generator
) -> Iterator[Probe]:
    """`each` accesses to containers of every shape, which take turns at the `sizes` in bytes."""
    for number, columns in enumerate(_SHAPES):
        widths = (
            [2**number]
            if number < 4
            else random.choice([1, 2, 4, 4, 4, 4, 4, 8, 8, 8, 16], columns).tolist()
        )
        rows = max(1, min(sizes[number % len(sizes)] // sum(widths), 2**22))
        containers = _filled(widths, rows, line)
        table = containers.table
        for _ in range(each):
            count = min(columns, int(random.choice([1, 1, 2, 3, 5, columns])))
            wanted = tuple(f"c{n}" for n in sorted(random.choice(columns, count, replace=False)))
            chosen = min(rows, max(_FEWEST_ROWS, round(rows * random.choice(_SHARES))))
            run = (
                min(chosen, float(random.choice([1, 1, 1, 1, 4, 30, 500])))
                if _FEWEST_ROWS < chosen < rows
                else 1.0
            )
            access = Access(table.name, wanted, chosen, run)
            if count == 1 and table.by_name[wanted[0]].width <= 8 and random.random() < 0.45:
                access = replace(access, tested=True, passing=chosen * random.choice(_PASSING))
            yield Probe(containers, access)


def update_probes(reads: list[Probe]) -> Iterator[Probe]:
    for probe in reads[::3]:
        access = probe.access
        if access.rows < probe.table.rows / 50:
            yield Probe(
                probe.containers,
                Access(access.table, access.columns, access.rows, access.run, write="update"),
            )


def append_probes(line: int) -> Iterator[Probe]:
    for columns in (4, 12, 24, 32, 48, 64, 100, 200):
        for in_columns in (False, True):
            containers = _filled([4, 8] * (columns // 2), 2**14, line, in_columns)
            table = containers.table
            yield Probe(
                containers,
                Access(
                    table.name, table.column_names, _APPENDED_ROWS, _APPENDED_ROWS, write="append"
                ),
            )
