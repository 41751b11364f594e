"""Layouters: each turns one table's problem into containers."""

from hyrise_advisor.search.layout.problem import Demand, Problem
from hyrise_advisor.search.layout.solve import ALGORITHMS, Solution, best_layout, solve, solve_all

__all__ = ["ALGORITHMS", "Demand", "Problem", "Solution", "best_layout", "solve", "solve_all"]
