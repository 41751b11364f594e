import os
import subprocess
import sys

import pytest

PROGRAM = [sys.executable, "-m", "hyrise_advisor"]


def test_help_loads_no_heavy_library():
    command = [sys.executable, "-X", "importtime", *PROGRAM[1:], "--help"]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.split("|")[-1].strip() for line in result.stderr.splitlines()}
    assert "Usage: hyrise-advise" in result.stdout
    assert "click" in imported
    assert not imported & {"networkx", "numba", "numpy", "rich", "sqlglot", "yaml"}


def test_an_empty_folder_points_to_init(run):
    result = run("recommend")
    assert result.exit_code == 2
    assert "hyrise-advise init" in result.stderr


@pytest.mark.parametrize(
    ("error", "code", "lines"),
    [(ZeroDivisionError("first\nsecond"), 70, 2), (KeyboardInterrupt(), 130, 0)],
)
def test_faults_and_interrupts_are_brief(run, project, monkeypatch, error, code, lines):
    def fail(*arguments, **options):
        raise error

    monkeypatch.delenv("HYRISE_ADVISOR_DEBUG", raising=False)
    monkeypatch.setattr("hyrise_advisor.advice.recommend", fail)
    result = run("recommend")
    assert (result.exit_code, len(result.stderr.splitlines())) == (code, lines)


def test_a_closed_pipe_is_quiet_and_no_verdict(project):
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "wb") as pipe:
        result = subprocess.run(
            [*PROGRAM, "recommend"], cwd=project, stdout=pipe, stderr=subprocess.PIPE
        )
    assert (result.returncode, result.stderr) == (141, b"")


def test_an_error_cannot_steer_the_terminal(run, project):
    (project / "schema.yml").write_text('"\\e]0;title\\a": 1\n')
    assert r"unknown key '\x1b]0;title\x07'" in run("recommend").stderr


def test_the_package_export_does_not_hide_the_function():
    program = "import hyrise_advisor.export.c_header; print(hyrise_advisor.export)"
    result = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert result.stdout.startswith("<function export")
