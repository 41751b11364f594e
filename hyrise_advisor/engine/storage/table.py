"""A stored table: values in, values out.

The rows up to `main_rows` are the main partition, whose dictionaries are sorted. Later rows are the
delta: its new values get the next free codes, until a merge sorts them in.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping

import numpy as np

from hyrise_advisor.catalog import Table, TableLayout
from hyrise_advisor.engine.native import Ints
from hyrise_advisor.engine.scalars.coercion import as_column, compacted, concatenate
from hyrise_advisor.engine.storage.codec import Codec
from hyrise_advisor.engine.storage.containers import Containers, Rows, Staging
from hyrise_advisor.engine.storage.index import SortedRun
from hyrise_advisor.engine.storage.meter import UNMETERED, Meter
from hyrise_advisor.engine.storage.versions import Versions
from hyrise_advisor.engine.tuning import DEFAULT_TUNING, Tuning
from hyrise_advisor.engine.vector import Vector, from_python

SPARE_ROWS = 4096


class StoredTable:
    """A layout of None is PAX."""

    def __init__(
        self,
        table: Table,
        layout: TableLayout | None,
        rows: int,
        line: int,
        tuning: Tuning = DEFAULT_TUNING,
    ) -> None:
        self.table = table
        self.containers = Containers(table, layout, rows + SPARE_ROWS, line, tuning)
        self.versions = Versions(((0, rows),))
        self.main_rows = rows
        self.main_codecs: dict[str, Codec] = {}
        self.codecs: dict[str, Codec] = {}  # of main and delta together
        self.indexes: dict[tuple[str, ...], tuple[SortedRun, ...]] = {}
        self.undo: list[Callable[[], None]] | None = None  # kept only within a rehearsal

    @property
    def rows(self) -> int:
        """With the invalid ones."""
        return self.versions.rows

    def load(self, vector: Vector, codec: Codec) -> None:
        """Set one column in every row."""
        self.containers.fill(codec, vector)
        self.codecs[codec.column.name] = self.main_codecs[codec.column.name] = codec

    def live_rows(self, time: int | None = None) -> Rows:
        return self.versions.valid_rows(time)

    def fetch(
        self, columns: Iterable[str], rows: Rows, meter: Meter = UNMETERED
    ) -> dict[str, Vector]:
        staging = self.containers.stage(columns, len(rows))
        self.containers.read(staging, rows, meter)
        return {
            name: self.codecs[name].read(place.buffer, place.offset, place.stride, len(rows))
            for name, place in staging.places().items()
        }

    def type_of(self, column: str) -> Vector:
        return self.codecs[column].empty

    def index(self, path: tuple[str, ...]) -> tuple[SortedRun, ...]:
        """A run over the rows that were there at its first use, and one over those added since."""
        runs = self.indexes.get(path, ())
        if not runs or runs[-1].rows.stop < self.rows:
            rows = range(runs[0].rows.stop if runs else 0, self.rows)
            columns = self.fetch(path, rows)
            runs = (*runs[:1], SortedRun.build(rows, [columns[name] for name in path]))
            self.indexes[path] = runs
        return runs

    def append(
        self,
        values: Mapping[str, Vector],
        count: int,
        time: int,
        meter: Meter = UNMETERED,
        bulk: bool = False,
    ) -> range:
        """Columns without a value are NULL. `bulk` rows come from one statement."""
        null = from_python([None])
        self._remember()
        vectors = {n: self._admit(n, values.get(n, null)) for n in self.table.column_names}
        rows = range(self.rows, self.rows + count)
        if rows.stop > self.containers.capacity:
            self.containers.reserve(rows.stop + max(SPARE_ROWS, rows.stop // 4))
        self.containers.write(self._staged(vectors, count, span=1), rows, meter, bulk)
        self.versions = self.versions.appended(count, time)
        return rows

    def invalidate(self, rows: Rows, time: int) -> None:
        self._remember()
        self.versions = self.versions.ended(as_positions(rows), time)

    def rewrite(self, columns: Iterable[str], rows: Rows, meter: Meter) -> None:
        """Write the rows' own bytes back: the cost of an update in place, without its effect."""
        staging = self.containers.stage(columns, len(rows))
        self.containers.read(staging, rows, UNMETERED)
        meter.cool()
        self.containers.write(staging, as_positions(rows), meter)

    def merged(self, layout: TableLayout | None, drop_dead: bool, time: int) -> StoredTable:
        """All rows as a main partition in `layout`, with dictionaries sorted anew."""
        rows = self.live_rows() if drop_dead else range(self.rows)
        containers = self.containers
        result = StoredTable(self.table, layout, len(rows), containers.line, containers.tuning)
        result.versions = (
            Versions(((time, len(rows)),), horizon=time) if drop_dead else self.versions
        )
        for name, codec in self.codecs.items():
            vector = compacted(self.fetch([name], rows)[name])
            result.load(vector, Codec.fit(codec.column, vector))
        return result

    def _staged(self, vectors: Mapping[str, Vector], count: int, span: int) -> Staging:
        staging = self.containers.stage(vectors, count, span)
        for name, place in staging.places().items():
            self.codecs[name].write(
                vectors[name].broadcast(count), place.buffer, place.offset, place.stride
            )
        return staging

    def _admit(self, name: str, vector: Vector) -> Vector:
        """The values in the column's type, with a codec that can store them."""
        codec = self.codecs[name]
        vector = as_column(vector, codec.column)
        if admitted := codec.admitting(vector):
            self.codecs[name], vector = admitted
        else:  # the column's width is out of room as it is encoded
            old, main = self.fetch([name], range(self.rows))[name], self.main_codecs[name]
            both = concatenate([old, vector])
            if self.undo is not None:
                self.undo.append(lambda: self.containers.fill(codec, old))
            self.load(both.take(slice(self.rows)), Codec.fit(main.column, both))
            vector = both.take(slice(self.rows, None))
        if self.codecs[name].dictionary is not codec.dictionary:  # an index holds ranks of text
            self.indexes = {path: runs for path, runs in self.indexes.items() if name not in path}
        return vector

    def _remember(self) -> None:
        if self.undo is not None:
            state = self.versions, dict(self.codecs), dict(self.main_codecs), dict(self.indexes)

            def restore() -> None:
                self.versions, self.codecs, self.main_codecs, self.indexes = state

            self.undo.append(restore)


def as_positions(rows: Rows) -> Ints:
    return np.arange(rows.start, rows.stop) if isinstance(rows, range) else rows
