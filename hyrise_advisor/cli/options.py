"""The arguments and options that several commands share, and the reading of what they name."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from hyrise_advisor.catalog import (
    DEFAULT_MACHINE,
    Budget,
    InputError,
    Layout,
    Location,
    Machine,
    Schema,
    Workload,
    column_layout,
    did_you_mean,
    row_layout,
)

if TYPE_CHECKING:
    from hyrise_advisor.sources.table_data import TableData

Command = TypeVar("Command", bound=Callable[..., Any])

# Unchecked by click, so that every problem with a file is told in the same form.
PATH = click.Path(readable=False, path_type=Path)

DEFAULT_SCHEMA, DEFAULT_WORKLOAD = "schema.yml", "workload.yml"

schema_argument = click.argument(
    "schema_file", metavar="[SCHEMA", type=PATH, default=DEFAULT_SCHEMA
)
workload_argument = click.argument(
    "workload_file", metavar="WORKLOAD]", type=PATH, default=DEFAULT_WORKLOAD
)
objective_option = click.option(
    "--objective",
    type=click.Choice(["time", "lines"]),
    default="time",
    show_default=True,
    help="Minimize modelled time, or cache lines touched.",
)
model_option = click.option(
    "--model",
    type=click.Choice(["exact", "paper"]),
    default="exact",
    show_default=True,
    help="Count lines exactly, or by the equations of the HYRISE paper.",
)
machine_option = click.option(
    "--machine",
    "machine_file",
    type=PATH,
    metavar="FILE",
    help="A profile from calibrate, or apple-m1, epyc-zen5-vm or xeon-e5450.",
)
dialect_option = click.option(
    "--dialect",
    metavar="NAME",
    help="postgres, mysql, sqlite, tsql, duckdb or ansi.  [default: detected]",
)
rows_option = click.option(
    "--rows", type=PATH, metavar="FILE.csv", help="Row counts, in the columns table,rows."
)
data_option = click.option(
    "--data", type=PATH, metavar="DIR", help="One TABLE.csv, .tsv, .tbl or .parquet file a table."
)
strict_option = click.option(
    "--strict", is_flag=True, help="Stop at a query that cannot be used, instead of skipping it."
)
table_option = click.option(
    "--table",
    "table_names",
    metavar="NAME",
    multiple=True,
    help="Only this table and the queries that touch it. May be repeated.",
)


def read_percentage(
    context: click.Context, option: click.Parameter, text: str | None
) -> float | None:
    from hyrise_advisor.catalog.quantities import parse_limit

    if text is None:
        return None
    if (limit := parse_limit(text)) is None:
        raise click.BadParameter(f"{text!r} is not a percentage of 0 or more. Write it like 5%.")
    return limit


def _read_budget(
    context: click.Context, option: click.Parameter, text: str | None
) -> Budget | None:
    from hyrise_advisor.catalog.quantities import as_budget

    try:
        return None if text is None else as_budget(text)
    except InputError as error:
        raise click.BadParameter(str(error)) from None


budget_option = click.option(
    "--memory-budget",
    metavar="SIZE|N%",
    callback=_read_budget,
    help="Also choose encodings, indexes, filters and tiers, to fit this much memory.",
)


def refuse_both(layout: Path | None, budget: Budget | None) -> None:
    if layout and budget:
        raise InputError(
            "--layout leaves nothing to choose for --memory-budget", "Give one of them."
        )


def format_option(*others: str) -> Callable[[Command], Command]:
    return click.option(
        "--format",
        "output_format",
        type=click.Choice(["text", "json", *others]),
        default="text",
        show_default=True,
        help="The form of the result.",
    )


def layout_option(explanation: str) -> Callable[[Command], Command]:
    return click.option(
        "--layout", "layout_name", type=PATH, metavar="FILE|row|column", help=explanation
    )


def named_layout(name: Path, schema: Schema) -> Layout:
    from hyrise_advisor.formats import load_layout

    plain = {"row": row_layout, "column": column_layout}.get(str(name))
    return plain(schema) if plain else load_layout(name, schema)


@dataclass(frozen=True)
class Inputs:
    schema: Schema
    workload: Workload
    data: TableData | None
    machine: Machine
    tables: tuple[str, ...]  # those of --table, as the schema spells them
    files: tuple[Path, ...]
    arguments: tuple[str, ...]  # that give another command the same inputs


def with_inputs(command: Callable[..., None]) -> Callable[..., None]:
    """Gives a command SCHEMA, WORKLOAD and the options on reading them, loaded as `inputs`."""

    @schema_argument
    @workload_argument
    @dialect_option
    @rows_option
    @data_option
    @strict_option
    @machine_option
    @wraps(command)
    def loading(
        schema_file: Path,
        workload_file: Path,
        machine_file: Path | None,
        table_names: tuple[str, ...] = (),
        **others: Any,
    ) -> None:
        from hyrise_advisor.formats import load_machine
        from hyrise_advisor.sources import load

        for file, default in ((schema_file, DEFAULT_SCHEMA), (workload_file, DEFAULT_WORKLOAD)):
            if file == Path(default) and not file.exists():
                raise InputError(
                    "there is no such file in this folder",
                    "Name a schema and a workload, or run 'hyrise-advise init' for an example.",
                    Location(default),
                )
        reading = {name: others.pop(name) for name in ("dialect", "rows", "data", "strict")}
        sources = load(schema_file, workload_file, **reading)
        files = [str(schema_file), str(workload_file)]
        arguments = [] if files == [DEFAULT_SCHEMA, DEFAULT_WORKLOAD] else files
        for name, value in {**reading, "machine": machine_file}.items():
            arguments += [f"--{name}", str(value)] if value and name != "strict" else []
        inputs = Inputs(
            sources.schema,
            sources.workload,
            sources.data,
            load_machine(machine_file) if machine_file else DEFAULT_MACHINE,
            tuple(table_named(name, sources.schema) for name in table_names),
            tuple(
                file for file in (schema_file, workload_file, machine_file, reading["rows"]) if file
            ),
            tuple(arguments),
        )
        command(inputs, **others)

    return loading


def table_named(name: str, schema: Schema) -> str:
    from hyrise_advisor.formats.names import find_name

    if (found := find_name(name, schema.tables)) is None:
        cause = f"--table: the schema has no table '{name}'"
        raise InputError(cause, did_you_mean(name, schema.tables))
    return found
