"""SQL in, accesses out. Each is `table: columns: rows`, then its run or kind of write."""

import pytest

from hyrise_advisor.catalog import Access, Query, Workload
from hyrise_advisor.planner import Planner, plan_workload
from tests import sample
from tests.planner.shop import SCHEMA, overrides, planned

CASES = {
    "select total from orders": ["orders: total: 100000"],
    "select count(*) from orders": [],
    "select total from orders where state = 'x' and day = '2024-01-05'": [
        "orders: day: 100000",
        "orders: state: 1000",
        "orders: total: 200",
    ],
    "select id from orders where day >= '2024-01-11' and day < '2024-01-21'": [
        "orders: day: 100000",
        "orders: id: 10000",
    ],
    "select id from orders where state in ('a', 'b') or total is null": [
        "orders: state total: 100000",
        "orders: id: 46000",
    ],
    "select * from users where id = ?": ["users: id name tier: 1"],
    "select NAME from USERS where ID in ($1, :two, %s)": ["users: name: 3"],
    "select total from orders where user_id = 7": ["orders: total: 100"],
    "select total from orders where id between 11 and 510": ["orders: total: 500 run 500"],
    "select price from items where order_id = ?": ["items: price: 4 run 4"],
    "select price from items where order_id = ? and line = ?": ["items: price: 1"],
    "select total from orders order by id desc limit 30": ["orders: total: 30 run 30"],
    "select total from orders limit 30": ["orders: total: 30 run 30"],
    "select total from orders order by day limit 30": ["orders: day: 100000", "orders: total: 30"],
    "select state, sum(total) from orders group by state": ["orders: state total: 100000"],
    "select u.name, i.price from orders o join users u on u.id = o.user_id "
    "join items i on i.order_id = o.id where o.id = ?": [
        "orders: user_id: 1",
        "orders: id: 1",
        "users: name: 1",
        "items: price: 4 run 4",
    ],
    "select sum(total) from orders, users where users.id = user_id and tier < 3": [
        "users: tier: 1000",
        "users: id: 333",
        "orders: user_id: 100000",
        "orders: total: 33333",
    ],
    "select total from (select * from orders) o where id = 5": ["orders: total: 1"],
    "insert into users (id) values (1), (2)": ["users: id name tier: 2 run 2 append"],
    "update orders set total = total + 1, state = 'x' where id = ?": [
        "orders: id user_id day total: 1",
        "orders: id user_id state day total: 1 append",
    ],
    "delete from orders where state = 'x'": ["orders: state: 100000"],
    "select c from nothing where a = 1": ["nothing: c: 0"],
    "select c from nothing limit 1": ["nothing: c: 0"],
    "select n.c from nothing n, users u where n.a = u.id group by 1": [
        "nothing: a: 0",
        "nothing: c: 0",
    ],
    # Each of 3 orders has 400,000 / 100,000 items, which adjoin.
    "select price from items where order_id in (1, 5, 9)": ["items: price: 12 run 4"],
    "select total from orders where id in (1, 5, 9)": ["orders: total: 3"],
    "select name from users where id = any(?)": ["users: name: 10"],
    "select total from orders limit 2": ["orders: total: 2 run 2"],
    "select total from orders limit ?": ["orders: total: 20 run 20"],
    "select name from users limit 5000": ["users: name: 1000"],
    "select name from users order by id limit 30": ["users: name: 30"],
    "select total from orders where id <= 1000 limit 30": ["orders: total: 30 run 30"],
    "select total from orders where id <= 10 limit 30": ["orders: total: 10 run 10"],
    "select total from orders where id <> 5": ["orders: id: 100000", "orders: total: 99999"],
    # 100 orders have 1,000 * (1 - e^-0.1) = 95 different users.
    "select name from orders o, users u where u.id = o.user_id and o.id <= 100": [
        "orders: user_id: 100 run 100",
        "users: name: 95",
    ],
    # One user has 100 orders, each with 4 adjoining items.
    "select price from orders o, items i where i.order_id = o.id and o.user_id = 1": [
        "orders: id: 100",
        "items: price: 400 run 4",
    ],
    # A tenth of the users have a tenth of the visits.
    "select page from users u, visits v where v.user_id = u.id and tier = 1": [
        "users: tier: 1000",
        "users: id: 100",
        "visits: user_id: 4000",
        "visits: page: 400",
    ],
    # 4,000 / 200 visits remain. Drawn at random, they name 1,000 * (1 - e^-0.02) = 19.8 users.
    "select name from users u, visits v where v.user_id = u.id and page = 'x'": [
        "visits: page: 4000",
        "visits: user_id: 20",
        "users: name: 20",
    ],
    # With 4,000 guessed keys drawn at random, 1 - e^-1 of them have a visit and 1 - e^-5 an event.
    "select page, note from visits v, events e where v.user_id = e.user_id": [
        "visits: user_id: 4000",
        "events: user_id: 20000",
        "visits: page: 3973",
        "events: note: 12642",
    ],
    # The preserved side keeps all its rows, however few match.
    "select name, page from users u left join visits v on v.user_id = u.id and page = 'x'": [
        "users: id: 1000",
        "visits: page: 4000",
        "visits: user_id: 20",
        "users: name: 1000",
        "visits: page: 20",
    ],
    # The subquery is asked about 3 users, who have 100 orders each.
    "select (select sum(total) from orders where user_id = u.id) from users u where id <= 3": [
        "users: id: 3",
        "orders: total: 300",
    ],
    "select (select total from orders where user_id = u.id order by day limit 2) from users u "
    "where id <= 3": ["users: id: 3", "orders: day: 300", "orders: total: 6"],
    "insert into users select id, state, total from orders where user_id = 1 returning name": [
        "orders: id state total: 100",
        "users: id name tier: 100 run 100 append",
        "users: name: 100 run 100",
    ],
    # The join gives 300 rows, but only 3 users get a new version.
    "update users u set tier = 1 from orders o where o.user_id = u.id and u.id <= 3 "
    "returning tier": [
        "users: id: 3",
        "users: name: 3",
        "users: id name tier: 3 run 3 append",
        "users: tier: 3 run 3",
    ],
}


def accesses(sql, **options):
    return planned(sql, **options).accesses


def shown(access):
    run = f" run {access.run:.0f}" if round(access.run) > 1 else ""
    write = f" {access.write}" if access.write else ""
    return f"{access.table}: {' '.join(access.columns)}: {access.rows:.0f}{run}{write}"


@pytest.mark.parametrize("sql", CASES)
def test_accesses(sql):
    assert [shown(access) for access in accesses(sql)] == CASES[sql]


def test_an_override_changes_the_estimate_and_the_order_of_predicates():
    sql = "select total from orders where state = 'x' and day = '2024-01-05'"
    found = accesses(sql, selectivity=overrides(orders__state=0.001))
    assert list(map(shown, found)) == [
        "orders: state: 100000",
        "orders: day: 100",
        "orders: total: 1",
    ]


def test_a_filter_thins_a_range_out_but_leaves_it_together():
    last = accesses("select total from orders where id <= 1000 and state = 'x'")[-1]
    assert (last.rows, last.run, last.density) == pytest.approx((200, 1000, 0.2))


def test_only_estimates_without_statistics_are_guesses():
    assert accesses("select id from users where tier = 1")[-1].guesses == ()
    guessed = accesses("select id from users where name = 'x'")[-1]
    assert guessed.guesses == ("distinct values of users.name",)


def test_scattered_rows_and_scans_have_no_runs():
    for access in accesses("select total from orders where state = 'x' and id >= 1"):
        assert (access.run, access.density) == (1, 1)


def test_runs_after_a_filter_keep_its_density():
    sql = "select price from orders o, items i where i.order_id = o.id and o.user_id = 1 and {}"
    last = accesses(sql.format("i.price = 1"), selectivity=overrides(items__price=0.5))[-1]
    assert (last.rows, last.run, last.density) == pytest.approx((400 * 0.5, 4, 0.5))


def test_the_first_rows_that_pass_a_filter_lie_at_the_start_of_the_table():
    last = accesses("select total from orders where state = 'x' limit 30")[-1]
    assert (last.rows, last.run, last.density) == pytest.approx((30, 30 * 5, 1 / 5))


def test_only_the_first_column_of_the_sort_order_gives_runs():
    table = "{rows: 1000, sorted_by: [a, b], columns: {a: {type: int, distinct: 10}, b: int}}"
    planner = Planner(sample.load(f"tables: {{t: {table}}}"))
    for column, run in [("a", 100), ("b", 1)]:
        query = Query("q", sql=f"select b from t where {column} = 1")
        assert planner.plan(query).accesses[-1].run == run


def test_less_than_a_row_is_appended_as_a_run_of_one():
    sql = "update users set tier = 1 where name = 'x'"
    last = accesses(sql, selectivity=overrides(users__name=0.0005))[-1]
    assert (last.rows, last.run, last.density) == (0.5, 1, 1)


def test_one_row_is_exactly_one():
    schema = sample.load("tables: {t: {rows: 49, key: [id], columns: {id: int, a: int}}}")
    assert 49 * (1 / 49) != 1
    (access,) = Planner(schema).plan(Query("q", sql="select a from t where id = 1")).accesses
    assert access.rows == 1


def test_each_access_says_why_it_is_made():
    found = accesses("update users set tier = 1 where name = 'x'; insert into users values (1)")
    assert [each.purpose for each in found] == ["filter", "old version", "new version", "insert"]


def test_a_read_knows_the_earlier_reads_of_its_own_source():
    sql = "select total from orders where state = 'x' and day = '2024-01-05'"
    assert [(each.earlier, each.earlier_rows) for each in accesses(sql)] == [
        ((), 0),
        (("day",), 100_000),
        (("day", "state"), 1000),
    ]
    assert [each.earlier for each in accesses("select a.name, b.name from users a, users b")] == [
        (),
        (),
    ]


@pytest.mark.parametrize(
    ("predicate", "passing"),
    [
        ("stock = 3", 500 * 0.8 / 50),
        ("stock > 10 and stock <= 20", 500 * 0.8 * 10 / 50),
        ("cost < 0.5", 250),
        ("stock < ?", 133.333),  # 500 * 0.8 / 3, to six digits
        ("stock <> 3", None),
        ("stock > 3 and stock <> 9", None),
        ("stock in (1, 2)", None),
        ("stock + 1 = 3", None),
        ("stock < id", None),
        ("weight < 15", None),
    ],
)
def test_only_a_range_on_one_integer_is_tested_in_place(predicate, passing):
    (access,) = accesses(f"select 1 from products where {predicate}")
    assert (access.tested, access.passing) == (passing is not None, passing or 0)


@pytest.mark.parametrize("width", range(1, 10))
def test_a_test_in_place_needs_a_width_that_the_machine_has(width):
    schema = sample.load(
        f"tables: {{t: {{rows: 9, columns: {{a: {{type: int, width: {width}}}}}}}}}"
    )
    (access,) = Planner(schema).plan(Query("q", sql="select 1 from t where a = 1")).accesses
    assert access.tested == (width in (1, 2, 4, 8))


def warnings_of(sql, **shares):
    query = Query("q", sql=sql, selectivity=overrides(**shares))
    return plan_workload(SCHEMA, Workload((query,))).warnings


def test_an_override_without_a_predicate_is_reported():
    (warning,) = warnings_of("select id from users", users__tier=0.1)
    assert warning.startswith("query 'q' gives a selectivity for users.tier")


def test_an_override_on_a_filter_or_a_lookup_is_not_reported():
    assert warnings_of("select 1 from users where tier = 1", users__tier=0.1) == ()
    assert warnings_of("select 1 from users where id = 1", users__id=0.001) == ()


def test_listed_accesses_are_taken_as_they_are():
    listed = (Access("users", ("name",), 7),)
    result = Planner(SCHEMA).plan(Query("q", accesses=listed))
    assert (result.plans, result.accesses) == ((), listed)


def test_the_same_sql_is_planned_once_for_each_selectivity():
    sql = "select name from users where tier = 1"
    assert planned(sql).plans is planned(sql).plans
    assert accesses(sql, selectivity=overrides(users__tier=0.5))[-1].rows == 500
