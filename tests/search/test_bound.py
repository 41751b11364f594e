"""The lower bound itself. A `Solution` caps its bound at its cost, and so cannot show an error."""

import random

import pytest

from hyrise_advisor.model import CostModel
from hyrise_advisor.search.layout.bound import lower_bound
from hyrise_advisor.search.layout.layouters import layouter
from tests.model.cases import table_of
from tests.search.problems import (
    ROWS,
    SHORT_LINES,
    brute_force,
    cost_of,
    problem_of,
    random_problem,
)


@pytest.mark.parametrize("objective", ["lines", "time"])
def test_the_bound_is_never_above_the_best_of_all_layouts_and_sometimes_meets_it(objective):
    shares = []
    for seed in range(40):
        rng = random.Random(seed)
        problem = random_problem(rng, 3, rng.randint(1, 4), objective, CostModel(SHORT_LINES))
        shares.append(lower_bound(problem).of(objective) / brute_force(problem))
    assert max(shares) == pytest.approx(1, rel=1e-9)


@pytest.mark.parametrize("objective", ["lines", "time"])
@pytest.mark.parametrize("seed", range(6))
def test_the_bound_is_below_the_proved_optimum_of_a_larger_problem(seed, objective):
    problem = random_problem(random.Random(seed), 7, 12, objective)
    found = layouter("candidate")(problem)
    assert found.proved
    assert lower_bound(problem).of(objective) <= cost_of(problem, found.containers)


def test_the_bound_sees_that_one_stride_cannot_suit_a_scan_and_a_lookup():
    # Each on a layout of its own, the four scans take ROWS lines and so do the lookups. Together
    # they take 5 * ROWS, whether in one container or in four.
    table = table_of(ROWS, 4, 4, 4, 4)
    scans = [((name,), ROWS, 4) for name in table.column_names]
    problem = problem_of(table, *scans, (table.column_names, 1, ROWS))
    assert 3 * ROWS < lower_bound(problem).lines <= 5 * ROWS
