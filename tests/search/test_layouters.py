import pkgutil
import random
import subprocess
import sys
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import pytest

from hyrise_advisor.catalog import (
    DEFAULT_MACHINE,
    ColumnName,
    Container,
    InputError,
    Rules,
    as_columns,
    as_rows,
)
from hyrise_advisor.model import MODELS, CostModel
from hyrise_advisor.search.layout import layouters
from hyrise_advisor.search.layout.layouters import ALGORITHMS, layouter
from hyrise_advisor.search.layout.phases.affinity import affinity_graph, clusters
from hyrise_advisor.search.layout.solve import solve
from hyrise_advisor.search.layout.units import column_units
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
@pytest.mark.parametrize("seed", range(16))
def test_candidate_equals_brute_force(seed, objective):
    columns = 5 if seed < 2 else 4
    problem = random_problem(random.Random(seed), columns, 5, objective, CostModel(SHORT_LINES))
    best = brute_force(problem)
    found = layouter("candidate")(problem)
    assert (cost_of(problem, found.containers), found.proved) == (
        pytest.approx(best, rel=1e-9),
        True,
    )


@pytest.mark.parametrize("algorithm", ALGORITHMS)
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
def test_no_layouter_claims_a_layout_optimal_that_brute_force_beats(objective):
    claims = 0
    for seed in range(40):
        rng = random.Random(seed)
        problem = random_problem(rng, 3, rng.randint(1, 2), objective, CostModel(SHORT_LINES))
        best = brute_force(problem)
        for algorithm in ALGORITHMS:
            solution = solve(problem, algorithm)
            if solution.optimal:
                assert solution.cost.of(objective) == pytest.approx(best, rel=1e-9), algorithm
                claims += 1
    assert claims >= 40


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("kind", MODELS)
@pytest.mark.parametrize("objective", ["lines", "time"])
def test_every_layouter_is_complete_repeatable_and_no_worse_than_plain(objective, kind, algorithm):
    for seed in range(4):
        model = CostModel(DEFAULT_MACHINE, kind)
        problem = replace(random_problem(random.Random(seed), 14, 6, objective, model), effort=0.01)
        found = layouter(algorithm)(problem)
        stored = [name for container in found.containers for name in container.columns]
        assert sorted(stored) == sorted(problem.table.column_names)
        assert layouter(algorithm)(replace(problem)) == found
        plain = min(cost_of(problem, lay(problem.table)) for lay in (as_rows, as_columns))
        cost = cost_of(problem, solve(problem, algorithm).containers)
        assert cost * (1 + min(found.plain_margin, 0)) <= plain


def test_every_layouter_file_is_listed():
    files = pkgutil.iter_modules(layouters.__path__)
    assert sorted(file.name for file in files) == sorted(ALGORITHMS)


@pytest.mark.parametrize(("gain", "winner"), [(0.0005, "column"), (0.002, "auto")])
def test_auto_leaves_plain_columns_only_for_a_thousandth_of_the_cost(gain, winner):
    # The scan takes ROWS / 16 lines. With a2 and a3 together, a lookup takes one line less.
    table = table_of(ROWS, 4, 4, 4)
    problem = problem_of(table, (("a1",), ROWS, 1), (("a2", "a3"), 1, gain * ROWS / 16))
    assert solve(problem, "auto").algorithm == winner
    assert solve(problem, "divide").algorithm == "divide"


def test_incremental_makes_only_the_changes_that_are_worth_a_rebuild():
    # Joining a2 and a3 saves 1% of the cost, and joining a4 and a5 saves 0.01%.
    table = table_of(ROWS, 4, 4, 4, 4, 4)
    lookups = (("a2", "a3"), 1, 4000), (("a4", "a5"), 1, 40)
    problem = replace(problem_of(table, (("a1",), ROWS, 1), *lookups), start=as_columns(table))
    found = solve(problem, "incremental").containers
    assert [sorted(each.columns) for each in found] == [["a1"], ["a2", "a3"], ["a4"], ["a5"]]


def pinned(together=(), apart=()):
    def pins(groups):
        return tuple(tuple(ColumnName("t", name) for name in group.split()) for group in groups)

    rules = Rules(together=pins(together), apart=pins(apart))
    return replace(problem_of(table_of(ROWS, *[4] * 7)), rules=rules)


def test_pins_that_share_a_column_make_one_unit():
    units = column_units(pinned(together=["a1 a2", "a5 a6", "a3 a4", "a4 a1"]))
    assert units == [("a7",), ("a5", "a6"), ("a1", "a2", "a3", "a4")]


def test_pins_that_contradict_each_other_through_a_third_column_are_refused():
    with pytest.raises(InputError, match="a1 and a3 of 't' are pinned both together and apart"):
        column_units(pinned(together=["a1 a2", "a2 a3"], apart=["a1 a3"]))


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
