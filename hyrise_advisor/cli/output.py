"""Results go to standard output; progress, warnings and errors to standard error."""

from __future__ import annotations

import shutil
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import click

from hyrise_advisor.catalog.progress import Progress
from hyrise_advisor.report.wording import printable

_NARROWEST, _WIDEST = 80, 100  # characters in a line of a report
_LOG_STEP = 0.25  # share of a stage between two lines of progress in a log


def report_width() -> int:
    """The characters that a line of a report may take. Always 80 in a pipe, so reports compare."""
    if not sys.stdout.isatty():
        return _NARROWEST
    return min(max(shutil.get_terminal_size().columns, _NARROWEST), _WIDEST)


def show(result: str) -> None:
    """Write a result to standard output."""
    # A name that the terminal's encoding lacks is escaped instead of ending the program.
    encoding = sys.stdout.encoding or "utf-8"
    click.echo(result.encode(encoding, "backslashreplace").decode(encoding), nl=False)


def tell(message: str) -> None:
    """Write one line to standard error."""
    click.echo(printable(message), err=True)


def warn(warnings: Iterable[str]) -> None:
    """Write each distinct warning once to standard error."""
    for warning in dict.fromkeys(warnings):
        tell(f"warning: {warning}")


@contextmanager
def progress() -> Iterator[Progress]:
    """Yield a `Progress` that draws a bar on a terminal, and writes a few lines anywhere else."""
    if not sys.stderr.isatty():
        yield _progress_log()
        return
    from rich.console import Console
    from rich.progress import BarColumn, TaskProgressColumn, TextColumn
    from rich.progress import Progress as Bar

    columns = (BarColumn(24), TaskProgressColumn(), TextColumn("{task.description}", markup=False))
    # No refresh thread: it would compete with the queries being timed.
    with Bar(*columns, console=Console(stderr=True), auto_refresh=False, transient=True) as bar:
        task = bar.add_task("", total=1)
        yield lambda stage, done: bar.update(
            task, description=printable(stage), completed=done, refresh=True
        )


def _progress_log() -> Progress:
    """Progress as a few lines for each stage."""
    due: dict[str, float] = {}  # for each stage, the share done at which its next line is written

    def log(stage: str, done: float) -> None:
        if done >= due.get(stage, 0.0):
            tell(f"{done:4.0%} {stage}")
            due[stage] = done + _LOG_STEP

    return log
