import json
import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner

from hyrise_advisor.cli import main

SCHEMA = """\
tables:
  orders:
    rows: 200_000
    key: [id]
    columns: {id: int, total: int, tax: int, extra: {type: int, repeat: 29}}
  notes:
    rows: 1000
    columns: {id: int, body: text}
"""
WORKLOAD = """\
queries:
  - {name: lookup, weight: 20000, sql: "select * from orders where id = ?"}
  - {name: report, weight: 1, sql: select sum(total) from orders}
  - name: by_hand
    weight: 2
    access: [{table: notes, columns: [body]}, {table: notes, columns: [id], rows: 3}]
"""


class Repository:
    """The current folder, driven through the command line."""

    def run(self, line):
        return CliRunner().invoke(main, line, catch_exceptions=False)

    def check(self, options=""):
        result = self.run(f"check --format json {options}")
        report = json.loads(result.stdout)
        assert result.exit_code == (0 if report["passed"] else 1)
        return report

    def findings(self, options=""):
        return {finding["kind"]: finding for finding in self.check(options)["findings"]}

    def mend(self, options=""):
        """Run the command that the failing check names."""
        assert self.run(shlex.split(self.check(options)["mend"])[1:]).exit_code == 0

    def edit(self, file, old, new):
        text = Path(file).read_text()
        assert old in text
        Path(file).write_text(text.replace(old, new, 1))

    def append(self, file, text):
        Path(file).write_text(Path(file).read_text() + text)

    def add_heavy_scan(self):
        scan = "  - {name: taxes, weight: 50, sql: select sum(tax) from orders}\n"
        self.append("workload.yml", scan)

    def grow_notes(self):
        """Doubles one query that is too light to move the total."""
        self.edit("schema.yml", "rows: 1000", "rows: 2000")


@pytest.fixture
def repo(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("schema.yml").write_text(SCHEMA)
    Path("workload.yml").write_text(WORKLOAD)
    repository = Repository()
    assert repository.run("recommend -o layout.yml").exit_code == 0
    return repository
