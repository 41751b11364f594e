"""Tables, their columns and their statistics."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

from hyrise_advisor.catalog.types import DataType, Value


class ColumnName(NamedTuple):
    table: str
    column: str

    def __str__(self) -> str:
        return f"{self.table}.{self.column}"


@dataclass(frozen=True)
class Column:
    """A column and its statistics, of which any may be unknown.

    `minimum` and `maximum` are values of the column's kind: dates for a date, and so on.
    """

    name: str
    type: DataType
    width: int  # stored bytes
    distinct: int | None = None
    minimum: Value | None = None
    maximum: Value | None = None
    nulls: float = 0.0  # share of rows
    references: ColumnName | None = None  # the target of its foreign key


@dataclass(frozen=True)
class Table:
    name: str
    rows: int
    columns: tuple[Column, ...]
    key: tuple[str, ...] = ()
    indexes: tuple[tuple[str, ...], ...] = ()
    sorted_by: tuple[str, ...] = ()
    partitions: tuple[str, ...] = ()  # names under which queries may reach this table too
    rows_assumed: bool = field(default=False, compare=False)  # no source gave `rows`
    # The table as the schema gave it, if `Schema.with_indexes` has changed it since.
    declared: Table | None = field(default=None, compare=False)

    @cached_property
    def by_name(self) -> Mapping[str, Column]:
        return {column.name: column for column in self.columns}

    @cached_property
    def column_names(self) -> tuple[str, ...]:
        return tuple(self.by_name)

    @cached_property
    def width(self) -> int:
        """The bytes of a whole row."""
        return sum(column.width for column in self.columns)

    @cached_property
    def access_paths(self) -> tuple[tuple[str, ...], ...]:
        """The sort order, the key and the indexes, each as its columns and without repeats.

        A predicate on the leading columns of such an access path finds rows without a scan.
        """
        paths = (self.sorted_by, self.key, *self.indexes)
        return tuple(dict.fromkeys(path for path in paths if path))

    def index_for(self, path: tuple[str, ...]) -> tuple[str, ...]:
        """The columns of the index that serves an access path.

        They are the key if that starts with the path, and else the path itself.
        """
        return self.key if self.key[: len(path)] == path else path

    @property
    def built_indexes(self) -> tuple[tuple[str, ...], ...]:
        """The indexes that are stored, and that each write must keep up."""
        return tuple(dict.fromkeys(map(self.index_for, self.access_paths)))

    @property
    def declared_paths(self) -> tuple[tuple[str, ...], ...]:
        """The access paths of the schema itself, before a layout added or dropped indexes.

        Guesses about the data use these, so that adding an index does not change an estimate.
        """
        return self.declared.access_paths if self.declared else self.access_paths

    def with_widths(self, widths: Mapping[str, int]) -> Table:
        """A copy of the table in which the columns named in `widths` take that many bytes."""
        columns = (
            replace(c, width=widths[c.name]) if c.name in widths else c for c in self.columns
        )
        return replace(self, columns=tuple(columns)) if widths else self


@dataclass(frozen=True)
class View:
    name: str
    sql: str
    columns: tuple[str, ...] = ()  # renames the query's outputs
    dialect: str | None = None


@dataclass(frozen=True)
class Schema:
    tables: Mapping[str, Table]
    views: Mapping[str, View] = field(default_factory=dict)
    warnings: tuple[str, ...] = field(default=(), compare=False)
    dialect: str | None = field(default=None, compare=False)  # of the SQL that it was read from
    # None without data files. Otherwise a function that gives a table's `model.contents.Contents`,
    # or None if the files lack some of that table's rows.
    contents: Callable[[Table], Any] | None = field(default=None, compare=False)

    @cached_property
    def memo(self) -> dict[object, Any]:
        """A cache for what other packages derive from this schema alone, such as plans."""
        return {}

    def column(self, name: ColumnName) -> Column:
        return self.tables[name.table].by_name[name.column]

    def with_indexes(self, indexes: Mapping[str, tuple[tuple[str, ...], ...]]) -> Schema:
        """The schema with other secondary indexes for the tables named."""
        changed = {
            name: replace(table, indexes=indexes[name], declared=table.declared or table)
            for name, table in self.tables.items()
            if indexes.get(name, table.indexes) != table.indexes
        }
        return replace(self, tables={**self.tables, **changed}) if changed else self
