"""Every JSON key of the release, with the kind of its value. Reports may gain keys."""

from pathlib import Path

import pytest
import yaml


class Each:
    """A list whose items all have one shape. It must have some, or they would go untested."""

    def __init__(self, shape, may_be_empty=False):
        self.shape, self.may_be_empty = shape, may_be_empty


class Named(Each):
    """The same for the values of a mapping."""


def assert_shape(value, shape, path="report"):
    """A tuple lists the types and values allowed. `float` stands for any number."""
    if isinstance(shape, Each):
        assert isinstance(value, dict if isinstance(shape, Named) else list), path
        assert value or shape.may_be_empty, path
        for key, item in value.items() if isinstance(shape, Named) else enumerate(value):
            assert_shape(item, shape.shape, f"{path}.{key}")
    elif isinstance(shape, dict):
        assert isinstance(value, dict), path
        for key, inner in shape.items():
            assert key in value, f"{path}.{key}"
            assert_shape(value[key], inner, f"{path}.{key}")
    else:
        allowed = shape if isinstance(shape, tuple) else (shape,)
        kinds = (int, float) if type(value) is int else (type(value),)
        assert value in allowed or any(kind in allowed for kind in kinds), f"{path} is {value!r}"


NAMES = Each(str)
TEXTS = Each(str, may_be_empty=True)
COST = {"lines": float, "ns": float}
COSTS = {"recommended": COST, "row": COST, "column": COST}
COMMON = {
    "version": 1,
    "warnings": TEXTS,
    "skipped": Each({"query": str, "reason": str, "weight": float}, may_be_empty=True),
    "skipped_share": float,
    "ignored": int,
}
TABLE = {
    "columns": NAMES,
    "rows": int,
    "containers": Each({"columns": NAMES, "padding": int}),
    "optimal": bool,
    "algorithm": str,
    "padding_bytes": int,
    "cost": COSTS | {"lower_bound": COST},
}
ACCESS = {
    "table": str,
    "columns": NAMES,
    "rows": float,
    "run": float,
    "density": float,
    "write": (None, "update", "append"),
    "guesses": TEXTS,
}
RECOMMEND = COMMON | {
    "objective": ("time", "lines"),
    "model": ("exact", "paper"),
    "machine": str,
    "tables": Named(TABLE),
    "cost": COSTS | {"lower_bound": COST},
    "queries": Named({"weight": float, "cost": COSTS, "accesses": Each(ACCESS)}),
}
POINT = {"memory": int, "cost": float}
CHOICE = POINT | {"table": str, "kind": str, "name": str, "columns": TEXTS, "query": (str, None)}
MEMORY = {
    "budget": int,
    "used": int,
    "unconstrained": int,
    "on_disk": int,
    "tables": Named(int),
    "curve": Each(POINT),
    "next_gigabyte": POINT,
    "choices": Each(CHOICE),
}
TOUCHED = {
    "container": (int, "blocks", "file"),
    "cost": COST,
    "wanted_bytes": float,
    "wasted_bytes": float,
}
EXPLAINED_QUERY = {
    "sql": (str, None),
    "plan": Each({"step": str, "depth": int, "rows": float}),
    "stable_weights": (dict, None),
    "accesses": Each({"containers": Each(TOUCHED)}),
}
EXPLAIN = {
    "regret": float,
    "tables": Named({"gains": Each(Named(float, may_be_empty=True))}),
    "queries": Named(EXPLAINED_QUERY),
}
MEASURED = {
    "predicted": COST,
    "measured": {"lines": (float, None), "ns": (float, None)},
    "whole_ns": (float, None),
    "events": Named(float, may_be_empty=True),
}
LAYOUTS = dict.fromkeys(["recommended", "row", "column", "pax"], MEASURED)
SPEEDUP = {"ratio": float, "low": float, "high": float}
VALIDATED_QUERY = {
    "weight": float,
    "mode": ("executed", "replayed"),
    "reason": (str, None),
    "results_match": bool,
    "rows": {"estimated": float, "actual": float},
    "layouts": LAYOUTS,
}
VALIDATE = COMMON | {
    "verdict": ("confirmed", "refuted", "inconclusive"),
    "results_match": bool,
    "counters": ("hardware", "simulated"),
    "counters_note": str,
    "scale": float,
    "repeats": int,
    "same_as": ("row", "column", None),
    "speedup": {"row": SPEEDUP, "column": SPEEDUP, "pax": SPEEDUP},
    "layouts": LAYOUTS,
    "queries": Named(VALIDATED_QUERY),
}
BUILT = {
    "budget": int,
    "used": int,
    "predicted": int,
    "built": int,
    "over_budget": bool,
    "baselines_within": TEXTS,
    "page_cache": (bool, None),
}
FINDING = {
    "kind": str,
    "subject": (str, None),
    "change": (float, None),
    "causes": TEXTS,
    "message": str,
    "details": TEXTS,
    "file": (str, None),
    "line": (int, None),
    "waived": (str, None),
}
CHANGE = {"before": (float, None), "after": (float, None), "of_total": float, "causes": TEXTS}
CHECK = {
    "version": 1,
    "passed": bool,
    "mend": (str, None),
    "objective": str,
    "model": str,
    "limits": {"regression": float, "query_regression": float, "regret": float},
    "regression": (float, None),
    "regret": (float, None),
    "findings": Each(FINDING, may_be_empty=True),
    "queries": Named(CHANGE, may_be_empty=True),
    "notes": TEXTS,
    "warnings": TEXTS,
}
SQL_INPUTS = "sources/dump.sql sources/queries.sql --rows sources/rows.csv --data sources/data"
QUICK = "--scale 0.02 --seconds 0.01"
EITHER = (0, 1)  # the verdict rests on a timing


def test_recommend(report):
    assert_shape(report("recommend"), RECOMMEND)


def test_recommend_with_skipped_queries(report):
    found = report(f"recommend {SQL_INPUTS}")
    assert_shape(found, RECOMMEND | {"skipped": Each({"query": "broken", "weight": 4})})
    assert_shape(found, COMMON)
    assert found["skipped_share"] == pytest.approx(4 / 508)


def test_recommend_from_a_layout(report, edit):
    edit("plain.yml", "[state]\n      padding: 0", "[state]\n      padding: 60")
    edit("plain.yml", "[due]\n      padding: 0\n    - columns: [fee]", "[due, fee]")
    Path("old.yml").write_text(Path("plain.yml").read_text().partition("baseline:")[0])
    migration = {"moved": NAMES, "copied_bytes": int, "old_cost": COST, "pays_after": float}
    assert_shape(report("recommend --from old.yml"), RECOMMEND | {"migration": migration})


def test_recommend_under_a_budget(report):
    found = report("recommend --memory-budget 45%")
    assert_shape(found, RECOMMEND | {"memory": MEMORY})
    assert_shape(found["tables"]["loans"], {"frozen": float, "encodings": Named(NAMES)})


def test_explain(report):
    found = report("explain --layout plain.yml")
    assert_shape(found, RECOMMEND)
    assert_shape(found, EXPLAIN)
    weights = {"low": (float, None), "high": (float, None)}
    assert_shape(found["queries"]["open_fees"], {"sql": str, "stable_weights": weights})


def test_explain_under_a_budget(report):
    found = report("explain --layout storage.yml")
    assert_shape(found, EXPLAIN)
    accesses = found["queries"]["one_loan"]["accesses"]
    touched = {part["container"] for access in accesses for part in access["containers"]}
    assert touched >= {0, "blocks", "file"}


def test_validate(report):
    options = "--counters simulated --max-memory 2GiB --machine machine.yml --table sightings"
    found = report(f"validate {SQL_INPUTS} {QUICK} {options} --layout column", EITHER)
    assert_shape(found, VALIDATE)
    assert_shape(found, {"counters": "simulated", "same_as": "column", "scale": 0.02})
    assert found["results_match"] is True


def test_validate_under_a_budget(report):
    found = report(f"validate {SQL_INPUTS} {QUICK} --memory-budget 1GiB --counters auto", EITHER)
    assert_shape(found, VALIDATE | {"memory": BUILT})


def test_validate_refutes_a_design_over_its_budget(run, report, edit):
    run(f"recommend {SQL_INPUTS} -o layout.yml")
    edit("layout.yml", "\ntables:", "\nrules: {memory_budget: 1 KiB}\ntables:")
    found = report(f"validate {SQL_INPUTS} {QUICK} --layout layout.yml", (1,))
    assert (found["verdict"], found["memory"]["over_budget"]) == ("refuted", True)


def test_check_that_passes(run, report):
    run("recommend -o layout.yml")
    found = report("check")
    assert_shape(found, CHECK)
    assert_shape(found, {"regression": float, "regret": float, "queries": Named(CHANGE)})
    assert found["passed"] is True


NEW_QUERY = "  - {name: all, weight: 99, sql: select * from loans}\n  - name: enrol"
LATE_FEES = "  - name: late_fees\n    sql: select sum(fee) from late\n"


@pytest.mark.parametrize(
    ("file", "old", "new", "kind", "cause"),
    [
        ("workload.yml", "  - name: enrol", NEW_QUERY, "regression", "new-query"),
        ("workload.yml", LATE_FEES, "", None, "removed-query"),
        ("workload.yml", "rows: 64,", "rows: 16000,", "query-regression", "changed-query"),
        ("workload.yml", "weight: 2.5", "weight: 250", "regression", "changed-weight"),
        ("schema.yml", "rows: 20_000", "rows: 90_000", "query-regression", "table-growth"),
        ("schema.yml", "char(8),", "char(8), width: 64,", "regression", "changed-schema"),
        ("layout.yml", "padding: 12", "padding: 500", None, "edited-layout"),
        ("schema.yml", "repeat: 3", "repeat: 4", "drift", None),
    ],
)
def test_check_names_findings_and_causes(run, report, edit, file, old, new, kind, cause):
    Path("plain.yml").rename("layout.yml")
    run("check --update-baseline", EITHER)
    edit(file, old, new)
    found = report("check", (1,) if kind else EITHER)
    assert_shape(found, CHECK)
    if kind:
        assert kind in {finding["kind"] for finding in found["findings"]}
        assert found["passed"] is False
        assert isinstance(found["mend"], str)
    if cause:
        assert any(cause in query["causes"] for query in found["queries"].values())


def test_check_of_an_edited_baseline(run, report, read):
    run("recommend -o layout.yml")
    layout = read("layout.yml")
    layout["baseline"]["queries"]["by_town"]["cost"] /= 2
    Path("layout.yml").write_text(yaml.safe_dump(layout))
    assert report("check", (1,))["queries"]["by_town"]["causes"] == ["unknown"]
    del layout["baseline"]
    Path("layout.yml").write_text(yaml.safe_dump(layout))
    assert [finding["kind"] for finding in report("check", (1,))["findings"]] == ["baseline"]


def test_query(report):
    found = report("query sources/dump.sql 'select name from birds' --data sources/data")
    assert_shape(found, {"columns": Each("name"), "rows": Each(NAMES), "seconds": float})
