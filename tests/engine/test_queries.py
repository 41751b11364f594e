"""Each line of queries.sql, and some writes, against DuckDB on every kind of layout."""

from pathlib import Path

import pytest

from hyrise_advisor.engine import CannotRun
from hyrise_advisor.planner.early import materialized_early
from hyrise_advisor.planner.plan_json import dump_plans, read_plans
from tests.oracle import assert_same_rows, run

QUERIES = Path(__file__).with_name("queries.sql").read_text().splitlines()


@pytest.mark.parametrize("sql", QUERIES)
def test_every_layout_gives_duckdbs_rows(sql, schema, databases, duck):
    expected = duck.execute(sql).fetchall()
    ordered = "order by" in sql.rpartition(")")[2]
    for database in databases:
        assert_same_rows(run(schema, database, sql), expected, ordered)
    assert_same_rows(run(schema, databases[-1], sql, threads=3), expected, ordered)
    assert_same_rows(run(schema, databases[-1], sql, materialized_early), expected, ordered)

    def through_json(plan):
        return read_plans(dump_plans([plan]), schema, "plan.json")[0]

    assert_same_rows(run(schema, databases[0], sql, through_json), expected, ordered)


@pytest.mark.parametrize(
    "sql",
    [
        "insert into people (id, name, born) values (301, 'new', '2001-02-03'), (302, null, null)",
        "insert into sales (id, narrow, price) select id + 5000, 7, score from people",
        "update people set city = 'elsewhere', score = score * 2 where id < 50",
        "update sales set units = null, narrow = 7 where id = 9",
        "update sales set price = p.score from people p where p.id = sales.person and p.vip",
        "delete from sales where units > 3 or id > 1990",
        "delete from people where id in (select person from sales where units = 9)",
    ],
)
def test_writes_change_what_duckdb_changes_and_can_be_taken_back(sql, schema, databases, duck):
    checks = [
        "select * from people",
        "select * from sales",
        "select id from people where city = 'elsewhere' or id = 301",
        "select id from people where city = 'elsewhere'",
        "select * from sales where id in (9, 5001, 1999)",
        "select id from sales order by id desc limit 12",
    ]
    before = [duck.execute(check).fetchall() for check in checks]
    duck.execute(f"begin; {sql}")
    after = [duck.execute(check).fetchall() for check in checks]
    duck.execute("rollback")
    assert after != before
    for database in databases:
        with database.rehearsal():
            run(schema, database, sql)
            for check, expected in zip(checks, after, strict=True):
                assert_same_rows(run(schema, database, check), expected)
        for check, expected in zip(checks, before, strict=True):
            assert_same_rows(run(schema, database, check), expected)


@pytest.mark.parametrize(
    ("sql", "cause"),
    [
        ("select rank() over (order by id) from people", "window function"),
        ("select soundex(name) from people", "function soundex"),
        ("select city, count(*) from people group by rollup(city)", "ROLLUP"),
        ("select name, count(*) from people group by city", "'name' outside GROUP BY"),
        ("select id * 9223372036854775807 from sales", "overflow"),
        ("select sum(id + 4611686018427387904) from sales", "overflow"),
        ("select id / (id - 1) from sales", "division by zero"),
        ("select (select id from people)", "more than one row"),
        ("select * from people where id = ?", "parameter without a value"),
    ],
)
def test_what_has_no_right_answer_is_refused_by_name(sql, cause, schema, databases):
    with pytest.raises(CannotRun, match=cause):
        run(schema, databases[0], sql)
