import json

import pytest

from hyrise_advisor import load_layout
from hyrise_advisor.cli.recommend import recommend
from hyrise_advisor.formats import load_schema
from hyrise_advisor.search.layout.layouters import ALGORITHMS

MACHINE = """\
name: wide lines
line: 128 B
caches:
  - name: L1
    size: 64 KiB
    ways: 4
    ns_per_line: {sequential: 1, strided: 1, scattered: 1, dependent: 1}
memory: {ns_per_line: {sequential: 3, strided: 7, scattered: 15, dependent: 100}}
"""

pytestmark = pytest.mark.usefixtures("project")


def advised(run, options=""):
    return json.loads(run(f"recommend --format json {options}").stdout)


def test_the_file_holds_the_layout_reported(run):
    report = advised(run, "-o layout.yml")
    written = load_layout("layout.yml", load_schema("schema.yml")).tables["orders"]
    reported = report["tables"]["orders"]["containers"]
    assert [
        {"columns": list(each.columns), "padding": each.padding} for each in written
    ] == reported
    assert ("total",) in [each.columns for each in written]


def test_options_reach_the_advisor(run):
    report = advised(run, "--objective lines --model paper --algorithm divide")
    assert (report["objective"], report["model"]) == ("lines", "paper")
    assert report["tables"]["orders"]["algorithm"] == "divide"


def test_every_algorithm_is_offered():
    (option,) = (each for each in recommend.params if each.name == "algorithm")
    assert tuple(option.type.choices) == ALGORITHMS


def test_a_machine_with_wider_lines_touches_fewer(run, project):
    (project / "machine.yml").write_text(MACHINE)
    scans = [advised(run, each)["queries"]["report"] for each in ("", "--machine machine.yml")]
    assert [scan["cost"]["column"]["lines"] for scan in scans] == [12_500, 6_250]


def test_table_narrows_the_report_but_not_the_file(run, project):
    report = advised(run, "--table NOTES -o narrowed.yml")
    assert (list(report["tables"]), list(report["queries"])) == (["notes"], ["by_hand"])
    assert report["cost"]["row"] == report["queries"]["by_hand"]["cost"]["row"]
    run("recommend -o whole.yml")
    assert (project / "narrowed.yml").read_text() == (project / "whole.yml").read_text()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--table order", "Did you mean 'orders'?"),
        ("-o ./schema.yml", "would overwrite an input"),
        ("-o missing/layout.yml", "missing/layout.yml: cannot write"),
        ("schema.yml absent.yml", "absent.yml: cannot read"),
        ("workload.yml schema.yml", "workload.yml:1: unknown key 'queries' in the schema file"),
    ],
)
def test_bad_input_is_one_line_and_exit_code_2(run, options, message):
    result = run(f"recommend {options}")
    assert (result.exit_code, result.stdout, result.stderr.count("\n")) == (2, "", 1)
    assert message in result.stderr


def test_a_mistake_in_sql_names_the_line_of_the_file(run, project):
    workload = project / "workload.yml"
    workload.write_text(workload.read_text().replace("total", "totl"))
    result = run("recommend")
    assert result.exit_code == 2
    assert result.stderr.startswith("error: workload.yml:3:")
    assert "Did you mean 'total'?" in result.stderr
