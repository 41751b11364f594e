"""Runs a layouter on each table, and compares its answer with plain rows and plain columns."""

from __future__ import annotations

import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import NamedTuple

from hyrise_advisor.catalog import Cost, InputError, TableLayout, as_columns, as_rows
from hyrise_advisor.search.layout.bound import lower_bound
from hyrise_advisor.search.layout.layouters import layouter
from hyrise_advisor.search.layout.problem import Found, Problem, cheaper

_FULL_EFFORT_TABLES = 3  # if more tables are large, they share the effort of this many
_LEAST_SHARE_OF_EFFORT = 0.1
# Small problems also repay loading the compiled kernels, if enough of them are not trivial.
_MOST_TRIVIAL_PARTITIONS = 4
_MOST_INTERPRETED_TABLES = 6


class BestLayout(NamedTuple):
    """The winner among a layouter's answer, plain rows and plain columns."""

    containers: TableLayout
    algorithm: str  # the layouter's name, or "row" or "column"
    proved: bool  # the search has ruled out every cheaper layout


@dataclass(frozen=True)
class Solution:
    """A table's layout with its cost, and how far that may be from the best."""

    containers: TableLayout
    algorithm: str  # the name of the layouter that found it, or "row" or "column"
    cost: Cost  # weighted
    lower_bound: Cost  # never above `cost`, even by rounding
    optimal: bool  # proved by the search, or as cheap as the lower bound

    @classmethod
    def of(
        cls, problem: Problem, containers: TableLayout, algorithm: str, proved: bool = False
    ) -> Solution:
        """Price the containers, and set the problem's lower bound beside them."""
        cost, bound = problem.cost(containers), lower_bound(problem)
        meets_bound = not cheaper(bound.of(problem.objective), cost.of(problem.objective))
        return cls(
            containers=containers,
            algorithm=algorithm,
            cost=cost,
            lower_bound=Cost(min(bound.lines, cost.lines), min(bound.ns, cost.ns)),
            optimal=proved or meets_bound,
        )


def solve_all(problems: Sequence[Problem], algorithm: str) -> list[Solution]:
    """Solve the problem of each table, and return the solutions in the same order.

    Several large tables are solved in threads, as compiled kernels release the interpreter's lock.
    """
    large = sum(not problem.is_small for problem in problems)
    not_trivial = sum(len(problem.partitions) > _MOST_TRIVIAL_PARTITIONS for problem in problems)
    if large or not_trivial > _MOST_INTERPRETED_TABLES:
        problems = [replace(problem, prefer_compiled=True) for problem in problems]
    if large > _FULL_EFFORT_TABLES:
        problems = _with_shared_effort(problems)
    if large < 2:
        return [solve(problem, algorithm) for problem in problems]
    threads = ThreadPoolExecutor(os.cpu_count())
    try:
        return list(threads.map(lambda problem: solve(problem, algorithm), problems))
    finally:
        threads.shutdown(cancel_futures=True)  # after an error or Ctrl-C, start no further table


def solve(problem: Problem, algorithm: str = "auto") -> Solution:
    """The layout that `best_layout` finds, with its cost and a lower bound."""
    best = best_layout(problem, algorithm)
    return Solution.of(problem, best.containers, best.algorithm, best.proved)


def best_layout(problem: Problem, algorithm: str) -> BestLayout:
    """The named layouter's answer, or plain rows or columns if the rules allow them and they win.

    The answer's `plain_margin` says how cheap they must be to win.
    """
    lay_out, table = layouter(algorithm), problem.table
    plain = {"row": as_rows(table), "column": as_columns(table)}
    plain = {name: each for name, each in plain.items() if problem.rules.allow(table, each)}
    if "row" in plain and not problem.distinct_demands and problem.start is None:
        return BestLayout(plain["row"], "row", proved=True)  # every layout is free
    found = lay_out(problem)
    if not problem.rules.allow(table, found.containers):
        cause = (
            f"found no layout for '{table.name}' that keeps the columns apart in so few containers"
        )
        raise InputError(cause, "Raise --max-containers, or pin fewer columns apart.")
    cost = problem.objective_cost(found.containers)
    proved = found.proved and problem.provable and problem.adds_up(found.containers)
    if plain:
        name = min(plain, key=lambda name: problem.objective_cost(plain[name]))
        plain_cost = problem.objective_cost(plain[name])
        if _plain_wins(plain_cost, cost, found):
            return BestLayout(plain[name], name, proved and not cheaper(cost, plain_cost))
    return BestLayout(found.containers, algorithm, proved)


def _plain_wins(plain_cost: float, cost: float, found: Found) -> bool:
    """Whether a plain layout at `plain_cost` should replace `found`, which costs `cost`."""
    if plain_cost == cost:  # also if both are 0, where a share of the cost decides nothing
        return found.plain_margin > 0
    return plain_cost < cost * (1 + found.plain_margin)


def _with_shared_effort(problems: Sequence[Problem]) -> list[Problem]:
    """The problems, with less effort for each large table that has a small part of the whole cost.

    So the time stays near that of `_FULL_EFFORT_TABLES` tables. Costs are taken on plain columns.
    """
    costs = [problem.objective_cost(as_columns(problem.table)) for problem in problems]
    whole = sum(costs) or 1.0
    shared = []
    for problem, cost in zip(problems, costs, strict=True):
        share = min(1.0, max(_LEAST_SHARE_OF_EFFORT, _FULL_EFFORT_TABLES * cost / whole))
        effort = problem.effort * round(share, 2)
        shared.append(problem if problem.is_small else replace(problem, effort=effort))
    return shared
