"""The row store: one unpadded container, in table order."""

from hyrise_advisor.catalog import as_rows
from hyrise_advisor.search.layout.layouter import Found
from hyrise_advisor.search.layout.problem import Problem


def lay_out(problem: Problem) -> Found:
    return Found(as_rows(problem.table))
