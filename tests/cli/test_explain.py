import json
import re
from pathlib import Path

import pytest
from markdown_it import MarkdownIt

import hyrise_advisor as advisor
from hyrise_advisor.cli import main


def explained(run, options=""):
    return json.loads(run(f"explain --format json {options}").stdout)


def test_a_scan_of_a_row_store_wastes_the_rest_of_each_line(run, project):
    result = explained(run, "--layout row --query report")
    assert list(result["queries"]) == ["report"]
    assert result["cost"]["recommended"] == result["cost"]["row"]
    assert result["regret"] > 1
    (touch,) = result["queries"]["report"]["accesses"][0]["containers"]
    assert (touch["wanted_bytes"], touch["wasted_bytes"]) == (200_000 * 4, 200_000 * 60)


def test_the_lookup_holds_the_wide_container_together(run, project):
    table = explained(run)["tables"]["orders"]
    wide = max(range(len(table["gains"])), key=lambda n: len(table["containers"][n]["columns"]))
    assert table["gains"][wide]["lookup"] > 0
    assert "held together by lookup" in run("explain").stdout


def test_regret_is_five_percent_at_the_ends_of_a_weight_range(run, project):
    run("recommend -o layout.yml")
    queries = explained(run, "--layout layout.yml")["queries"]
    high, low = (
        queries["lookup"]["stable_weights"]["high"],
        queries["report"]["stable_weights"]["low"],
    )
    assert high > 2000
    assert 0 < low < 1
    text = (project / "workload.yml").read_text()
    for moved in (
        text.replace("2000", str(high)),
        text.replace("report,", f"report, weight: {low},"),
    ):
        (project / "workload.yml").write_text(moved)
        assert explained(run, "--layout layout.yml")["regret"] == pytest.approx(0.05, abs=0.003)


def test_the_plan_and_its_guesses_are_shown(run, project):
    (project / "workload.yml").write_text(
        "queries: [{name: q, sql: select id from orders where total = 3}]"
    )
    text = run("explain").stdout
    assert re.search(r"scan orders.*filter total = 3.*read id of orders", text, re.S)
    assert "Guessed: distinct values of orders.total." in text


def test_an_unknown_query_gets_a_suggestion(run, project):
    result = run("explain --query lokup")
    assert (result.exit_code, "Did you mean 'lookup'?" in result.stderr) == (2, True)


@pytest.mark.parametrize("command", ["recommend", "explain"])
@pytest.mark.parametrize("name", ["int", "a b", "<script>", "x|y", "[red]", "*a*", "_a_", "`a`"])
def test_names_stay_text(run, project, command, name):
    schema = {"tables": {name: {"rows": 10, "columns": {name: "int", "other": "int"}}}}
    workload = {"queries": [{"name": name, "access": [{"table": name, "columns": [name]}]}]}
    (project / "schema.yml").write_text(json.dumps(schema))
    (project / "workload.yml").write_text(json.dumps(workload))
    shown = run(command).stdout.count(name)
    blocks = MarkdownIt().enable("table").parse(run(f"{command} --format markdown").stdout)
    inline = [child for block in blocks for child in block.children or []]
    assert {child.type for child in inline} == {"text"}
    assert sum(child.content.count(name) for child in inline) == shown >= 3


@pytest.mark.parametrize("command", main.commands)
def test_every_help_has_an_example(run, command):
    assert f"hyrise-advise {command}" in run(f"{command} --help").stdout.partition("Example")[2]


def test_the_shell_completes_options(run, monkeypatch, capsys):
    monkeypatch.setenv("_HYRISE_ADVISE_COMPLETE", "bash_complete")
    monkeypatch.setenv("COMP_WORDS", "hyrise-advise export --to n")
    monkeypatch.setenv("COMP_CWORD", "3")
    with pytest.raises(SystemExit):
        main([], prog_name="hyrise-advise")
    assert capsys.readouterr().out == "plain,numpy\n"


def test_the_manuals_python_example_runs(run, project):
    manual = (Path(__file__).parents[2] / "docs" / "api.md").read_text()
    names = {}
    exec(re.search(r"```python\n(.*?)```", manual, re.S)[1], names)
    assert "struct orders_0" in names["header"]


def test_regret_is_measured_within_the_saved_rules(run, project):
    run("recommend --max-containers 1 -o layout.yml")
    assert explained(run, "--layout layout.yml")["regret"] == 0
    sources = advisor.load("schema.yml", "workload.yml")
    layout = advisor.load_layout("layout.yml", sources.schema)
    assert advisor.explain(sources.schema, sources.workload, layout).regret == 0

    text = (project / "layout.yml").read_text()
    (project / "layout.yml").write_text(text.replace("max_containers: 1", "max_containers: 9"))
    assert explained(run, "--layout layout.yml")["regret"] > 1


def test_a_faulty_rule_stops_only_the_commands_that_use_it(run, project):
    run("recommend --together orders.id,total -o layout.yml")
    text = (project / "layout.yml").read_text()
    (project / "layout.yml").write_text(text.replace("orders.total", "orders.gone"))
    assert "has no column 'gone'" in run("explain --layout layout.yml").stderr
    assert run("export --to c").exit_code == 0
