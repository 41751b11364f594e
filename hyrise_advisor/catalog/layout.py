"""Layouts: which columns are stored together.

A container is an array whose rows hold some of a table's columns. A row store has one container
for a table, a column store has one for each column, and a hybrid lies in between.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from hyrise_advisor.catalog.rules import NO_RULES, Rules
from hyrise_advisor.catalog.schema import Schema, Table
from hyrise_advisor.catalog.storage import PLAIN, Indexes, Storage


@dataclass(frozen=True)
class Container:
    """Columns that lie back to back in each row, followed by `padding` unused bytes."""

    columns: tuple[str, ...]
    padding: int = 0

    def stride(self, table: Table) -> int:
        """The bytes from the start of one row to the start of the next."""
        return sum(table.by_name[name].width for name in self.columns) + self.padding

    def offsets(self, table: Table) -> dict[str, int]:
        """Where each column starts within a row, in bytes."""
        offsets, offset = {}, 0
        for name in self.columns:
            offsets[name] = offset
            offset += table.by_name[name].width
        return offsets


TableLayout = tuple[Container, ...]


@dataclass(frozen=True)
class Layout:
    """How all tables are stored, and the rules and the budget under which that was chosen."""

    tables: Mapping[str, TableLayout]
    storage: Mapping[str, Storage] = field(default_factory=dict)  # of the tables that are not PLAIN
    budget: int | None = None  # bytes of memory; None if there was no budget
    rules: Rules = NO_RULES

    @property
    def is_plain(self) -> bool:
        """Whether it has containers alone: no budget, and no frozen rows or changed indexes."""
        return not self.storage and self.budget is None

    def storage_of(self, table: str) -> Storage:
        return self.storage.get(table, PLAIN)

    @property
    def indexes(self) -> dict[str, Indexes]:
        """By table, the secondary indexes that replace the schema's. Other tables are left out."""
        return {n: each.indexes for n, each in self.storage.items() if each.indexes is not None}


def as_rows(table: Table) -> TableLayout:
    return (Container(table.column_names),)


def as_columns(table: Table) -> TableLayout:
    return tuple(Container((name,)) for name in table.column_names)


def row_layout(schema: Schema) -> Layout:
    return Layout({name: as_rows(table) for name, table in schema.tables.items()})


def column_layout(schema: Schema) -> Layout:
    return Layout({name: as_columns(table) for name, table in schema.tables.items()})


def frozen_containers(containers: TableLayout, storage: Storage) -> TableLayout:
    """The containers of the frozen rows: without the columns in Data Blocks or evicted.

    A container that loses all its columns is left out.
    """
    kept = (
        Container(tuple(filter(storage.stays_in_container, each.columns)), each.padding)
        for each in containers
    )
    return tuple(each for each in kept if each.columns)


def carried_over(table: Table, old: TableLayout) -> TableLayout:
    """The `old` containers, fitted to the columns that `table` has now.

    Columns that are gone are left out, and each new column gets a container of its own.
    """
    kept = [
        Container(columns, container.padding)
        for container in old
        if (columns := tuple(name for name in container.columns if name in table.by_name))
    ]
    placed = {name for container in kept for name in container.columns}
    return (*kept, *(Container((name,)) for name in table.column_names if name not in placed))


def fitted_to(schema: Schema, old: Layout) -> Layout:
    """A layout of an earlier schema, with its containers carried over to every table of `schema`.

    A new table is stored as columns. Storage, budget and rules stay as they are.
    """
    tables = {
        name: carried_over(table, old.tables.get(name, ())) for name, table in schema.tables.items()
    }
    return replace(old, tables=tables)
