"""The column store: one container a column."""

from hyrise_advisor.catalog import TableLayout, as_columns
from hyrise_advisor.search.problem import Problem


def lay_out(problem: Problem) -> TableLayout:
    return as_columns(problem.table)
