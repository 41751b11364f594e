"""hyrise-advise explain"""

from __future__ import annotations

from pathlib import Path

import click

from hyrise_advisor.catalog import Objective
from hyrise_advisor.cli import options, output


@click.command()
@options.with_inputs
@options.layout_option("The layout to explain.  [default: the recommended one]")
@click.option(
    "--query",
    "query_names",
    metavar="NAME",
    multiple=True,
    help="Only this query. May be repeated.",
)
@options.objective_option
@options.model_option
@options.table_option
@options.format_option("markdown")
def explain(
    inputs: options.Inputs,
    layout_name: Path | None,
    query_names: tuple[str, ...],
    objective: Objective,
    model: str,
    output_format: str,
) -> None:
    """Show what each query reads and costs on a layout.

    Prices any layout, so it answers "what if". SCHEMA and WORKLOAD default to schema.yml and
    workload.yml.

    \b
    Example:
      hyrise-advise explain --layout column --query order_details
    """
    from hyrise_advisor.advice.explain import explain as explain_layout
    from hyrise_advisor.cli.focus import focused_explanation
    from hyrise_advisor.report.render import render_explanation

    explanation = explain_layout(
        inputs.schema,
        inputs.workload,
        options.named_layout(layout_name, inputs.schema) if layout_name else None,
        queries=query_names,
        machine=inputs.machine,
        objective=objective,
        model=model,
    )
    if inputs.tables:
        explanation = focused_explanation(explanation, inputs.workload, inputs.tables)
    output.show(render_explanation(explanation, output_format, output.report_width()))
    output.warn(explanation.advice.warnings)
