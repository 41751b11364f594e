"""hyrise-advise recommend"""

from __future__ import annotations

from pathlib import Path

import click

from hyrise_advisor.catalog import InputError, Location, Objective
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
@options.objective_option
@options.model_option
@click.option(
    "--algorithm",
    type=click.Choice(["auto", "candidate", "divide"]),
    default="auto",
    show_default=True,
    help="How to search; auto chooses for each table.",
)
@options.table_option
@options.format_option("markdown", "html")
def recommend(
    inputs: options.Inputs,
    layout_file: Path | None,
    objective: Objective,
    model: str,
    algorithm: str,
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
    from hyrise_advisor.gate import save_layout
    from hyrise_advisor.report.render import render_advice

    advice = advise(
        inputs.schema,
        inputs.workload,
        machine=inputs.machine,
        objective=objective,
        model=model,
        algorithm=algorithm,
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
