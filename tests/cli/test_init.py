import json

import pytest


@pytest.mark.parametrize(
    ("option", "verdict"), [("", "use the hybrid layout"), ("--example erp", "use columns")]
)
def test_an_example_can_be_advised_at_once(run, option, verdict):
    assert run(f"init {option}").exit_code == 0
    result = run("recommend")
    told = [line for line in result.stderr.splitlines() if not line.startswith("Compiling")]
    assert (result.exit_code, told) == (0, [])
    assert result.stdout.startswith(f"Verdict: {verdict}")
    assert max(map(len, result.stdout.splitlines())) <= 80


def test_erp_has_the_papers_shape(run):
    run("init new/folder --example erp")
    result = run("recommend new/folder/schema.yml new/folder/workload.yml --format json")
    report = json.loads(result.stdout)
    widths = {name: len(report["tables"][name]["columns"]) for name in ("VBAP", "MARA", "KNA1")}
    assert widths == {"VBAP": 214, "MARA": 204, "KNA1": 165}
    assert [query["weight"] for query in report["queries"].values()] == [100] * 6 + [1] * 7


def test_nothing_is_overwritten_unasked(run, tmp_path):
    mine = tmp_path / "workload.yml"
    mine.write_text("mine")
    result = run("init")
    assert (result.exit_code, list(tmp_path.iterdir()), mine.read_text()) == (2, [mine], "mine")
    assert "--force" in result.stderr
    assert run("init --force").exit_code == 0
    assert "queries:" in mine.read_text()


def test_a_file_is_no_folder(run, project):
    result = run("init schema.yml")
    assert result.exit_code == 2
    assert "cannot use the folder" in result.stderr
