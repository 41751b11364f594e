"""The manual's commands run, its excerpts are real output, and its links lead somewhere."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from hyrise_advisor.cli import main
from hyrise_advisor.examples import example_files

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page):
    """The language and the text of each fenced block."""
    return re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(), re.S | re.M)


def assert_is_excerpt(excerpt, output):
    """Each line is in the output, in the same order. `...` stands for lines left out."""
    lines = iter(output.splitlines())
    for line in excerpt.splitlines():
        assert line == "..." or line in lines, f"{line!r} is not in:\n{output}"


def test_the_tutorial_runs_as_written(tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    folder, output, commands = tmp_path, "", set()
    for language, text in blocks(ROOT / "docs" / "tutorial.md"):
        if language == "text":
            assert_is_excerpt(text, output)
            continue
        run = subprocess.run(
            ["bash", "-ec", text],
            cwd=folder,
            env=os.environ | {"PATH": path},
            capture_output=True,
            text=True,
        )
        output, folder = run.stdout, tmp_path / "parcels"
        commands.update(re.findall(r"^hyrise-advise (\w+)", text, re.M))
        if "hyrise-advise validate" in text:  # its verdict rests on timings, so any will do
            assert run.returncode in (0, 1), run.stderr
            assert "select_parcels_1601a7" in output
            assert "different results" not in output
        else:
            assert run.returncode == ("# exits with 1" in text), run.stderr
    assert commands == {"import", "recommend", "explain", "validate", "export", "check"}


def test_the_readme_shows_what_recommend_prints():
    (excerpt,) = (text for language, text in blocks(PAGES[0]) if language == "text")
    result = CliRunner().invoke(main, ["recommend", *map(str, example_files("shop"))])
    assert_is_excerpt(excerpt, result.stdout)


def anchors(page):
    titles = re.findall(r"^#+ (.*)", page.read_text(), re.M)
    return {re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files_and_headings_that_exist(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists(), file
        assert not anchor or anchor in anchors(target), f"{file}#{anchor}"


def test_the_architecture_page_names_files_that_exist():
    named = re.findall(r"`([\w/]+/\w+\.py)`", (ROOT / "docs" / "architecture.md").read_text())
    missing = [
        n for n in named if not any((at / n).exists() for at in (ROOT, ROOT / "hyrise_advisor"))
    ]
    assert named
    assert [name for name in missing if "NAME" not in name] == []
