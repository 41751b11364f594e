"""Finds the bundled examples, whose home is the top-level folders `schemas` and `workloads`."""

from __future__ import annotations

from pathlib import Path

_PACKAGE = Path(__file__).parent
# A wheel carries both folders inside the package. In a checkout they lie beside it.
_HOME = _PACKAGE / "bundled" if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parent

EXAMPLES = tuple(sorted(file.stem for file in (_HOME / "schemas").glob("*.yml")))


def example_files(name: str) -> tuple[Path, Path]:
    """The schema and the workload of one of EXAMPLES."""
    return _HOME / "schemas" / f"{name}.yml", _HOME / "workloads" / f"{name}.yml"
