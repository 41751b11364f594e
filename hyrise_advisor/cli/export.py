"""hyrise-advise export"""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

import click

from hyrise_advisor.catalog.options import Reading
from hyrise_advisor.cli import output, parameters
from hyrise_advisor.cli.inputs import named_layout, table_named
from hyrise_advisor.export import FORMS
from hyrise_advisor.export import export as export_layout


@click.command()
@parameters.schema_argument
@click.argument(  # its metavar closes the bracket that SCHEMA's opens
    "layout_name", metavar="LAYOUT]", type=parameters.PATH, default=parameters.DEFAULT_LAYOUT
)
@click.option(
    "--to",
    "target",
    type=click.Choice(list(FORMS)),
    required=True,
    help="A HYRISE table header, a C header, or a Python module of numpy dtypes.",
)
@click.option(
    "--table",
    "table_names",
    metavar="NAME",
    multiple=True,
    help="Only this table. May be repeated.",
)
@parameters.dialect_option
def export(
    schema_file: Path,
    layout_name: Path,
    target: str,
    dialect: str | None,
    table_names: tuple[str, ...],
) -> None:
    """Write a layout in a form that code can use.

    SCHEMA and LAYOUT default to schema.yml and layout.yml.

    \b
    Example:
      hyrise-advise export schema.yml layout.yml --to c > layout.h
    """
    from hyrise_advisor.sources import load_tables

    schema, _ = load_tables(schema_file, Reading(dialect), needs_rows=False)
    layout = named_layout(layout_name, schema)
    if table_names:
        names = [table_named(name, schema) for name in table_names]
        layout = replace(layout, tables={name: layout.tables[name] for name in names})
    exported = export_layout(schema, layout, target)
    output.show(exported.text)
    output.warn((*schema.warnings, *exported.warnings))
