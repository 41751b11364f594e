"""All tables of a schema in one layout."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from hyrise_advisor.catalog import Layout, Schema, Table
from hyrise_advisor.engine.storage.codec import Codec
from hyrise_advisor.engine.storage.table import StoredTable
from hyrise_advisor.engine.vector import Vector

# Yields each column of a table with its name, one at a time so that only one is in memory.
ColumnSource = Callable[[Table], Iterable[tuple[str, Vector]]]


@dataclass(frozen=True)
class Database:
    tables: Mapping[str, StoredTable]

    @contextmanager
    def rehearsal(self) -> Iterator[None]:
        """Writes within are taken back at the end."""
        undo: list[Callable[[], None]] = []
        for table in self.tables.values():
            table.undo = undo
        try:
            yield
        finally:
            for table in self.tables.values():
                table.undo = None
            for step in reversed(undo):
                step()


def build_databases(
    schema: Schema, layouts: Sequence[Layout], source: ColumnSource, line: int = 64
) -> list[Database]:
    """The same data in each layout. They share their dictionaries and indexes."""
    stores: list[dict[str, StoredTable]] = [{} for _ in layouts]
    for name, table in schema.tables.items():
        copies = [StoredTable(table, layout.tables[name], table.rows, line) for layout in layouts]
        for column, vector in source(table):
            codec = Codec.fit(table.by_name[column], vector)
            for copy in copies:
                copy.load(vector, codec)
        indexes = {path: copies[-1].index(path) for path in table.access_paths}
        for store, copy in zip(stores, copies, strict=True):
            copy.indexes = dict(indexes)
            store[name] = copy
    return [Database(store) for store in stores]
