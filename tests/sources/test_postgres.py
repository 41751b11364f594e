"""Against a real server, started here on a socket in a private folder."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

from hyrise_advisor import load
from hyrise_advisor.sources import load_tables

PASSWORD = "s3cr-et"
EXTRAS = f"""
create extension pg_stat_statements;
create role reader login password '{PASSWORD}' in role pg_read_all_stats, pg_read_all_data;
create type mood as enum ('a', 'b');
create domain small as smallint;
create schema other;
create table other.pgbench_tellers ("Größe" small, m mood) partition by list (m);
create table other.a partition of other.pgbench_tellers for values in ('a');
insert into other.pgbench_tellers select n, 'a' from generate_series(1, 70) n;
create view rich as select aid from pgbench_accounts where abalance > 0;
"""


@pytest.fixture(scope="module")
def url():
    found = [*sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb")), shutil.which("initdb")]
    if not found[0]:
        pytest.skip("PostgreSQL's server is not installed")
    programs = Path(found[0]).parent
    user = "postgres" if os.geteuid() == 0 else None  # the server refuses to run as root
    with tempfile.TemporaryDirectory() as folder:
        if user:
            shutil.chown(folder, user)
        settings = {
            "PGHOST": folder,
            "PGDATA": f"{folder}/data",
            "PGUSER": "owner",
            "PGDATABASE": "postgres",
            "PGPORT": "5432",
        }

        def call(program, *words):
            subprocess.run(
                [programs / program, *words], env=settings, user=user, cwd=folder, check=True
            )

        call("initdb", "--no-sync", "-U", "owner", "-E", "UTF8")
        Path(folder, "data/pg_hba.conf").write_text(
            "local all owner trust\nlocal all all scram-sha-256\n"
        )
        options = f"-c listen_addresses= -k {folder} -c shared_preload_libraries=pg_stat_statements"
        call("pg_ctl", "start", "-w", "-l", f"{folder}/log", "-o", f"{options} -c fsync=off")
        try:
            call("pgbench", "-i", "-q", "--foreign-keys")
            call("psql", "-v", "ON_ERROR_STOP=1", "-c", EXTRAS, "-c", "create database bare")
            call("psql", "bare", "-c", "create table t (a int)")
            call("psql", "-c", "analyze", "-c", "select pg_stat_statements_reset()")
            call("pgbench", "-n", "-t", "200")
            yield f"postgresql://reader:{PASSWORD}@/postgres?host={folder}&port=5432"
        finally:
            call("pg_ctl", "stop", "-m", "immediate")


def test_catalog_statistics_and_traffic_are_imported(run, url):
    result = run("import", url)
    assert result.exit_code == 0, result.stderr
    sources = load("schema.yml", "workload.yml")
    accounts, parted = (
        sources.schema.tables[n] for n in ("pgbench_accounts", "other.pgbench_tellers")
    )
    assert (accounts.rows, accounts.key, accounts.sorted_by) == (100_000, ("aid",), ("aid",))
    assert str(accounts.by_name["bid"].references) == "pgbench_branches.bid"
    assert (accounts.by_name["bid"].distinct, list(sources.schema.views)) == (1, ["rich"])
    assert (parted.rows, parted.partitions, parted.by_name["Größe"].width) == (70, ("a",), 2)
    assert [query.weight for query in sources.workload.queries][:5] == [200] * 5
    assert run("recommend").exit_code == 0
    written = "".join(file.read_text() for file in Path().iterdir())
    assert PASSWORD not in written + result.output


def test_a_missing_extension_is_explained_and_the_schema_kept(run, url):
    result = run("import", url.replace("/postgres?", "/bare?"))
    assert "CREATE EXTENSION pg_stat_statements" in result.stderr
    assert list(load_tables("schema.yml")[0].tables) == ["t"]


@pytest.mark.parametrize("wrong", ["wrong-word", "wrong@word", "wrong/word", "wrong%zzword"])
def test_a_failure_never_shows_the_password(run, url, wrong):
    result = run("import", url.replace(PASSWORD, wrong))
    assert result.exit_code == 2
    assert "wrong" not in result.output
