"""One query, ready to be run again and again: its SQL executed, or its accesses replayed."""

from __future__ import annotations

import hashlib
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal, Protocol

import numpy as np

from hyrise_advisor.catalog import Access, Schema, Table
from hyrise_advisor.engine import Batch, Database, Vector, execute
from hyrise_advisor.engine.native import Ints
from hyrise_advisor.engine.storage.containers import Rows
from hyrise_advisor.engine.storage.index import ordered_keys
from hyrise_advisor.engine.storage.meter import Meter
from hyrise_advisor.engine.tuning import DEFAULT_TUNING
from hyrise_advisor.engine.vector import integers
from hyrise_advisor.measure.data.parameters import Parameters
from hyrise_advisor.planner import plan as p
from hyrise_advisor.planner.expressions import Param, contains

_MOST_RUNS = 4096
_VALUES_A_BATCH = 400_000
_SHARE_A_BATCH = 1 / 256  # of a table's rows: runs of a batch must seldom share a line
_REPLAY_BYTES = 2**20  # fetched at once, like a morsel
_FEW_ROWS = 100  # so few are a lookup's, and do not shrink with the table

# Runs on a database. What it returns yields the results, and is called outside the timing.
Draw = Callable[[Database, Meter], Callable[[], Iterable[Vector]]]


class Trial(Protocol):
    @property
    def mode(self) -> Literal["executed", "replayed"]: ...

    @property
    def accesses(self) -> Sequence[Access]:
        """As expected at the size of the data."""

    @property
    def labels(self) -> Sequence[object]:
        """What the meter is told for each access."""

    @property
    def runs(self) -> int:
        """How many runs one timed batch should hold."""

    def draw(self, random: np.random.Generator, runs: int) -> Draw: ...


def digest(vectors: Iterable[Vector]) -> bytes:
    summary = hashlib.blake2b()
    for vector in vectors:
        summary.update(ordered_keys(vector).data)
        summary.update(b"|")
    return summary.digest()


def _batch_size(accesses: Sequence[Access], schema: Schema) -> int:
    values = sum(access.rows * (len(access.columns) + 4) for access in accesses)
    sparse = [
        schema.tables[access.table].rows * _SHARE_A_BATCH / (access.rows / access.run)
        for access in accesses
        if access.write != "append" and access.rows
    ]
    return max(1, int(min(_MOST_RUNS, _VALUES_A_BATCH / max(values, 1), *sparse)))


@dataclass(frozen=True)
class Executed:
    plans: Sequence[p.Plan]
    accesses: Sequence[Access]
    schema: Schema
    parameters: Parameters
    most_rows: int
    mode: Literal["executed"] = "executed"

    @property
    def labels(self) -> Sequence[object]:
        return [node for plan in self.plans for node in p.storage_nodes(plan.root)]

    @property
    def runs(self) -> int:
        nodes = [node for plan in self.plans for node in p.nodes(plan.root)]
        varies = any(contains(expr, Param) for node in nodes for expr in p.expressions(node))
        inserts = any(isinstance(node, p.Insert) for node in nodes)
        scans = any(isinstance(node, p.Scan) for node in nodes)
        return _batch_size(self.accesses, self.schema) if (varies or inserts) and not scans else 1

    def draw(self, random: np.random.Generator, runs: int) -> Draw:
        batch = Batch(runs, self.parameters.draw(random, runs), self.most_rows)

        def run(database: Database, meter: Meter) -> Callable[[], Iterable[Vector]]:
            results = [execute(plan, database, batch, meter) for plan in self.plans]

            def outcome() -> Iterable[Vector]:
                for result in results:
                    yield from result.columns
                    yield from () if result.runs is None else (integers(result.runs),)
                    for table, rows in result.written:
                        yield from _read_back(database, table, rows)

            return outcome

        return run


@dataclass(frozen=True)
class Replayed:
    accesses: Sequence[Access]
    schema: Schema
    mode: Literal["replayed"] = "replayed"

    @staticmethod
    def at_scale(accesses: Sequence[Access], full: Schema, scaled: Schema) -> Replayed:
        shrunk = []
        for access in accesses:
            size = scaled.tables[access.table].rows
            rows = access.rows * size / max(full.tables[access.table].rows, 1)
            rows = math.ceil(max(rows, min(access.rows, _FEW_ROWS)))
            rows = rows if access.write == "append" else min(rows, size)
            shrunk.append(
                replace(access, rows=rows, run=min(access.run, max(rows / access.density, 1)))
            )
        return Replayed(shrunk, scaled)

    @property
    def labels(self) -> Sequence[object]:
        return range(len(self.accesses))

    @property
    def runs(self) -> int:
        return _batch_size(self.accesses, self.schema)

    def draw(self, random: np.random.Generator, runs: int) -> Draw:
        chosen = [self._rows(access, random, runs) for access in self.accesses]

        def run(database: Database, meter: Meter) -> Callable[[], Iterable[Vector]]:
            touched = []
            for label, (access, rows) in enumerate(zip(self.accesses, chosen, strict=True)):
                meter.begin(label, runs)
                # An update of frozen rows appends them, so a table's end depends on its layout.
                end = database.tables[access.table].rows
                _replay(access, rows, database, meter)
                touched.append(range(end, end + len(rows)) if access.write == "append" else rows)
            return lambda: (
                vector
                for access, rows in zip(self.accesses, touched, strict=True)
                for vector in _read_back(database, access.table, rows, access.columns)
            )

        return run

    def _rows(self, access: Access, random: np.random.Generator, runs: int) -> Rows:
        size = self.schema.tables[access.table].rows
        if access.write == "append":
            return range(round(access.rows) * runs)
        if access.rows >= size:
            return range(size)
        return np.concatenate([placed_rows(access, size, random) for _ in range(runs)])


def placed_rows(access: Access, size: int, random: np.random.Generator) -> Ints:
    """Runs that do not overlap, each placed at random, then thinned out."""
    covered = min(size, round(access.rows / access.density))
    count = min(covered, max(1, round(covered / access.run)))
    gaps = np.sort(random.choice(size - covered + count, count, replace=False)) - np.arange(count)
    positions = np.arange(covered) + gaps[np.arange(covered) * count // max(covered, 1)]
    if access.density < 1:
        return positions[np.sort(random.choice(covered, round(access.rows), replace=False))]
    return np.asarray(positions)


def slice_rows(table: Table, columns: Sequence[str]) -> int:
    width = sum(table.by_name[name].width for name in columns)
    return min(max(_REPLAY_BYTES // max(width, 1) // 64 * 64, 1024), DEFAULT_TUNING.morsel_rows)


def _slices(database: Database, table: str, columns: Sequence[str], rows: Rows) -> Iterable[Rows]:
    step = slice_rows(database.tables[table].table, columns)
    return (rows[start : start + step] for start in range(0, len(rows), step))


def _replay(access: Access, rows: Rows, database: Database, meter: Meter) -> None:
    table = database.tables[access.table]
    for some in _slices(database, access.table, access.columns, rows):
        if access.tested:
            table.select(access.columns[0], 0, 0, some, meter)
        elif access.write is None:
            table.fetch(access.columns, some, meter)
        elif access.write == "append":
            values = table.fetch(access.columns, range(1)) if table.rows else {}
            table.append(values, len(some), database.time + 1, meter)
        else:
            table.rewrite(access.columns, some, database.time + 1, meter)


def _read_back(
    database: Database, table: str, rows: Rows, columns: Sequence[str] = ()
) -> Iterable[Vector]:
    stored = database.tables[table]
    columns = columns or stored.table.column_names
    for some in _slices(database, table, columns, rows):
        vectors = stored.fetch(columns, some)
        yield from (vectors[name] for name in columns)
