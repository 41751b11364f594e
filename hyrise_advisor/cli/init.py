"""hyrise-advise init"""

from __future__ import annotations

import shlex
from pathlib import Path

import click

from hyrise_advisor.catalog import InputError, Location
from hyrise_advisor.cli import options, output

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
@click.option("--force", is_flag=True, help="Overwrite files that are already there.")
def init(folder: Path, example: str, force: bool) -> None:
    """Write an example schema.yml and workload.yml.

    DIR defaults to the current folder, and is created if need be.

    \b
    Example:
      hyrise-advise init paper --example erp
    """
    from hyrise_advisor.formats import read_text, write_text

    files = {
        folder / name: read_text(EXAMPLES / example / name)
        for name in (options.DEFAULT_SCHEMA, options.DEFAULT_WORKLOAD)
    }
    try:
        folder.mkdir(parents=True, exist_ok=True)
        taken = [file for file in files if file.exists()]
    except OSError as error:
        cause = f"cannot create the folder: {error.strerror}"
        raise InputError(cause, "Name another folder.", Location(str(folder))) from error
    if taken and not force:
        mend = "Name another folder, or add --force to overwrite it."
        raise InputError("the file is already there", mend, Location(str(taken[0])))
    for file, text in files.items():
        write_text(file, text)
    enter = "" if folder == Path() else f"cd {shlex.quote(str(folder))} && "
    output.show(
        f"Wrote the {example} example to {' and '.join(map(str, files))}.\n"
        f"Next: {enter}hyrise-advise recommend\n"
    )
