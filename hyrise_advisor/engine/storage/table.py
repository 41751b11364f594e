"""One stored table, which takes and gives vectors and hides how its rows are laid out.

The rows up to `main_rows` are the main partition, whose dictionaries are sorted. Later rows are the
delta: its new values get the next free codes, until a merge sorts them in. The first rows of the
main partition may be frozen; `containers` holds the hot rows after them.

A time counts the statements that have written to the database, as in `versions.py`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hyrise_advisor.catalog import PLAIN, Storage, Table, TableLayout
from hyrise_advisor.catalog.storage import EVICTED
from hyrise_advisor.engine.frozen.packed_text import PackedDictionary
from hyrise_advisor.engine.frozen.paged_file import PagedFile
from hyrise_advisor.engine.frozen.rows import FrozenRows
from hyrise_advisor.engine.native import Ints
from hyrise_advisor.engine.scalars.coercion import as_column, compacted, concatenate
from hyrise_advisor.engine.storage.codec import Codec
from hyrise_advisor.engine.storage.containers import Containers, Pax, Rows, Staging, as_positions
from hyrise_advisor.engine.storage.index import SortedRun
from hyrise_advisor.engine.storage.meter import UNMETERED, Meter
from hyrise_advisor.engine.storage.versions import Versions
from hyrise_advisor.engine.tuning import DEFAULT_TUNING, Tuning
from hyrise_advisor.engine.vector import Vector, from_python

SPARE_ROWS = 4096  # room for appends, so that the first few do not move the containers


class _Part(NamedTuple):
    """The frozen or the hot part of some wanted rows."""

    store: FrozenRows | Containers
    rows: Rows  # their positions in that store
    indexes: Rows  # their places among all wanted rows


class StoredTable:
    """A table in one layout. It starts with room for `rows` rows: `load` each column, then `seal`.

    A row's position is its number in the order of appending. `line` is the bytes of a cache line.
    """

    def __init__(
        self,
        table: Table,
        layout: TableLayout | Pax,
        rows: int,
        line: int,
        tuning: Tuning = DEFAULT_TUNING,
        storage: Storage = PLAIN,
    ) -> None:
        self.table = table
        self.storage = storage
        self.first_hot = storage.frozen_rows(rows)  # so also the count of frozen rows
        self.containers = Containers(
            table, layout, rows - self.first_hot + SPARE_ROWS, line, tuning
        )
        self.frozen: FrozenRows | None = None
        if self.first_hot:
            layout = self.containers.layout
            self.frozen = FrozenRows(table, layout, storage, self.first_hot, line, tuning)
        self.versions = Versions(((0, rows),))
        self.main_rows = rows
        self.main_codecs: dict[str, Codec] = {}  # as loaded, before the delta added values
        self.codecs: dict[str, Codec] = {}  # of main and delta together
        self.indexes: dict[tuple[str, ...], tuple[SortedRun, ...]] = {}
        self.undo: list[Callable[[], None]] | None = None  # in a rehearsal, steps to take back

    @property
    def rows(self) -> int:
        """The number of stored rows, invalid ones too."""
        return self.versions.rows

    @property
    def nbytes(self) -> int:
        """The bytes in memory, with dictionaries and all indexes built so far; no spare room."""
        lookups = (
            each for codec in self.codecs.values() for each in (codec.dictionary, codec.table)
        )
        return (
            (self.rows - self.first_hot) * self.containers.row_bytes
            + (self.frozen.nbytes if self.frozen else 0)
            + sum(each.nbytes for each in lookups if each is not None)
            + sum(run.nbytes for runs in self.indexes.values() for run in runs)
        )

    def load(self, vector: Vector, codec: Codec) -> None:
        """Write a vector into the codec's column, in every row, and keep the codec to read it.

        The kept codec has a packed dictionary if the table's storage asks for one.
        """
        name = codec.column.name
        self._fill(codec, vector)
        if codec.dictionary is not None and (form := self.storage.dictionaries.get(name)):
            codec = replace(
                codec, dictionary=PackedDictionary(codec.dictionary, evicted=form == EVICTED)
            )
        self.codecs[name] = self.main_codecs[name] = codec

    def seal(self) -> None:
        """Finish loading: build the filters of the frozen rows, and complete their file."""
        if self.frozen:
            self.frozen.seal()

    def touch(self, step: int = 0) -> None:
        """As `Containers.touch`, for the hot and the frozen rows."""
        self.containers.touch(step)
        if self.frozen:
            self.frozen.touch(step)

    @property
    def evicted_file(self) -> PagedFile | None:
        """The file that holds the evicted columns, if there are any."""
        return self.frozen.evicted.file if self.frozen and self.frozen.evicted else None

    def forget_file(self) -> None:
        """Drop the evicted columns from the page cache, so that the next read goes to the disk."""
        if file := self.evicted_file:
            file.forget()

    def _fill(self, codec: Codec, vector: Vector) -> None:
        """Write a column's values into the frozen and the hot rows."""
        if self.frozen:
            self.frozen.fill(codec, vector.take(slice(self.first_hot)))
        self.containers.fill(codec, vector.take(slice(self.first_hot, None)))

    def live_rows(self, time: int | None = None) -> Rows:
        """The positions of the rows that were valid after `time` writes; for None, that are now."""
        return self.versions.valid_rows(time)

    def fetch(
        self, columns: Iterable[str], rows: Rows, meter: Meter = UNMETERED
    ) -> dict[str, Vector]:
        """The values of some columns in some rows, in the order of `rows`."""
        names, parts = list(columns), self._parts(rows)
        found = [
            {
                name: self.codecs[name].read(place.buffer, place.offset, place.stride, len(own))
                for name, place in store.fetch(names, own, meter).items()
            }
            for store, own, _ in parts
        ]
        if len(parts) == 1:
            return found[0]
        order = np.argsort(np.concatenate([as_positions(part.indexes) for part in parts]))
        return {name: concatenate([each[name] for each in found]).take(order) for name in found[0]}

    def select(self, column: str, low: int, high: int, rows: Rows, meter: Meter) -> Ints:
        """The indexes into `rows` of those whose stored integer in `column` is in [low, high]."""
        parts = self._parts(rows)
        found = [store.select(column, low, high, own, meter) for store, own, _ in parts]
        if len(parts) == 1:
            return found[0]
        places = [as_positions(part.indexes)[each] for part, each in zip(parts, found, strict=True)]
        return np.sort(np.concatenate(places), kind="stable")

    def _parts(self, rows: Rows) -> list[_Part]:
        """Split some rows into the frozen and the hot ones. There is always at least one part."""
        everything, cut = range(len(rows)), self.first_hot
        if not self.frozen or not len(rows):
            return [_Part(self.containers, rows if len(rows) else everything, everything)]
        if cut == self.rows:
            return [_Part(self.frozen, rows, everything)]
        if isinstance(rows, range):
            count = max(0, cut - rows.start)
            hot_rows = range(max(0, rows.start - cut), rows.stop - cut)
            frozen = _Part(self.frozen, rows[:count], everything[:count])
            hot = _Part(self.containers, hot_rows, everything[count:])
        else:
            early, late = np.flatnonzero(rows < cut), np.flatnonzero(rows >= cut)
            frozen = _Part(self.frozen, rows[early], early)
            hot = _Part(self.containers, rows[late] - cut, late)
        return [part for part in (frozen, hot) if len(part.rows)]

    def type_of(self, column: str) -> Vector:
        """An empty vector with the column's kind, scale and dictionary."""
        return self.codecs[column].empty

    def index(self, path: tuple[str, ...]) -> tuple[SortedRun, ...]:
        """The index that serves lookups on the columns `path`, built or brought up to date first.

        It has one or two parts: one over the rows that were there at its first use, and one over
        any rows added since.
        """
        path = self.table.index_for(path)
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
        """Add `count` rows at `time`, and give their positions.

        `values` has a vector for each column, by name; a column that it lacks is NULL. With `bulk`,
        the rows come from one statement, and need not be written one by one.
        """
        null = from_python([None])
        self._note_undo()
        vectors = {n: self._admit(n, values.get(n, null)) for n in self.table.column_names}
        rows = range(self.rows, self.rows + count)
        hot = range(rows.start - self.first_hot, rows.stop - self.first_hot)
        if hot.stop > self.containers.capacity:
            self.containers.reserve(hot.stop + max(SPARE_ROWS, hot.stop // 4))
        self.containers.write(self._staged(vectors, count), hot, meter, bulk)
        self.versions = self.versions.appended(count, time)
        return rows

    def invalidate(self, rows: Rows, time: int) -> None:
        """Mark rows as invalid from `time` on. They stay, for reads of the past."""
        self._note_undo()
        self.versions = self.versions.ended(as_positions(rows), time)

    def rewrite(self, columns: Iterable[str], rows: Rows, time: int, meter: Meter) -> None:
        """Write some rows' own values back, to measure what an update in place would cost.

        A frozen row cannot change, so it is read whole and a copy is appended at `time`. The frozen
        row stays valid.
        """
        for store, own, _ in self._parts(rows):
            if isinstance(store, FrozenRows):
                self.append(self.fetch(self.table.column_names, own, meter), len(own), time, meter)
            else:
                self._rewrite_hot(columns, own, meter)

    def _rewrite_hot(self, columns: Iterable[str], rows: Rows, meter: Meter) -> None:
        """Read rows of `containers` unmetered, and write the same bytes back under the meter."""
        staging = self.containers.stage(columns, len(rows))
        self.containers.read(staging, rows, UNMETERED)
        meter.cool()
        self.containers.write(staging, as_positions(rows), meter)

    def merged(self, layout: TableLayout | Pax, drop_dead: bool, time: int) -> StoredTable:
        """A copy with all rows as its main partition, in `layout`, encoded and frozen anew.

        With `drop_dead`, invalid rows are left out, and no time before `time` can be read.
        """
        rows = self.live_rows() if drop_dead else range(self.rows)
        containers = self.containers
        result = StoredTable(
            self.table, layout, len(rows), containers.line, containers.tuning, self.storage
        )
        result.versions = (
            Versions(((time, len(rows)),), horizon=time) if drop_dead else self.versions
        )
        for name, codec in self.codecs.items():
            vector = compacted(self.fetch([name], rows)[name])
            result.load(vector, Codec.fit(codec.column, vector))
        result.seal()
        return result

    def _staged(self, vectors: Mapping[str, Vector], count: int) -> Staging:
        """Encode `count` whole new rows into a staging buffer, one piece for each container."""
        staging = self.containers.stage(vectors, count, together=1)
        for name, place in staging.places().items():
            self.codecs[name].write(
                vectors[name].broadcast(count), place.buffer, place.offset, place.stride
            )
        return staging

    def _admit(self, name: str, vector: Vector) -> Vector:
        """Give new values cast to the type of column `name`, and change its codec to store them.

        This may encode the whole column anew. If its dictionary changes, its indexes are dropped.
        """
        codec = self.codecs[name]
        vector = as_column(vector, codec.column)
        if admitted := codec.admitting(vector):
            self.codecs[name], vector = admitted
        else:  # the stored integers have no room for the values, so all are encoded anew
            old, main = self.fetch([name], range(self.rows))[name], self.main_codecs[name]
            both = concatenate([old, vector])
            if self.undo is not None:
                self.undo += (self.seal, lambda: self._fill(codec, old))  # run in reverse
            self.load(both.take(slice(self.rows)), Codec.fit(main.column, both))
            self.seal()
            vector = both.take(slice(self.rows, None))
        if self.codecs[name].dictionary is not codec.dictionary:  # its indexes hold the old codes
            self.indexes = {path: runs for path, runs in self.indexes.items() if name not in path}
        return vector

    def _note_undo(self) -> None:
        """In a rehearsal, note how to restore the present versions, codecs and indexes."""
        if self.undo is not None:
            state = self.versions, dict(self.codecs), dict(self.main_codecs), dict(self.indexes)

            def restore() -> None:
                self.versions, self.codecs, self.main_codecs, self.indexes = state

            self.undo.append(restore)
