"""The row store: one unpadded container, in table order."""

from hyrise_advisor.catalog import TableLayout, as_rows
from hyrise_advisor.search.problem import Problem


def lay_out(problem: Problem) -> TableLayout:
    return as_rows(problem.table)
