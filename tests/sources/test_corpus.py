import json
from dataclasses import replace

import duckdb
import pytest
import sqlglot

from hyrise_advisor import load
from hyrise_advisor.planner import plan_workload
from hyrise_advisor.sources import load_tables

# Tables and columns, partitions included, as the corpus counts them.
SIZES = {
    "tpch": (8, 61),
    "tpcds": (25, 429),
    "chbenchmark": (12, 106),
    "publicbi_rentabilidad": (9, 1266),
    "publicbi_commongovernment": (13, 728),
    "pagila": (71, 479),
    "sharetribe": (73, 849),
    "adventureworks_dw": (31, 359),
    "sakila_sqlite": (16, 89),
    "pgbench": (4, 17),
}


@pytest.mark.parametrize("name", SIZES)
def test_no_table_or_column_is_lost_also_through_import(corpus, run, name):
    schema, _ = load_tables(corpus / name / "schema.sql")
    copies = [(1 + len(table.partitions), table) for table in schema.tables.values()]
    assert (sum(n for n, _ in copies), sum(n * len(t.columns) for n, t in copies)) == SIZES[name]
    assert run("import", corpus / name / "schema.sql").exit_code == 0
    assert load_tables("schema.yml")[0] == schema


@pytest.mark.parametrize(
    ("name", "usable", "skipped"),
    [
        ("tpch", 22, []),
        ("tpcds", 98, ["q30"]),
        ("publicbi_rentabilidad", 35, []),
        ("publicbi_commongovernment", 38, []),
    ],
)
def test_every_query_plans(corpus, name, usable, skipped):
    workload = load(corpus / name / "schema.sql", corpus / name / "queries.sql").workload
    assert (len(workload.queries), [each.query for each in workload.skipped]) == (usable, skipped)


@pytest.mark.parametrize(
    ("name", "workload"), [("tpch", "queries.sql"), ("pgbench", "pg_stat_statements.csv")]
)
def test_import_then_recommend_gives_the_same_advice(corpus, run, name, workload):
    sources = (
        corpus / name / "schema.sql",
        corpus / name / workload,
        "--rows",
        corpus / name / "rows.csv",
    )
    direct = json.loads(run("recommend", *sources, "--format", "json").stdout)
    assert run("import", *sources).exit_code == 0
    imported = json.loads(run("recommend", "--format", "json").stdout)
    assert all(direct[key] == imported[key] for key in ("tables", "queries", "cost"))


def columns_in_duckdbs_plan(duck, sql):
    *views, query = sqlglot.transpile(
        sql.replace("SUBSTR(l_shipdate", "SUBSTR(l_shipdate::text").replace(
            "SUBSTR(o_orderdate", "SUBSTR(o_orderdate::text"
        ),
        "postgres",
        "duckdb",
    )
    for view in views:
        duck.execute(view)
    pending = json.loads(duck.execute(f"explain (format json) {query}").fetchall()[0][1])
    found = set()
    for node in pending:
        pending += node["children"]
        if "Table" in (info := node["extra_info"]):
            names = info.get("Projections") or []
            found |= {
                (info["Table"].split(".")[-1].strip('"'), n)
                for n in ([names] if isinstance(names, str) else names)
            }
    return found


@pytest.mark.parametrize("name", ["tpch", "tpcds"])
def test_the_columns_that_each_query_reads_are_those_of_duckdbs_plan(corpus, name):
    sources = load(corpus / name / "schema.sql", corpus / name / "queries.sql")
    # An index would answer for its columns without reading them.
    tables = {n: replace(t, key=(), indexes=()) for n, t in sources.schema.tables.items()}
    duck = duckdb.connect()
    for table in tables.values():
        duck.execute(
            f"create table {table.name} "
            f"({', '.join(f'{c.name} {c.type.name}' for c in table.columns)})"
        )
    optimizers = duck.execute("select name from duckdb_optimizers() where name <> 'unused_columns'")
    duck.execute(
        f"set disabled_optimizers = '{','.join(name for (name,) in optimizers.fetchall())}'"
    )
    differences = {}
    for query in plan_workload(replace(sources.schema, tables=tables), sources.workload).queries:
        ours = {(access.table, column) for access in query.accesses for column in access.columns}
        if different := ours ^ columns_in_duckdbs_plan(duck, query.query.sql):
            differences[query.query.name] = (
                len(different),
                different <= ours,
                sorted(different)[:4],
            )
    assert differences == {}
