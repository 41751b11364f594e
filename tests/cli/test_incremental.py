import json

import pytest

SCAN = "  - {name: new, weight: %s, sql: select sum(extra_7) from orders}\n"


def advised(run, options=""):
    result = run(f"recommend --format json {options}")
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)


@pytest.fixture
def old(run, project):
    return advised(run, "-o layout.yml")


def add(project, text):
    with (project / "workload.yml").open("a") as file:
        file.write(text)


@pytest.mark.parametrize("change", ["", SCAN % 1e-7])
def test_no_change_or_a_negligible_one_leaves_the_layout_alone(run, project, old, change):
    add(project, change)
    new = advised(run, "--from layout.yml")
    assert [t["containers"] for t in new["tables"].values()] == [
        t["containers"] for t in old["tables"].values()
    ]
    assert (new["migration"]["moved"], new["migration"]["copied_bytes"]) == ([], 0)
    assert "Keep the old layout" in run("recommend --from layout.yml").stdout


def test_a_new_scan_moves_its_column_and_says_when_that_pays(run, project, old):
    add(project, SCAN % 5)
    new = advised(run, "--from layout.yml")
    assert new["migration"]["moved"] == ["orders.extra_7"]
    rebuilt = [
        c
        for c in new["tables"]["orders"]["containers"]
        if c not in old["tables"]["orders"]["containers"]
    ]
    assert new["migration"]["copied_bytes"] == 200_000 * sum(
        4 * len(c["columns"]) + c["padding"] for c in rebuilt
    )
    assert 0 < new["migration"]["pays_after"] < 20 * 2007  # a copy costs a few scans
    assert new["cost"]["recommended"]["ns"] == pytest.approx(
        advised(run)["cost"]["recommended"]["ns"], rel=0.01
    )


def test_columns_and_tables_may_have_come_and_gone(run, project, old):
    schema = (project / "schema.yml").read_text()
    (project / "schema.yml").write_text(
        schema.replace("repeat: 30}", "repeat: 29}, fresh: int")
        + "  more: {rows: 5, columns: {a: int}}\n"
    )
    for table in advised(run, "--from layout.yml")["tables"].values():
        assert sorted(n for c in table["containers"] for n in c["columns"]) == sorted(
            table["columns"]
        )


def test_rules_are_saved_and_the_gate_holds_regret_to_them(run, project):
    advised(run, "--together orders.total,extra_1,extra_2,extra_3 --max-padding 0 -o layout.yml")
    assert run("check").exit_code == 0
    text = (project / "layout.yml").read_text()
    (project / "layout.yml").write_text("version: 1\n" + text[text.index("tables:") :])
    assert run("check").exit_code == 1


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--together orders.id,totl", "Did you mean 'total'"),
        ("--together orders.id,notes.id", "of one table"),
        ("--together orders.id,total --apart orders.id,total", "both together and apart"),
        ("--apart orders.id,total --max-containers 1", "Raise --max-containers"),
        ("--algorithm incremental", "--from"),
    ],
)
def test_rules_that_cannot_hold_are_errors(run, project, options, cause):
    result = run(f"recommend {options}")
    assert (result.exit_code, cause in result.stderr) == (2, True), result.stderr
