"""hyrise-advise init"""

from __future__ import annotations

from pathlib import Path

import click

from hyrise_advisor.cli import parameters
from hyrise_advisor.cli.files import force_option, write_project
from hyrise_advisor.examples import EXAMPLES, example_files


@click.command()
@click.argument("folder", metavar="[DIR]", type=parameters.PATH, default=".")
@click.option(
    "--example",
    type=click.Choice(EXAMPLES),
    default="shop",
    show_default=True,
    help="shop is an indexed order system; erp is the benchmark of the HYRISE paper.",
)
@force_option
def init(folder: Path, example: str, force: bool) -> None:
    """Write an example schema.yml and workload.yml.

    DIR defaults to the current folder, and is created if need be.

    \b
    Example:
      hyrise-advise init paper --example erp
    """
    from hyrise_advisor.formats import read_text

    names = (parameters.DEFAULT_SCHEMA, parameters.DEFAULT_WORKLOAD)
    texts = dict(zip(names, map(read_text, example_files(example)), strict=True))
    write_project(folder, texts, f"the {example} example", force)
