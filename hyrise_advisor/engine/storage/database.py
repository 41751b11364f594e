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
        """The rows in the table's file, or None if it has no file."""

    def columns(
        self, table: Table, only: Container[str] | None = None
    ) -> Iterable[tuple[str, Vector]]:
        """The first `table.rows` rows of each column, or of `only` some."""


@dataclass
class Database:
    tables: dict[str, StoredTable]
    tuning: Tuning = DEFAULT_TUNING
    time: int = 0  # the number of statements that have written

    def merge(self, name: str, layout: TableLayout | None = None, drop_dead: bool = False) -> None:
        """Fold a table's delta into its main partition, in its present layout or a new one.

        With `drop_dead`, invalid rows go, and the table's past with them.
        """
        containers = self.tables[name].containers
        present = PAX if containers.is_pax else containers.layout
        self.tables[name] = self.tables[name].merged(layout or present, drop_dead, self.time)

    @contextmanager
    def rehearsal(self) -> Iterator[None]:
        """Writes within are taken back at the end."""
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
    """The same data in each layout. They share dictionaries and indexes."""
    keep_freed_memory()
    stores: list[dict[str, StoredTable]] = [{} for _ in layouts]
    for name, table in schema.tables.items():
        copies = [
            StoredTable(
                table, layout.tables[name], table.rows, line, tuning, layout.storage_of(name)
            )
            if isinstance(layout, Layout)
            else StoredTable(table, PAX, table.rows, line, tuning)
            for layout in layouts
        ]
        for column, vector in source(table):
            codec = Codec.fit(table.by_name[column], vector)
            for copy in copies:
                copy.load(vector, codec)
        for copy in copies:
            copy.seal()
        # A lone database builds each index at its first use.
        indexes = {path: copies[-1].index(path) for path in table.built_indexes if copies[1:]}
        for store, copy in zip(stores, copies, strict=True):
            copy.indexes = dict(indexes)
            store[name] = copy
    return [Database(store, tuning) for store in stores]
