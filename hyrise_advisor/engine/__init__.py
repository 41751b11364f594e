"""Stores tables in any layout, and runs the planner's plans on them.

`validate` measures layouts on this engine, and `query` answers SQL with it. It knows nothing of
the cost model, so that a measurement is a fair test of a prediction.

`build_databases` loads tables into `storage`, and their immutable rows into `frozen`. `execute`
takes a plan through the `operators`, which evaluate expressions with the functions in `scalars`.
Values travel as vectors, one for each column. Hot loops are kernels compiled by numba (`native`).
Start with `executor.py`, and then `storage/table.py`.
"""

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
