"""Layouters: each turns one table's problem into containers."""

from hyrise_advisor.search.problem import Demand, Problem
from hyrise_advisor.search.solve import ALGORITHMS, LAYOUTERS, Layouter, Solution, solve

__all__ = ["ALGORITHMS", "LAYOUTERS", "Demand", "Layouter", "Problem", "Solution", "solve"]
