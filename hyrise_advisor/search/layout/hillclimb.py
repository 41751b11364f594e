"""HillClimb (Hankins and Patel, "Data Morphing", 2003), as a baseline on this cost model.

From single columns, the two containers that save most are merged until none do. It neither
reorders nor pads.
"""

from __future__ import annotations

from dataclasses import replace

from hyrise_advisor.search.layout.layouter import Found
from hyrise_advisor.search.layout.problem import Problem
from hyrise_advisor.search.layout.workbench import Arrangement, Workbench, units_of

_FEW_COLUMNS = 20  # to climb over without a compiler


def lay_out(problem: Problem) -> Found:
    names = problem.table.column_names
    problem = replace(problem, prefer_compiled=problem.prefer_compiled or len(names) > _FEW_COLUMNS)
    bench = Workbench(problem, units_of(problem, ([name] for name in names)))
    bench.arrange(Arrangement((unit,), 0) for unit in range(len(bench.units)))
    bench.merge(padded=False)
    return Found(bench.layout)
