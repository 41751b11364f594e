"""A physical design advisor for in-memory tables.

The names in `__all__` are the Python API; every submodule is internal. Each is imported on first
use, so that the command line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hyrise_advisor.advice import recommend
    from hyrise_advisor.advice.explain import explain
    from hyrise_advisor.catalog import InputError
    from hyrise_advisor.formats import load_layout, load_machine, load_schema, load_workload
    from hyrise_advisor.formats.export import export
    from hyrise_advisor.gate import check, save_layout
    from hyrise_advisor.measure import validate
    from hyrise_advisor.sources import load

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
    "check": "gate",
    "explain": "advice.explain",
    "export": "formats.export",
    "load": "sources",
    "recommend": "advice",
    "save_layout": "gate",
    "validate": "measure",
}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES.get(name, 'formats')}"), name)
