"""Candidate generation, merging and layout generation (Grund et al. 2010, section 4.2).

Cost adds up over containers, so the best layout of each set of primary partitions is built
from those of its subsets, where the paper lists every layout.
"""

from __future__ import annotations

from dataclasses import replace

from hyrise_advisor.catalog import InputError
from hyrise_advisor.search.layout.layouter import Found
from hyrise_advisor.search.layout.local_search import improved
from hyrise_advisor.search.layout.problem import Problem
from hyrise_advisor.search.layout.workbench import MOST_EXACT_UNITS, Workbench, units_of

_SMALL_WORK = 250_000
_WORK = 120_000_000
_PROVABLE_UNITS = 9  # with more, a proof seldom fits any budget
_FEW_COLUMNS = 7  # up to here, primary partitions may be split too
_ASKED_FOR = 8  # times the effort, where the user chose this layouter
_MOST_FLOORS = 4_000_000  # subsets times accesses


def lay_out(problem: Problem) -> Found:
    count = len(units_of(problem, problem.partitions))
    if count > MOST_EXACT_UNITS:
        raise InputError(
            f"table '{problem.table.name}' is too large for the candidate algorithm: "
            f"{len(problem.distinct_demands)} accesses split its columns into {count} groups",
            "Use --algorithm divide or --algorithm auto.",
        )
    return proved(improved(problem), _ASKED_FOR * problem.effort)


def affordable(bench: Workbench) -> bool:
    count, problem = len(bench.units), bench.problem
    floors = len(problem.distinct_demands) << min(count, MOST_EXACT_UNITS)
    return count <= MOST_EXACT_UNITS and floors <= _MOST_FLOORS * problem.effort


def proved(bench: Workbench, effort: float) -> Found:
    """The bench's layout or a better one, and whether every other has been ruled out."""
    problem, within_reach = bench.problem, len(bench.units) <= _PROVABLE_UNITS
    start, work = bench.arrangements, effort * (1 if within_reach else 0.1)
    found = _searched(bench, work * (_SMALL_WORK if problem.is_small else _WORK))
    if problem.is_small and not found.proved and problem.provable and within_reach and effort >= 1:
        # Only the steps are missing for a proof, which is worth loading the compiled kernels.
        again = Workbench(replace(problem, prefer_compiled=True), bench.units)
        again.arrange(start)
        more = _searched(again, work * _WORK)
        return more if more.proved else found
    return found


def _searched(bench: Workbench, work: float) -> Found:
    problem, found = bench.problem, Found(bench.layout)
    benches = [bench]
    if len(bench.units) < len(problem.table.columns) <= _FEW_COLUMNS:
        columns = units_of(problem, ([name] for name in problem.table.column_names))
        benches.append(Workbench(problem, columns))
    cost = bench.cost
    for each in benches:
        before = each.layout
        complete = each.solve_exactly(range(len(each.units)), cost, work)
        if not problem.rules.allow(problem.table, each.layout) and each.layout != before:
            return found._replace(proved=False)  # the optimum has too many containers
        better = each.cost < cost and problem.rules.allow(problem.table, each.layout)
        found = Found(each.layout if better else found.containers, complete)
        cost = each.cost if better else cost
    return found
