"""Stores tables in any layout and runs plans on them. It knows nothing of the cost model."""

from hyrise_advisor.engine.errors import CannotRun
from hyrise_advisor.engine.executor import Result, execute
from hyrise_advisor.engine.operators.context import Batch
from hyrise_advisor.engine.storage.containers import PAX, Pax
from hyrise_advisor.engine.storage.database import Database, RealRows, build_databases
from hyrise_advisor.engine.vector import Vector, from_python

__all__ = [
    "PAX",
    "Batch",
    "CannotRun",
    "Database",
    "Pax",
    "RealRows",
    "Result",
    "Vector",
    "build_databases",
    "execute",
    "from_python",
]
