import json
from pathlib import Path

import pytest
import yaml

from hyrise_advisor.model import MODEL_VERSION

MACHINE = """\
name: default
line: 64 B
caches:
  - name: L1
    size: 64 KiB
    ways: 4
    ns_per_line: {sequential: 1, strided: 1, scattered: 1, dependent: 1}
memory: {ns_per_line: {sequential: 2.2, strided: 4, scattered: 10, dependent: 100}}
"""
WAIVER = """\

# Agreed with the owners.
waivers:
  - finding: query-regression
    query: by_hand
    reason: notes move out soon  # in spring
"""


def test_a_missing_baseline_fails_until_one_is_recorded(repo):
    layout = Path("layout.yml")
    whole = layout.read_text()
    layout.write_text(whole.partition("baseline:")[0])
    assert "has no baseline" in repo.findings()["baseline"]["message"]
    repo.mend()
    assert layout.read_text() == whole


def test_another_model_version_fails_whatever_its_form(repo):
    repo.edit("layout.yml", f"model_version: {MODEL_VERSION}", "model_version: 999\n  novel: 1")
    assert "version 999 of the cost model" in repo.findings()["baseline"]["message"]
    repo.mend()
    assert repo.check()["passed"]


def test_a_machine_is_known_by_its_figures_not_its_name(repo):
    Path("machine.yml").write_text(MACHINE)
    assert "machine profile" in repo.findings("--machine machine.yml")["baseline"]["message"]
    repo.mend("--machine machine.yml")
    repo.edit("machine.yml", "name: default", "name: other")
    assert repo.check("--machine machine.yml")["passed"]
    assert "baseline" in repo.findings()


def test_an_update_changes_only_the_baseline(repo):
    repo.edit("layout.yml", "  notes:\n", "  notes:  # small\n")
    repo.append("layout.yml", WAIVER)
    before = Path("layout.yml").read_text()
    repo.grow_notes()
    assert repo.check("--update-baseline")["findings"] == []
    after = Path("layout.yml").read_text()
    assert after.startswith(before.partition("baseline:")[0])
    assert after.endswith(WAIVER)


def test_a_waiver_passes_its_finding_only(repo):
    repo.append("layout.yml", WAIVER)
    repo.grow_notes()
    report = repo.check()
    assert (report["passed"], report["findings"][0]["waived"]) == (True, "notes move out soon")
    repo.edit("workload.yml", "sum(total)", "sum(total + tax)")
    assert not repo.check("--max-regression 1000% --max-regret 1000%")["passed"]


@pytest.mark.parametrize(
    ("bound", "note"),
    [
        ("until: 2001-01-01", "expired on 2001-01-01"),
        ("up_to: 30%", "covers only up to 30%"),
        ("until: 2999-01-01", None),
        ("up_to: 120%", None),
    ],
)
def test_a_waiver_holds_within_its_bounds(repo, bound, note):
    repo.append("layout.yml", f"{WAIVER}    {bound}\n")
    repo.grow_notes()
    report = repo.check()
    assert report["passed"] == (note is None)
    assert [note in each for each in report["notes"]] == ([True] if note else [])


def test_recommend_keeps_waivers_and_an_unused_one_is_said(repo):
    repo.append("layout.yml", WAIVER)
    repo.add_heavy_scan()
    repo.mend()
    assert Path("layout.yml").read_text().endswith(WAIVER)
    assert "matches no finding" in repo.check()["notes"][0]


def test_waivers_survive_in_a_file_that_cannot_be_cut_by_lines(repo):
    layout = Path("layout.yml")
    layout.write_text(json.dumps(yaml.safe_load(layout.read_text() + WAIVER)))
    repo.run("recommend -o layout.yml")
    repo.grow_notes()
    assert repo.findings()["query-regression"]["waived"]


@pytest.mark.parametrize(("waiver", "code"), [("", 0), (WAIVER, 2)])
def test_a_merge_conflict_is_overwritten_unless_waivers_would_be_lost(repo, waiver, code):
    repo.append("layout.yml", f"<<<<<<< HEAD\n{waiver}=======\n")
    assert repo.run("recommend -o layout.yml").exit_code == code
    assert ("<<<" in Path("layout.yml").read_text()) == bool(waiver)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("waivers: [{finding: regret}]", "has no 'reason'"),
        ("waivers: [{finding: regret, reason: ''}]", "says why"),
        ("waivers: [{finding: drift, reason: x}]", "regression or query-regression or regret"),
        ("waivers: [{finding: query-regression, reason: x}]", "names no query"),
        ("waivers: [{finding: regret, reason: x, until: soon}]", "must be a date"),
        ("    stray: {weight: 1}", "the baseline is damaged"),
    ],
)
def test_a_mistake_in_the_file_is_bad_input(repo, text, message):
    repo.append("layout.yml", f"{text}\n")
    result = repo.run("check")
    line = Path("layout.yml").read_text().count("\n")
    assert (result.exit_code, result.stdout) == (2, "")
    assert result.stderr.startswith(f"error: layout.yml:{line}:")
    assert message in result.stderr


@pytest.mark.parametrize("options", ["--max-regret 5", "--max-regret -1%", "--layout absent.yml"])
def test_bad_usage_is_no_verdict(repo, options):
    assert repo.run(f"check {options}").exit_code == 2
