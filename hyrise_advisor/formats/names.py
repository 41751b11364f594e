"""Names in a file, resolved to a schema's tables and columns."""

from __future__ import annotations

from collections.abc import Collection, Mapping

from hyrise_advisor.catalog import ColumnName, Table, did_you_mean
from hyrise_advisor.formats.document import Node


def find_name(name: str, names: Collection[str]) -> str | None:
    """The one of `names` that `name` means, or None.

    An exact match wins. Otherwise case is ignored, provided that only one name then matches.
    """
    if name in names:
        return name
    matches = [known for known in names if known.casefold() == name.casefold()]
    return matches[0] if len(matches) == 1 else None


def read_table(node: Node, tables: Mapping[str, Table]) -> Table:
    """The schema's table that the node names."""
    return _table_named(node.text("a table's name"), tables, node)


def column_nodes(node: Node, *, may_be_empty: bool = False) -> list[Node]:
    """The items of a list of columns. One name may stand without brackets."""
    return [node] if node.is_text else node.items("a column", may_be_empty=may_be_empty)


def read_columns(node: Node, table: Table, *, may_be_empty: bool = False) -> tuple[str, ...]:
    """The columns that a list names, in its order and as `table` spells them. None may repeat."""
    names: dict[str, None] = {}
    for item in column_nodes(node, may_be_empty=may_be_empty):
        name = _column_named(item.text("a column's name"), table, item)
        if name in names:
            raise item.error(f"column '{name}' is listed twice", "Remove one of them.")
        names[name] = None
    return tuple(names)


def read_qualified_column(node: Node, tables: Mapping[str, Table]) -> ColumnName:
    """The column that the node names as `table.column`. Either name may itself hold dots."""
    text = node.text("table.column")
    splits = [(text[:at], text[at + 1 :]) for at, letter in enumerate(text) if letter == "."]
    if not splits:
        owners = [f"{name}.{text}" for name, table in tables.items() if text in table.by_name]
        if text in tables:
            owners += [f"{text}.{column}" for column in tables[text].key]
        raise node.mismatch("table.column", f"Did you mean '{owners[0]}'?" if owners else "")
    known = [split for split in splits if find_name(split[0], tables) is not None]
    table_name, column = (known or splits)[-1]
    table = _table_named(table_name, tables, node)
    return ColumnName(table.name, _column_named(column, table, node))


def _table_named(name: str, tables: Mapping[str, Table], node: Node) -> Table:
    """The table called `name`. If there is none, the error points at `node`."""
    if (found := find_name(name, tables)) is None:
        raise node.error(f"the schema has no table '{name}'", did_you_mean(name, tables))
    return tables[found]


def _column_named(name: str, table: Table, node: Node) -> str:
    """The name as `table` spells it. If it has no such column, the error points at `node`."""
    if (found := find_name(name, table.by_name)) is None:
        mend = "Put several columns in [ ]." if "," in name else did_you_mean(name, table.by_name)
        raise node.error(f"table '{table.name}' has no column '{name}'", mend)
    return found
