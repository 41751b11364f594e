"""The arguments and options that several commands share. Defaults come from `Options`."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, get_args

import click

from hyrise_advisor.catalog import DEFAULT_OPTIONS, Budget, InputError, Objective
from hyrise_advisor.catalog.quantities import as_budget, parse_limit

Value = TypeVar("Value")
Command = TypeVar("Command", bound=Callable[..., Any])

# Unchecked by click, so that every problem with a file is told in the same form.
PATH = click.Path(readable=False, path_type=Path)

DEFAULT_SCHEMA, DEFAULT_WORKLOAD, DEFAULT_LAYOUT = "schema.yml", "workload.yml", "layout.yml"

# The usage line shows "[SCHEMA WORKLOAD]", so each metavar has one of the brackets.
schema_argument = click.argument(
    "schema_file", metavar="[SCHEMA", type=PATH, default=DEFAULT_SCHEMA
)
workload_argument = click.argument(
    "workload_file", metavar="WORKLOAD]", type=PATH, default=DEFAULT_WORKLOAD
)
objective_option = click.option(
    "--objective",
    type=click.Choice(get_args(Objective)),
    default=DEFAULT_OPTIONS.objective,
    show_default=True,
    help="Minimize modelled time, or cache lines touched.",
)
model_option = click.option(
    "--model",
    type=click.Choice(["exact", "paper"]),
    default=DEFAULT_OPTIONS.model,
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


def reader(
    parse: Callable[[str], Value | None], expected: str
) -> Callable[[click.Context, click.Parameter, str | None], Value | None]:
    """A click callback that parses an option's text, and refuses it if `parse` gives None.

    The refusal says that the text is not `expected`. An option that was not given stays None.
    """

    def read(context: click.Context, option: click.Parameter, text: str | None) -> Value | None:
        if text is None:
            return None
        if (value := parse(text)) is None:
            raise click.BadParameter(f"{text!r} is not {expected}.")
        return value

    return read


read_percentage = reader(parse_limit, "a percentage of 0 or more. Write it like 5%")


def _read_budget(
    context: click.Context, option: click.Parameter, text: str | None
) -> Budget | None:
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


def format_option(*others: str) -> Callable[[Command], Command]:
    """`--format`, with text, JSON and the `others` as its choices."""
    return click.option(
        "--format",
        "output_format",
        type=click.Choice(["text", "json", *others]),
        default="text",
        show_default=True,
        help="The form of the result.",
    )


def layout_option(explanation: str) -> Callable[[Command], Command]:
    """`--layout`, with `explanation` as its help."""
    return click.option(
        "--layout", "layout_name", type=PATH, metavar="FILE|row|column", help=explanation
    )
