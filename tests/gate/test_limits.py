"""Each limit from both sides, on costs in lines that can be worked out by hand."""

import datetime
import json
from pathlib import Path

import pytest

import hyrise_advisor as advisor
from hyrise_advisor.catalog import Location
from hyrise_advisor.catalog.baseline import Waiver
from hyrise_advisor.gate.waiving import waive
from hyrise_advisor.results.check import Finding

# A row is one line, so a query costs as many lines as it reads rows.
SCHEMA = "tables: {t: {rows: 64_000, columns: {a: {width: 64}}}, u: {rows: 16, columns: {a: int}}}"


def write_queries(**rows):
    queries = [
        {"name": name, "weight": 2, "access": [{"table": "t", "columns": "a", "rows": count}]}
        for name, count in rows.items()
    ]
    lines = (f"  - {json.dumps(query)}\n" for query in queries)
    Path("workload.yml").write_text("queries:\n" + "".join(lines))


def record(repo, options="", **rows):
    Path("schema.yml").write_text(SCHEMA)
    write_queries(**rows)
    assert repo.run(f"recommend --objective lines {options} -o layout.yml").exit_code == 0


def kinds_from_python(**limits):
    sources = advisor.load("schema.yml", "workload.yml")
    checked = advisor.check(sources.schema, sources.workload, "layout.yml", **limits)
    return [finding.kind for finding in checked.findings]


@pytest.mark.parametrize(
    ("limit", "rows", "fails"),
    [
        (None, 1050, False),
        (None, 1051, True),
        (0.2, 1200, False),
        (0.2, 1201, True),
        (0, 1000, False),
    ],
)
def test_the_workload_may_grow_by_its_limit_and_no_more(repo, limit, rows, fails):
    record(repo, q=1000)
    write_queries(q=rows)
    option = "" if limit is None else f"--max-regression {limit}"
    assert list(repo.findings(option)) == ["regression"] * fails
    keywords = {} if limit is None else {"max_regression": limit}
    assert kinds_from_python(**keywords) == ["regression"] * fails


@pytest.mark.parametrize(
    ("limit", "rows", "fails"),
    [(None, 125, False), (None, 126, True), (0.5, 150, False), (0.5, 151, True)],
)
def test_one_query_may_grow_by_its_limit_and_no_more(repo, limit, rows, fails):
    record(repo, small=100, large=10_000)
    write_queries(small=rows, large=10_000)
    option = "" if limit is None else f"--max-query-regression {limit}"
    assert list(repo.findings(option)) == ["query-regression"] * fails
    keywords = {} if limit is None else {"max_query_regression": limit}
    assert kinds_from_python(**keywords) == ["query-regression"] * fails


def pad(repo, padding, **rows):
    """A scan of rows of 100 bytes, made dearer by `padding` percent, with a baseline of that."""
    Path("schema.yml").write_text(SCHEMA.replace("width: 64", "width: 100"))
    write_queries(**(rows or {"scan": 64_000}))
    repo.run("recommend --objective lines -o layout.yml")
    repo.edit("layout.yml", "padding: 0", f"padding: {padding}")
    repo.run("check --update-baseline")


@pytest.mark.parametrize(
    ("limit", "padding", "fails"),
    [(None, 10, False), (None, 11, True), (0.2, 20, False), (0.2, 21, True)],
)
def test_regret_may_reach_its_limit_and_no_more(repo, limit, padding, fails):
    pad(repo, padding)
    option = "" if limit is None else f"--max-regret {limit}"
    assert repo.check(option)["regret"] == pytest.approx(padding / 100)
    assert list(repo.findings(option)) == ["regret"] * fails
    assert (
        kinds_from_python(**({} if limit is None else {"max_regret": limit})) == ["regret"] * fails
    )


def test_regret_names_only_the_queries_that_would_gain_and_the_most_first(repo):
    pad(repo, 20, half=50_000, scan=64_000)
    repo.edit("workload.yml", '"half", "weight": 2', '"half", "weight": 1e-5')
    repo.append("workload.yml", "  - {name: elsewhere, access: [{table: u, columns: a}]}\n")
    first, second = repo.findings()["regret"]["details"]
    assert first == "Query 'scan' would cost 100k lines a run, not 120k lines"
    assert second.startswith("Query 'half'")


@pytest.mark.parametrize(("padding", "command"), [(4, "check"), (6, "recommend")])
def test_a_regression_is_mended_by_a_new_layout_only_if_that_gains_five_percent(
    repo, padding, command
):
    pad(repo, padding)
    repo.edit("schema.yml", "64_000", "128_000")
    write_queries(scan=128_000)
    assert repo.check()["mend"].split()[1] == command


def test_a_team_that_waived_regret_is_not_told_to_move_its_data(repo):
    pad(repo, 20)
    repo.append("layout.yml", "waivers: [{finding: regret, reason: later}]\n")
    write_queries(scan=64_000, again=64_000)
    assert repo.check()["mend"] == "hyrise-advise check --update-baseline"


def test_drift_is_mended_by_a_new_layout(repo):
    record(repo, q=10)
    repo.edit("schema.yml", "columns: {", "columns: {b: int, ")
    report = repo.check()
    assert (report["regression"], report["regret"]) == (None, None)
    assert report["mend"] == "hyrise-advise recommend --objective lines -o layout.yml"


@pytest.mark.parametrize(("rows", "notes"), [(950, 0), (949, 1)])
def test_a_gain_beyond_the_limit_is_noted(repo, rows, notes):
    record(repo, q=1000)
    write_queries(q=rows)
    assert ["costs 5.1% less than" in note for note in repo.check()["notes"]] == [True] * notes


@pytest.mark.parametrize(("grown", "shown", "rest"), [(6, 6, []), (7, 5, ["and 2 more queries"])])
def test_a_regression_lists_the_queries_that_add_most_and_points_at_the_first(
    repo, grown, shown, rest
):
    before = {"same": 100, "less": 100, **{f"q{n}": 100 for n in range(grown)}}
    record(repo, **before)
    write_queries(**{**before, "less": 99, **{f"q{n}": 110 + n for n in range(grown)}})
    found = repo.findings()["regression"]
    names = [detail.split("'")[1] for detail in found["details"][:shown]]
    assert names == [f"q{n}" for n in reversed(range(grown))][:shown]
    assert found["details"][shown:] == rest
    assert (found["line"], found["causes"]) == (3 + grown, ["changed-query"])


def test_a_weight_is_no_cause_for_one_run_of_a_query(repo):
    record(repo, a=100, b=100, c=100)
    write_queries(a=200, b=100, c=100)
    repo.edit("workload.yml", '"weight": 2', '"weight": 5')
    found = repo.findings()
    assert found["regression"]["causes"] == ["changed-query", "changed-weight"]
    assert found["query-regression"]["causes"] == ["changed-query"]


def test_a_design_may_fill_its_budget_and_no_more(repo):
    record(repo, q=64_000)
    size = 64 * 64_000 + 16 * 4
    repo.append("layout.yml", f"rules: {{memory_budget: {size}}}\n")
    assert repo.check()["passed"]
    repo.edit("layout.yml", str(size), str(size // 2))
    report = repo.check()
    (found,) = report["findings"]
    assert (found["kind"], found["change"]) == ("budget", 1)
    assert found["details"] == ["No design fits that budget; the smallest needs 4001KiB."]
    assert "recommend --objective lines --memory-budget 4001KiB" in report["mend"]

    repo.append("layout.yml", "waivers: [{finding: budget, reason: more memory is ordered}]\n")
    write_queries(q=64_000, again=64_000)
    assert repo.check()["mend"] == "hyrise-advise check --update-baseline"


def test_a_budget_that_another_design_meets_is_kept_in_the_mend(repo):
    record(repo, q=64_000)
    repo.edit("layout.yml", "padding: 0", "padding: 64")
    repo.append("layout.yml", "rules: {memory_budget: 5000000}\n")
    assert repo.findings()["budget"]["details"] == []
    assert "--memory-budget 5000000" in repo.check()["mend"]


HERE = Location("layout.yml", 1)
TODAY = datetime.date(2030, 6, 30)


@pytest.mark.parametrize(
    ("up_to", "until", "waived"),
    [
        (0.3, TODAY, True),
        (0.29, None, False),
        (None, TODAY - datetime.timedelta(1), False),
    ],
)
def test_a_waiver_covers_its_last_day_and_exactly_its_limit(up_to, until, waived):
    finding = Finding("regret", "", HERE, change=0.1 + 0.2)
    (judged,), notes = waive([finding], [Waiver("regret", None, "why", up_to, until, HERE)], TODAY)
    assert (judged.waived_because, len(notes)) == (("why", 0) if waived else (None, 1))


@pytest.mark.parametrize(
    ("kind", "noted"), [("regret", True), ("drift", False), ("baseline", False)]
)
def test_a_waiver_is_called_unused_only_if_its_finding_was_looked_for(kind, noted):
    findings = [Finding(kind, "", HERE), Finding("budget", "", HERE)]
    _, notes = waive(findings, [Waiver("query-regression", "q", "why", None, None, HERE)], TODAY)
    unused = "The waiver of query-regression for 'q' at layout.yml:1 matches no finding. Remove it."
    assert notes == (unused,) * noted
