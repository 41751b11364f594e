"""hyrise-advise recommend"""

from __future__ import annotations

from pathlib import Path

import click

from hyrise_advisor.catalog import NO_RULES, Budget, InputError, Location, Objective, Rules
from hyrise_advisor.cli import options, output


@click.command()
@options.with_inputs
@click.option(
    "-o",
    "--output",
    "layout_file",
    type=options.PATH,
    metavar="FILE",
    help="Also write the layout of all tables to this file, with a baseline for check.",
)
@options.budget_option
@options.objective_option
@options.model_option
@click.option(
    "--algorithm",
    type=click.Choice(["auto", "candidate", "divide", "incremental", "hillclimb"]),
    default="auto",
    show_default=True,
    help="How to search; auto chooses for each table.",
)
@click.option(
    "--from",
    "start_file",
    type=options.PATH,
    metavar="LAYOUT",
    help="Change this layout only where that pays, and say what the move costs.",
)
@click.option(
    "--effort",
    type=click.FloatRange(0, 1000),
    default=1.0,
    show_default=True,
    metavar="N",
    help="Multiplies the steps of the search.",
)
@click.option(
    "--max-padding",
    metavar="N%",
    callback=options.read_percentage,
    help="Of each container's data; 0 turns padding off.",
)
@click.option("--max-containers", type=click.IntRange(1), metavar="N", help="For each table.")
@click.option(
    "--together", metavar="T.A,B", multiple=True, help="Keep these columns in one container."
)
@click.option("--apart", metavar="T.A,B", multiple=True, help="Keep these in different containers.")
@options.table_option
@options.format_option("markdown", "html")
def recommend(
    inputs: options.Inputs,
    layout_file: Path | None,
    memory_budget: Budget | None,
    objective: Objective,
    model: str,
    algorithm: str,
    start_file: Path | None,
    effort: float,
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

    from hyrise_advisor.advice import recommend as advise
    from hyrise_advisor.cli.focus import focused_advice
    from hyrise_advisor.formats.rules import parse_pins
    from hyrise_advisor.gate import load_start, save_layout
    from hyrise_advisor.report.render import render_advice

    schema, start = inputs.schema, None
    pins = parse_pins(together, "--together", schema), parse_pins(apart, "--apart", schema)
    rules = Rules(max_padding, max_containers, *pins)
    if start_file:
        start = load_start(
            start_file,
            schema,
            inputs.workload,
            machine=inputs.machine,
            objective=objective,
            model=model,
        )
    advice = advise(
        inputs.schema,
        inputs.workload,
        machine=inputs.machine,
        objective=objective,
        model=model,
        algorithm=algorithm,
        rules=start.rules if start and rules == NO_RULES else rules,
        effort=effort,
        start=start,
        memory_budget=memory_budget or (start.layout.budget if start else None),
    )
    shown = focused_advice(advice, inputs.workload, inputs.tables) if inputs.tables else advice
    if layout_file:
        save_layout(layout_file, advice)
    output.show(render_advice(shown, output_format, output.report_width()))
    output.warn(shown.warnings)
    if layout_file:
        output.tell(f"Wrote {layout_file}.")


def _refuse_overwriting(target: Path, sources: tuple[Path, ...]) -> None:
    if target.exists() and any(target.samefile(source) for source in sources):
        mend = "Choose another file, such as layout.yml."
        raise InputError("-o would overwrite an input", mend, Location(str(target)))
