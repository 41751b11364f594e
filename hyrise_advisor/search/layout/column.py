"""The column store: one container a column."""

from hyrise_advisor.catalog import as_columns
from hyrise_advisor.search.layout.layouter import Found
from hyrise_advisor.search.layout.problem import Problem


def lay_out(problem: Problem) -> Found:
    return Found(as_columns(problem.table))
