"""Writes the schema.yml and workload.yml that a project starts from."""

from __future__ import annotations

import shlex
from collections.abc import Mapping
from pathlib import Path

import click

from hyrise_advisor.catalog import InputError, Location
from hyrise_advisor.cli import output, parameters

force_option = click.option("--force", is_flag=True, help="Overwrite files that are already there.")


def write_project(folder: Path, texts: Mapping[str, str], what: str, force: bool) -> None:
    """Write files into `folder`, which is made if need be, and show the user the next step.

    `texts` maps file names to contents, and `what` describes them in the message. If a file is
    there with other contents, nothing is written and that is an error, unless `force` is set.
    """
    from hyrise_advisor.formats import write_text

    files = {folder / name: text for name, text in texts.items()}
    try:
        folder.mkdir(parents=True, exist_ok=True)
        taken = [f for f, text in files.items() if f.exists() and f.read_bytes() != text.encode()]
    except OSError as error:
        cause = f"cannot use the folder: {error.strerror}"
        raise InputError(cause, "Name another folder.", Location(str(folder))) from error
    if taken and not force:
        mend = "Name another folder, or add --force to overwrite it."
        raise InputError("the file is already there", mend, Location(str(taken[0])))
    for file, text in files.items():
        write_text(file, text)
    enter = "" if folder == Path() else f"cd {shlex.quote(str(folder))} && "
    add = (
        ""
        if (folder / parameters.DEFAULT_WORKLOAD).exists()
        else "write a workload.yml there, then "
    )
    output.show(
        f"Wrote {what} to {' and '.join(map(str, files))}.\n"
        f"Next: {add}{enter}hyrise-advise recommend\n"
    )
