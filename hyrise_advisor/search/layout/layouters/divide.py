"""The divide-and-conquer layouter of Grund et al. 2010, section 4.3, with no search after it."""

from __future__ import annotations

from hyrise_advisor.search.layout.phases.divide_and_conquer import divide_and_conquer
from hyrise_advisor.search.layout.problem import Found, Problem


def lay_out(problem: Problem) -> Found:
    """The layout from divide and conquer: quick for any width, but never proved."""
    return Found(divide_and_conquer(problem).layout)
