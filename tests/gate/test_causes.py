import re
from pathlib import Path

import pytest


@pytest.mark.parametrize(
    ("file", "old", "new", "query", "cause"),
    [
        ("workload.yml", "sum(total)", "sum(total + tax)", "report", "changed-query"),
        ("workload.yml", "rows: 3}", "rows: 900}", "by_hand", "changed-query"),
        ("schema.yml", "rows: 200_000", "rows: 400_000", "report", "table-growth"),
        ("schema.yml", "rows: 1000", "rows: 2000", "by_hand", "table-growth"),
        ("schema.yml", "total: int", "total: bigint", "report", "changed-schema"),
        (
            "layout.yml",
            "[total]\n      padding: 0",
            "[total]\n      padding: 60",
            "report",
            "edited-layout",
        ),
    ],
)
def test_a_dearer_query_has_one_cause(repo, file, old, new, query, cause):
    repo.edit(file, old, new)
    found = {f["subject"]: f for f in repo.check()["findings"] if f["kind"] == "query-regression"}
    assert found[query]["causes"] == [cause]


def test_a_changed_weight_moves_the_total_by_its_share(repo):
    costs = {name: query["before"] for name, query in repo.check()["queries"].items()}
    total = 20000 * costs["lookup"] + costs["report"] + 2 * costs["by_hand"]
    repo.edit("workload.yml", "weight: 1,", "weight: 11,")
    found = repo.findings()
    assert "query-regression" not in found
    assert found["regression"]["causes"] == ["changed-weight"]
    assert found["regression"]["change"] == pytest.approx(10 * costs["report"] / total, rel=1e-5)
    assert (found["regression"]["file"], found["regression"]["line"]) == ("workload.yml", 3)


@pytest.mark.parametrize("factor", [1000, 1 / 3])
def test_scaling_all_weights_changes_nothing(repo, factor):
    def scale(by):
        text = Path("workload.yml").read_text()
        scaled = re.sub(r"weight: ([\d.]+)", lambda m: f"weight: {float(m[1]) * by}", text)
        Path("workload.yml").write_text(scaled)

    before = repo.check()
    scale(factor)
    assert repo.check() == before
    repo.add_heavy_scan()
    repo.edit("workload.yml", "weight: 50,", f"weight: {50 * factor},")
    assert repo.findings()["regression"]["causes"] == ["new-query"]


def test_a_frequent_cheap_query_hides_no_regression(repo):
    repo.add_heavy_scan()
    cheap = "{name: ping, weight: 1e6, access: [{table: notes, columns: [id], rows: 0.001}]}"
    repo.append("workload.yml", f"  - {cheap}\n")
    assert "regression" in repo.findings()


def test_a_total_within_its_limit_hides_no_query(repo):
    repo.grow_notes()
    assert list(repo.findings()) == ["query-regression"]
    assert repo.check("--max-query-regression 150%")["passed"]


def test_a_renamed_query_keeps_its_baseline(repo):
    repo.edit("workload.yml", "by_hand", "renamed")
    repo.grow_notes()
    assert repo.findings()["query-regression"]["subject"] == "renamed"


def test_a_removed_query_passes_with_a_note(repo):
    repo.edit("workload.yml", "  - {name: lookup", "#  - {name: lookup")
    report = repo.check("--max-regret 100%")
    assert report["passed"]
    assert report["queries"]["lookup"]["causes"] == ["removed-query"]
    assert "less than its baseline" in report["notes"][0]


def test_a_new_baseline_does_not_excuse_regret(repo):
    repo.add_heavy_scan()
    assert list(repo.findings("--update-baseline")) == ["regret"]
    assert repo.check("--max-regret 10000%")["passed"]
