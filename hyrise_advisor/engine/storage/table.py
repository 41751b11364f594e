"""A stored table: values in, values out."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

import numpy as np

from hyrise_advisor.catalog import Kind, Table, TableLayout
from hyrise_advisor.engine.native import Flags, Ints
from hyrise_advisor.engine.scalars.coercion import as_column, concatenate, recoded
from hyrise_advisor.engine.storage.codec import Codec
from hyrise_advisor.engine.storage.containers import Containers, Rows, Staging
from hyrise_advisor.engine.storage.index import SortedRun
from hyrise_advisor.engine.storage.meter import UNMETERED, Meter
from hyrise_advisor.engine.vector import Vector, from_python

SPARE_ROWS = 4096


class StoredTable:
    def __init__(self, table: Table, layout: TableLayout, rows: int, line: int) -> None:
        self.table = table
        self.rows = rows
        self.containers = Containers(table, layout, rows + SPARE_ROWS, line)
        self.codecs: dict[str, Codec] = {}
        self.indexes: dict[tuple[str, ...], tuple[SortedRun, ...]] = {}
        self.deleted: Flags | None = None
        self.undo: list[Callable[[], None]] | None = None  # kept only within a rehearsal

    def load(self, vector: Vector, codec: Codec) -> None:
        """Set one column in every row."""
        place = self.containers.place(codec.column.name)
        codec.write(vector, place.buffer, place.offset, place.stride)
        self.codecs[codec.column.name] = codec

    def live_rows(self) -> Rows:
        if self.deleted is None:
            return range(self.rows)
        return np.flatnonzero(~self.deleted[: self.rows])

    def fetch(
        self, columns: Iterable[str], rows: Rows, meter: Meter = UNMETERED
    ) -> dict[str, Vector]:
        staging = self.containers.stage(columns, len(rows))
        self.containers.transfer(staging, rows, False, meter)
        return {
            name: self.codecs[name].read(place.buffer, place.offset, place.stride, len(rows))
            for name, place in staging.places().items()
        }

    def type_of(self, column: str) -> Vector:
        """An empty vector that has the column's kind, scale and dictionary."""
        return self.codecs[column].read(np.empty(0, np.uint8), 0, 8, 0)

    def index(self, path: tuple[str, ...]) -> tuple[SortedRun, ...]:
        """A run over the loaded rows, and one over those added since. Built when asked for."""
        runs = self.indexes.get(path, ())
        if not runs or runs[-1].rows.stop < self.rows:
            rows = range(runs[0].rows.stop if runs else 0, self.rows)
            columns = self.fetch(path, rows)
            runs = (*runs[:1], SortedRun.build(rows, [columns[name] for name in path]))
            self.indexes[path] = runs
        return runs

    def append(self, values: Mapping[str, Vector], count: int, meter: Meter = UNMETERED) -> range:
        """Columns without a value are NULL."""
        null = from_python([None])
        vectors = {n: self._admit(n, values.get(n, null)) for n in self.table.column_names}
        self._remember()
        rows = range(self.rows, self.rows + count)
        if rows.stop > self.containers.capacity:
            self.containers.reserve(rows.stop + max(SPARE_ROWS, rows.stop // 4))
        self.containers.append(self._staged(vectors, count, span=1), rows, meter)
        self.rows = rows.stop
        if self.deleted is not None:
            self.deleted = np.concatenate((self.deleted[: rows.start], np.zeros(count, np.bool_)))
        return rows

    def update(self, values: Mapping[str, Vector], rows: Rows, meter: Meter = UNMETERED) -> None:
        vectors = {name: self._admit(name, vector) for name, vector in values.items()}
        self._remember()
        staging = self._staged(vectors, len(rows))
        self._drop_indexes(values)
        if self.undo is not None:
            before = self.containers.stage(values, len(rows))
            self.containers.transfer(before, rows, False, UNMETERED)
            self.undo.append(lambda: self.containers.transfer(before, rows, True, UNMETERED))
            meter.cool()
        self.containers.transfer(staging, rows, True, meter)

    def delete(self, rows: Rows) -> None:
        self._remember()
        deleted = np.zeros(self.rows, np.bool_) if self.deleted is None else self.deleted.copy()
        deleted[slice(rows.start, rows.stop) if isinstance(rows, range) else rows] = True
        self.deleted = deleted

    def _staged(self, vectors: Mapping[str, Vector], count: int, **options: int) -> Staging:
        staging = self.containers.stage(vectors, count, **options)
        for name, place in staging.places().items():
            self.codecs[name] = self.codecs[name].widened(vectors[name])
            vector = vectors[name].broadcast(count)
            self.codecs[name].write(vector, place.buffer, place.offset, place.stride)
        return staging

    def _admit(self, name: str, vector: Vector) -> Vector:
        """The values in the column's type. The column is encoded anew if they need that."""
        codec = self.codecs[name]
        vector = as_column(vector, codec.column)
        if vector.kind is Kind.TEXT:
            known = recoded(vector, self.type_of(name).text)
            vector = vector if known is None else known
        if codec.holds(vector):
            return vector
        old = self.fetch([name], range(self.rows))[name]
        if self.undo is not None:
            self._remember()
            self.undo.append(lambda: self.load(old, codec))
        both = concatenate([old, vector])
        self.load(both.take(slice(self.rows)), Codec.fit(codec.column, both))
        self._drop_indexes([name])
        return replace(both.take(slice(self.rows, None)), known_bounds=None)

    def _drop_indexes(self, columns: Iterable[str]) -> None:
        stale = set(columns)
        self.indexes = {path: runs for path, runs in self.indexes.items() if stale.isdisjoint(path)}

    def _remember(self) -> None:
        if self.undo is not None:
            state = self.rows, dict(self.codecs), dict(self.indexes), self.deleted

            def restore() -> None:
                self.rows, self.codecs, self.indexes, self.deleted = state

            self.undo.append(restore)


def as_positions(rows: Rows) -> Ints:
    return np.arange(rows.start, rows.stop) if isinstance(rows, range) else rows
