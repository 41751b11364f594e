import os
import subprocess
import sys
from pathlib import Path

import pytest

from hyrise_advisor.examples import example_files


def test_a_repository_from_pass_to_drift(repo):
    assert repo.run("check").exit_code == 0

    repo.add_heavy_scan()
    failed = repo.run("check")
    assert failed.exit_code == 1
    assert "from query 'taxes': new query" in failed.stdout
    assert failed.stdout.endswith("  hyrise-advise recommend -o layout.yml\n")
    assert set(repo.findings()) == {"regression", "regret"}

    repo.mend()
    assert repo.run("check").exit_code == 0

    repo.edit("schema.yml", "tax: int", "tax: int, tip: int")
    drifted = repo.run("check")
    assert drifted.exit_code == 1
    assert "'orders.tip' is in the schema, but not in the layout" in drifted.stdout


def test_drift_names_both_sides_and_blocks_an_update(repo):
    repo.edit("schema.yml", "extra: {type: int, repeat: 29}", "extra: {type: int, repeat: 28}")
    repo.append("schema.yml", "  fresh: {rows: 1, columns: {id: int}}\n")
    repo.edit("layout.yml", "\ntables:\n", "\ntables:\n  old: {containers: [{columns: [a]}]}\n")
    before = Path("layout.yml").read_text()
    found = repo.check("--update-baseline")["findings"]
    assert [each["subject"] for each in found] == ["old", "orders.extra_29", "fresh"]
    assert Path("layout.yml").read_text() == before


def test_the_mend_keeps_paths_objective_and_model(repo):
    repo.run("recommend --objective lines --model paper -o 'my layout.yml'")
    options = "schema.yml w.yml --layout 'my layout.yml'"
    repo.add_heavy_scan()
    Path("workload.yml").rename("w.yml")
    repo.mend(options)
    report = repo.check(options)
    assert (report["objective"], report["model"], report["regression"]) == ("lines", "paper", 0)


@pytest.mark.parametrize("example", ["shop", "erp"])
def test_the_same_inputs_give_the_same_bytes(example, tmp_path):
    inputs = example_files(example)
    for number in ("1", "2"):
        varied = ("PYTHONHASHSEED", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS")
        subprocess.run(
            [sys.executable, "-m", "hyrise_advisor", "recommend", *inputs, "-o", tmp_path / number],
            env=os.environ | dict.fromkeys(varied, number),
            capture_output=True,
            check=True,
        )
    assert (tmp_path / "1").read_bytes() == (tmp_path / "2").read_bytes()
