"""A physical design advisor for in-memory tables.

The names in `__all__` are the Python API; every submodule is internal. They are imported on first
use, so that the command line starts quickly. docs/architecture.md is the guide to the packages.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

# Not late like the others: the first import of the package `export` sets an attribute of that
# name here, which would hide the function.
from hyrise_advisor.export import export

if TYPE_CHECKING:
    from hyrise_advisor.advice import save_layout
    from hyrise_advisor.api import check, explain, load, recommend, validate
    from hyrise_advisor.catalog import InputError
    from hyrise_advisor.formats import load_machine, load_schema, load_workload
    from hyrise_advisor.formats.layout import load_layout

__all__ = [
    "InputError",
    "check",
    "explain",
    "export",
    "load",
    "load_layout",
    "load_machine",
    "load_schema",
    "load_workload",
    "recommend",
    "save_layout",
    "validate",
]

_HOMES = {
    "InputError": "catalog",
    "load_layout": "formats.layout",
    "load_machine": "formats",
    "load_schema": "formats",
    "load_workload": "formats",
    "save_layout": "advice",
    **dict.fromkeys(("check", "explain", "load", "recommend", "validate"), "api"),
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
