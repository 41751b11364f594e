"""Picks a layouter for a table, and holds its answer against rows and columns."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from hyrise_advisor.catalog import Cost, InputError, TableLayout, did_you_mean
from hyrise_advisor.search import candidate, column, divide, row
from hyrise_advisor.search.problem import Problem, cheaper

Layouter = Callable[[Problem], TableLayout]

LAYOUTERS: Mapping[str, Layouter] = {
    "row": row.lay_out,
    "column": column.lay_out,
    "candidate": candidate.lay_out,
    "divide": divide.lay_out,
}
ALGORITHMS = ("auto", "candidate", "divide")
_AUTO_CANDIDATE_WORK = 4096  # such as 8 primary partitions under 16 accesses


@dataclass(frozen=True)
class Solution:
    containers: TableLayout
    algorithm: str  # the layouter whose answer this is
    cost: Cost  # weighted
    optimal: bool  # it meets the lower bound

    @classmethod
    def of(cls, problem: Problem, containers: TableLayout, algorithm: str) -> Solution:
        cost, objective = problem.cost(containers), problem.objective
        optimal = not cheaper(problem.lower_bound.of(objective), cost.of(objective))
        return cls(containers, algorithm, cost, optimal)


def solve(problem: Problem, algorithm: str = "auto") -> Solution:
    """The algorithm's layout, unless plain rows or plain columns do as well."""
    if algorithm not in ALGORITHMS:
        raise InputError(f"unknown algorithm '{algorithm}'", did_you_mean(algorithm, ALGORITHMS))
    if algorithm == "auto":
        algorithm = "candidate" if candidate.affordable(problem, _AUTO_CANDIDATE_WORK) else "divide"
    best = Solution.of(problem, row.lay_out(problem), "row")
    for name in ("column", algorithm):
        if best.optimal:
            break
        other = Solution.of(problem, LAYOUTERS[name](problem), name)
        if cheaper(other.cost.of(problem.objective), best.cost.of(problem.objective)):
            best = other
    return best
