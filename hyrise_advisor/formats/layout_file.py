"""layout.yml: how each table is stored."""

from __future__ import annotations

from collections.abc import Mapping

import yaml

from hyrise_advisor.catalog import (
    PLAIN,
    Column,
    Container,
    DataType,
    Kind,
    Layout,
    Schema,
    Storage,
    Table,
    TableLayout,
)
from hyrise_advisor.formats.document import Entry, Node, read_document
from hyrise_advisor.formats.names import find_name, read_columns, read_table
from hyrise_advisor.formats.rules import read_budget
from hyrise_advisor.formats.storage_section import STORAGE_KEYS, read_storage, without_lost_columns
from hyrise_advisor.formats.text import FilePath

MAX_PADDING = 2**20  # bytes

_ANY_TYPE = DataType("", Kind.TEXT, 1)  # of a lost column, which may have had a dictionary
_REWRITE = "or write the layout anew with 'recommend -o'"


def layout_sections(path: FilePath) -> dict[str, Node]:
    return read_document(path, "layout", ["tables"], ["rules", "baseline", "waivers"])


def load_layout(path: FilePath, schema: Schema) -> Layout:
    """A layout that holds every column of `schema` once. A baseline is no part of a layout."""
    return read_layout(layout_sections(path), schema)


def read_layout(sections: Mapping[str, Node], schema: Schema) -> Layout:
    listed, tables, storage = sections["tables"], dict[str, TableLayout](), {}
    for entry in listed.entries().values():
        table = read_table(entry.key, schema.tables)
        if table.name in tables:
            raise entry.key.error(f"table '{table.name}' is given twice", "Remove one of them.")
        tables[table.name] = _read_containers(entry, table)
        storage[table.name] = read_storage(table_fields(entry, table.name), table)
    if missing := [name for name in schema.tables if name not in tables]:
        raise listed.error(f"the layout lacks {_some('table', missing)}", f"Add it, {_REWRITE}.")
    return _layout({name: tables[name] for name in schema.tables}, storage, sections)


def read_layout_as_written(sections: Mapping[str, Node], schema: Schema) -> Layout:
    """A layout of an earlier schema: it may name columns that are gone, and lack new ones."""
    listed, tables, storage = sections["tables"], {}, {}
    for written, entry in listed.entries().items():
        if name := find_name(written, schema.tables):
            columns, fields = dict(schema.tables[name].by_name), table_fields(entry, name)
            for node in fields["containers"].items("a container"):
                listing = node.fields(["columns"], ["padding"])["columns"]
                for item in [listing] if listing.is_text else listing.items("a column"):
                    if find_name(item.text(), columns) is None:
                        columns[item.text()] = Column(item.text(), _ANY_TYPE, 1)
            then = Table(name, 0, tuple(columns.values()))
            tables[name] = _read_containers(entry, then, False)
            storage[name] = without_lost_columns(read_storage(fields, then), schema.tables[name])
    if not tables:
        raise listed.error("the layout has no table of this schema", "Name another file.")
    return _layout(tables, storage, sections)


def table_fields(entry: Entry, name: str) -> dict[str, Node]:
    return entry.value.called(f"table '{name}'").fields(["containers"], STORAGE_KEYS)


def tables_section(layout: Layout) -> dict[str, object]:
    return {
        name: {
            "containers": [
                {"columns": list(container.columns), "padding": container.padding}
                for container in containers
            ],
            **layout.storage_of(name).spelled_out(),
        }
        for name, containers in layout.tables.items()
    }


def dump_sections(sections: Mapping[str, object]) -> str:
    return yaml.dump(
        dict(sections),
        Dumper=_LayoutDumper,
        default_flow_style=None,
        sort_keys=False,
        allow_unicode=True,
        width=100,
    )


class _LayoutDumper(yaml.SafeDumper):
    """Not the C dumper, which wraps lines differently and is not on every machine."""

    def represent_name(self, name: str) -> yaml.ScalarNode:
        # Only double quotes keep every kind of line break.
        style = None if name.isprintable() else '"'
        return self.represent_scalar("tag:yaml.org,2002:str", name, style)


_LayoutDumper.add_representer(str, _LayoutDumper.represent_name)


def _layout(
    tables: Mapping[str, TableLayout], storage: Mapping[str, Storage], sections: Mapping[str, Node]
) -> Layout:
    changed = {name: storage[name] for name in tables if storage[name] != PLAIN}
    return Layout(tables, changed, read_budget(sections.get("rules")))


def _read_containers(entry: Entry, table: Table, whole: bool = True) -> TableLayout:
    listed = table_fields(entry, table.name)["containers"]
    containers: list[Container] = []
    lines: dict[str, int] = {}
    for node in listed.items("a container"):
        fields = node.fields(["columns"], ["padding"])
        columns = read_columns(fields["columns"], table)
        for column in columns:
            if column in lines:
                cause = f"column '{column}' is already in the container on line {lines[column]}"
                raise node.error(cause, "Keep it in one container.")
            lines[column] = node.line
        padding = fields["padding"].integer(0, MAX_PADDING) if "padding" in fields else 0
        containers.append(Container(columns, padding))
    if whole and (missing := [name for name in table.column_names if name not in lines]):
        raise entry.key.error(
            f"no container of table '{table.name}' holds {_some('column', missing)}",
            f"Put every column into a container, {_REWRITE}.",
        )
    return tuple(containers)


def _some(noun: str, names: list[str]) -> str:
    more = f" and {len(names) - 5} more" if len(names) > 5 else ""
    listed = ", ".join(f"'{name}'" for name in names[:5])
    return f"{noun}{'s' if len(names) > 1 else ''} {listed}{more}"
