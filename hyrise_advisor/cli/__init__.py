"""The command line: one thin module for each command. Only this package prints and exits.

A command declares its options, calls one job, and hands the result to `report`. `parameters.py`
has the options that commands share, `inputs.py` loads what they name, and `exits.py` turns errors
into exit codes. Jobs are imported when a command runs, so that --help is quick. Start with
`explain.py`.
"""

import click

from hyrise_advisor.cli.calibrate import calibrate
from hyrise_advisor.cli.check import check
from hyrise_advisor.cli.exits import Program
from hyrise_advisor.cli.explain import explain
from hyrise_advisor.cli.export import export
from hyrise_advisor.cli.import_ import import_
from hyrise_advisor.cli.init import init
from hyrise_advisor.cli.query import query
from hyrise_advisor.cli.recommend import recommend
from hyrise_advisor.cli.validate import validate

__all__ = ["main"]


@click.group(
    cls=Program,
    commands=[calibrate, check, explain, export, import_, init, query, recommend, validate],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(package_name="hyrise-advisor", message="%(package)s %(version)s")
def main() -> None:
    """Find which columns of in-memory tables to store together, and measure the gain.

    \b
    To start:
      hyrise-advise init        # writes an example schema.yml and workload.yml
      hyrise-advise recommend
      hyrise-advise validate
    """
