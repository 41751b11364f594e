import json
import random

import pytest

from hyrise_advisor import load
from hyrise_advisor.catalog import ColumnName
from hyrise_advisor.planner import plan_workload

SCHEMA = """create table t (id int primary key, a int, b text, d date, "On" int);
create table u (id int primary key, t_id int references t, c int);
create view v (x) as select a from t;"""
QUERIES = """begin;
-- name: by_id
-- weight: 1e3
select a from t where id = 1;
SELECT a FROM t WHERE id = 2;
-- name: wrong
-- weight: 999
select nope from t
-- name: GetAll :many
select x from v;
create view w as select c from u;
select * from w where c > 1;
drop view w;
select * from pg_catalog.pg_class; select 1;
"""
STATISTICS = (
    'calls,query,rows\n10,"select a from t where b = $1",20\n30,"select a from t where b = $1",60\n'
)


@pytest.fixture
def loaded(write):
    return lambda text, name="q.sql": load(write("s.sql", SCHEMA), write(name, text))


def test_a_file_is_named_weighted_folded_and_sifted(loaded):
    workload = loaded(QUERIES).workload
    assert [(q.name, q.weight) for q in workload.queries] == [
        ("by_id", 1001),
        ("GetAll", 1),
        ("q_7", 1),
    ]
    assert [(s.query, s.location.line) for s in workload.skipped] == [("wrong", 8)]
    assert (workload.ignored, workload.skipped_share) == (5, pytest.approx(999 / 2002))


def test_literals_that_change_the_accesses_are_not_folded(loaded):
    sql = "select a from t where id < 10; select a from t where id < 900000"
    assert len(loaded(sql).workload.queries) == 2


def test_a_folder_names_queries_by_file(write):
    write("q/10.sql", "select a from t")
    write("q/2.sql", "select b from t")
    assert [query.name for query in load(write("s.sql", SCHEMA), "q").workload.queries] == [
        "2",
        "10",
    ]


def test_calls_are_weights_and_returned_rows_a_selectivity(loaded):
    (query,) = loaded(STATISTICS, "p.csv").workload.queries
    assert (query.weight, query.selectivity) == (40, {ColumnName("t", "b"): 2e-6})


@pytest.mark.parametrize(
    ("sql", "columns"),
    [
        ("with t as (select c from u) select * from t", "u.c"),
        ("with t as (select a from t) select * from t", "t.a"),
        (
            "with recursive r as (select a from t union select c from "
            "u, r where a = t_id) select * from r",
            "t.a u.c u.t_id",
        ),
        (
            "select rank() over w from t window w as (partition by a order by b rows $1 preceding)",
            "t.a t.b",
        ),
        (
            "select a from t where b = any($1) and d > date $2 - interval $3 limit $4 offset $5",
            "t.a t.b t.d",
        ),
        ("select extract($1 from d), $2::int from t", "t.d"),
        ("select distinct on (a) b from t", "t.a t.b"),
        ("select b from t where a > all (select c from u)", "t.a t.b u.c"),
        ("select b from t, unnest($1::int[]) as k(n) where a = n", "t.a t.b"),
        ("select b, g from t cross join generate_series(1, a) g", "t.a t.b"),
        ("select row_to_json(u) from u", "u.c u.id u.t_id"),
        (
            "select string_agg(b, ',' order by a), percentile_cont(0.5) "
            "within group (order by d) from t",
            "t.a t.b t.d",
        ),
        ('select "t"."On" from only public.t for update skip locked', "t.On"),
        ("select top 3 [a] from [dbo].[t] with (nolock) where b = @p", "t.a t.b"),
        ("select `a` from t force index (i) where b = %s limit 1, 2", "t.a t.b"),
        (
            "insert into u values ($1, $2, $3) on conflict (id) do update "
            "set c = u.c + excluded.c returning id",
            "u.c u.id u.t_id",
        ),
        ("insert into u (id) values (1) on duplicate key update c = values(c)", "u.c u.id u.t_id"),
        ("replace into u (id) values (1)", "u.c u.id u.t_id"),
        ("insert into u (c) select a from t", "t.a u.c u.id u.t_id"),
        (
            "update t set a = c from u where t_id = t.id returning b",
            "t.On t.a t.b t.d t.id u.c u.t_id",
        ),
        (
            "update t set (a, b) = (select c, 'x' from u where u.id = t.id)",
            "t.On t.a t.b t.d t.id u.c u.id",
        ),
        ("delete from u using t where t.id = t_id and b is null", "t.b t.id u.t_id"),
        (
            "with gone as (delete from u where c = 1 returning t_id) select count(*) from gone",
            "u.c u.t_id",
        ),
        (
            "merge into t using u on t.id = t_id when matched then update set a = c",
            "t.On t.a t.b t.d t.id u.c u.t_id",
        ),
        ("prepare p (int) as select a from t where id = $1", "t.a"),
        ("copy (select a from t) to stdout", "t.a"),
        ("table u", "u.c u.id u.t_id"),
    ],
)
def test_the_columns_of_any_statement_are_found(loaded, sql, columns):
    sources = loaded(sql)
    (query,) = plan_workload(sources.schema, sources.workload).queries
    assert sorted({f"{a.table}.{c}" for a in query.accesses for c in a.columns}) == columns.split()


def test_skipping_is_reported_and_strict_makes_it_an_error(run, write):
    files = write("s.sql", SCHEMA), write("q.sql", QUERIES)
    assert "Skipped 1 of the queries, 49.9% of the weight" in run("recommend", *files).stdout
    (skipped,) = json.loads(run("recommend", *files, "--format", "json").stdout)["skipped"]
    assert (skipped["query"], "unknown column 'nope'" in skipped["reason"]) == ("wrong", True)
    strict = run("recommend", *files, "--strict")
    assert (strict.exit_code, "q.sql:8" in strict.stderr) == (2, True)


@pytest.mark.parametrize("sql", ["commit", "select nope from t", "select a from t where (", ""])
def test_without_a_usable_query_there_is_no_advice(run, write, sql):
    result = run("recommend", write("s.sql", SCHEMA), write("q.sql", sql))
    assert (result.exit_code, result.stdout) == (2, "")


def test_import_does_not_overwrite_edits(run, write):
    files = write("s.sql", SCHEMA), write("q.sql", QUERIES)
    assert run("import", *files).exit_code == run("import", *files).exit_code == 0
    write("schema.yml", "mine")
    assert run("import", *files).exit_code == 2


@pytest.mark.parametrize("damaged", ["s.sql", "q.sql", "p.csv", "r.csv", "data/u.csv"])
def test_damaged_files_never_give_a_fault(run, write, damaged):
    texts = {"s.sql": SCHEMA, "q.sql": QUERIES, "p.csv": STATISTICS, "r.csv": "table,rows\nt,5\n"}
    texts["data/u.csv"] = "id,t_id,c\n1,2,3\n2,,4\n"
    chance = random.Random(damaged)
    pieces = [*"(),;'\"`[]$.\n\0*-9é", " as ", " from ", "create table ", "/*", "\\", " key "]
    data = ["--data", "data"] if damaged.startswith("data") else []
    for _ in range(25 if data else 120):
        text = texts[damaged]
        for _ in range(chance.randint(1, 3)):
            at = chance.randrange(len(text) + 1)
            text = text[:at] + chance.choice(["", *pieces]) + text[at + chance.randint(0, 8) :]
        for name, content in (texts | {damaged: text}).items():
            write(name, content)
        result = run(
            "recommend",
            "s.sql",
            "p.csv" if damaged == "p.csv" else "q.sql",
            "--rows",
            "r.csv",
            *data,
        )
        assert result.exit_code in (0, 2), (text, result.stderr)
