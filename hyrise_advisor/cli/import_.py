"""hyrise-advise import"""

from __future__ import annotations

from pathlib import Path

import click

from hyrise_advisor.catalog import InputError
from hyrise_advisor.catalog.options import Reading
from hyrise_advisor.cli import output, parameters
from hyrise_advisor.cli.files import force_option, write_project


@click.command("import")
@click.argument("sources", metavar="SOURCE...", nargs=-1)
@click.option(
    "-o",
    "--output",
    "folder",
    type=parameters.PATH,
    metavar="DIR",
    default=".",
    help="Where to write.  [default: the current folder]",
)
@parameters.dialect_option
@parameters.rows_option
@parameters.data_option
@parameters.strict_option
@force_option
def import_(
    sources: tuple[str, ...],
    folder: Path,
    dialect: str | None,
    rows: Path | None,
    data: Path | None,
    strict: bool,
    force: bool,
) -> None:
    """Write schema.yml and workload.yml from SQL, statistics, data or a server.

    A SOURCE is a dump, a SQL file or folder, a pg_stat_statements export, a data file or folder,
    or a postgresql:// URL. Each is taken for what it holds.

    \b
    Examples:
      hyrise-advise import dump.sql queries.sql --rows rows.csv -o design
      hyrise-advise import postgresql://reader@localhost/shop
    """
    if not sources and not data:
        raise InputError("there is nothing to import", "Name a SOURCE; --help lists the kinds.")

    from hyrise_advisor.formats.schema_file import dump_schema
    from hyrise_advisor.formats.workload_file import dump_workload
    from hyrise_advisor.report.wording import plural, unused_input
    from hyrise_advisor.sources.importing import import_sources

    schema, workload = import_sources(sources, Reading(dialect, rows, data, strict))
    files = {parameters.DEFAULT_SCHEMA: dump_schema(schema)}
    found = plural(len(schema.tables), "table")
    if workload:
        files[parameters.DEFAULT_WORKLOAD] = dump_workload(workload)
        queries = len(workload.queries)
        found += f" and {queries:,} {'query' if queries == 1 else 'queries'}"
    write_project(folder, files, found, force)
    output.warn(schema.warnings)
    if workload:
        output.warn(workload.warnings)
        for line in unused_input(workload):
            output.tell(line)
