"""hyrise-advise recommend"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

import click

from hyrise_advisor.catalog import (
    DEFAULT_OPTIONS,
    NO_RULES,
    ColumnName,
    InputError,
    Location,
    Rules,
    Schema,
)
from hyrise_advisor.cli import output, parameters
from hyrise_advisor.cli.inputs import Inputs, with_inputs
from hyrise_advisor.search.layout.layouters import ALGORITHMS


@click.command()
@with_inputs
@click.option(
    "-o",
    "--output",
    "layout_file",
    type=parameters.PATH,
    metavar="FILE",
    help="Also write the layout of all tables to this file, with a baseline for check.",
)
@parameters.budget_option
@parameters.objective_option
@parameters.model_option
@click.option(
    "--algorithm",
    type=click.Choice(ALGORITHMS),
    default=DEFAULT_OPTIONS.algorithm,
    show_default=True,
    help="How to search; auto chooses for each table.",
)
@click.option(
    "--from",
    "start_file",
    type=parameters.PATH,
    metavar="LAYOUT",
    help="Change this layout only where that pays, and say what the move costs.",
)
@click.option(
    "--effort",
    type=click.FloatRange(0, 1000),
    default=DEFAULT_OPTIONS.effort,
    show_default=True,
    metavar="N",
    help="Multiplies the steps of the search.",
)
@click.option(
    "--max-padding",
    metavar="N%",
    callback=parameters.read_percentage,
    help="Of each container's data; 0 turns padding off.",
)
@click.option("--max-containers", type=click.IntRange(1), metavar="N", help="For each table.")
@click.option(
    "--together", metavar="T.A,B", multiple=True, help="Keep these columns in one container."
)
@click.option("--apart", metavar="T.A,B", multiple=True, help="Keep these in different containers.")
@parameters.table_option
@parameters.format_option("markdown", "html")
def recommend(
    inputs: Inputs,
    layout_file: Path | None,
    start_file: Path | None,
    max_padding: float | None,
    max_containers: int | None,
    together: tuple[str, ...],
    apart: tuple[str, ...],
    output_format: str,
) -> None:
    """Advise which columns to store together.

    Shows what the layout is predicted to gain over a row store and a column store. SCHEMA and
    WORKLOAD default to schema.yml and workload.yml.

    \b
    Example:
      hyrise-advise recommend schema.yml workload.yml -o layout.yml
    """
    if layout_file:
        _refuse_overwriting(layout_file, inputs.files)

    from hyrise_advisor.advice import load_start, save_layout
    from hyrise_advisor.advice import recommend as advise
    from hyrise_advisor.advice.focus import focused_advice
    from hyrise_advisor.report.render import render_advice

    schema, workload, start = inputs.schema, inputs.workload, None
    pins = tuple(_pins(together, "--together", schema)), tuple(_pins(apart, "--apart", schema))
    options = replace(inputs.options, rules=Rules(max_padding, max_containers, *pins))
    if start_file:
        start = load_start(start_file, schema, workload, options)
        saved = options.constrained_like(start.layout)  # these hold unless others are given
        options = replace(
            options,
            rules=saved.rules if options.rules == NO_RULES else options.rules,
            memory_budget=options.memory_budget or saved.memory_budget,
        )
    advice = advise(schema, workload, options, start)
    shown = focused_advice(advice, inputs.tables) if inputs.tables else advice
    if layout_file:
        save_layout(layout_file, advice)
    output.show(render_advice(shown, output_format, output.report_width()))
    output.warn(shown.warnings)
    if layout_file:
        output.tell(f"Wrote {layout_file}.")


def _pins(texts: Iterable[str], option: str, schema: Schema) -> Iterator[tuple[ColumnName, ...]]:
    """The pin that each text names, as `table.a,b` or `table.a,table.b`.

    `option` is the name of the option that gave the texts, for errors.
    """
    from hyrise_advisor.formats.layout.rules import parse_pin

    for text in texts:
        first, *others = (name.strip() for name in text.split(","))
        table = first.rpartition(".")[0]
        names = [first, *(name if "." in name else f"{table}.{name}" for name in others)]
        try:
            yield parse_pin(names, schema)
        except InputError as error:
            raise InputError(f"{option}: {error.cause}", error.mend) from None


def _refuse_overwriting(target: Path, sources: tuple[Path, ...]) -> None:
    """Raise an error if the file to write, `target`, is one of the input files `sources`."""
    if target.exists() and any(target.samefile(source) for source in sources):
        mend = "Choose another file, such as layout.yml."
        raise InputError("-o would overwrite an input", mend, Location(str(target)))
