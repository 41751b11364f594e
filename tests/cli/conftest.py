import pytest
from click.testing import CliRunner

from hyrise_advisor.cli import main

SCHEMA = """\
tables:
  orders:
    rows: 200_000
    key: [id]
    columns: {id: int, total: int, extra: {type: int, repeat: 30}}
  notes:
    rows: 1000
    columns: {id: int, body: text}
"""
WORKLOAD = """\
queries:
  - {name: lookup, weight: 2000, sql: "select * from orders where id = ?"}
  - {name: report, sql: select sum(total) from orders}
  - {name: by_hand, access: [{table: notes, columns: [body]}]}
"""


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Run a command line in an empty folder."""
    monkeypatch.chdir(tmp_path)
    return lambda line: CliRunner().invoke(main, line, catch_exceptions=False)


@pytest.fixture
def project(tmp_path):
    """A small schema and workload in that folder."""
    (tmp_path / "schema.yml").write_text(SCHEMA)
    (tmp_path / "workload.yml").write_text(WORKLOAD)
    return tmp_path
