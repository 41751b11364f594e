"""schema.yml: tables, their columns and their statistics."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from hyrise_advisor.catalog import (
    Column,
    ColumnName,
    DataType,
    Schema,
    Table,
    Value,
    View,
    did_you_mean,
    parse_type,
    untyped,
)
from hyrise_advisor.catalog.types import TYPE_NAMES
from hyrise_advisor.formats.document import FORMAT_VERSION, Node, read_document
from hyrise_advisor.formats.limits import TABLE_COLUMNS, check_columns
from hyrise_advisor.formats.names import read_columns, read_qualified_column
from hyrise_advisor.formats.scalars import yaml_list, yaml_sql, yaml_text, yaml_value
from hyrise_advisor.formats.text import FilePath
from hyrise_advisor.formats.values import read_value

MAX_WIDTH = 2**20  # bytes

_COLUMN_KEYS = ("type", "width", "distinct", "min", "max", "nulls", "references", "repeat")


def load_schema(path: FilePath) -> Schema:
    fields = read_document(path, "schema", ["tables"], ["views"])
    listed = fields["tables"]
    # A reference may point to a table further down, so they are resolved last.
    references: dict[ColumnName, Node] = {}
    tables, columns = {}, 0
    for name, (key, value) in listed.entries().items():
        tables[name] = _read_table(name, value.called(f"table '{name}'"), references)
        columns += len(tables[name].columns)
        check_columns(name, 0, columns, key.location)  # 0: the table itself is checked already
    if not tables:
        raise listed.error("the schema has no tables", "Add one under 'tables'.")
    views = fields["views"].entries() if "views" in fields else {}
    return Schema(
        {name: _with_references(table, references, tables) for name, table in tables.items()},
        {name: _read_view(name, entry.value, tables) for name, entry in views.items()},
    )


def _read_view(name: str, node: Node, tables: Mapping[str, Table]) -> View:
    if name in tables:
        raise node.error(f"'{name}' is both a table and a view", "Rename one of them.")
    fields = {"sql": node} if node.is_text else node.fields(["sql"], ["columns", "dialect"])
    dialect = fields["dialect"].text().lower() if "dialect" in fields else None
    return View(name, fields["sql"].text().strip(), _read_names(fields, "columns"), dialect)


def _read_names(fields: Mapping[str, Node], key: str) -> tuple[str, ...]:
    """The list of names under `key`, unchecked against the schema; empty without that key."""
    return tuple(item.text() for item in fields[key].items("a name")) if key in fields else ()


def _read_table(name: str, node: Node, references: dict[ColumnName, Node]) -> Table:
    """A table without its references, which are added to `references` to be resolved later."""
    fields = node.fields(["rows", "columns"], ["key", "indexes", "sorted_by", "partitions"])
    rows = fields["rows"].integer()
    table = Table(name, rows, _read_table_columns(name, rows, fields["columns"], references))
    key, sorted_by = (
        read_columns(fields[field], table, may_be_empty=True) if field in fields else ()
        for field in ("key", "sorted_by")
    )
    for column in key:
        if table.by_name[column].nulls:
            raise fields["key"].error(f"key column '{column}' has nulls", "Remove its 'nulls'.")
    indexes = _read_indexes(fields["indexes"], table) if "indexes" in fields else ()
    partitions = _read_names(fields, "partitions")
    return replace(table, key=key, indexes=indexes, sorted_by=sorted_by, partitions=partitions)


def _read_indexes(node: Node, table: Table) -> tuple[tuple[str, ...], ...]:
    indexes = node.items("an index", may_be_empty=True)
    if len(indexes) > 1 and all(index.is_text for index in indexes):
        raise node.error(
            "'indexes' could mean one index of several columns, or several indexes",
            "Write [[a, b]] for one, or [[a], [b]] for two.",
        )
    return tuple(read_columns(index, table) for index in indexes)


def _read_table_columns(
    table: str, rows: int, node: Node, references: dict[ColumnName, Node]
) -> tuple[Column, ...]:
    """The columns of the table called `table`, which has `rows` rows.

    A column `c` with `repeat: n` becomes `c_1` to `c_n`. The node of each `references` key is added
    to `references`, to be resolved later.
    """
    columns: dict[str, Column] = {}
    for written, (key, value) in node.entries().items():
        spec = value.called(f"column '{written}'")
        fields = {"type": spec} if spec.is_text else spec.fields((), _COLUMN_KEYS)
        column = _read_column(written, rows, spec, fields)
        copies = [column]
        if "repeat" in fields:
            count = fields["repeat"].integer(1, TABLE_COLUMNS)
            copies = [replace(column, name=f"{written}_{n}") for n in range(1, count + 1)]
        # 0: the whole schema's count is checked in `load_schema`.
        check_columns(table, len(columns) + len(copies), 0, key.location)
        for copy in copies:
            if copy.name in columns:
                raise key.error(
                    f"table '{table}' has two columns '{copy.name}', one of them from 'repeat'",
                    "Rename one of them.",
                )
            columns[copy.name] = copy
            if "references" in fields:
                references[ColumnName(table, copy.name)] = fields["references"]
    if not columns:
        raise node.error(f"table '{table}' has no columns", "Add one, such as 'id: bigint'.")
    return tuple(columns.values())


def _read_column(name: str, rows: int, node: Node, fields: Mapping[str, Node]) -> Column:
    """One column of a table of `rows` rows. Statistics that contradict each other are refused."""
    width = fields["width"].integer(1, MAX_WIDTH) if "width" in fields else None
    if "type" in fields:
        data_type = _read_type(fields["type"])
    elif width is not None:
        data_type = untyped(width)
    else:
        raise node.error(f"column '{name}' has neither 'type' nor 'width'", "Add one of them.")
    # Any: both are of the column's kind and so can be compared, which the union does not say.
    low: Any = read_value(fields["min"], data_type.kind) if "min" in fields else None
    high: Any = read_value(fields["max"], data_type.kind) if "max" in fields else None
    if low is not None and high is not None and low > high:
        raise fields["min"].error(f"'min' ({low}) is above 'max' ({high})", "Swap them.")
    distinct = fields["distinct"].integer(min(rows, 1)) if "distinct" in fields else None
    if distinct is not None and distinct > rows:
        raise fields["distinct"].error(
            f"column '{name}' has {distinct:,} distinct values in {rows:,} rows",
            "Lower 'distinct' or raise 'rows'.",
        )
    if distinct and isinstance(low, int) and isinstance(high, int) and distinct > high - low + 1:
        raise fields["distinct"].error(
            f"column '{name}' has {distinct:,} distinct values between {low} and {high}",
            "Lower 'distinct', or widen 'min' and 'max'.",
        )
    nulls = fields["nulls"].share() if "nulls" in fields else 0.0
    return Column(name, data_type, width or data_type.width, distinct, low, high, nulls)


def _read_type(node: Node) -> DataType:
    text = node.text("a type such as int or varchar(20)")
    if (data_type := parse_type(text)) is not None:
        return data_type
    if text.count("(") != text.count(")"):
        mend = "Close the bracket."
    elif text.isdigit():
        mend = f"For a column of {text} bytes, write {{width: {text}}}."
    else:
        mend = did_you_mean(text.partition("(")[0], TYPE_NAMES)
    raise node.error(f"unknown type '{text}'", mend)


def _with_references(
    table: Table, references: Mapping[ColumnName, Node], tables: Mapping[str, Table]
) -> Table:
    """The table with `Column.references` set, by looking up its `references` in `tables`."""

    def link(column: Column) -> Column:
        name = ColumnName(table.name, column.name)
        if name not in references:
            return column
        target = read_qualified_column(references[name], tables)
        if target == name:
            raise references[name].error(f"'{name}' references itself", "Name another column.")
        return replace(column, references=target)

    return replace(table, columns=tuple(map(link, table.columns)))


def dump_schema(schema: Schema) -> str:
    """The text of a schema file that holds the schema's tables and views.

    Its warnings and its own dialect are not written, and an assumed row count is marked only by a
    comment.
    """
    lines = [f"version: {FORMAT_VERSION}", "tables:"]
    for table in schema.tables.values():
        lines += _table_lines(table)
    lines += ["views:"] if schema.views else []
    for view in schema.views.values():
        lines.append(f"  {yaml_text(view.name)}:")
        lines += [f"    columns: {yaml_list(view.columns)}"] if view.columns else []
        lines += [f"    dialect: {view.dialect}"] if view.dialect else []
        lines.append(yaml_sql(view.sql, "    "))
    return "\n".join(lines) + "\n"


def _table_lines(table: Table) -> Iterator[str]:
    yield f"  {yaml_text(table.name)}:"
    yield f"    rows: {yaml_value(table.rows)}" + ("  # assumed" if table.rows_assumed else "")
    lists = {"key": table.key, "sorted_by": table.sorted_by, "partitions": table.partitions}
    yield from (f"    {key}: {yaml_list(names)}" for key, names in lists.items() if names)
    if table.indexes:
        yield f"    indexes: [{', '.join(map(yaml_list, table.indexes))}]"
    yield "    columns:"
    yield from (
        f"      {yaml_text(column.name)}: {_column_text(column)}" for column in table.columns
    )


def _column_text(column: Column) -> str:
    """A column on one line: its type alone, or a mapping if there is more to say."""
    fields: dict[str, Value | None] = {
        "type": column.type.name or None,
        "width": column.width
        if column.width != column.type.width or not column.type.name
        else None,
        "references": str(column.references) if column.references else None,
        "distinct": column.distinct,
        "min": column.minimum,
        "max": column.maximum,
        "nulls": column.nulls or None,
    }
    given = {key: yaml_value(value) for key, value in fields.items() if value is not None}
    if list(given) == ["type"]:
        return given["type"]
    return "{" + ", ".join(f"{key}: {value}" for key, value in given.items()) + "}"
