"""A mistake in SQL or in a saved plan is reported with its place, its cause and a mend."""

import pytest

from hyrise_advisor.catalog import InputError, Location, Query, Workload
from hyrise_advisor.planner import plan_workload
from hyrise_advisor.planner.binding.scope import Context, RelationNames
from hyrise_advisor.planner.plan_json import dump_plans, read_plans
from tests.planner.shop import SCHEMA, plan_of

START = Location("w.yml", 10)


def error_of(sql, location=START, dialect=None):
    with pytest.raises(InputError) as caught:
        plan_workload(SCHEMA, Workload((Query("q", sql=sql, location=location, dialect=dialect),)))
    return caught.value


MISTAKES = {
    "select totl from orders": "unknown column 'totl'. Did you mean 'total'?",
    "select u.totl from orders o, users u": "unknown column 'totl'. Choose from: id, name, tier.",
    "select (select totl from visits) from orders": "unknown column 'totl'. Did you mean 'total'?",
    "select u.sysdate from users u": "unknown column 'sysdate'",
    "select u.u from users u": "unknown column 'u'",
    "select id as n from users u order by u.n": "unknown column 'n'",
    "select g.x from generate_series(1, 2) g(n)": "unknown column 'x'",
    "select 1 from users u, (select tier) s": "unknown column 'tier'",
    "select 1 from ordrs": "unknown table 'ordrs'. Did you mean 'orders'?",
    "select 1 from shelves": "table 'shelves' is ambiguous. Write east.shelves or west.shelves.",
    "select id from orders, users": "column 'id' is ambiguous. Write orders.id or users.id.",
    "select x.id from orders": "unknown table or alias 'x'. Choose from: orders.",
    "select x.* from orders": "unknown table or alias 'x'. Choose from: orders.",
    "select * except (id) from users": "modifiers of * are not supported",
    "select id from users order by 2": "the select list has no column 2. Give a position from 1",
    "select id from users order by 0": "the select list has no column 0",
    "select 1 from users join visits using (tier)": "unknown column 'tier' in USING",
    "select 1 from users semi join visits on true": "SEMI joins are not supported",
    "select 1 from users u asof join visits on true": "ASOF joins are not supported",
    "select (select 1, 2)": "a subquery gives 2 columns where 1 are compared",
    "select (1, 2) in (select 1)": "a subquery gives 1 columns where 2 are compared",
    "select 1 union select 1, 2": "the sides of UNION differ in their number of columns",
    "values (1), (1, 2)": "the rows of VALUES differ in length",
    "select * from on_broken": "unknown column 'nope', in view 'broken'",
    "select * from circle": "view 'circle' is defined by itself",
    "select * from twice": "a view must be one query",
    "insert into users (id, name) values (1)": "INSERT gives 1 values for 2 columns",
    "insert into visits values (1, 2, 3)": "INSERT gives 3 values for 2 columns",
    "insert into users (id, ID) values (1, 2)": "INSERT names a column twice",
    "insert into spending values (1)": "'spending' is a view. Write to its table instead.",
    "update spending set who = 1": "'spending' is not a table",
    "delete x from users": "'x' is not a table",
    "update users set nam = 1": "unknown column 'nam' in 'users'. Did you mean 'name'?",
    "update users where id = 1": "UPDATE sets no column",
    "update users set tier": "SET needs column = value",
    "create table a_table_with_a_rather_long_name (a int)": (
        "'CREATE TABLE a_table_with_a_rather_long_' is not a query"
    ),
    "begin; commit": "the SQL holds no query",
    "select 'open": "the SQL has an unclosed quote or comment",
    "select (1 from users": "the SQL does not parse near 'from' (Expecting ))",
    # Of the dialects tried, PostgreSQL's is the first, and stops at the backtick.
    "select 1 from `users` where (": "the SQL does not parse near '`'",
}


@pytest.mark.parametrize("sql", MISTAKES)
def test_cause_and_mend(sql):
    assert str(error_of(sql)).startswith(f"w.yml:10: query 'q': {MISTAKES[sql]}")


@pytest.mark.parametrize(
    ("sql", "line"),
    [
        ("select id,\n totl from orders", 11),
        ("select 1\nfrom\nordrs", 12),
        ("select id\nfrom orders where (", 11),
        ("select *\nfrom broken", 10),
    ],
)
def test_the_line_counts_from_the_start_of_the_sql(sql, line):
    assert error_of(sql).location == Location("w.yml", line)


@pytest.mark.parametrize("location", [None, Location("w.yml")])
def test_sql_without_a_line_gives_an_error_without_one(location):
    assert error_of("select\nnope", location).location == location


def test_an_unknown_dialect():
    error = error_of("select 1", dialect="postgress")
    assert error.mend == "Did you mean 'postgres'?"


def test_a_declared_dialect_is_the_only_one_tried():
    assert "does not parse" in error_of("select 1 from `users`", dialect="postgres").cause


def test_sql_that_is_too_long_or_too_deep():
    assert "limit of 1,000,000 characters" in error_of("select 1".ljust(1_000_001)).cause
    assert "nested too deeply" in error_of("select 1" + " + ?" * 400).cause


def test_a_statement_has_a_limited_number_of_sources():
    context = Context(SCHEMA, RelationNames(SCHEMA))
    assert len({context.unique_name("t") for _ in range(5001)}) == 5001
    with pytest.raises(InputError, match="more than 5000 tables and subqueries"):
        context.unique_name("t")


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"version": 1', '"version": 2', "it has version 2"),
        ('"Lookup"', '"Search"', "'Search' is unknown or missing"),
        ('"users": "users"', '"users": "people"', "'people' is unknown or missing"),
        ('"tier"', '"rank"', "'rank' is unknown or missing"),
        ('"id"', '"number"', "'number' is unknown or missing"),
    ],
)
def test_a_saved_plan_that_does_not_fit(old, new, cause):
    text = dump_plans([plan_of("select name from users where id = 1 and tier = 2")])
    with pytest.raises(InputError, match=f"plan.json: this is no plan for the schema: {cause}"):
        read_plans(text.replace(old, new), SCHEMA, "plan.json")


def test_a_saved_plan_that_is_no_json():
    with pytest.raises(InputError, match=r"plan\.json:2: this is no plan"):
        read_plans("{\n!", SCHEMA, "plan.json")
