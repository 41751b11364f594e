"""The `tables` of layout.yml: each table's containers, and how they differ from a schema.

`listed` is always the node of that section, and an `entry` is one table within it.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Literal, NamedTuple

from hyrise_advisor.catalog import (
    PLAIN,
    Column,
    Container,
    DataType,
    Kind,
    Layout,
    Location,
    Schema,
    Storage,
    Table,
    TableLayout,
)
from hyrise_advisor.catalog.listing import first_few
from hyrise_advisor.formats.document import Entry, Node
from hyrise_advisor.formats.layout.storage import STORAGE_KEYS, read_storage, without_lost_columns
from hyrise_advisor.formats.names import column_nodes, find_name, read_columns, read_table

MAX_PADDING = 2**20  # bytes
# A column that the schema no longer has is read as narrow text, since every storage key fits that.
_LOST_TYPE = DataType("", Kind.TEXT, 1)
_REWRITE = "or write the layout anew with 'recommend -o'"


class Drift(NamedTuple):
    """A table or a column that only one of schema and layout has."""

    noun: Literal["table", "column"]
    name: str
    only_in: Literal["schema", "layout"]
    location: Location


def read_tables(listed: Node, schema: Schema) -> Layout:
    """The containers and storage of every table. Each column must be in exactly one container."""
    tables, storage = dict[str, TableLayout](), {}
    for entry in listed.entries().values():
        table = read_table(entry.key, schema.tables)
        if table.name in tables:
            raise entry.key.error(f"table '{table.name}' is given twice", "Remove one of them.")
        tables[table.name] = _read_containers(entry, table)
        stored = {name for container in tables[table.name] for name in container.columns}
        if missing := [name for name in table.column_names if name not in stored]:
            raise entry.key.error(
                f"no container of table '{table.name}' holds {_some('column', missing)}",
                f"Put every column into a container, {_REWRITE}.",
            )
        storage[table.name] = read_storage(_table_fields(entry, table.name), table)
    if missing := [name for name in schema.tables if name not in tables]:
        raise listed.error(f"the layout lacks {_some('table', missing)}", f"Add it, {_REWRITE}.")
    return _layout({name: tables[name] for name in schema.tables}, storage)


def read_earlier_tables(listed: Node, schema: Schema) -> Layout:
    """The layout of those tables in the file that the schema still has.

    Containers keep the columns that are gone, but encodings, filters and indexes lose them.
    """
    tables, storage = {}, {}
    for written, entry in listed.entries().items():
        if name := find_name(written, schema.tables):
            columns = dict(schema.tables[name].by_name)
            for column, _ in _written_columns(entry, name):
                if find_name(column, columns) is None:
                    columns[column] = Column(column, _LOST_TYPE, 1)
            earlier = Table(name, 0, tuple(columns.values()))  # its rows do not matter here
            tables[name] = _read_containers(entry, earlier)
            stored = read_storage(_table_fields(entry, name), earlier)
            storage[name] = without_lost_columns(stored, schema.tables[name])
    if not tables:
        raise listed.error("the layout has no table of this schema", "Name another file.")
    return _layout(tables, storage)


def find_drift(listed: Node, schema: Schema) -> Iterator[Drift]:
    """The tables and columns that only one of the file and the schema has."""
    stored = set()
    for written, entry in listed.entries().items():
        if (name := find_name(written, schema.tables)) is None:
            yield Drift("table", written, "layout", entry.key.location)
        else:
            stored.add(name)
            yield from _column_drift(entry, schema.tables[name])
    for name in schema.tables:
        if name not in stored:
            yield Drift("table", name, "schema", listed.location)


def tables_section(layout: Layout) -> dict[str, object]:
    """The section as plain data, ready to be dumped."""
    return {
        name: {
            "containers": [
                {"columns": list(container.columns), "padding": container.padding}
                for container in containers
            ],
            **layout.storage_of(name).as_keys(),
        }
        for name, containers in layout.tables.items()
    }


def _column_drift(entry: Entry, table: Table) -> Iterator[Drift]:
    stored = set()
    for written, location in _written_columns(entry, table.name):
        if (name := find_name(written, table.by_name)) is None:
            yield Drift("column", f"{table.name}.{written}", "layout", location)
        stored.add(name)
    for name in table.column_names:
        if name not in stored:
            yield Drift("column", f"{table.name}.{name}", "schema", entry.key.location)


def _table_fields(entry: Entry, table: str) -> dict[str, Node]:
    return entry.value.called(f"table '{table}'").fields(["containers"], STORAGE_KEYS)


def _container_fields(entry: Entry, table: str) -> Iterator[tuple[Node, dict[str, Node]]]:
    """Each of the table's containers: its node, and its values by key."""
    for node in _table_fields(entry, table)["containers"].items("a container"):
        yield node, node.fields(["columns"], ["padding"])


def _written_columns(entry: Entry, table: str) -> Iterator[tuple[str, Location]]:
    """The columns of all the table's containers, as the file spells them."""
    for _, fields in _container_fields(entry, table):
        for node in column_nodes(fields["columns"]):
            yield node.text("a column's name"), node.location


def _layout(tables: Mapping[str, TableLayout], storage: Mapping[str, Storage]) -> Layout:
    """A layout of the tables, which keeps only the storage that is not plain."""
    return Layout(tables, {name: storage[name] for name in tables if storage[name] != PLAIN})


def _read_containers(entry: Entry, table: Table) -> TableLayout:
    """A table's containers. A column may be missing from them, but not be in two."""
    containers: list[Container] = []
    lines: dict[str, int] = {}  # on which each column was first seen
    for node, fields in _container_fields(entry, table.name):
        columns = read_columns(fields["columns"], table)
        for column in columns:
            if column in lines:
                cause = f"column '{column}' is already in the container on line {lines[column]}"
                raise node.error(cause, "Keep it in one container.")
            lines[column] = node.line
        padding = fields["padding"].integer(0, MAX_PADDING) if "padding" in fields else 0
        containers.append(Container(columns, padding))
    return tuple(containers)


def _some(noun: str, names: list[str]) -> str:
    """The first few names after their noun.

    >>> _some("table", ["a", "b"])
    "tables 'a', 'b'"
    """
    listed = first_few([f"'{name}'" for name in names], 5)
    return f"{noun}{'s' if len(names) > 1 else ''} {listed}"
