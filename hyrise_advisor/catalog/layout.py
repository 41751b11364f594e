"""Which columns are stored together."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from hyrise_advisor.catalog.schema import Schema, Table
from hyrise_advisor.catalog.storage import PLAIN, Indexes, Storage


@dataclass(frozen=True)
class Container:
    """Columns that lie back to back in each row, followed by `padding` unused bytes."""

    columns: tuple[str, ...]
    padding: int = 0

    def stride(self, table: Table) -> int:
        return sum(table.by_name[name].width for name in self.columns) + self.padding

    def offsets(self, table: Table) -> dict[str, int]:
        offsets, offset = {}, 0
        for name in self.columns:
            offsets[name] = offset
            offset += table.by_name[name].width
        return offsets


TableLayout = tuple[Container, ...]


@dataclass(frozen=True)
class Layout:
    tables: Mapping[str, TableLayout]
    storage: Mapping[str, Storage] = field(default_factory=dict)  # of the tables that are not PLAIN
    budget: int | None = None  # bytes

    @property
    def is_plain(self) -> bool:
        return not self.storage and self.budget is None

    def storage_of(self, table: str) -> Storage:
        return self.storage.get(table, PLAIN)

    @property
    def indexes(self) -> dict[str, Indexes]:
        """Of the tables that do not have the schema's."""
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
    kept = (
        Container(tuple(filter(storage.stays, each.columns)), each.padding) for each in containers
    )
    return tuple(each for each in kept if each.columns)
