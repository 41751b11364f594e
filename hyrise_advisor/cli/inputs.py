"""Loads what a command line names, and gathers its options into one `Options`."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hyrise_advisor.catalog import (
    DEFAULT_MACHINE,
    InputError,
    Layout,
    Location,
    Options,
    Schema,
    Workload,
    column_layout,
    did_you_mean,
    row_layout,
)
from hyrise_advisor.catalog.options import Reading
from hyrise_advisor.cli import parameters
from hyrise_advisor.cli.parameters import DEFAULT_SCHEMA, DEFAULT_WORKLOAD

if TYPE_CHECKING:
    from hyrise_advisor.sources.data.table_data import TableData


@dataclass(frozen=True)
class Inputs:
    schema: Schema
    workload: Workload
    data: TableData | None
    options: Options
    tables: tuple[str, ...]  # those of --table, as the schema spells them
    files: tuple[Path, ...]  # that were read, and so must not be overwritten
    arguments: tuple[str, ...]  # the words that give another command the same inputs


def with_inputs(command: Callable[..., None]) -> Callable[..., None]:
    """Decorate a command with SCHEMA, WORKLOAD, `--machine` and the options on reading them.

    The command gets all of these loaded, as an `Inputs` in its first argument. Its `--table`, and
    any option of its own that is named like a field of `Options`, go into that too.
    """

    @parameters.schema_argument
    @parameters.workload_argument
    @parameters.dialect_option
    @parameters.rows_option
    @parameters.data_option
    @parameters.strict_option
    @parameters.machine_option
    @wraps(command)
    def loading(
        schema_file: Path,
        workload_file: Path,
        machine_file: Path | None,
        table_names: tuple[str, ...] = (),
        **given: Any,
    ) -> None:
        from hyrise_advisor.formats import load_machine
        from hyrise_advisor.sources import load

        _refuse_missing(schema_file, DEFAULT_SCHEMA)
        _refuse_missing(workload_file, DEFAULT_WORKLOAD)
        reading = Reading(**_take_fields(given, Reading))
        sources = load(schema_file, workload_file, reading)
        machine = load_machine(machine_file) if machine_file else DEFAULT_MACHINE
        files = schema_file, workload_file, machine_file, reading.rows
        inputs = Inputs(
            sources.schema,
            sources.workload,
            sources.data,
            Options(machine=machine, **_take_fields(given, Options)),
            tuple(table_named(name, sources.schema) for name in table_names),
            tuple(Path(file) for file in files if file),
            tuple(_arguments(schema_file, workload_file, machine_file, reading)),
        )
        command(inputs, **given)

    return loading


def named_layout(name: Path, schema: Schema, *, needs_rules: bool = False) -> Layout:
    """The layout that `--layout` names: `row`, `column` or a file.

    A command that searches within the file's saved rules, such as its pins, sets `needs_rules`.
    A mistake in them is then an error. Otherwise it leaves the layout without any rules.
    """
    from hyrise_advisor.formats.layout import load_layout

    plain = {"row": row_layout, "column": column_layout}.get(str(name))
    return plain(schema) if plain else load_layout(name, schema, needs_rules=needs_rules)


def table_named(name: str, schema: Schema) -> str:
    """The table that `--table` names, as the schema spells it."""
    from hyrise_advisor.formats.names import find_name

    if (found := find_name(name, schema.tables)) is None:
        cause = f"--table: the schema has no table '{name}'"
        raise InputError(cause, did_you_mean(name, schema.tables))
    return found


def _refuse_missing(file: Path, default: str) -> None:
    """Raise an error if `file` is the `default` name and does not exist.

    That case gets a message of its own, since the user may never have typed the name.
    """
    if file == Path(default) and not file.exists():
        raise InputError(
            "there is no such file in this folder",
            "Name a schema and a workload, or run 'hyrise-advise init' for an example.",
            Location(default),
        )


def _take_fields(given: dict[str, Any], kind: type[Options | Reading]) -> dict[str, Any]:
    """Remove from `given`, and return, the options named like a field of the dataclass `kind`."""
    return {each.name: given.pop(each.name) for each in fields(kind) if each.name in given}


def _arguments(
    schema: Path, workload: Path, machine: Path | None, reading: Reading
) -> Iterator[str]:
    """The words of a command line that name these inputs. Defaults and `--strict` are left out."""
    if (str(schema), str(workload)) != (DEFAULT_SCHEMA, DEFAULT_WORKLOAD):
        yield from (str(schema), str(workload))
    named = {"dialect": reading.dialect, "rows": reading.rows, "data": reading.data}
    for name, value in {**named, "machine": machine}.items():
        if value:
            yield from (f"--{name}", str(value))
