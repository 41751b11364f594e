"""The kernels' own pricing, against the model that it is the twin of."""

import random
from dataclasses import replace

import pytest

from hyrise_advisor.catalog import DEFAULT_MACHINE, Access, Container
from hyrise_advisor.model import MODELS, CostModel
from hyrise_advisor.search.layout.flattening import flatten
from hyrise_advisor.search.layout.kernels.pricing import BEST_PADDING
from hyrise_advisor.search.layout.kernels.runtime import INTERPRETED, compiled
from hyrise_advisor.search.layout.problem import Demand, Problem
from hyrise_advisor.search.layout.solve import solve
from tests.model.cases import WIDTHS, random_columns, table_of
from tests.search.problems import ROWS, SHORT_LINES, cost_of, random_problem

ACCESS_KINDS = ("scan", "scattered", "runs", "thinned runs", "test", "update", "append")
RUNTIMES = {"interpreted": lambda: INTERPRETED, "compiled": compiled}


def access_of(kind, rng, table):
    columns = random_columns(rng, table)
    some = table.rows * rng.choice([1e-5, 0.001, 0.03, 0.4])
    some_or_all = rng.choice([some, table.rows])
    return {
        "scan": Access("t", columns, table.rows),
        "scattered": Access("t", columns, some),
        "runs": Access("t", columns, some, run=rng.choice([2.5, 30, 1000])),
        "thinned runs": Access("t", columns, some, run=rng.choice([4, 100]), density=0.5),
        "test": Access("t", (rng.choice(columns),), some_or_all, tested=True),
        "update": Access("t", columns, some_or_all, write="update"),
        "append": Access("t", columns, rng.choice([0.5, 1, 4, 5000, 2 * ROWS]), write="append"),
    }[kind]


def random_case(rng, kinds, objective, line_model):
    """A problem with one access of each of the kinds, and its columns cut into units."""
    rows = rng.choice([1280, ROWS])  # within a cache and beyond all; both fill whole lines
    table = table_of(rows, *rng.choices(WIDTHS, k=rng.choice([1, 3, 8, 14])))
    demands = tuple(Demand(access_of(kind, rng, table), rng.uniform(0.1, 9)) for kind in kinds)
    model = CostModel(rng.choice([DEFAULT_MACHINE, SHORT_LINES]), line_model)
    names, units = list(table.column_names), []
    while names:
        length = rng.choice([1, 1, 3])
        units.append(tuple(names[:length]))
        del names[:length]
    return Problem(table, demands, model, objective), units


def random_order(rng, units):
    """Some of the units, by their numbers, and the columns that they make."""
    order = rng.sample(range(len(units)), rng.randint(1, len(units)))
    return order, tuple(name for unit in order for name in units[unit])


@pytest.mark.parametrize("runtime_name", RUNTIMES)
@pytest.mark.parametrize("line_model", MODELS)
@pytest.mark.parametrize("objective", ["lines", "time"])
def test_the_kernels_price_a_container_as_the_model_does(objective, line_model, runtime_name):
    rng, runtime = random.Random(1), RUNTIMES[runtime_name]()
    # Each kind by itself, so that a costly one cannot hide an error in another, and then together.
    for kinds in [*([kind] for kind in ACCESS_KINDS), ACCESS_KINDS] * 25:
        problem, units = random_case(rng, kinds, objective, line_model)
        flat = flatten(problem, units, 1, runtime)
        for padding in (0, 0, rng.randrange(1, 70), BEST_PADDING):
            order, columns = random_order(rng, units)
            cost, used = runtime.price_container(flat, runtime.ints(order), len(order), padding)
            assert padding in (used, BEST_PADDING)
            expected = cost_of(problem, (Container(columns, used),))
            assert cost == pytest.approx(expected, rel=1e-8), (kinds, columns, used)


@pytest.mark.parametrize("objective", ["lines", "time"])
def test_the_best_padding_is_the_best_of_all_under_the_model(objective):
    rng, padded = random.Random(2), 0
    for _ in range(30):
        problem, units = random_case(rng, ["scattered", "runs"], objective, "exact")
        order, columns = random_order(rng, units)
        flat = flatten(problem, units, 1, INTERPRETED)
        cost, padding = INTERPRETED.price_container(flat, order, len(order), BEST_PADDING)
        paddings = range(2 * problem.model.machine.line)
        least = min(cost_of(problem, (Container(columns, each),)) for each in paddings)
        assert cost == pytest.approx(least, rel=1e-8)
        padded += padding > 0
    assert padded


@pytest.mark.parametrize("seed", range(5))
def test_compiled_and_interpreted_kernels_find_the_same_layout(seed):
    problem = random_problem(random.Random(seed), 9, 4, "time")
    assert problem.is_small
    assert solve(problem) == solve(replace(problem, prefer_compiled=True))
