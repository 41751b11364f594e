"""Divide and conquer, then a local search that moves, swaps, merges, splits, reorders and pads."""

from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor

from hyrise_advisor.search.layout.divide import divided
from hyrise_advisor.search.layout.problem import Problem
from hyrise_advisor.search.layout.workbench import Workbench, units_of

HEAT = 0.3
_SMALL_WORK = 150_000
_WORK_A_PIECE = 900_000  # for each pair of a unit and an access that wants it
_MOST_WORK = 550_000_000
_MOST_WORK_A_UNIT = 2_000_000  # a very wide table may take longer
_RESTARTS = 2  # fixed, so that the result does not depend on the number of cores
_FEW_UNITS = 4  # the exact search needs no help with these


def full_work(bench: Workbench) -> float:
    problem = bench.problem
    if problem.is_small:
        return _SMALL_WORK * problem.effort
    pieces = sum(len(problem.readers[unit[0]]) for unit in bench.units)
    most = max(_MOST_WORK, _MOST_WORK_A_UNIT * min(len(bench.units) - 300, 1500))
    return (
        min(_WORK_A_PIECE * pieces * min(1.0, len(bench.units) / 50) ** 1.5, most) * problem.effort
    )


def improved(problem: Problem) -> Workbench:
    if problem.is_small or not problem.effort:
        bench = Workbench(problem, units_of(problem, problem.partitions))
        bench.merge()
        if len(bench.units) > _FEW_UNITS and problem.effort:
            bench.anneal(full_work(bench), HEAT)
        return bench
    start = divided(problem)

    def restart(seed: int) -> Workbench:
        bench = Workbench(problem, start.units, seed)
        bench.arrange(start.arrangements)
        bench.anneal(full_work(bench), HEAT)
        return bench

    with ThreadPoolExecutor(_RESTARTS) as threads:
        return min(threads.map(restart, range(1, _RESTARTS + 1)), key=lambda bench: bench.cost)
