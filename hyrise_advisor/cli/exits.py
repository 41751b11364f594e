"""How the program ends: every failure becomes one message and an exit code."""

from __future__ import annotations

import gc
import os
import sys
import traceback
from enum import IntEnum
from functools import cache
from typing import Any

import click

from hyrise_advisor import jit
from hyrise_advisor.catalog import InputError
from hyrise_advisor.cli.output import tell

DEBUG_VARIABLE = "HYRISE_ADVISOR_DEBUG"


class Exit(IntEnum):
    FAILED = 1  # the layout did not hold
    BAD_INPUT = 2
    FAULT = 70
    # As a shell reports SIGINT and SIGPIPE. click would exit with 1, which is a verdict here.
    INTERRUPTED = 130
    CLOSED_PIPE = 141


class Program(click.Group):
    """The group of commands. It catches whatever they raise."""

    def invoke(self, ctx: click.Context) -> Any:
        gc.set_threshold(100_000)  # plans are many small objects, and few of them are garbage
        jit.listeners[:] = [_announce_compiling]
        try:
            return super().invoke(ctx)
        except (click.ClickException, click.exceptions.Exit):
            raise
        except InputError as error:
            tell(f"error: {error}")
            code = Exit.BAD_INPUT
        except KeyboardInterrupt:
            code = Exit.INTERRUPTED
        except BrokenPipeError:
            # Python flushes standard output once more at exit, which would fail aloud.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            code = Exit.CLOSED_PIPE
        except Exception as error:
            _report_fault(error)
            code = Exit.FAULT
        raise click.exceptions.Exit(int(code))


@cache
def _announce_compiling() -> None:
    """Tell the user that kernels are being compiled. `cache` makes this happen only once."""
    tell("Compiling kernels; later runs find them in the cache.")


def _report_fault(error: Exception) -> None:
    """Tell the user of a bug in this program, with a traceback if DEBUG_VARIABLE is set."""
    summary = str(error).partition("\n")[0][:200]
    tell(f"internal error: {type(error).__name__}: {summary}")
    if os.environ.get(DEBUG_VARIABLE):
        traceback.print_exception(error)
    else:
        tell(f"This is a fault of the program. Set {DEBUG_VARIABLE}=1 for a traceback to report.")
