"""The reference problems, which are kept beside the repository."""

import csv
from pathlib import Path

import pytest

from hyrise_advisor import load_layout, recommend
from hyrise_advisor.advice import price
from hyrise_advisor.advice.memory.pricing import problems_of
from hyrise_advisor.catalog import Options
from hyrise_advisor.formats import load_schema, load_workload
from hyrise_advisor.model import Pricer
from hyrise_advisor.search.layout.bound import lower_bound

PROBLEMS = Path(__file__).parents[3] / "shared" / "layout-problems"
NAMES = ("mixed-6", "mixed-8", "mixed-12", "mixed-16", "mixed-40", "mixed-100", "pairs-1000")

pytestmark = pytest.mark.skipif(
    not PROBLEMS.is_dir(), reason="the reference problems are not beside the project"
)


def reference(name):
    rows = csv.DictReader((PROBLEMS / "reference.csv").read_text().splitlines())
    return next(row for row in rows if row["problem"] == name)


def load(name):
    schema = load_schema(PROBLEMS / name / "schema.yml")
    return schema, load_workload(PROBLEMS / name / "workload.yml", schema)


@pytest.mark.parametrize("name", NAMES)
def test_lines_equal_the_reference_figures(name):
    schema, workload = load(name)
    best_known = load_layout(PROBLEMS / name / "best-known.yml", schema)
    advice = price(schema, workload, best_known, Options(objective="lines"))
    cost = advice.cost
    expected = [float(reference(name)[key]) for key in ("best_known", "row", "column")]
    lines = [cost.recommended.lines, cost.row.lines, cost.column.lines]
    assert lines == pytest.approx(expected, abs=0.06)


@pytest.mark.parametrize("name", NAMES)
def test_the_bound_is_below_the_best_known(name):
    # The bound in an advice is capped at its cost, so it is taken from the search itself.
    problem = problems_of(Pricer(*load(name), Options(objective="lines")))["t"]
    assert lower_bound(problem).lines <= float(reference(name)["best_known"])


@pytest.mark.parametrize(
    ("name", "excess"),
    [("mixed-6", 0), ("mixed-8", 0), ("mixed-12", 0.02), ("mixed-16", 0.02), ("mixed-40", 0.1)],
)
def test_the_search_comes_close_to_the_best_known(name, excess):
    lines = recommend(*load(name), objective="lines").cost.recommended.lines
    assert lines <= float(reference(name)["best_known"]) * (1 + excess) + 0.06


@pytest.mark.parametrize("algorithm", ["auto", "candidate"])
@pytest.mark.parametrize("name", ["mixed-6", "mixed-8"])
def test_the_small_problems_are_proved(name, algorithm):
    assert recommend(*load(name), objective="lines", algorithm=algorithm).tables["t"].optimal
