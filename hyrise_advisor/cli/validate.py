"""hyrise-advise validate"""

from __future__ import annotations

import math
from pathlib import Path
from typing import Literal

import click

from hyrise_advisor.catalog import Budget
from hyrise_advisor.cli import options, output
from hyrise_advisor.cli.exits import Exit


def _read_scale(context: click.Context, option: click.Parameter, text: str | None) -> float | None:
    from hyrise_advisor.catalog.quantities import parse_share

    if text is None:
        return None
    if (scale := parse_share(text)) is None or not 0 < scale < math.inf:
        raise click.BadParameter(f"{text!r} is not a number above 0. Write it like 0.1 or 10%.")
    return scale


def _read_size(context: click.Context, option: click.Parameter, text: str | None) -> int | None:
    from hyrise_advisor.catalog.quantities import parse_size

    if text is None:
        return None
    if (size := parse_size(text)) is None or size <= 0:
        raise click.BadParameter(f"{text!r} is not a size. Write it like 512MiB or 2GiB.")
    return size


@click.command()
@options.with_inputs
@options.layout_option("The layout to measure.  [default: recommend one first]")
@options.budget_option
@click.option(
    "--scale",
    metavar="F",
    callback=_read_scale,
    help="The share of each table's rows to generate.  [default: what fits --max-memory]",
)
@click.option(
    "--max-memory",
    metavar="SIZE",
    callback=_read_size,
    help="The memory to stay within.  [default: 4GiB, or half of free memory if that is less]",
)
@click.option(
    "--counters",
    type=click.Choice(["auto", "hardware", "simulated"]),
    default="auto",
    show_default=True,
    help="Count cache lines with the processor's counters, or with a simulator.",
)
@click.option(
    "--seconds",
    type=click.FloatRange(0, min_open=True),
    default=15,
    show_default=True,
    metavar="N",
    help="Repeat the timings for this long at most, unless the speedups are known closely sooner.",
)
@options.table_option
@options.format_option("markdown", "html")
def validate(
    inputs: options.Inputs,
    layout_name: Path | None,
    memory_budget: Budget | None,
    scale: float | None,
    max_memory: int | None,
    counters: Literal["auto", "hardware", "simulated"],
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
    from hyrise_advisor.cli.focus import focused_workload
    from hyrise_advisor.report.render import render_validation
    from hyrise_advisor.report.wording import unused_input

    options.refuse_both(layout_name, memory_budget)
    schema, workload, machine = inputs.schema, inputs.workload, inputs.machine
    if layout_name:
        advice = price(schema, workload, options.named_layout(layout_name, schema), machine=machine)
    else:
        advice = recommend(schema, workload, machine=machine, memory_budget=memory_budget)
    if inputs.tables:
        workload = focused_workload(advice, workload, inputs.tables)
        advice = price(schema, workload, advice.layout, machine=machine)

    # Last, so that bad input does not wait for numba.
    from hyrise_advisor.measure import validate as measure

    with output.progress() as progress:
        validation = measure(
            schema,
            workload,
            advice.layout,
            machine=machine,
            data=inputs.data,
            scale=scale,
            max_memory=max_memory,
            counters=counters,
            seconds=seconds,
            progress=progress,
        )
    output.show(render_validation(validation, advice, output_format, output.report_width()))
    for line in unused_input(workload):
        output.tell(line)
    output.warn((*advice.warnings, *validation.warnings))
    if validation.verdict == "refuted":
        raise click.exceptions.Exit(int(Exit.FAILED))
