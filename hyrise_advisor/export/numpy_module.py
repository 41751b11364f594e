"""A Python module with one numpy structured dtype a container."""

from __future__ import annotations

from hyrise_advisor.catalog import Layout, Schema
from hyrise_advisor.export.fields import Export, meaning, representation

_CODES = {"integer": "<i", "float": "<f", "bytes": "V"}


def numpy_module(schema: Schema, layout: Layout) -> Export:
    lines = [
        '"""Written by hyrise-advise export: for each table, the dtypes of its containers."""',
        "",
        "import numpy as np",
        "",
        "DTYPES = {",
    ]
    for name, containers in layout.tables.items():
        table = schema.tables[name]
        lines.append(f"    {name!a}: [")
        for container in containers:
            lines += ["        np.dtype({", f"            'names': {list(container.columns)!a},"]
            lines.append("            'formats': [")
            for column in (table.by_name[column] for column in container.columns):
                note = f"  # {meaning(column)}" if meaning(column) else ""
                lines.append(
                    f"                '{_CODES[representation(column)]}{column.width}',{note}"
                )
            lines += [
                "            ],",
                f"            'offsets': {list(container.offsets(table).values())},",
                f"            'itemsize': {container.stride(table)},",
                "        }),",
            ]
        lines.append("    ],")
    return Export("\n".join([*lines, "}", ""]))
