"""SQL in, accesses out. Each is `table: columns: rows`, then its run or kind of write."""

import pytest

from hyrise_advisor.catalog import ColumnName, InputError, Location, Query, Workload
from hyrise_advisor.planner import Planner, plan_workload
from tests import sample

SCHEMA = sample.load("""
tables:
  users:
    rows: 1000
    key: [id]
    columns: {id: int, name: text, tier: {type: int, distinct: 10}}
  orders:
    rows: 100000
    key: [id]
    indexes: [[user_id]]
    sorted_by: [id]
    columns:
      id: int
      user_id: {type: int, references: users.id}
      state: {type: text, distinct: 5}
      day: {type: date, min: 2024-01-01, max: 2024-04-09}
      total: {type: int, nulls: 10%}
  items:
    rows: 400000
    key: [order_id, line]
    sorted_by: [order_id]
    columns: {order_id: {type: int, references: orders.id}, line: int, price: int}
""")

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
}


def accesses(sql, **options):
    return Planner(SCHEMA).plan(Query("q", sql=sql, **options)).accesses


def shown(access):
    run = f" run {access.run:.0f}" if round(access.run) > 1 else ""
    write = f" {access.write}" if access.write else ""
    return f"{access.table}: {' '.join(access.columns)}: {access.rows:.0f}{run}{write}"


@pytest.mark.parametrize("sql", CASES)
def test_accesses(sql):
    assert [shown(access) for access in accesses(sql)] == CASES[sql]


def test_an_override_changes_the_estimate_and_the_order_of_predicates():
    sql = "select total from orders where state = 'x' and day = '2024-01-05'"
    found = accesses(sql, selectivity={ColumnName("orders", "state"): 0.001})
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


def test_an_override_without_a_predicate_is_reported():
    query = Query("q", sql="select id from users", selectivity={ColumnName("users", "tier"): 0.1})
    assert "users.tier" in plan_workload(SCHEMA, Workload((query,))).warnings[0]


@pytest.mark.parametrize(
    ("sql", "message"),
    [
        (
            "select id,\n totl from orders",
            "w.yml:11: .*unknown column 'totl'. Did you mean 'total'",
        ),
        ("select 1\nfrom\nordrs", "w.yml:12: .*unknown table 'ordrs'. Did you mean 'orders'"),
        ("select id from orders, users", "ambiguous. Write orders.id or users.id"),
        ("select x.id from orders", "unknown table or alias 'x'"),
        ("select id\nfrom orders where (", "w.yml:11: .*does not parse"),
        ("insert into users (id, name) values (1)", "1 values for 2 columns"),
        ("update users set nam = 1", "Did you mean 'name'"),
        ("select id from users order by 2", "no column 2"),
        ("select 1" + " + id" * 2000 + " from users", "nested too deeply"),
    ],
)
def test_mistakes_name_their_place_and_mend(sql, message):
    query = Query("q", sql=sql, location=Location("w.yml", 10))
    with pytest.raises(InputError, match=message):
        plan_workload(SCHEMA, Workload((query,)))
