"""A design under a budget, through every command."""

import json
import shlex
import shutil

import pytest
import yaml
from click.testing import CliRunner

from hyrise_advisor import load_layout, recommend, save_layout
from hyrise_advisor.cli import main


def run(line):
    return CliRunner().invoke(main, line, catch_exceptions=False)


@pytest.fixture(scope="module")
def saved(without_data, tmp_path_factory):
    advice = recommend(without_data.schema, without_data.workload, memory_budget="30%")
    file = tmp_path_factory.mktemp("saved") / "layout.yml"
    save_layout(file, advice)
    return advice, file


@pytest.fixture
def project(folder, saved, tmp_path, monkeypatch):
    for file in (folder / "schema.yml", folder / "workload.yml", saved[1]):
        shutil.copy(file, tmp_path)
    (tmp_path / "data").symlink_to(folder / "data")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def edit(file, change):
    content = yaml.safe_load(file.read_text())
    change(content)
    file.write_text(yaml.safe_dump(content, sort_keys=False))


def test_the_file_holds_the_whole_design(saved):
    advice, file = saved
    assert advice.layout.storage["events"].encodings
    assert load_layout(file, advice.schema) == advice.layout


def test_json_gives_memory_only_under_a_budget(project):
    memory = json.loads(run("recommend --memory-budget 8MiB --format json").stdout)["memory"]
    assert memory["used"] <= memory["budget"] == 8 * 2**20 < memory["unconstrained"]
    assert "memory" not in json.loads(run("recommend --format json").stdout)


@pytest.mark.parametrize("form", ["text", "markdown", "html"])
def test_reports_show_the_curve_the_choices_and_the_next_gigabyte(project, form):
    report = run(f"recommend --memory-budget 30% --effort 0.1 --format {form}").stdout
    for part in (
        "best design at each size",
        "What was chosen",
        "drop the index on (note)",
        "next GiB",
    ):
        assert part in report


@pytest.mark.parametrize("budget", ["0", "0%", "-5%", "lots", "1"])
def test_a_bad_or_tiny_budget_is_refused(project, budget):
    before = (project / "layout.yml").read_bytes()
    result = run(f"recommend --memory-budget {budget} -o layout.yml")
    assert (result.exit_code, (project / "layout.yml").read_bytes()) == (2, before)
    assert "budget" in result.stderr


@pytest.mark.parametrize("rows", [400_000, 9_000_000])
def test_growth_past_the_budget_fails_the_gate_and_the_command_mends_it(project, rows):
    assert run("check").exit_code == 0
    edit(project / "schema.yml", lambda schema: schema["tables"]["events"].update(rows=rows))
    result = run("check --format json")
    report = json.loads(result.stdout)
    assert (result.exit_code, "budget" in [each["kind"] for each in report["findings"]]) == (
        1,
        True,
    )
    assert run(shlex.split(report["mend"])[1:]).exit_code == 0
    assert run("check").exit_code == 0


def test_an_edited_encoding_is_a_cause_of_regression(project):
    def evict_all(layout):
        table = layout["tables"]["events"]
        table.pop("encodings")
        table["evicted"] = [name for each in table["containers"] for name in each["columns"]]

    edit(project / "layout.yml", evict_all)
    assert "edited layout of 'events'" in run("check").stdout


def test_explain_does_not_praise_a_design_that_is_over_its_budget(project):
    edit(project / "layout.yml", lambda layout: layout["rules"].update(memory_budget=1000))
    report = " ".join(run("explain --layout layout.yml").stdout.split())
    assert "does not fit its budget" in report
    assert "materially better" not in report


def test_explain_prices_the_design_and_names_its_places(project, saved):
    report = json.loads(run("explain --layout layout.yml --format json").stdout)
    assert report["cost"]["recommended"]["ns"] == pytest.approx(saved[0].cost.recommended.ns)
    assert report["memory"]["used"] == saved[0].memory.used
    (access,) = report["queries"]["one"]["accesses"]
    assert {"blocks", "file"} & {each["container"] for each in access["containers"]}
    assert "Frozen: " in run("explain --layout layout.yml").stdout


def test_starting_from_the_design_keeps_it_and_its_budget(project):
    before = (project / "layout.yml").read_bytes()
    assert "Keep the old layout" in run("recommend --from layout.yml -o layout.yml").stdout
    assert (project / "layout.yml").read_bytes() == before


def test_export_says_what_it_cannot_express(project):
    assert "cannot express: frozen, encodings" in run("export --to c").stderr


def test_validate_builds_the_design_within_its_budget(project):
    result = run("validate --memory-budget 30% --data data --seconds 0.1 --format json")
    report = json.loads(result.stdout)
    memory = report["memory"]
    assert (result.exit_code, report["results_match"], report["scale"]) == (0, True, 1)
    assert 0.95 * memory["predicted"] <= memory["built"] <= memory["budget"]
    assert memory["baselines_within"] == []


def test_validate_refutes_a_design_that_is_over_its_budget(project):
    edit(project / "layout.yml", lambda layout: layout["rules"].update(memory_budget="1MiB"))
    result = run("validate --layout layout.yml --seconds 0.1")
    assert result.exit_code == 1
    assert "does not fit its budget" in result.stdout


def test_a_histogram_corrects_the_estimate_and_so_the_plan(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "t.csv").write_text(
        "x\n" + "".join(f"{n * (n % 10 == 0)}\n" for n in range(2000))
    )
    (tmp_path / "schema.yml").write_text(
        "tables: {t: {rows: 1, indexes: [[x]], columns: {x: int}}}"
    )
    plans = []
    for filters in ("", "{kind: histogram, columns: [x]}"):
        table = f"{{containers: [{{columns: [x]}}], frozen: 1, filters: [{filters}]}}"
        (tmp_path / "layout.yml").write_text(f"tables: {{t: {table}}}")
        options = "--data data --layout layout.yml --write-plan plan.json --format csv"
        result = run(f"query schema.yml 'select count(*) from t where x = 0' {options}")
        assert result.stdout.split()[-1] == "1801"
        plans.append((tmp_path / "plan.json").read_text())
    assert ["Lookup" in plan for plan in plans] == [True, False]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"encodings": {"fats": ["age"]}}, "Did you mean 'fast'?"),
        ({"encodings": {"fast": ["age"]}, "evicted": ["age"]}, "both fast and evicted"),
        ({"evicted": ["aeg"]}, "Did you mean 'age'?"),
        ({"dictionaries": {"packed": ["age"]}}, "is no text"),
        ({"frozen": 0, "evicted": ["age"]}, "'frozen' is 0"),
        ({"frozen": 2}, "a share from 0 to 1"),
        ({"filters": [{"kind": "quotient", "columns": ["id", "age"]}]}, "cannot cover 2 columns"),
        ({"indexes": [["age", "age"]]}, "listed twice"),
    ],
)
def test_mistakes_in_a_design_are_named_with_their_line(project, keys, message):
    people = {"containers": [{"columns": ["id", "name", "age"]}], **keys}
    edit(project / "layout.yml", lambda layout: layout["tables"].update(people=people))
    result = run("export --to c")
    assert result.exit_code == 2
    assert message in result.stderr
    assert result.stderr.startswith("error: layout.yml:")
