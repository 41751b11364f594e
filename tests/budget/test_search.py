"""What the search under a budget chooses."""

import pytest

from benchmarks import integer_program
from hyrise_advisor import recommend
from hyrise_advisor.catalog import ColumnName, Rules
from hyrise_advisor.catalog.errors import BudgetTooSmall
from hyrise_advisor.catalog.storage import EVICTED, Filter
from tests import sample

TABLE = """
tables:
  t:
    rows: 5_000_000
    key: [id]
    indexes: %s
    columns:
      id: bigint
      a: {type: bigint, distinct: 2_000_000, min: 1, max: 900_000_000}
      b: {type: int, min: 0, max: 999}
      c: {type: int, min: 0, max: 999}
      cold: {width: 100}
"""


def advised(queries, budget, indexes="[]", **options):
    lines = (f"  - {{name: q{number}, {query}}}\n" for number, query in enumerate(queries))
    inputs = sample.load(TABLE % indexes, "queries:\n" + "".join(lines))
    return recommend(*inputs, memory_budget=budget, **options)


def storage(*arguments, **options):
    return advised(*arguments, **options).tables["t"].storage


@pytest.mark.parametrize("seed", range(3))
def test_the_greedy_search_is_within_two_percent_of_the_integer_program(seed):
    gaps = list(integer_program.gaps(*integer_program.problem(seed, 2)))
    assert len(gaps) > 5
    assert -1e-4 < min(gaps) <= max(gaps) <= 0.02


@pytest.mark.parametrize("objective", ["time", "lines"])
def test_a_larger_budget_is_never_slower_and_the_curve_holds_the_advice(without_data, objective):
    inputs, costs = (without_data.schema, without_data.workload), []
    for share in (30, 35, 45, 70, 100, 200):
        advice = recommend(*inputs, objective=objective, effort=0.1, memory_budget=f"{share}%")
        memory, cost = advice.memory, advice.cost.recommended.of(objective)
        assert memory.used <= memory.budget == int(share / 100 * memory.unconstrained.memory)
        promised = [point for point in memory.curve if point.memory <= memory.budget][-1]
        assert cost == pytest.approx(promised.cost, rel=1e-9)
        assert promised.memory == memory.used
        costs.append(round(cost, 3))
    assert costs == sorted(costs, reverse=True)
    assert (
        costs[0]
        > costs[-2]
        <= recommend(*inputs, objective=objective).cost.recommended.of(objective)
    )


def test_the_smallest_budget_that_an_error_names_can_be_met_and_no_less():
    queries = ["sql: select sum(b) from t"]
    with pytest.raises(BudgetTooSmall, match="Give --memory-budget") as refusal:
        advised(queries, 1000)
    least = advised(queries, refusal.value.smallest).memory.curve[0].memory
    assert advised(queries, least).memory.used == least
    with pytest.raises(BudgetTooSmall):
        advised(queries, least - 1)


def test_cold_columns_are_evicted_and_searched_ones_never():
    encodings = storage(["sql: select max(c) from t where b < 500"], "11%").encodings
    assert encodings["cold"] == EVICTED != encodings["b"]


def test_room_that_buys_nothing_leaves_columns_alone():
    assert "cold" not in storage(["sql: select sum(b) from t"], "100%").encodings


def test_an_index_on_two_columns_is_added_and_an_unused_one_dropped():
    query = "sql: select id from t where b = ? and c = ?"
    advice = advised([query], "150%", "[[a]]")
    assert set(map(frozenset, advice.tables["t"].storage.indexes)) == {frozenset("bc")}
    added, dropped = (each for each in advice.memory.choices if "index" in each.kind)
    assert (added.cost < 0 < added.memory, added.query) == (True, "q0")
    assert (dropped.columns, dropped.memory < 0) == (("a",), True)


def test_upkeep_rules_out_an_index_where_writes_dominate():
    search = "sql: select id from t where a = ?"
    insert = "sql: 'insert into t (id) values (?)', weight: %s"
    assert storage([search, insert % 1], "200%").indexes == (("a",),)
    assert storage([search, insert % 1e6], "200%").indexes is None


def test_explicit_accesses_keep_the_schemas_indexes():
    by_hand = "access: [{table: t, columns: [b], rows: 3}]"
    assert storage([by_hand], "100%", "[[a]]").indexes is None


def test_a_quotient_filter_stands_in_for_an_index_that_does_not_fit():
    queries = [
        "sql: select count(*) from t where a = ?",
        "sql: 'insert into t (id) values (?)', weight: 1e5",
    ]
    assert storage(queries, "100%").filters == (Filter("quotient", ("a",)),)


def test_columns_pinned_together_stay_in_their_container():
    rules = Rules(together=((ColumnName("t", "b"), ColumnName("t", "c")),))
    found = storage(["sql: select sum(b) from t"], "13%", rules=rules)
    assert found.stays_in_container("b")
    assert found.stays_in_container("c")


def test_an_index_does_not_change_what_is_guessed_of_a_column():
    schema = "tables: {t: {rows: 1000000, columns: {x: int, y: int}}}"
    inputs = sample.load(schema, "queries: [{name: q, sql: 'select y from t where x = ?'}]")
    advice = recommend(*inputs, memory_budget="900%")
    assert advice.tables["t"].storage.indexes == (("x",),)
    assert (
        advice.queries["q"].accesses[-1].rows == recommend(*inputs).queries["q"].accesses[-1].rows
    )
