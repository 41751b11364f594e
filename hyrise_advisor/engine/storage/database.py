"""All tables of a schema in one layout."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Protocol

from hyrise_advisor.catalog import Layout, Schema, Table, TableLayout
from hyrise_advisor.engine.storage.codec import Codec
from hyrise_advisor.engine.storage.containers import PAX, Pax
from hyrise_advisor.engine.storage.memory import keep_freed_memory
from hyrise_advisor.engine.storage.table import StoredTable
from hyrise_advisor.engine.tuning import DEFAULT_TUNING, Tuning
from hyrise_advisor.engine.vector import Vector

# Yields each column of a table with its name, one at a time so that only one is in memory.
ColumnSource = Callable[[Table], Iterable[tuple[str, Vector]]]


class RealRows(Protocol):
    """The user's data files, as the engine needs them."""

    def rows(self, table: str) -> int | None:
        """The count of rows in the table's file, or None if it has no file."""

    def columns(
        self, table: Table, only: Container[str] | None = None
    ) -> Iterable[tuple[str, Vector]]:
        """Yield the name and the values of each column, for the file's first `table.rows` rows.

        `only` has the names of the columns to read; None reads them all.
        """


@dataclass
class Database:
    """The stored tables, by name, and the clock that their writes share."""

    tables: dict[str, StoredTable]
    tuning: Tuning = DEFAULT_TUNING
    time: int = 0  # the number of statements that have written

    def merge(self, name: str, layout: TableLayout | None = None, drop_dead: bool = False) -> None:
        """Fold the delta of table `name` into its main partition, and store it in `layout`.

        A `layout` of None keeps the present one. With `drop_dead`, invalid rows are removed, so
        that the table's past can no longer be read.
        """
        containers = self.tables[name].containers
        present = PAX if containers.is_pax else containers.layout
        self.tables[name] = self.tables[name].merged(layout or present, drop_dead, self.time)

    @contextmanager
    def rehearsal(self) -> Iterator[None]:
        """A context in which writes work as usual, and at whose end they are all taken back."""
        undo: list[Callable[[], None]] = []
        time = self.time
        for table in self.tables.values():
            table.undo = undo
        try:
            yield
        finally:
            self.time = time
            for table in self.tables.values():
                table.undo = None
            for step in reversed(undo):
                step()


def build_databases(
    schema: Schema,
    layouts: Sequence[Layout | Pax],
    source: ColumnSource,
    line: int = 64,
    tuning: Tuning = DEFAULT_TUNING,
) -> list[Database]:
    """Load the same data into one database for each layout. They share dictionaries and indexes.

    `source` yields the columns of a table. `line` is the bytes of a cache line, to which containers
    are aligned.
    """
    keep_freed_memory()
    stores: list[dict[str, StoredTable]] = [{} for _ in layouts]
    for name, table in schema.tables.items():
        copies = [_empty_table(table, layout, line, tuning) for layout in layouts]
        for column, vector in source(table):
            codec = Codec.fit(table.by_name[column], vector)
            for copy in copies:
                copy.load(vector, codec)
        for copy in copies:
            copy.seal()
        # Several databases share indexes that are built now. A lone one builds each at first use.
        paths = table.built_indexes if len(copies) > 1 else ()
        indexes = {path: copies[-1].index(path) for path in paths}
        for store, copy in zip(stores, copies, strict=True):
            copy.indexes = dict(indexes)
            store[name] = copy
    return [Database(store, tuning) for store in stores]


def _empty_table(table: Table, layout: Layout | Pax, line: int, tuning: Tuning) -> StoredTable:
    """Room for the table's rows as the layout stores them, with no column loaded yet."""
    if isinstance(layout, Pax):
        return StoredTable(table, layout, table.rows, line, tuning)
    containers, storage = layout.tables[table.name], layout.storage_of(table.name)
    return StoredTable(table, containers, table.rows, line, tuning, storage)
