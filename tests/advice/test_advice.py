from dataclasses import replace

import pytest

from hyrise_advisor import recommend
from hyrise_advisor.advice import price
from hyrise_advisor.advice.memory.pricing import problems_of
from hyrise_advisor.advice.target import with_lower_bounds
from hyrise_advisor.catalog import (
    Access,
    Container,
    Cost,
    InputError,
    Layout,
    Query,
    Schema,
    Workload,
    as_rows,
    column_layout,
    total,
)
from hyrise_advisor.model import Pricer
from hyrise_advisor.search.layout.bound import lower_bound
from tests.model.cases import table_of

TABLE = table_of(1_600_000, *[4] * 17)
IDLE = replace(table_of(1000, 4, 8), name="idle")
SCHEMA = Schema({"t": TABLE, "idle": IDLE})
WORKLOAD = Workload(
    (
        Query("report", 2, sql="select sum(a1) from t"),
        Query("fetch", 50_000, accesses=(Access("t", TABLE.column_names, 1),)),
    )
)


@pytest.mark.parametrize("objective", ["time", "lines"])
def test_a_mixed_workload_gets_a_hybrid(objective):
    advice = recommend(SCHEMA, WORKLOAD, objective=objective)
    assert advice.tables["t"].containers == (Container(("a1",)), Container(TABLE.column_names[1:]))
    cost = advice.cost
    assert cost.recommended.of(objective) < min(cost.row.of(objective), cost.column.of(objective))


@pytest.mark.parametrize("objective", ["time", "lines"])
def test_the_advice_reports_the_bound_of_the_search_which_is_below_the_cost(objective):
    advice = recommend(SCHEMA, WORKLOAD, objective=objective)
    bound = lower_bound(problems_of(Pricer(SCHEMA, WORKLOAD, advice.options))["t"])
    assert bound.of(objective) <= advice.objective_cost
    assert advice.lower_bound == bound
    # 100,000 lines for each of two scans of a1, and two lines for each of 50,000 rows of 68 bytes.
    assert bound.lines == pytest.approx(300_000, rel=1e-4)


def test_a_given_layout_gets_its_bound_only_on_request():
    advice = price(SCHEMA, WORKLOAD, column_layout(SCHEMA))
    assert advice.lower_bound == Cost()
    assert with_lower_bounds(advice).lower_bound == recommend(SCHEMA, WORKLOAD).lower_bound


def test_a_query_is_priced_for_one_run_and_the_total_is_weighted():
    advice = recommend(SCHEMA, WORKLOAD)
    assert advice.queries["report"].cost.column.lines == 100_000
    assert advice.queries["fetch"].cost.column.lines == pytest.approx(17, rel=1e-4)
    for name, cost in advice.cost.items():
        summed = total(getattr(q.cost, name) * q.weight for q in advice.queries.values())
        assert (cost.lines, cost.ns) == pytest.approx((summed.lines, summed.ns))


def test_an_untouched_table_stays_in_rows():
    assert recommend(SCHEMA, WORKLOAD).tables["idle"].containers == as_rows(IDLE)


def test_a_given_layout_is_priced_as_it_is():
    advice = price(SCHEMA, WORKLOAD, column_layout(SCHEMA))
    assert advice.layout == column_layout(SCHEMA)
    assert advice.cost.recommended == advice.cost.column
    assert not advice.tables["t"].optimal


@pytest.mark.parametrize(
    "containers", [(), (Container(("a1",)),), (*as_rows(IDLE), Container(("a1",)))]
)
def test_a_layout_must_hold_each_column_once(containers):
    layout = Layout({"t": as_rows(TABLE), "idle": containers})
    with pytest.raises(InputError, match="table 'idle'"):
        price(SCHEMA, WORKLOAD, layout)


def test_warnings_are_gathered_once_each():
    schema = replace(SCHEMA, warnings=("of the schema", "of both"))
    workload = replace(WORKLOAD, warnings=("of both", "of the workload"))
    assert recommend(schema, workload).warnings == ("of the schema", "of both", "of the workload")


def test_an_unknown_objective_is_an_input_error():
    with pytest.raises(InputError, match="Did you mean 'lines'"):
        recommend(SCHEMA, WORKLOAD, objective="line")
