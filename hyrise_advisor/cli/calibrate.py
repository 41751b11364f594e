"""hyrise-advise calibrate"""

from __future__ import annotations

from pathlib import Path

import click

from hyrise_advisor.cli import output, parameters


@click.command()
@click.option(
    "-o",
    "--output",
    "file",
    type=parameters.PATH,
    metavar="FILE",
    default="machine.yml",
    show_default=True,
    help="Where to write the profile.",
)
@click.option(
    "--seconds",
    type=click.FloatRange(1),
    default=40,
    show_default=True,
    metavar="N",
    help="How long to measure; longer averages more noise out.",
)
def calibrate(file: Path, seconds: float) -> None:
    """Measure this machine, and write its profile.

    Takes under a minute and 2.5 GiB. Run nothing else meanwhile.

    \b
    Example:
      hyrise-advise calibrate -o machine.yml && hyrise-advise recommend --machine machine.yml
    """
    from hyrise_advisor.formats.machine_file import dump_machine
    from hyrise_advisor.formats.text import check_writable, write_text
    from hyrise_advisor.measure.calibration import calibrate as measure
    from hyrise_advisor.report.machine_text import machine_text

    check_writable(file)
    with output.progress() as progress:
        result = measure(seconds, progress)
    write_text(file, dump_machine(result.machine))
    output.show(machine_text(result.machine, result.median_error, result.noise))
    output.tell(f"Wrote {file}. Use it with --machine {file}.")
