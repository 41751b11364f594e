"""Each test runs in its own copy of the release's files."""

import json
import shlex
import shutil
from pathlib import Path

import pytest
import yaml
from click.testing import CliRunner

from hyrise_advisor.cli import main


@pytest.fixture(autouse=True)
def _release_files(tmp_path, monkeypatch):
    shutil.copytree(Path(__file__).parent / "v1", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def run():
    """Runs a command line, checks its exit code, and gives its standard output."""

    def run(line, codes=(0,)):
        result = CliRunner().invoke(main, shlex.split(line), catch_exceptions=False)
        assert result.exit_code in codes, result.output
        return result.stdout

    return run


@pytest.fixture
def report(run):
    """Runs a command line, and gives its JSON report."""
    return lambda line, codes=(0,): json.loads(run(f"{line} --format json", codes))


@pytest.fixture
def read():
    """Reads a YAML file. As in the program, `on` is a name and not a truth value."""

    class Loader(yaml.SafeLoader):
        pass

    Loader.add_constructor("tag:yaml.org,2002:bool", Loader.construct_scalar)
    return lambda path: yaml.load(Path(path).read_text(encoding="utf-8"), Loader)


@pytest.fixture
def edit():
    """Replaces text that occurs once in a file."""

    def edit(path, old, new):
        text = Path(path).read_text(encoding="utf-8")
        assert text.count(old) == 1
        Path(path).write_text(text.replace(old, new), encoding="utf-8")

    return edit
