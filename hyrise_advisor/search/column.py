"""The column store: one container a column."""

from hyrise_advisor.catalog import as_columns
from hyrise_advisor.search.layouter import Found
from hyrise_advisor.search.problem import Problem


def lay_out(problem: Problem) -> Found:
    return Found(as_columns(problem.table))
