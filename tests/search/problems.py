"""Small layout problems, and their costs worked out without the search."""

from dataclasses import replace
from functools import cache
from itertools import combinations, permutations

from hyrise_advisor.catalog import DEFAULT_MACHINE, Access, Container
from hyrise_advisor.model import CostModel
from hyrise_advisor.search.layout.problem import Demand, Problem
from tests.model.cases import random_access, table_of

MODEL = CostModel(DEFAULT_MACHINE)
SHORT_LINES = replace(DEFAULT_MACHINE, line=16)  # keeps brute force over every padding quick
ROWS = 6_400_000


def problem_of(table, *demands, objective="lines"):
    """Each demand is columns, rows and weight."""
    return Problem(
        table,
        tuple(Demand(Access("t", columns, rows), weight) for columns, rows, weight in demands),
        MODEL,
        objective,
    )


def random_problem(rng, columns, accesses, objective, model=MODEL):
    table = table_of(ROWS, *rng.choices([1, 2, 3, 4, 8, 13, 20], k=columns))
    drawn = [random_access(rng, table) for _ in range(accesses)]
    # Rare large accesses and frequent small ones, so that all of them matter.
    demands = (Demand(access, rng.uniform(0.1, 1) * ROWS / access.rows) for access in drawn)
    return Problem(table, tuple(demands), model, objective)


def cost_of(problem, containers):
    """The model's weighted cost of the demands on these containers."""
    return sum(
        weight * problem.model.access_cost(problem.table, containers, access).of(problem.objective)
        for access, weight in problem.demands
    )


def brute_force(problem):
    """The least cost over every grouping, order and padding of the table's columns."""

    @cache
    def best_container(members):
        return min(
            cost_of(problem, (Container(sum(order, ()), padding),))
            for order in permutations(members)
            for padding in range(problem.model.machine.line + 4)
        )

    def best_layout(left):
        if not left:
            return 0
        return min(
            best_container((left[0], *mates))
            + best_layout([group for group in left[1:] if group not in mates])
            for size in range(len(left))
            for mates in combinations(left[1:], size)
        )

    return best_layout([(name,) for name in problem.table.column_names])
