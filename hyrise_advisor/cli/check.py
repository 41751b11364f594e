"""hyrise-advise check"""

from __future__ import annotations

import shlex
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

import click

from hyrise_advisor.cli import options, output
from hyrise_advisor.cli.exits import Exit

if TYPE_CHECKING:
    from hyrise_advisor.results.check import Check

DEFAULT_LAYOUT = "layout.yml"


def _limit_option(
    name: str, default: str, explanation: str
) -> Callable[[options.Command], options.Command]:
    return click.option(
        name,
        metavar="N%",
        default=default,
        show_default=True,
        callback=options.read_percentage,
        help=explanation,
    )


@click.command()
@options.with_inputs
@click.option(
    "--layout",
    "layout_file",
    type=options.PATH,
    metavar="FILE",
    default=DEFAULT_LAYOUT,
    show_default=True,
    help="The committed layout, with its baseline and waivers.",
)
@_limit_option("--max-regression", "5%", "How much dearer than its baseline the workload may be.")
@_limit_option("--max-query-regression", "25%", "The same for one run of any query.")
@_limit_option("--max-regret", "10%", "How much dearer than the best found the layout may be.")
@click.option(
    "--update-baseline",
    is_flag=True,
    help="First record today's costs as the baseline. The layout stays as it is.",
)
@options.format_option("markdown", "github", "junit")
def check(
    inputs: options.Inputs,
    layout_file: Path,
    max_regression: float,
    max_query_regression: float,
    max_regret: float,
    update_baseline: bool,
    output_format: str,
) -> None:
    """Fail if a committed layout no longer fits.

    Compares modelled costs with the baseline that 'recommend -o' recorded, and with the best
    layout found now. Exits with 1 on a regression, regret, drift, an exceeded budget or an
    unusable baseline. SCHEMA and WORKLOAD default to schema.yml and workload.yml.

    \b
    Example:
      hyrise-advise check --max-regression 10% --format markdown
    """
    from hyrise_advisor import gate

    schema, workload, machine = inputs.schema, inputs.workload, inputs.machine
    if update_baseline:
        if gate.update_baseline(schema, workload, layout_file, machine=machine):
            output.tell(f"Updated the baseline in {layout_file}.")
        else:
            output.tell("The baseline was not updated: a layout that has drifted has no price.")
    result = gate.check(
        schema,
        workload,
        layout_file,
        machine=machine,
        max_regression=max_regression,
        max_query_regression=max_query_regression,
        max_regret=max_regret,
    )
    command = _mending_command(result, inputs.arguments)
    output.show(_render(result, command, output_format))
    output.warn(result.warnings)
    if not result.passed:
        raise click.exceptions.Exit(int(Exit.FAILED))


def _mending_command(result: Check, arguments: tuple[str, ...]) -> str:
    """Complete, so that it works when pasted into the folder where the check ran."""
    from hyrise_advisor.formats.rules import rule_options

    words = ["hyrise-advise", "recommend" if result.mend == "recommend" else "check", *arguments]
    if result.mend == "recommend":
        words += ["--objective", result.objective] if result.objective != "time" else []
        words += ["--model", result.model] if result.model != "exact" else []
        words += ["--memory-budget", result.memory_budget] if result.memory_budget else []
        return shlex.join([*words, *rule_options(result.rules), "-o", result.layout_file])
    words += ["--layout", result.layout_file] if result.layout_file != DEFAULT_LAYOUT else []
    return shlex.join([*words, "--update-baseline"])


def _render(result: Check, command: str, form: str) -> str:
    from hyrise_advisor.report.check_ci import check_github, check_json, check_junit
    from hyrise_advisor.report.check_text import check_markdown, check_text

    if form == "text":
        return check_text(result, command, output.report_width())
    forms = {
        "json": check_json,
        "markdown": check_markdown,
        "github": check_github,
        "junit": check_junit,
    }
    return forms[form](result, command)
