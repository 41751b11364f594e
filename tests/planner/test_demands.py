"""The predicates on single columns that a plan hands to the data generator."""

import pytest

from hyrise_advisor.planner.demands import agreed_overrides, demands_of
from hyrise_advisor.planner.expressions import Call, Literal, Ref
from tests.planner.shop import SCHEMA, overrides, plan_of


def demands(sql, **shares):
    return demands_of(plan_of(sql), SCHEMA, overrides(**shares))


@pytest.mark.parametrize(
    ("sql", "expected"),
    [
        ("select 1 from orders where id <= 100 and state = 'x'", {"id": 0.001, "state": 0.2}),
        ("select 1 from orders where day >= '2024-01-11' and day < '2024-01-21'", {"day": 0.1}),
        (
            "select 1 from orders where not (state = 'x' or total is null)",
            {"state": 0.2, "total": 0.1},
        ),
        ("select 1 from (select state from orders limit 9) s where state = 'x'", {"state": 0.2}),
        ("select 1 from users where id < tier", {}),
        ("select 1 from users where f(id = 1, tier = 1)", {}),
        ("select 1 from spending where spent > 1", {}),
        ("select (select max(id) from orders where user_id = u.tier + 1) from users u", {}),
    ],
)
def test_each_tested_column_with_its_share(sql, expected):
    assert {each.column.column: each.share for each in demands(sql)} == pytest.approx(expected)


@pytest.mark.parametrize(
    ("predicate", "shares", "overridden", "guessed", "has_parameters"),
    [
        ("tier = 1", {}, False, False, False),
        ("tier < ?", {}, False, True, True),
        ("tier < 1", {"users__tier": 0.5}, True, False, False),
        ("name like ?", {}, False, True, False),
    ],
)
def test_a_demand_tells_where_its_share_is_from(
    predicate, shares, overridden, guessed, has_parameters
):
    (demand,) = demands(f"select 1 from users where {predicate}", **shares)
    assert (demand.overridden, demand.guessed) == (overridden, guessed)
    assert demand.has_parameters == has_parameters


def test_only_a_parameter_of_like_gets_a_pattern():
    (demand,) = demands("select 1 from users where name like ?")
    assert demand.predicate == Call("like", (Ref("users", "name"), Literal("%#0.05#%")))
    for predicate in ("name like 'a%'", "name = ?", "lower(name) like ?"):
        (demand,) = demands(f"select 1 from users where {predicate}")
        assert demand.patterns == {}


def test_a_measured_share_overrides_only_if_all_demands_on_its_column_agree():
    found = demands("select 1 from orders a, orders b where a.state = 'x' and b.state <> 'x'")
    assert agreed_overrides(found, lambda demand: 0.3) == overrides(orders__state=0.3)
    assert agreed_overrides(found, lambda demand: demand.share) == {}
    assert agreed_overrides(found, lambda demand: None) == {}
