"""A Python module with one numpy structured dtype for each container."""

from __future__ import annotations

from collections.abc import Iterator

from hyrise_advisor.catalog import Container, Layout, Schema, Table
from hyrise_advisor.export.fields import Export, representation, unit_of

_FORMATS = {"integer": "<i", "float": "<f", "bytes": "V"}  # numpy's, before the width in bytes


def numpy_module(schema: Schema, layout: Layout) -> Export:
    """The text of a module whose `DTYPES[table]` lists the dtypes of the table's containers."""
    lines = [
        '"""Written by hyrise-advise export: for each table, the dtypes of its containers."""',
        "",
        "import numpy as np",
        "",
        "DTYPES = {",
    ]
    for name, containers in layout.tables.items():
        lines.append(f"    {name!a}: [")
        for container in containers:
            lines += (f"        {line}" for line in _dtype(schema.tables[name], container))
        lines.append("    ],")
    return Export("\n".join([*lines, "}", ""]))


def _dtype(table: Table, container: Container) -> Iterator[str]:
    """The lines of the dtype for one row of the container, as an item of a list."""
    yield "np.dtype({"
    yield f"    'names': {list(container.columns)!a},"
    yield "    'formats': ["
    for name in container.columns:
        column = table.by_name[name]
        comment = f"  # {unit}" if (unit := unit_of(column)) else ""
        yield f"        '{_FORMATS[representation(column)]}{column.width}',{comment}"
    yield "    ],"
    yield f"    'offsets': {list(container.offsets(table).values())},"
    yield f"    'itemsize': {container.stride(table)},"
    yield "}),"
