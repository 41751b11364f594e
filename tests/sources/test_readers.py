"""How sources find their readers, by position and by content."""

import os
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from hyrise_advisor import load
from hyrise_advisor.catalog import Query, Workload
from hyrise_advisor.sources import load_tables, readers
from hyrise_advisor.sources.interface import Found, Reader, Role, Source

DDL = "create table t (id int primary key, a int);\n"
SELECT = "select a from t where id = 1;\n"
SCHEMA_YAML = "tables: {t: {rows: 5, columns: {id: int, a: int}}}"
WORKLOAD_YAML = "queries: [{name: q, sql: select a from t}]"


def names_in(workload):
    return [query.name for query in workload.queries]


@pytest.mark.parametrize(
    ("name", "text", "module"),
    [
        ("dump.sql", DDL, "ddl"),
        ("dump.txt", DDL, "ddl"),
        ("q.sql", SELECT, "query_files"),
        ("s.csv", 'A title\n"Query";Calls\n', "pg_stat_statements"),
        ("r.tsv", "table\trows\t\n", "row_counts"),
        ("t.csv", "table,rows,more\n", "data_files"),
        ("t.tbl", SELECT, "data_files"),
        ("w.json", '{"queries": []}', "workload_yaml"),
        ("s.yml", SCHEMA_YAML, "schema_yaml"),
    ],
)
def test_a_source_without_a_role_is_taken_for_what_it_holds(write, name, text, module):
    reader = readers.reader_of(Source(write(name, text)))
    assert reader.read.__module__ == f"{readers.__name__}.{module}"


@pytest.mark.parametrize("role", Role)
def test_every_source_with_a_role_finds_a_reader_for_that_role(write, role):
    for name in (write("a.sql", DDL), write("a.csv", "x"), write("a", "?"), ".", "missing"):
        assert readers.reader_of(Source(name, role)).role is role


def test_one_file_may_hold_both_schema_and_queries(run, write):
    assert run("import", write("both.sql", DDL + SELECT)).exit_code == 0
    assert names_in(load("schema.yml", "workload.yml").workload) == ["both_2"]


def test_unusable_queries_are_an_error_only_in_a_source_of_their_own(run, write):
    wrong = "select nope from t"
    beside = run("import", write("both.sql", DDL + wrong))
    assert (beside.exit_code, "no workload is written" in beside.stderr) == (0, True)
    assert run("import", write("s.sql", DDL), write("q.sql", wrong), "--force").exit_code == 2


def test_a_listed_reader_serves_import_and_load_alike(run, write, monkeypatch):
    def read(request):
        lines = request.source.text().splitlines()
        queries = (Query(f"line_{n}", sql=sql.removeprefix("LOG ")) for n, sql in enumerate(lines))
        return Found(workload=Workload(tuple(queries), imported=True))

    log = Reader(Role.QUERIES, lambda source: source.head.startswith("LOG "), read)
    monkeypatch.setattr(readers, "READERS", (log, *readers.READERS))
    files = write("s.sql", DDL), write("log.csv", f"LOG commit\nLOG {SELECT}LOG {SELECT}")
    assert run("import", *files).exit_code == 0
    for sources in (load(*files), load("schema.yml", "workload.yml")):
        assert [(q.name, q.weight) for q in sources.workload.queries] == [("line_1", 2)]


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="this system has no named pipes")
@pytest.mark.parametrize(
    ("name", "text"),
    [("w", WORKLOAD_YAML), ("w.sql", SELECT), ("w.csv", "query,calls\nselect a from t,3")],
)
def test_a_pipe_is_read_once(write, name, text):
    os.mkfifo(name)
    threading.Thread(target=Path(name).write_text, args=[text], daemon=True).start()
    # A second reading would wait for ever.
    found = []
    loading = threading.Thread(
        target=lambda: found.append(load(write("s.sql", DDL), name)), daemon=True
    )
    loading.start()
    loading.join(timeout=60)
    assert [len(sources.workload.queries) for sources in found] == [1]


@pytest.mark.parametrize("address", ["mysql://me:s3cret@/db", "user=me password=s3cret"])
def test_an_address_that_no_reader_takes_is_not_shown(run, address):
    result = run("import", address)
    assert (result.exit_code, "s3cret" in result.output) == (2, False)


def test_only_commands_that_need_rows_are_warned_of_missing_ones(run, write):
    schema = write("s.sql", DDL + "create table u (b odd)")
    write("data/t.csv", "id,a\n1,2\n")
    warned = run("import", schema, "data").stderr
    assert all(text in warned for text in ("'odd'", "no data file for u", "1,000,000 rows for u"))
    for words in (["export", schema, "row", "--to", "c"], ["query", schema, SELECT, "--data=data"]):
        warned = run(*words).stderr
        assert ("'odd'" in warned, "no data" in warned, "1,000,000" in warned) == (
            True,
            False,
            False,
        )


def test_a_skipped_query_keeps_a_guess_but_no_list_of_choices(write):
    sql = f"{SELECT} select idd from t; select zzz from t"
    near, far = load(write("s.sql", DDL), write("q.sql", sql)).workload.skipped
    assert (near.reason.endswith("Did you mean 'id'?"), "Choose" in far.reason) == (True, False)


def test_several_files_make_one_schema(run, write):
    later = write("b.sql", "alter table t add b int; create table u (c int)")
    assert run("import", write("a.sql", DDL), later).exit_code == 0
    assert load_tables("schema.yml")[0].tables["t"].column_names == ("id", "a", "b")


def test_sql_files_load_without_the_heavy_libraries(write):
    program = (
        "import sys, hyrise_advisor; hyrise_advisor.load(*sys.argv[1:]);"
        "print({'duckdb', 'numba', 'psycopg'} & set(sys.modules))"
    )
    words = [sys.executable, "-c", program, write("s.sql", DDL), write("q.sql", SELECT)]
    assert subprocess.run(words, capture_output=True, text=True, check=True).stdout == "set()\n"
