"""The layouters: each is one way to find the containers for a table.

A layouter is a module here with a function `lay_out(problem: Problem) -> Found`. Its layout holds
every column once and keeps the problem's rules, and the same problem gives the same layout. To add
one, write the module and list its name in `ALGORITHMS`: --algorithm, the Python API and the tests
all take the names from there. `hillclimb.py` is a short example, and `auto.py` is the default.
"""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING

from hyrise_advisor.catalog import InputError, did_you_mean

if TYPE_CHECKING:
    from hyrise_advisor.search.layout.problem import Found, Problem

# The modules are imported on first use, so that --help can list them without loading the model.
ALGORITHMS = (
    "auto",
    "candidate",
    "divide",
    "incremental",
    "hillclimb",
)


def layouter(algorithm: str) -> Callable[[Problem], Found]:
    """The `lay_out` function of the layouter with this name."""
    if algorithm not in ALGORITHMS:
        raise InputError(f"unknown algorithm '{algorithm}'", did_you_mean(algorithm, ALGORITHMS))
    lay_out: Callable[[Problem], Found] = import_module(f"{__name__}.{algorithm}").lay_out
    return lay_out
