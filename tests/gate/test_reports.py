import json
import os
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest
import yaml

NAME = "<script> x|y [red] 5% é\n::error::z"
SHOWN = NAME.replace("\n", r"\n")
JOBS = Path(__file__).parents[2] / "examples"


@pytest.fixture
def report(repo):
    """The report on one regressed query with an awkward name."""
    repo.edit("workload.yml", "by_hand", json.dumps(NAME))
    repo.run("recommend -o layout.yml")
    repo.grow_notes()

    def in_format(form):
        result = repo.run(f"check --format {form}")
        assert result.exit_code == 1
        assert "hyrise-advise check --update-baseline" in result.stdout
        return result.stdout

    return in_format


def test_text_and_json(report):
    assert SHOWN in report("text")
    assert json.loads(report("json"))["findings"][0]["subject"] == NAME


def test_markdown(report):
    assert r"&lt;script&gt; x\|y \[red\]" in report("markdown")


def test_github(report):
    error, summary = report("github").splitlines()
    assert error.startswith("::error title=Query regression,file=workload.yml,line=4::")
    assert SHOWN.replace("%", "%25") in error
    assert summary.startswith("::notice ")


def test_junit(report):
    suite = ElementTree.fromstring(report("junit").encode()).find("testsuite")
    assert (suite.get("tests"), suite.get("failures"), suite.get("skipped")) == ("7", "1", "0")
    assert suite.find("testcase[failure]").get("name") == f"query-regression: {SHOWN}"


def test_what_drift_left_unchecked_is_not_shown_as_passed(repo):
    repo.edit("schema.yml", "repeat: 29", "repeat: 59")
    suite = ElementTree.fromstring(repo.run("check --format junit").stdout_bytes)
    skipped = [case.get("name") for case in suite.findall(".//testcase[skipped]")]
    assert skipped == ["regression", "regret"]
    text = repo.run("check").stdout
    assert "Drift: 10 more" in text
    assert text.count("not checked") == 3


@pytest.mark.parametrize("forge", ["github-actions", "gitlab-ci"])
def test_the_example_jobs_fail_and_leave_a_report(repo, forge):
    job = yaml.safe_load((JOBS / f"{forge}.yml").read_text())
    if forge == "gitlab-ci":
        commands, file = job["layout"]["script"], job["layout"]["artifacts"]["reports"]["junit"]
    else:
        steps = job["jobs"]["check"]["steps"]
        commands, file = [step["run"] for step in steps if "name" in step], "summary.md"
    repo.add_heavy_scan()
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"PATH": path, "GITHUB_STEP_SUMMARY": file}
    codes = [subprocess.run(each, shell=True, env=environment).returncode for each in commands]
    assert max(codes) == 1
    assert "taxes" in Path(file).read_text()
