"""A trial is one query, ready to be run again and again on any layout.

Its SQL is executed where the engine can do that. Otherwise its accesses are replayed: each reads or
writes its columns in randomly placed rows. A Python call costs more than a row fetch, so a small
query is run as a batch of many runs, each with its own parameters. A run is one execution of the
query. `Access.run` means neighbouring rows instead; this module calls those a stretch.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal, Protocol

import numpy as np

from hyrise_advisor.catalog import Access, Schema, Table
from hyrise_advisor.engine import Batch, Database, Vector, execute
from hyrise_advisor.engine.native import Ints
from hyrise_advisor.engine.storage.containers import Rows
from hyrise_advisor.engine.storage.meter import Meter
from hyrise_advisor.engine.storage.table import StoredTable
from hyrise_advisor.engine.tuning import DEFAULT_TUNING
from hyrise_advisor.engine.vector import integers
from hyrise_advisor.measure.data.parameters import Parameters
from hyrise_advisor.planner import plan as p
from hyrise_advisor.planner.expressions import Param, contains

_MOST_RUNS_PER_BATCH = 4096
_MOST_VALUES_PER_BATCH = 400_000
_BOOKKEEPING_VALUES_PER_ROW = 4  # counted beside the columns that an access copies
# A batch visits at most one stretch in this many rows of a table, so its runs seldom share a line.
_ROWS_PER_VISITED_STRETCH = 256
_LOOKUP_ROWS = 100  # a replayed access does not shrink below this many rows with its table
# A replay copies about this many bytes at once, in a multiple of 64 rows, as the engine would.
_SLICE_BYTES, _SLICE_ROW_MULTIPLE, _FEWEST_SLICE_ROWS = 2**20, 64, 1024

# Gives the values that a batch returned or wrote. It is called outside the timing.
ReadResults = Callable[[], Iterable[Vector]]
# Runs a batch, whose parameters are already chosen, on one database under a meter.
RunBatch = Callable[[Database, Meter], ReadResults]


class Trial(Protocol):
    """What the sampler needs of a query, whether it is executed or replayed."""

    @property
    def mode(self) -> Literal["executed", "replayed"]: ...

    @property
    def accesses(self) -> Sequence[Access]:
        """The query's accesses, with the rows that are expected in the scaled data."""

    @property
    def labels(self) -> Sequence[object]:
        """For each access, the key under which a meter records it."""

    @property
    def runs(self) -> int:
        """How many runs one timed batch should hold."""

    def draw(self, random: np.random.Generator, runs: int) -> RunBatch:
        """Choose the parameters or rows for `runs` runs, and return a function that runs them."""


@dataclass(frozen=True)
class Executed:
    """The `Trial` that runs a query's plans on the engine."""

    plans: Sequence[p.Plan]  # one for each statement
    accesses: Sequence[Access]
    schema: Schema  # of the scaled data
    parameters: Parameters
    most_rows: int  # that a join may produce before the engine refuses the query
    mode: Literal["executed"] = "executed"

    @property
    def labels(self) -> Sequence[object]:
        return [node for plan in self.plans for node in p.storage_nodes(plan.root)]

    @property
    def runs(self) -> int:
        """How many runs one timed batch should hold.

        It is 1 for a query that scans, which is long enough alone. It is also 1 for a query without
        parameters or inserts, whose later runs would find their rows cached.
        """
        nodes = [node for plan in self.plans for node in p.nodes(plan.root)]
        varies = any(contains(expr, Param) for node in nodes for expr in p.expressions(node))
        inserts = any(isinstance(node, p.Insert) for node in nodes)
        scans = any(isinstance(node, p.Scan) for node in nodes)
        return _batch_size(self.accesses, self.schema) if (varies or inserts) and not scans else 1

    def draw(self, random: np.random.Generator, runs: int) -> RunBatch:
        batch = Batch(runs, self.parameters.draw(random, runs), self.most_rows)

        def run(database: Database, meter: Meter) -> ReadResults:
            results = [execute(plan, database, batch, meter) for plan in self.plans]

            def read_results() -> Iterator[Vector]:
                for result in results:
                    yield from result.columns
                    if result.runs is not None:  # the run that each row belongs to
                        yield integers(result.runs)
                    for table, rows in result.written:
                        yield from _read_back(database.tables[table], rows)

            return read_results

        return run


@dataclass(frozen=True)
class Replayed:
    """The `Trial` that makes a query's accesses to table storage, and does none of its other work.

    Its results are the values in the rows that it read or wrote.
    """

    accesses: Sequence[Access]
    schema: Schema  # of the scaled data
    mode: Literal["replayed"] = "replayed"

    @staticmethod
    def at_scale(accesses: Sequence[Access], full: Schema, scaled: Schema) -> Replayed:
        """The replay of `accesses`, which are for the `full` schema, on the `scaled` one.

        Each access's rows shrink in proportion to its table's, but those of a small lookup stay.
        """
        shrunk = []
        for access in accesses:
            table_rows = scaled.tables[access.table].rows
            in_proportion = access.rows * table_rows / max(full.tables[access.table].rows, 1)
            rows = math.ceil(max(in_proportion, min(access.rows, _LOOKUP_ROWS)))
            if access.write != "append":
                rows = min(rows, table_rows)
            longest_stretch = max(rows / access.density, 1)
            shrunk.append(replace(access, rows=rows, run=min(access.run, longest_stretch)))
        return Replayed(shrunk, scaled)

    @property
    def labels(self) -> Sequence[object]:
        return range(len(self.accesses))

    @property
    def runs(self) -> int:
        return _batch_size(self.accesses, self.schema)

    def draw(self, random: np.random.Generator, runs: int) -> RunBatch:
        chosen = [(access, self._choose_rows(access, random, runs)) for access in self.accesses]

        def run(database: Database, meter: Meter) -> ReadResults:
            touched = []
            for label, (access, rows) in zip(self.labels, chosen, strict=True):
                meter.begin(label, runs)
                touched.append(_replay(access, rows, database, meter))
            return lambda: (
                vector
                for access, rows in zip(self.accesses, touched, strict=True)
                for vector in _read_back(database.tables[access.table], rows, access.columns)
            )

        return run

    def _choose_rows(self, access: Access, random: np.random.Generator, runs: int) -> Rows:
        """The positions of the rows that an access touches in all `runs` runs of a batch.

        For an append only their number matters. An access to the whole table gets each row once.
        """
        table_rows = self.schema.tables[access.table].rows
        if access.write == "append":
            return range(round(access.rows) * runs)
        if access.rows >= table_rows:
            return range(table_rows)
        return np.concatenate([placed_rows(access, table_rows, random) for _ in range(runs)])


def _batch_size(accesses: Sequence[Access], schema: Schema) -> int:
    """The most runs for a batch that copies few values and touches few of any table's rows."""
    values = sum(each.rows * (len(each.columns) + _BOOKKEEPING_VALUES_PER_ROW) for each in accesses)
    limits = [_MOST_RUNS_PER_BATCH, _MOST_VALUES_PER_BATCH / max(values, 1)]
    for access in accesses:
        if access.write != "append" and access.rows:
            stretches = access.rows / access.run
            limits.append(schema.tables[access.table].rows / _ROWS_PER_VISITED_STRETCH / stretches)
    return max(1, int(min(limits)))


def placed_rows(access: Access, table_rows: int, random: np.random.Generator) -> Ints:
    """Random ascending row positions for one access, in a table of `table_rows` rows.

    Stretches of about `access.run` neighbours are placed so that they do not overlap. Only the
    share `access.density` of their rows is kept, which leaves about `access.rows`.
    """
    covered = min(table_rows, round(access.rows / access.density))
    stretches = min(covered, max(1, round(covered / access.run)))
    # Shuffle the stretches among the rows outside them, each stretch taking one slot.
    slots = np.sort(random.choice(table_rows - covered + stretches, stretches, replace=False))
    skipped_before = slots - np.arange(stretches)
    stretch_of_row = np.arange(covered) * stretches // max(covered, 1)
    positions = np.arange(covered) + skipped_before[stretch_of_row]
    if access.density < 1:
        return positions[np.sort(random.choice(covered, round(access.rows), replace=False))]
    return np.asarray(positions)


def slices(table: Table, columns: Sequence[str], rows: Rows) -> Iterator[Rows]:
    """`rows` in consecutive parts, each small enough that a copy of `columns` stays in a cache."""
    width = sum(table.by_name[name].width for name in columns)
    fitting = _SLICE_BYTES // max(width, 1) // _SLICE_ROW_MULTIPLE * _SLICE_ROW_MULTIPLE
    step = min(max(fitting, _FEWEST_SLICE_ROWS), DEFAULT_TUNING.morsel_rows)
    return (rows[start : start + step] for start in range(0, len(rows), step))


def _replay(access: Access, rows: Rows, database: Database, meter: Meter) -> Rows:
    """Make one access to `rows`, and return the positions of the rows that it touched.

    An access that tests its column compares it with an arbitrary range. An update writes the old
    values back. An append adds `len(rows)` copies of the table's first row, and returns the
    positions of these new rows.
    """
    stored = database.tables[access.table]
    # An update of frozen rows appends them, so where a table ends depends on its layout.
    old_end = stored.rows
    for part in slices(stored.table, access.columns, rows):
        if access.tested:
            stored.select(access.columns[0], 0, 0, part, meter)  # for values from 0 to 0
        elif access.write is None:
            stored.fetch(access.columns, part, meter)
        elif access.write == "append":
            first_row = stored.fetch(access.columns, range(1)) if stored.rows else {}
            stored.append(first_row, len(part), database.time + 1, meter)
        else:
            stored.rewrite(access.columns, part, database.time + 1, meter)
    return range(old_end, stored.rows) if access.write == "append" else rows


def _read_back(stored: StoredTable, rows: Rows, columns: Sequence[str] = ()) -> Iterator[Vector]:
    """The stored values in `rows`, slice by slice. Empty `columns` stands for all columns."""
    columns = columns or stored.table.column_names
    for part in slices(stored.table, columns, rows):
        vectors = stored.fetch(columns, part)
        yield from (vectors[name] for name in columns)
