"""The `query` command, from its arguments to its output."""

import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from hyrise_advisor.cli import main


@pytest.fixture
def ask(tmp_path, monkeypatch):
    """Runs `query` on a table of three rows, in an empty working folder."""
    monkeypatch.chdir(tmp_path)
    Path("s.sql").write_text(
        "create table t (id int, name text, price decimal(18, 2)); create table u (a int)"
    )
    Path("data").mkdir()
    Path("data/t.csv").write_text('id,name,price\n1,"a,b",1234567890123456.78\n2,"",\n3,,0.10\n')

    def query(sql, *options):
        words = ["query", "s.sql", sql, "--data", "data", *map(str, options)]
        return CliRunner().invoke(main, words, catch_exceptions=False)

    return query


@pytest.mark.parametrize("layout", ["row", "column"])
def test_csv_tells_null_from_empty_and_keeps_every_digit(ask, layout):
    result = ask(
        "select * from t order by id", "--format", "csv", "--layout", layout, "--threads", 2
    )
    assert result.stdout == 'id,name,price\n1,"a,b",1234567890123456.78\n2,"",\n3,,0.10\n'


def test_json_has_the_rows_and_the_seconds(ask):
    result = json.loads(ask("select count(price) as n from t", "--format", "json").stdout)
    assert (result["columns"], result["rows"], result["seconds"] > 0) == (["n"], [[2]], True)


def test_a_script_can_read_its_own_past(ask):
    sql = "delete from t where id = 1; update t set id = 9; select sum(id) as s from t"
    sums = [ask(sql, "--format", "csv", "--as-of", time).stdout.split()[1] for time in range(3)]
    assert sums == ["6", "5", "18"]


def test_a_saved_plan_runs_and_a_damaged_one_is_refused(ask):
    first = ask("select id from t where price < 1.5", "--format", "csv", "--write-plan", "p.json")
    assert ask("p.json", "--format", "csv").stdout == first.stdout == "id\n3\n"
    Path("p.json").write_text(Path("p.json").read_text().replace("price", "prize"))
    result = ask("p.json")
    assert (result.exit_code, "'prize' is unknown" in result.stderr) == (2, True)


@pytest.mark.parametrize(
    ("sql", "cause"),
    [
        ("select rank() over () from t", "window function"),
        ("select * from u", "no data file for table 'u'"),
    ],
)
def test_what_cannot_run_is_refused_by_name(ask, sql, cause):
    result = ask(sql)
    assert (result.exit_code, cause in result.stderr) == (2, True)
