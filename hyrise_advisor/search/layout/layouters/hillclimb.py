"""HillClimb (Hankins and Patel, "Data Morphing", 2003), for comparison on this cost model."""

from __future__ import annotations

from dataclasses import replace

from hyrise_advisor.search.layout.draft import Arrangement, Draft
from hyrise_advisor.search.layout.problem import Found, Problem
from hyrise_advisor.search.layout.units import column_units

_MOST_INTERPRETED_COLUMNS = 20  # with more, the compiled kernels repay the time to load them


def lay_out(problem: Problem) -> Found:
    """From single columns, merge the two containers that save most until none do.

    It neither reorders nor pads.
    """
    if len(problem.table.columns) > _MOST_INTERPRETED_COLUMNS:
        problem = replace(problem, prefer_compiled=True)
    draft = Draft(problem, column_units(problem))
    draft.arrange(Arrangement((unit,), padding=0) for unit in range(len(draft.units)))
    draft.merge(padding=0)
    return Found(draft.layout)
