"""hyrise-advise query"""

from __future__ import annotations

from pathlib import Path

import click

from hyrise_advisor.catalog import InputError, Location, Query
from hyrise_advisor.catalog.options import Reading
from hyrise_advisor.cli import output, parameters
from hyrise_advisor.cli.inputs import named_layout


@click.command()
@click.argument("schema_file", metavar="SCHEMA", type=parameters.PATH)
@click.argument("sql")
@parameters.layout_option("How to store the tables.  [default: column]")
@parameters.data_option
@parameters.dialect_option
@click.option("--threads", type=click.IntRange(1, 256), default=1, show_default=True, metavar="N")
@click.option(
    "--materialize",
    type=click.Choice(["late", "early"]),
    default="late",
    show_default=True,
    help="Read each column when it is needed, or all of a table's at once.",
)
@click.option(
    "--as-of",
    type=click.IntRange(0),
    metavar="N",
    help="Let the last statement see only the first N writes.",
)
@click.option("--write-plan", type=parameters.PATH, metavar="FILE.json", help="Also save the plan.")
@parameters.format_option("csv")
def query(
    schema_file: Path,
    sql: str,
    layout_name: Path | None,
    data: Path | None,
    dialect: str | None,
    threads: int,
    materialize: str,
    as_of: int | None,
    write_plan: Path | None,
    output_format: str,
) -> None:
    """Run SQL on the engine, over data files.

    SQL is the text itself, a .sql file, or a saved .json plan. Of several statements, the last
    one's rows are shown. Writes change the tables in memory, never the files.

    \b
    Example:
      hyrise-advise query schema.yml "select count(*) from orders" --data data --format csv
    """
    if data is None:
        raise InputError("query needs data to run on", "Add --data DIR, with one file a table.")

    from hyrise_advisor.catalog.dialects import dialect_named
    from hyrise_advisor.engine.querying import prepare_saved, prepare_sql
    from hyrise_advisor.formats import read_text, write_text
    from hyrise_advisor.planner.plan_json import dump_plans
    from hyrise_advisor.report.render import render_answer
    from hyrise_advisor.sources import load_tables

    schema, stored = load_tables(
        schema_file, Reading(dialect, data=data), exact=False, needs_rows=False
    )
    assert stored is not None
    layout = named_layout(layout_name or Path("column"), schema)
    is_file = sql.lower().endswith((".sql", ".json")) and not sql.lower().startswith("select ")
    text = read_text(sql) if is_file else sql
    if is_file and sql.lower().endswith(".json"):
        prepared = prepare_saved(text, sql, schema, layout, stored)
    else:
        where = Location(sql if is_file else "SQL", 1)
        asked = Query("", sql=text, dialect=dialect and dialect_named(dialect), location=where)
        prepared = prepare_sql(asked, schema, layout, stored)
    if materialize == "early":
        prepared = prepared.materialized_early()
    if write_plan:
        write_text(write_plan, dump_plans(prepared.plans))
    output.show(render_answer(prepared.answer(threads, as_of), output_format))
    output.warn(schema.warnings)
