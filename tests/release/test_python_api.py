"""A program that uses every name, keyword and attribute of the release's Python API."""

from numbers import Real
from pathlib import Path

import pytest

import hyrise_advisor as advisor


@pytest.fixture
def inputs():
    schema = advisor.load_schema(path="schema.yml")
    return schema, advisor.load_workload(path=Path("workload.yml"), schema=schema)


@pytest.fixture(autouse=True)
def _nothing_prints(capsys):
    yield
    assert tuple(capsys.readouterr()) == ("", "")


def assert_is_advice(advice):
    assert set(advice.layout.tables) == {"members", "loans"}
    assert all(isinstance(warning, str) for warning in advice.warnings)
    assert advice.lower_bound.ns >= 0
    assert advice.lower_bound.lines >= 0
    for costs in (advice.cost, advice.queries["one_loan"].cost):
        for cost in (costs.recommended, costs.row, costs.column):
            assert cost.lines > 0
            assert cost.ns > 0


def test_advise_save_check_and_export(inputs):
    schema, workload = inputs
    advice = advisor.recommend(schema, workload)
    assert_is_advice(advice)
    advisor.save_layout("layout.yml", advice)
    assert advisor.check(schema, workload, "layout.yml").passed is True
    assert "struct loans_0" in advisor.export(schema, advice.layout, "c").text


def test_load_layout(inputs, read):
    layout = advisor.load_layout(path="plain.yml", schema=inputs[0])
    for name, table in read("plain.yml")["tables"].items():
        found = [{"columns": list(c.columns), "padding": c.padding} for c in layout.tables[name]]
        assert found == table["containers"]


def test_recommend_and_check_with_every_keyword(inputs):
    schema, workload = inputs
    machine = advisor.load_machine(path="machine.yml")
    advice = advisor.recommend(
        schema=schema,
        workload=workload,
        machine=machine,
        objective="lines",
        model="paper",
        algorithm="divide",
        effort=0.5,
        memory_budget=None,
    )
    assert_is_advice(advice)
    advisor.save_layout(path="layout.yml", advice=advice)
    check = advisor.check(
        schema=schema,
        workload=workload,
        layout_path="layout.yml",
        machine=machine,
        max_regression=0.05,
        max_query_regression=0.25,
        max_regret=100,
    )
    assert check.passed is True
    assert advisor.check(schema, workload, "layout.yml").passed is False


@pytest.mark.parametrize(("budget", "size"), [(2**30, 2**30), ("8GiB", 2**33), ("80%", None)])
def test_memory_budget(inputs, budget, size):
    memory = advisor.recommend(*inputs, memory_budget=budget).memory
    assert 0 < memory.used <= memory.budget
    assert size in (None, memory.budget)


def test_explain(inputs):
    schema, workload = inputs
    assert "by_town" in advisor.explain(schema, workload).queries
    explanation = advisor.explain(
        schema=schema,
        workload=workload,
        layout=advisor.load_layout("rules.yml", schema),
        queries=["one_loan"],
        machine=advisor.load_machine("machine.yml"),
        objective="lines",
        model="exact",
    )
    assert_is_advice(explanation.advice)
    assert len(explanation.advice.layout.tables["loans"]) == 2
    assert explanation.regret > 0
    assert list(explanation.queries) == ["one_loan"]
    steps = explanation.queries["one_loan"].steps
    assert steps
    assert all(isinstance(step.text, str) and isinstance(step.rows, Real) for step in steps)


def test_load_and_validate():
    sources = advisor.load(
        schema="sources/dump.sql",
        workload="sources/queries.sql",
        dialect="postgres",
        rows="sources/rows.csv",
        data="sources/data",
        strict=False,
    )
    stages = []
    validation = advisor.validate(
        schema=sources.schema,
        workload=sources.workload,
        layout=advisor.recommend(sources.schema, sources.workload).layout,
        data=sources.data,
        machine=advisor.load_machine("machine.yml"),
        scale=0.02,
        max_memory=2**31,
        counters="simulated",
        seconds=0.01,
        progress=lambda stage, done: stages.append((stage, done)),
    )
    assert validation.verdict in ("confirmed", "refuted", "inconclusive")
    assert validation.results_match is True
    for speedup in (validation.over_row, validation.over_column):
        assert all(isinstance(x, Real) for x in (speedup.ratio, speedup.low, speedup.high))
    assert stages
    assert all(isinstance(stage, str) and 0 <= done <= 1 for stage, done in stages)


@pytest.mark.parametrize("target", ["c", "numpy", "hyrise"])
def test_export(inputs, target):
    layout = advisor.load_layout("storage.yml", inputs[0])
    exported = advisor.export(schema=inputs[0], layout=layout, to=target)
    assert "member_id" in exported.text
    assert exported.warnings
    assert all(isinstance(warning, str) for warning in exported.warnings)


def test_input_error(edit):
    edit("schema.yml", "distinct: 40}", "distnct: 40}")
    with pytest.raises(advisor.InputError) as caught:
        advisor.load_schema("schema.yml")
    assert "distnct" in caught.value.cause
    assert "distinct" in caught.value.mend
    assert "schema.yml:10" in str(caught.value.location)
    with pytest.raises(advisor.InputError):
        advisor.load("sources/dump.sql", "sources/queries.sql", strict=True)
