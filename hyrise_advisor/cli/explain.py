"""hyrise-advise explain"""

from __future__ import annotations

from pathlib import Path

import click

from hyrise_advisor.cli import output, parameters
from hyrise_advisor.cli.inputs import Inputs, named_layout, with_inputs


@click.command()
@with_inputs
@parameters.layout_option("The layout to explain.  [default: the recommended one]")
@click.option(
    "--query",
    "query_names",
    metavar="NAME",
    multiple=True,
    help="Only this query. May be repeated.",
)
@parameters.objective_option
@parameters.model_option
@parameters.table_option
@parameters.format_option("markdown")
def explain(
    inputs: Inputs,
    layout_name: Path | None,
    query_names: tuple[str, ...],
    output_format: str,
) -> None:
    """Show what each query reads and costs on a layout.

    Prices any layout, so it answers "what if". SCHEMA and WORKLOAD default to schema.yml and
    workload.yml.

    \b
    Example:
      hyrise-advise explain --layout column --query order_details
    """
    from hyrise_advisor import advice
    from hyrise_advisor.advice.focus import focused_explanation
    from hyrise_advisor.report.render import render_explanation

    layout = named_layout(layout_name, inputs.schema, needs_rules=True) if layout_name else None
    explanation = advice.explain(
        inputs.schema, inputs.workload, layout, inputs.options, query_names
    )
    if inputs.tables:
        explanation = focused_explanation(explanation, inputs.tables)
    output.show(render_explanation(explanation, output_format, output.report_width()))
    output.warn(explanation.advice.warnings)
