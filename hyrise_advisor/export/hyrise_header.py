"""The three lines that start a table file of the original HYRISE: names, types and groups."""

from __future__ import annotations

from collections.abc import Sequence

from hyrise_advisor.catalog import Container, Kind, Layout, Schema, Table
from hyrise_advisor.export.fields import Export

_TYPES = {  # any other kind is a STRING
    Kind.BOOLEAN: "INTEGER",
    Kind.INTEGER: "INTEGER",
    Kind.DECIMAL: "FLOAT",
    Kind.FLOAT: "FLOAT",
}


def hyrise_header(schema: Schema, layout: Layout) -> Export:
    """The header of each table, after a comment line with its name if there are several tables."""
    headers, warnings = [], []
    for name, containers in layout.tables.items():
        title = f"# {_cell(name)}\n" if len(layout.tables) > 1 else ""
        headers.append(title + _header(schema.tables[name], containers))
        if any(container.padding for container in containers):
            warnings.append(f"a HYRISE header cannot express the padding of table '{name}'")
    return Export("\n".join(headers), tuple(warnings))


def _header(table: Table, containers: Sequence[Container]) -> str:
    """One table's three lines, with each column's name, type and group.

    A group is HYRISE's word for a container: `2_R` is the third, stored row by row.
    """
    names, types, groups = [], [], []
    for number, container in enumerate(containers):
        for name in container.columns:
            names.append(_cell(name))
            types.append(_TYPES.get(table.by_name[name].type.kind, "STRING"))
            groups.append(f"{number}_R")
    return "".join(" | ".join(cells) + "\n" for cells in (names, types, groups))


def _cell(name: str) -> str:
    """The name on one line, and quoted as in CSV if it has a bar, a quote or outer spaces."""
    text = "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in name)
    plain = text == text.strip() and not set(text) & set('|"')
    return text if plain else '"' + text.replace('"', '""') + '"'
