"""hyrise-advise validate"""

from __future__ import annotations

import math
from dataclasses import replace
from pathlib import Path
from typing import get_args

import click

from hyrise_advisor.catalog import DEFAULT_OPTIONS, InputError
from hyrise_advisor.catalog.options import Counters, Measuring
from hyrise_advisor.catalog.quantities import parse_share, parse_size
from hyrise_advisor.cli import output, parameters
from hyrise_advisor.cli.exits import Exit
from hyrise_advisor.cli.inputs import Inputs, named_layout, with_inputs


def _parse_scale(text: str) -> float | None:
    """The share of each table's rows to generate, which may exceed 1; None unless it is above 0."""
    scale = parse_share(text)
    return scale if scale is not None and 0 < scale < math.inf else None


def _parse_memory(text: str) -> int | None:
    size = parse_size(text)
    return size if size is not None and size > 0 else None


@click.command()
@with_inputs
@parameters.layout_option("The layout to measure.  [default: recommend one first]")
@parameters.budget_option
@click.option(
    "--scale",
    metavar="F",
    callback=parameters.reader(_parse_scale, "a number above 0. Write it like 0.1 or 10%"),
    help="The share of each table's rows to generate.  [default: what fits --max-memory]",
)
@click.option(
    "--max-memory",
    metavar="SIZE",
    callback=parameters.reader(_parse_memory, "a size. Write it like 512MiB or 2GiB"),
    help="The memory to stay within.  [default: 4GiB, or half of free memory if that is less]",
)
@click.option(
    "--counters",
    type=click.Choice(get_args(Counters)),
    default=DEFAULT_OPTIONS.measuring.counters,
    show_default=True,
    help="Count cache lines with the processor's counters, or with a simulator.",
)
@click.option(
    "--seconds",
    type=click.FloatRange(0, min_open=True),
    default=DEFAULT_OPTIONS.measuring.seconds,
    show_default=True,
    metavar="N",
    help="Repeat the timings for this long at most, unless the speedups are known closely sooner.",
)
@parameters.table_option
@parameters.format_option("markdown", "html")
def validate(
    inputs: Inputs,
    layout_name: Path | None,
    scale: float | None,
    max_memory: int | None,
    counters: Counters,
    seconds: float,
    output_format: str,
) -> None:
    """Measure a layout against rows and columns.

    Generates data, runs the workload on all three layouts, and shows predicted beside measured
    cost. Exits with 1 if the layout is refuted. SCHEMA and WORKLOAD default to schema.yml and
    workload.yml.

    \b
    Example:
      hyrise-advise validate --layout layout.yml --max-memory 2GiB
    """
    from hyrise_advisor.advice import price, recommend
    from hyrise_advisor.advice.focus import focused_workload
    from hyrise_advisor.report.render import render_validation
    from hyrise_advisor.report.wording import unused_input

    if layout_name and inputs.options.memory_budget:
        cause = "--layout leaves nothing to choose for --memory-budget"
        raise InputError(cause, "Give one of them.")
    schema, workload = inputs.schema, inputs.workload
    options = replace(inputs.options, measuring=Measuring(scale, max_memory, counters, seconds))
    if layout_name:
        advice = price(schema, workload, named_layout(layout_name, schema), options)
    else:
        advice = recommend(schema, workload, options)
    if inputs.tables:
        workload = focused_workload(advice, inputs.tables)
        advice = price(schema, workload, advice.layout, options)

    # Imported last, so that bad input is refused without waiting for numba to load.
    from hyrise_advisor.measure import validate as measure

    with output.progress() as progress:
        validation = measure(schema, workload, advice.layout, options, inputs.data, progress)
    output.show(render_validation(validation, advice, output_format, output.report_width()))
    for line in unused_input(workload):
        output.tell(line)
    output.warn((*advice.warnings, *validation.warnings))
    if validation.verdict == "refuted":
        raise click.exceptions.Exit(int(Exit.FAILED))
