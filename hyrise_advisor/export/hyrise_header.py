"""The three lines that start a table file of the original HYRISE: names, types and groups."""

from __future__ import annotations

from hyrise_advisor.catalog import Kind, Layout, Schema
from hyrise_advisor.export.fields import Export

_TYPES = {
    Kind.BOOLEAN: "INTEGER",
    Kind.INTEGER: "INTEGER",
    Kind.DECIMAL: "FLOAT",
    Kind.FLOAT: "FLOAT",
}


def hyrise_header(schema: Schema, layout: Layout) -> Export:
    headers, warnings = [], []
    for name, containers in layout.tables.items():
        columns = [
            (
                _cell(column),
                _TYPES.get(schema.tables[name].by_name[column].type.kind, "STRING"),
                f"{number}_R",
            )
            for number, container in enumerate(containers)
            for column in container.columns
        ]
        title = [f"# {_cell(name)}"] if len(layout.tables) > 1 else []
        headers.append("\n".join([*title, *map(" | ".join, zip(*columns, strict=True))]) + "\n")
        if any(container.padding for container in containers):
            warnings.append(f"a HYRISE header cannot express the padding of table '{name}'")
    return Export("\n".join(headers), tuple(warnings))


def _cell(name: str) -> str:
    """Quoted as in CSV where the name would else end its cell; always on one line."""
    text = "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in name)
    plain = text == text.strip() and not set(text) & set('|"')
    return text if plain else '"' + text.replace('"', '""') + '"'
