"""The shares of predicates, the rows of queries, and the statistics of columns."""

import datetime
import math
from decimal import Decimal

import pytest

from hyrise_advisor.catalog import ColumnName
from hyrise_advisor.planner.estimation.accesses import estimated
from hyrise_advisor.planner.estimation.facts import Facts, column_facts, on_axis, possible_values
from hyrise_advisor.planner.estimation.joins import JoinSide, estimate_join
from hyrise_advisor.planner.estimation.reach import Estimate, Reach
from hyrise_advisor.planner.estimation.selectivity import Share, Statistics
from hyrise_advisor.planner.expressions import Ref
from tests import sample
from tests.planner.shop import SCHEMA, overrides, plan_of


def estimate(sql, **shares):
    plan = plan_of(sql, selectivity=overrides(**shares))
    return estimated(plan, SCHEMA, overrides(**shares))(plan.root)


def share_of(table, predicate, **shares):
    found = estimate(f"select 1 from {table} where {predicate}", **shares)
    return found.rows / SCHEMA.tables[table].rows, found.guesses


@pytest.mark.parametrize(
    ("table", "predicate", "share"),
    [
        ("orders", "state = 'x'", 1 / 5),
        ("orders", "state is not distinct from ?", 1 / 5),
        ("orders", "state like 'no wildcard'", 1 / 5),
        ("orders", "state <> 'x'", 4 / 5),
        ("orders", "state in ('a', 'b', 'a')", 2 / 5),
        ("orders", "state not in ('a', 'b')", 3 / 5),
        ("orders", "state in ('a', 'b', 'c', 'd', 'e', 'f')", 1),
        ("orders", "state in ()", 0),
        ("orders", "user_id = 1", 1 / 1000),  # as many values as the column it references
        ("orders", "day = '2024-01-05'", 1 / 100),
        ("orders", "day < '2024-01-11'", 10 / 100),
        ("orders", "day <= '2024-01-11'", 11 / 100),
        ("orders", "day > '2024-01-11'", 89 / 100),
        ("orders", "day >= '2024-01-11'", 90 / 100),
        ("orders", "day between '2024-01-11' and '2024-01-11'", 1 / 100),
        ("orders", "day > '2000-01-01' and day < '2050-01-01'", 1),
        ("orders", "day > '2050-01-01'", 0),
        ("orders", "day < '2024-01-11' or day > '2024-03-30'", 10 / 100 + 10 / 100),
        ("orders", "day < '2024-03-30' or day > '2024-01-11'", 1),
        ("orders", "id <= 250", 250 / 100_000),  # a unique integer counts from 1
        ("orders", "user_id <= 250", 250 / 1000),
        ("orders", "total is null", 0.1),
        ("orders", "total is not null", 0.9),
        ("orders", "state = 'x' or total is null", 1 - 0.8 * 0.9),
        ("orders", "not (state = 'x' or total is null)", 0.8 * 0.9),
        ("orders", "true", 1),
        ("orders", "false", 0),
        ("orders", "? = 1", 1),
        ("events", "at < '2024-01-02 12:00'", 1.5 / 10),
        ("products", "cost < 0.25", 25 / 100),
        ("products", "weight > 17.5", 2.5 / 10),
        ("products", "version >= 7", 1),
        ("products", "version > 7", 0),
        # A fifth of these two columns is NULL, and passes no comparison.
        ("products", "stock = 1", 0.8 / 50),
        ("products", "stock <> 1", 0.8 * 49 / 50),
        ("products", "stock <= 10", 0.8 * 10 / 50),
        ("products", "not stock <= 10", 0.8 * 40 / 50),
        ("products", "not stock <= 50", 0),
        ("products", "active", 0.8 / 2),
        ("products", "not active", 0.8 / 2),
        ("items", "order_id = 1 and line = 2", 1 / 400_000),
    ],
)
def test_shares_that_follow_from_the_schema(table, predicate, share):
    assert share_of(table, predicate) == (pytest.approx(share), ())


@pytest.mark.parametrize(
    ("table", "predicate", "share", "guess"),
    [
        ("users", "name = 'x'", 1 / 200, "distinct values of users.name"),
        ("users", "name <> 'x'", 199 / 200, "distinct values of users.name"),
        ("users", "name in ('x') or name in ('y')", 2 / 200, "distinct values of users.name"),
        ("items", "line = 1", 100_000 / 400_000, "distinct values of items.line"),
        ("users", "tier < 3", 1 / 3, "range on users.tier"),
        ("users", "tier < 3 and tier <= 4", 1 / 3, "range on users.tier"),
        ("items", "price < 5", 1 / 3, "range on items.price"),  # it has only a minimum
        ("orders", "day > ?", 1 / 3, "range on orders.day"),
        ("orders", "day between '2024-01-05' and ?", 0.05, "range on orders.day"),
        ("users", "name like 'a%'", 0.05, "selectivity of a pattern on users.name"),
        ("users", "name like 'a_'", 0.05, "selectivity of a pattern on users.name"),
        ("users", "name not ilike ?", 0.95, "selectivity of a pattern on users.name"),
        ("orders", "state like 'a%'", 1 / 5, "selectivity of a pattern on orders.state"),
        ("users", "name is null", 0.01, "share of NULLs in users.name"),
        ("users", "id = any(?)", 10 / 1000, "length of the array compared with users.id"),
        ("users", "f(name, 1)", 0.5, "selectivity of f on users.name"),
        ("users", "lower(name) = 'x'", 0.05, "selectivity of a test on users.name"),
        ("users", "lower(name) <> 'x'", 0.95, "selectivity of a test on users.name"),
        ("users", "f(name)", 0.5, "selectivity of a test on users.name"),
        ("users", "id < tier", 1 / 3, "selectivity of a test on users.id, users.tier"),
        ("users", "id + tier is null", 0.05, "selectivity of a test on users.id, users.tier"),
        ("products", "not stock + 1 = 2", 0.95, "selectivity of a test on products.stock"),
    ],
)
def test_shares_that_are_guessed(table, predicate, share, guess):
    assert share_of(table, predicate) == (pytest.approx(share), (guess,))


@pytest.mark.parametrize(
    "predicate", ["tier = 1", "tier > 1 and tier < 5", "tier + 1 = 2", "tier < id"]
)
def test_an_override_replaces_all_estimates_on_its_column(predicate):
    assert share_of("users", predicate, users__tier=0.37) == (pytest.approx(0.37), ())


def test_an_override_on_part_of_a_key_is_kept():
    share, _ = share_of("items", "order_id = 1 and line = 2", items__line=0.5)
    assert share == pytest.approx(0.5 / 100_000)


def test_only_equality_on_a_whole_key_finds_one_row():
    share, _ = share_of("items", "order_id = 1 and line < 2")
    assert share * 400_000 == pytest.approx(4 / 3)


ROWS = {
    "values": ("values (1), (2), (3)", 3),
    "a total": ("select count(*) from orders", 1),
    "a total of no rows": ("select count(*) from nothing", 1),
    "groups": ("select 1 from orders group by state", 5),
    "groups of two columns": ("select 1 from orders group by state, day", 5 * 100),
    "groups of an expression count its columns": ("select 1 from orders group by upper(state)", 5),
    "a constant makes no groups": ("select 1 from orders group by state, 'x'", 5),
    "no more groups than rows": ("select 1 from users group by id, tier", 1000),
    "no more groups of one table than its rows": (
        "select 1 from users u, orders o where o.user_id = u.id group by u.id, u.tier",
        1000,
    ),
    "groups among a hundredth of the rows": (
        # Each of 1,000 users has 100 orders, and is missing if all of them are.
        "select 1 from orders where day = '2024-01-05' group by user_id",
        1000 * (1 - 0.99**100),
    ),
    "groups in a range of the sort column": (
        "select 1 from items where order_id <= 30 group by order_id",
        30,
    ),
    "groups in a range that a filter has thinned": (
        "select 1 from items where order_id <= 30 and price <> 1 group by order_id",
        30,
    ),
    "groups of a derived table's column": (
        "select 1 from (select state from orders limit 1000) s group by state",
        5,
    ),
    "groups of a computed column": ("select 1 from spending group by spent", 200),
    "groups of a few computed values": ("select distinct a from (values (1), (2)) v(a)", 2),
    "HAVING on an aggregate": ("select 1 from orders group by day having sum(total) > 1", 100 / 3),
    "a filter knows a derived table's column": (
        "select 1 from (select state from orders limit 1000) s where state = 'x'",
        1000 / 5,
    ),
    "a limit": ("select 1 from users limit 7", 7),
    "a limit of none": ("select 1 from users limit 0", 0),
    "a union adds up": ("select id from users union all select id from products", 1500),
    "an except keeps its first side": ("select id from users except select id from products", 1000),
    "a cross join": ("select 1 from users, products", 1000 * 500),
    "a huge cross join": ("select 1 from " + ", ".join(f"items i{n}" for n in range(6)), 1e30),
    "each order has one user": ("select 1 from orders o, users u where u.id = o.user_id", 100_000),
    "a filtered join": (
        "select 1 from orders o, users u where u.id = o.user_id and tier = 1",
        100_000 / 10,
    ),
    "the side with more values decides": (
        "select 1 from users u, events e where u.tier = e.kind",
        1000 * 20_000 / 100,
    ),
    "a join on two columns": (
        "select 1 from orders a, orders b where a.state = b.state and a.day = b.day",
        100_000**2 / (5 * 100),
    ),
    "no more key values than rows": (
        "select 1 from orders a, orders b "
        "where a.state = b.state and a.day = b.day and a.user_id = b.user_id",
        100_000,
    ),
    "a join on a composite key": (
        "select 1 from items a, items b where a.order_id = b.order_id and a.line = b.line",
        400_000,
    ),
    "without statistics, the smaller table has the key": (
        "select 1 from visits v, events e where v.user_id = e.user_id",
        20_000,
    ),
    "of computed keys, the smaller side has the key": (
        "select 1 from users u, visits v where u.id + 1 = v.user_id + 1",
        4000,
    ),
    "a left join keeps its left side": (
        "select 1 from users u left join visits v on v.user_id = u.id and page = 'x'",
        1000,
    ),
    "a left join with many matches": (
        "select 1 from users u left join orders o on o.user_id = u.id",
        100_000,
    ),
    "a scalar subquery adds no rows": ("select (select id from orders) from users", 1000),
    "a lateral subquery multiplies": (
        "select 1 from users u, lateral (select id from orders where user_id = u.id) s",
        1000 * 100,
    ),
    "a lateral subquery without outer values": (
        "select 1 from users u, lateral (select id from products) s",
        1000 * 500,
    ),
    "a lateral total is one row each": (
        "select 1 from users u, lateral (select count(*) from orders where user_id = u.id) s",
        1000,
    ),
    "lateral groups are counted for each outer row": (
        "select 1 from users u, "
        "lateral (select 1 from orders where user_id = u.id group by state) s",
        1000 * 5,
    ),
    "a lateral limit holds for each outer row": (
        "select 1 from users u, "
        "lateral (select id from orders where user_id = u.id order by day limit 3) s",
        1000 * 3,
    ),
    "a lateral limit above the rows of each changes nothing": (
        "select 1 from users u, "
        "lateral (select id from orders where user_id = u.id order by day limit 200) s",
        1000 * 100,
    ),
    "a lateral limit on a union holds for each too": (
        "select 1 from users u, lateral "
        "((select id from orders where user_id = u.id union all select 1) limit 3) s",
        1000 * 3,
    ),
    "two correlated sides match only for the same outer row": (
        "select 1 from users u, lateral (select 1 from "
        "(select id from orders where user_id = u.id order by day limit 3) a, "
        "(select id from orders where user_id = u.id order by day limit 2) b) s",
        1000 * 3 * 2,
    ),
    "a lateral subquery without outer rows": (
        "select 1 from nothing n, lateral (select id from orders where user_id = n.a) s",
        0,
    ),
}


@pytest.mark.parametrize("title", ROWS)
def test_rows(title):
    sql, rows = ROWS[title]
    assert estimate(sql).rows == pytest.approx(rows)


@pytest.mark.parametrize(
    ("sql", "guesses"),
    [
        ("select 1 from users limit 7", []),
        ("select 1 from users limit ?", ["size of LIMIT"]),
        ("select 1 from users limit -1", ["size of LIMIT"]),
        ("select 1 from users u, visits v where v.user_id = u.id", []),
        (
            "select 1 from visits v, events e where v.user_id = e.user_id",
            ["distinct values of visits.user_id and events.user_id"],
        ),
        (
            "select 1 from users u, visits v where u.id + 1 = v.user_id + 1",
            ["distinct values of computed join keys"],
        ),
        (
            "select 1 from users u, events e where u.tier = e.kind and u.name = e.note",
            ["distinct values of users.tier and users.name and events.kind and events.note"],
        ),
        ("select 1 union all select 1 from users where tier < 3", ["range on users.tier"]),
    ],
)
def test_guesses_reach_the_top_of_the_plan(sql, guesses):
    assert list(estimate(sql).guesses) == guesses


@pytest.mark.parametrize("copies", [1, 1.5, 2, 3])
def test_a_table_row_stays_if_any_of_its_copies_does(copies):
    after = Estimate(10 * copies, {"t": Reach(10)}).filtered(Share(0.5))
    assert after == Estimate(5 * copies, {"t": Reach(10 * (1 - 0.5**copies))})


def join_of_items(left, columns):
    """Join the estimate `left`, of items as "a", with all items as "b" on equal `columns`."""
    statistics = Statistics(SCHEMA, {"a": "items", "b": "items"}, {}, {})
    right = Estimate(400_000, {"b": Reach(400_000)})
    left_keys, right_keys = ([Ref(source, name) for name in columns] for source in "ab")
    return estimate_join(statistics, JoinSide(left, left_keys), JoinSide(right, right_keys), 1)


def test_copies_of_a_row_reach_no_more_rows_of_the_other_side():
    joined = join_of_items(Estimate(8000, {"a": Reach(2000)}), ["order_id", "line"])
    assert joined == Estimate(8000, {"a": Reach(2000), "b": Reach(2000)})


def test_a_join_reaches_no_more_rows_of_a_table_than_it_has_itself():
    joined = join_of_items(Estimate(50, {"a": Reach(2000)}), ["order_id", "line"])
    assert joined == Estimate(50, {"a": Reach(50), "b": Reach(50)})


@pytest.mark.parametrize(
    ("before", "share", "run", "after"),
    [
        (Reach(1000), 0.1, 20, Reach(100, 20, 1)),
        (Reach(250), 0.1, 20, Reach(25, 20, 250 / 1000)),
        (Reach(100, 50, 0.5), 0.1, 20, Reach(10, 20, 0.5)),
        (Reach(100, 2, 0.5), 0.1, 20, Reach(10, 2, 0.5)),
        (Reach(1000), 0.1, 2, Reach(100, 2, 1)),
        (Reach(1000), 0.1, 1, Reach(100)),
        (Reach(100, 2, 0.5), 0.1, 1, Reach(10, 2, 0.05)),
        (Reach(1000), 1, 20, Reach(1000)),
        (Reach(0), 0.1, 20, Reach(0)),
        (Reach(100, 50, 0.5), 0, 0, Reach(0, 50, 1)),
    ],
)
def test_whole_runs_stay_or_go(before, share, run, after):
    assert before.cut_to_runs(share, run, table_rows=1000) == after


COLUMNS = sample.load("""
tables:
  t:
    rows: 100000
    key: [id]
    indexes: [[indexed, second]]
    columns:
      id: {type: int, min: 101}
      plain: int
      indexed: int
      second: int
      tiny: {type: tinyint, distinct: 1000}
      signed: {type: tinyint, min: -1000, max: 1000}
      flag: boolean
      word: {type: text, min: a, max: z}
      real: {type: double, min: 0, max: 1}
      from_zero: {type: int, min: 0}
      unique: {type: int, distinct: 100000}
      unique_text: {type: text, distinct: 100000}
      parent: {type: int, references: t.id}
      few_parents: {type: int, references: t.id, distinct: 7, min: 200, max: 300}
      to_guess: {type: int, references: t.plain}
      ping: {type: int, references: t.pong}
      pong: {type: int, references: t.ping}
  small: {rows: 50, indexes: [[a]], columns: {a: int}}
  middling: {rows: 1000, indexes: [[a]], columns: {a: int}}
  empty: {rows: 0, key: [a], columns: {a: int}}
  grid:
    rows: 900
    key: [layer, x, y]
    columns: {layer: {type: int, distinct: 4}, x: int, y: int}
  pairs:
    rows: 6000
    key: [a, b]
    columns: {a: {type: int, references: small.a}, b: int}
""")


@pytest.mark.parametrize(
    ("column", "facts"),
    [
        ("t.id", Facts(100_000, False, 101, 100_100)),
        ("t.plain", Facts(200, True, None, None)),
        ("t.indexed", Facts(100_000 / 10, True, None, None)),
        ("t.second", Facts(200, True, None, None)),
        ("t.tiny", Facts(127, False, None, None)),
        ("t.signed", Facts(2 * 127, False, -1000, 1000)),
        ("t.flag", Facts(2, False, None, None)),
        ("t.word", Facts(200, True, "a", "z")),
        ("t.real", Facts(100_000, True, 0, 1)),
        ("t.from_zero", Facts(200, True, 0, None)),
        ("t.unique", Facts(100_000, False, 1, 100_000)),
        ("t.unique_text", Facts(100_000, False, None, None)),
        ("t.parent", Facts(100_000, False, 101, 100_100)),
        ("t.few_parents", Facts(7, False, 200, 300)),
        ("t.to_guess", Facts(200, True, None, None)),
        ("t.ping", Facts(200, True, None, None)),
        ("small.a", Facts(50, True, 1, 50)),
        ("middling.a", Facts(200, True, None, None)),
        ("empty.a", Facts(1, True, 1, 1)),
        ("grid.x", Facts(math.sqrt(900 / 4), True, None, None)),
        ("pairs.b", Facts(6000 / 50, True, None, None)),
    ],
)
def test_facts_of_a_column(column, facts):
    assert column_facts(COLUMNS, ColumnName(*column.split("."))) == facts


def test_a_columns_width_and_range_bound_its_values():
    products = SCHEMA.tables["products"].by_name
    assert possible_values(products["id"], None, None) == 2**31 - 1
    assert possible_values(products["id"], 5, None) == 2**31 - 1
    assert possible_values(products["active"], None, None) == 2
    assert possible_values(products["cost"], Decimal("0.10"), Decimal("0.19")) == 10
    wide = sample.load("tables: {t: {rows: 1, columns: {a: {width: 24}}}}").tables["t"].columns[0]
    assert possible_values(wide, None, None) == pytest.approx(2**63)


@pytest.mark.parametrize(
    ("value", "point"),
    [
        (Decimal("1.5"), 1.5),
        (datetime.date(1970, 1, 11), 10),
        (datetime.datetime(1970, 1, 2, 6, tzinfo=datetime.UTC), 1.25),
        (datetime.time(18), 0.75),
        ("text", None),
    ],
)
def test_dates_and_times_count_in_days(value, point):
    assert on_axis(value) == point
