"""Runs a layouter on each table, and holds its answer against rows and columns."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

from hyrise_advisor.catalog import Cost, InputError, TableLayout, as_columns, did_you_mean
from hyrise_advisor.search.layout import candidate, column, divide, hillclimb, incremental, row
from hyrise_advisor.search.layout.bound import lower_bound
from hyrise_advisor.search.layout.kernels.pricing import TIE
from hyrise_advisor.search.layout.layouter import Found, Layouter
from hyrise_advisor.search.layout.local_search import improved
from hyrise_advisor.search.layout.problem import Problem, cheaper
from hyrise_advisor.search.layout.simplify import simplified

PLAIN_MARGIN = 0.001  # `auto` leaves plain rows or columns only for a larger gain
_FULL_EFFORT_TABLES = 3
_LEAST_EFFORT = 0.1
_MANY_TABLES = 6  # of some size, which together are worth loading the compiled kernels


def _auto(problem: Problem) -> Found:
    bench = improved(problem)
    exact = problem.effort and candidate.affordable(bench)
    found = candidate.proved(bench, problem.effort) if exact else Found(bench.layout)
    simpler = simplified(problem, found.containers)
    if simpler == found.containers:
        return found
    cost, least = (problem.cost(each).of(problem.objective) for each in (simpler, found.containers))
    return Found(simpler, found.proved and not cheaper(least, cost))


LAYOUTERS: Mapping[str, Layouter] = {
    "row": row.lay_out,
    "column": column.lay_out,
    "auto": _auto,
    "candidate": candidate.lay_out,
    "divide": divide.lay_out,
    "incremental": incremental.lay_out,
    "hillclimb": hillclimb.lay_out,
}
ALGORITHMS = tuple(LAYOUTERS)[2:]


@dataclass(frozen=True)
class Solution:
    containers: TableLayout
    algorithm: str  # the layouter whose answer this is
    cost: Cost  # weighted
    lower_bound: Cost
    optimal: bool

    @classmethod
    def of(
        cls, problem: Problem, containers: TableLayout, algorithm: str, proved: bool = False
    ) -> Solution:
        cost, bound, objective = problem.cost(containers), lower_bound(problem), problem.objective
        optimal = proved or not cheaper(bound.of(objective), cost.of(objective))
        return cls(
            containers,
            algorithm,
            cost,
            Cost(min(bound.lines, cost.lines), min(bound.ns, cost.ns)),
            optimal,
        )


def solve(problem: Problem, algorithm: str = "auto") -> Solution:
    return Solution.of(problem, *best_layout(problem, algorithm))


def best_layout(problem: Problem, algorithm: str) -> tuple[TableLayout, str, bool]:
    """The algorithm's layout, unless plain rows or columns do as well; its maker; whether
    proved.
    """
    if algorithm not in ALGORITHMS:
        raise InputError(f"unknown algorithm '{algorithm}'", did_you_mean(algorithm, ALGORITHMS))
    table, objective = problem.table, problem.objective
    plain = {name: LAYOUTERS[name](problem).containers for name in ("row", "column")}
    plain = {name: each for name, each in plain.items() if problem.rules.allow(table, each)}
    if "row" in plain and not problem.distinct_demands and problem.start is None:
        return plain["row"], "row", True
    found = LAYOUTERS[algorithm](problem)
    if not problem.rules.allow(table, found.containers):
        cause = (
            f"found no layout for '{table.name}' that keeps the columns apart in so few containers"
        )
        raise InputError(cause, "Raise --max-containers, or pin fewer columns apart.")
    least = problem.cost(found.containers).of(objective)
    proved = found.proved and problem.provable and problem.adds_up(found.containers)
    margin = {"auto": PLAIN_MARGIN, "incremental": -incremental.NEGLIGIBLE}.get(algorithm, TIE)
    costs = {name: problem.cost(each).of(objective) for name, each in plain.items()}
    name = min(costs, key=costs.__getitem__, default=None)
    if name and (costs[name] < least * (1 + margin) or (costs[name] == least and margin > 0)):
        return plain[name], name, proved and not cheaper(least, costs[name])
    return found.containers, algorithm, proved


def _effort_by_cost(problems: Sequence[Problem]) -> list[Problem]:
    """Many large tables share the effort of a few, by what is at stake in each."""
    costs = [each.cost(as_columns(each.table)).of(each.objective) for each in problems]
    whole = sum(costs) or 1.0
    shares = (min(1.0, max(_LEAST_EFFORT, _FULL_EFFORT_TABLES * cost / whole)) for cost in costs)
    return [
        each if each.is_small else replace(each, effort=each.effort * round(share, 2))
        for each, share in zip(problems, shares, strict=True)
    ]


def solve_all(problems: Sequence[Problem], algorithm: str) -> list[Solution]:
    """Large tables go in parallel; compiled kernels release the interpreter's lock."""
    large = [problem for problem in problems if not problem.is_small]
    if large or sum(len(problem.partitions) > 4 for problem in problems) > _MANY_TABLES:
        problems = [replace(problem, prefer_compiled=True) for problem in problems]
    if len(large) > _FULL_EFFORT_TABLES:
        problems = _effort_by_cost(problems)
    if len(large) < 2:
        return [solve(problem, algorithm) for problem in problems]
    threads = ThreadPoolExecutor(os.cpu_count())
    try:
        return list(threads.map(lambda problem: solve(problem, algorithm), problems))
    finally:
        threads.shutdown(cancel_futures=True)
