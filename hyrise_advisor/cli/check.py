"""hyrise-advise check"""

from __future__ import annotations

import shlex
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

from hyrise_advisor.catalog import DEFAULT_OPTIONS, Rules
from hyrise_advisor.catalog.options import Limits
from hyrise_advisor.cli import output, parameters
from hyrise_advisor.cli.exits import Exit
from hyrise_advisor.cli.inputs import Inputs, with_inputs
from hyrise_advisor.cli.parameters import DEFAULT_LAYOUT

if TYPE_CHECKING:
    from hyrise_advisor.results.check import Check

_LIMITS = DEFAULT_OPTIONS.limits


def _limit_option(
    name: str, default: float, explanation: str
) -> Callable[[parameters.Command], parameters.Command]:
    """An option that takes a percentage and passes on a fraction. `default` is a fraction."""
    return click.option(
        name,
        metavar="N%",
        default=f"{default:.0%}",
        show_default=True,
        callback=parameters.read_percentage,
        help=explanation,
    )


@click.command()
@with_inputs
@click.option(
    "--layout",
    "layout_file",
    type=parameters.PATH,
    metavar="FILE",
    default=DEFAULT_LAYOUT,
    show_default=True,
    help="The committed layout, with its baseline and waivers.",
)
@_limit_option(
    "--max-regression", _LIMITS.regression, "How much dearer than its baseline the workload may be."
)
@_limit_option(
    "--max-query-regression", _LIMITS.query_regression, "The same for one run of any query."
)
@_limit_option(
    "--max-regret", _LIMITS.regret, "How much dearer than the best found the layout may be."
)
@click.option(
    "--update-baseline",
    is_flag=True,
    help="First record today's costs as the baseline. The layout stays as it is.",
)
@parameters.format_option("markdown", "github", "junit")
def check(
    inputs: Inputs,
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
    from hyrise_advisor import advice, gate
    from hyrise_advisor.report.render import render_check

    limits = Limits(max_regression, max_query_regression, max_regret)
    schema, workload, options = (
        inputs.schema,
        inputs.workload,
        replace(inputs.options, limits=limits),
    )
    if update_baseline:
        if advice.update_baseline(schema, workload, layout_file, options):
            output.tell(f"Updated the baseline in {layout_file}.")
        else:
            output.tell("The baseline was not updated: a layout that has drifted has no price.")
    result = gate.check(schema, workload, layout_file, options)
    command = _mending_command(result, inputs.arguments)
    output.show(render_check(result, command, output_format, output.report_width()))
    output.warn(result.warnings)
    if not result.passed:
        raise click.exceptions.Exit(int(Exit.FAILED))


def _mending_command(result: Check, arguments: tuple[str, ...]) -> str:
    """The command that clears the findings, ready to paste in the folder where the check ran.

    `arguments` are the words of a command line that name the check's inputs.
    """
    if result.mend == "update-baseline":
        layout = ["--layout", result.layout_file] if result.layout_file != DEFAULT_LAYOUT else []
        return shlex.join(["hyrise-advise", "check", *arguments, *layout, "--update-baseline"])
    options, words = result.options, ["hyrise-advise", "recommend", *arguments]
    if options.objective != DEFAULT_OPTIONS.objective:
        words += ["--objective", options.objective]
    if options.model != DEFAULT_OPTIONS.model:
        words += ["--model", options.model]
    if result.memory_budget:
        words += ["--memory-budget", result.memory_budget]
    return shlex.join([*words, *_rule_options(options.rules), "-o", result.layout_file])


def _rule_options(rules: Rules) -> list[str]:
    """The options of `recommend` that give these rules."""
    words = [] if rules.max_padding is None else ["--max-padding", f"{100 * rules.max_padding:g}%"]
    words += ["--max-containers", str(rules.max_containers)] if rules.max_containers else []
    for option, groups in (("--together", rules.together), ("--apart", rules.apart)):
        words += (word for group in groups for word in (option, ",".join(map(str, group))))
    return words
