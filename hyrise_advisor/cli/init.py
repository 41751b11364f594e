"""hyrise-advise init"""

from __future__ import annotations

from pathlib import Path

import click

from hyrise_advisor.cli import options
from hyrise_advisor.cli.files import force_option, write_project

EXAMPLES = Path(__file__).parent.parent / "examples"


@click.command()
@click.argument("folder", metavar="[DIR]", type=options.PATH, default=".")
@click.option(
    "--example",
    type=click.Choice(sorted(file.parent.name for file in EXAMPLES.glob("*/schema.yml"))),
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

    names = (options.DEFAULT_SCHEMA, options.DEFAULT_WORKLOAD)
    texts = {name: read_text(EXAMPLES / example / name) for name in names}
    write_project(folder, texts, f"the {example} example", force)
