"""The local search: a quick first layout, improved by simulated annealing.

The amounts of work here are in the kernels' own count, which `kernels/__init__.py` explains.
"""

from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor

from hyrise_advisor.search.layout.draft import Draft
from hyrise_advisor.search.layout.phases.divide_and_conquer import divide_and_conquer
from hyrise_advisor.search.layout.problem import Problem
from hyrise_advisor.search.layout.units import partition_units

HEAT = 0.3  # the starting temperature, as a share of the mean cost of a unit
_SEEDS = (1, 2)  # one annealing for each; fixed, so that the result is the same on any cores
_MOST_UNITS_WITHOUT_ANNEALING = 4  # the exact search needs no help with so few

_SMALL_PROBLEM_WORK = 150_000
_WORK_PER_PAIR = 900_000  # for each pair of a unit and an access that wants it
_UNITS_FOR_FULL_WORK = 50  # fewer units have far fewer layouts, and get less for each pair
_MOST_WORK = 550_000_000
# A very wide table may exceed _MOST_WORK. Its limit grows with each unit within this range.
_WIDE_FROM_UNITS, _WIDE_UP_TO_UNITS = 300, 1800
_MOST_WORK_PER_WIDE_UNIT = 2_000_000


def search_locally(problem: Problem) -> Draft:
    """A good layout of the primary partitions, with no claim that it is the best.

    A small problem starts from greedy merges, and at an effort of 0 any problem ends with them. A
    large one starts from divide and conquer, and the best of several annealing runs is kept.
    """
    if problem.is_small or not problem.effort:
        draft = Draft(problem, partition_units(problem))
        draft.merge()
        if len(draft.units) > _MOST_UNITS_WITHOUT_ANNEALING and problem.effort:
            draft.anneal(annealing_work(draft), HEAT)
        return draft
    start = divide_and_conquer(problem)

    def annealed(seed: int) -> Draft:
        draft = Draft(problem, start.units, seed)
        draft.arrange(start.arrangements)
        draft.anneal(annealing_work(draft), HEAT)
        return draft

    with ThreadPoolExecutor(len(_SEEDS)) as threads:
        return min(threads.map(annealed, _SEEDS), key=lambda draft: draft.cost)


def annealing_work(draft: Draft) -> float:
    """The work that one whole annealing run may spend, by the problem's size and effort."""
    problem, units = draft.problem, len(draft.units)
    if problem.is_small:
        return _SMALL_PROBLEM_WORK * problem.effort
    pairs = sum(len(problem.wanted_by[unit[0]]) for unit in draft.units)
    work = _WORK_PER_PAIR * pairs * min(1.0, units / _UNITS_FOR_FULL_WORK) ** 1.5
    wide_units = min(units, _WIDE_UP_TO_UNITS) - _WIDE_FROM_UNITS
    most = max(_MOST_WORK, _MOST_WORK_PER_WIDE_UNIT * wide_units)
    return min(work, most) * problem.effort
