import random
import subprocess
import sys
from dataclasses import replace
from functools import cache
from itertools import combinations, pairwise, permutations
from pathlib import Path

import pytest

from hyrise_advisor.catalog import (
    DEFAULT_MACHINE,
    Access,
    ColumnName,
    Container,
    InputError,
    Rules,
    as_columns,
    as_rows,
)
from hyrise_advisor.model import MODELS, CostModel
from hyrise_advisor.search.layout.bound import lower_bound
from hyrise_advisor.search.layout.draft import Arrangement, Draft
from hyrise_advisor.search.layout.layouters import layouter
from hyrise_advisor.search.layout.phases.affinity import affinity_graph, clusters
from hyrise_advisor.search.layout.problem import Demand, Problem
from hyrise_advisor.search.layout.solve import solve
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
    return sum(
        weight * problem.model.access_cost(problem.table, containers, access).of(problem.objective)
        for access, weight in problem.demands
    )


def brute_force(problem, groups):
    """The least cost over every grouping, order and padding of some groups of columns."""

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

    return best_layout(groups)


@pytest.mark.parametrize("objective", ["lines", "time"])
@pytest.mark.parametrize("seed", range(16))
def test_candidate_equals_brute_force(seed, objective):
    columns = 5 if seed < 2 else 4
    problem = random_problem(random.Random(seed), columns, 5, objective, CostModel(SHORT_LINES))
    best = brute_force(problem, [(name,) for name in problem.table.column_names])
    found = layouter("candidate")(problem)
    assert (cost_of(problem, found.containers), found.proved) == (
        pytest.approx(best, rel=1e-9),
        True,
    )


@pytest.mark.parametrize("kind", MODELS)
@pytest.mark.parametrize("objective", ["lines", "time"])
def test_the_kernels_price_a_container_as_the_model_does(objective, kind):
    rng = random.Random(1)
    for _ in range(60):
        problem = random_problem(rng, 14, 4, objective, CostModel(DEFAULT_MACHINE, kind))
        names = problem.table.column_names
        bench = Draft(
            replace(problem, prefer_compiled=True), [names[:3], *((n,) for n in names[3:])]
        )
        order, padding = (
            rng.sample(range(12), rng.randint(1, 12)),
            rng.choice([0, rng.randrange(70)]),
        )
        container = Container(tuple(name for unit in order for name in bench.units[unit]), padding)
        assert bench.cost_of(Arrangement(order, padding)) == pytest.approx(
            cost_of(problem, (container,))
        )


@pytest.mark.parametrize("seed", range(5))
def test_compiled_and_interpreted_kernels_find_the_same_layout(seed):
    problem = random_problem(random.Random(seed), 9, 4, "time")
    assert problem.is_small
    assert solve(problem) == solve(replace(problem, prefer_compiled=True))


@pytest.mark.parametrize("objective", ["lines", "time"])
@pytest.mark.parametrize("seed", range(6))
def test_the_bound_holds_below_the_optimum_where_scans_and_lookups_conflict(seed, objective):
    problem = random_problem(random.Random(seed), 7, 12, objective)
    solution = solve(problem, "candidate")
    assert solution.optimal
    assert lower_bound(problem).of(objective) <= solution.cost.of(objective)


@pytest.mark.parametrize("algorithm", ["auto", "candidate", "divide", "hillclimb"])
@pytest.mark.parametrize("seed", range(4))
def test_every_layouter_keeps_the_rules(seed, algorithm):
    a1, a2, a3, a4, a5 = (ColumnName("t", f"a{n}") for n in range(1, 6))
    rules = Rules(0.0, 3, ((a1, a2),), ((a2, a3), (a4, a5)))
    problem = replace(random_problem(random.Random(seed), 9, 5, "lines"), rules=rules)
    containers = solve(problem, algorithm).containers
    home = {name: n for n, container in enumerate(containers) for name in container.columns}
    assert (len(home), len(containers) <= 3, {each.padding for each in containers}) == (
        9,
        True,
        {0},
    )
    assert home["a1"] == home["a2"] != home["a3"]
    assert home["a4"] != home["a5"]


def test_a_negligible_gain_buys_no_padding_and_no_container():
    table = table_of(ROWS, 4, 30, 30, 8)
    lookups = (("a2", "a3"), 1, 1), (("a4",), 1, 1)
    problem = problem_of(table, (("a1",), ROWS, 1), *lookups, (table.column_names[1:], 1, 2000))
    assert solve(problem).containers == (Container(("a1",)), Container(("a2", "a3", "a4")))


@pytest.mark.parametrize("objective", ["lines", "time"])
def test_the_bound_and_the_claim_of_optimality_hold_over_all_layouts(objective):
    claims = set()
    for seed in range(40):
        rng = random.Random(seed)
        problem = random_problem(rng, 3, rng.randint(1, 2), objective, CostModel(SHORT_LINES))
        if seed == 0:
            scan = Demand(Access("t", ("a1",), ROWS), 1)
            problem = replace(problem, demands=(scan,))
        best = brute_force(problem, [(name,) for name in problem.table.column_names])
        solution = solve(problem)
        plain = min(cost_of(problem, lay(problem.table)) for lay in (as_rows, as_columns))
        costs = [lower_bound(problem).of(objective), best, solution.cost.of(objective), plain]
        assert all(lower <= higher * (1 + 1e-9) for lower, higher in pairwise(costs))
        if solution.optimal:
            assert solution.cost.of(objective) == pytest.approx(best, rel=1e-9)
        claims.add(solution.optimal)
    assert True in claims


@pytest.mark.parametrize("kind", MODELS)
@pytest.mark.parametrize("objective", ["lines", "time"])
@pytest.mark.parametrize("seed", range(4))
def test_divide_is_complete_repeatable_and_no_worse_than_rows_or_columns(seed, objective, kind):
    model = CostModel(DEFAULT_MACHINE, kind)
    problem = random_problem(random.Random(seed), 14, 6, objective, model)
    layout = solve(problem, "divide").containers
    stored = [name for container in layout for name in container.columns]
    assert sorted(stored) == sorted(problem.table.column_names)
    plain = min(cost_of(problem, lay(problem.table)) for lay in (as_rows, as_columns))
    assert cost_of(problem, layout) <= plain
    assert solve(replace(problem), "divide").containers == layout


def test_the_cut_finds_planted_clusters():
    table = table_of(ROWS, *[4] * 15)
    planted = [table.column_names[start::3] for start in range(3)]
    strong = [(pair, 100, 50) for group in planted for pair in combinations(group, 2)]
    weak = [(table.column_names[n : n + 2], 100, 1) for n in range(14)]
    graph = affinity_graph(problem_of(table, *strong, *weak), [(n,) for n in table.column_names])
    found = sorted(clusters(graph, list(range(15)), 5))
    assert found == [list(range(start, 15, 3)) for start in range(3)]


def test_divide_merges_beyond_the_size_of_a_cluster():
    table = table_of(ROWS, *[4] * 16, 200)
    hot = table.column_names[:16]
    problem = problem_of(table, (hot, 1, 1000), *[((name,), 1, 1) for name in hot])
    together, rest = layouter("divide")(problem).containers
    assert (set(together.columns), rest.columns) == (set(hot), ("a17",))


def test_padding_aligns_rows_that_are_looked_up():
    table = table_of(ROWS, 30, 30)
    solution = solve(problem_of(table, (table.column_names, 1, 1)))
    assert solution.containers == (Container(("a1", "a2"), padding=4),)


def test_a_hybrid_that_only_ties_loses_to_plain_columns():
    table = table_of(ROWS, 4, 4, 4, 4)
    solution = solve(problem_of(table, (("a1", "a2"), ROWS, 1), (("a3",), 1, 1)))
    assert (solution.containers, solution.algorithm) == (as_columns(table), "column")


@pytest.mark.parametrize(("rows", "weight"), [(0, 1), (ROWS, 0)])
def test_a_table_that_costs_nothing_stays_in_rows(rows, weight):
    table = table_of(rows, 4, 4)
    solution = solve(problem_of(table, (("a1",), rows, weight)))
    assert (solution.containers, solution.optimal) == (as_rows(table), True)


def test_candidate_refuses_a_large_problem_that_auto_solves():
    problem = random_problem(random.Random(0), 30, 10, "lines")
    with pytest.raises(InputError, match="--algorithm divide"):
        solve(problem, "candidate")
    assert solve(replace(problem, effort=0.05)).algorithm == "auto"


def test_an_unknown_algorithm_is_an_input_error():
    with pytest.raises(InputError, match="Did you mean 'divide'"):
        solve(problem_of(table_of(1, 4)), "devide")


def test_a_small_problem_imports_nothing_heavy():
    program = """
import sys
from hyrise_advisor.catalog import DEFAULT_MACHINE, Access
from hyrise_advisor.model import CostModel
from hyrise_advisor.search.layout.problem import Demand, Problem
from hyrise_advisor.search.layout.solve import solve
from tests.model.cases import table_of
demands = (Demand(Access("t", ("a1", "a2"), 1), 1),)
print(solve(Problem(table_of(999, 4, 4, 99), demands, CostModel(DEFAULT_MACHINE), "lines")))
assert not {"numba", "numpy", "pymetis", "networkx"} & set(sys.modules)
"""
    root = Path(__file__).parents[2]
    run = subprocess.run([sys.executable, "-c", program], cwd=root, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    assert "algorithm='auto'" in run.stdout
