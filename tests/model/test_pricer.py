"""The entry point: whole queries, planned under a layout's indexes."""

from dataclasses import replace
from types import SimpleNamespace

import pytest

from hyrise_advisor.catalog import Options, Storage, column_layout
from hyrise_advisor.catalog.chunks import ChunkFacts
from hyrise_advisor.catalog.storage import EVICTED
from hyrise_advisor.model import Pricer
from hyrise_advisor.model.contents import ColumnContents
from tests import sample
from tests.model.cases import machine_with

SCHEMA = """
tables:
  t:
    rows: 64_000
    key: [id]
    indexes: [[a]]
    columns: {id: int, a: {type: int, distinct: 6400}, b: {type: int, distinct: 800}, s: text}
  u:
    rows: 100
    columns: {x: {type: int, distinct: 100, references: t.id}, y: int}
"""
INDEX_ON_B = Storage(indexes=(("a",), ("b",)))


def priced(query, storage=None, schema=lambda schema: schema, **prices):
    inputs = sample.load(SCHEMA, f"queries: [{{name: q, weight: 3, {query}}}]")
    pricer = Pricer(schema(inputs[0]), inputs[1], Options(machine=machine_with(**prices)))
    layout = column_layout(pricer.schema)
    return pricer.on(replace(layout, storage={"t": storage} if storage else {}))


def test_a_query_costs_the_sum_of_its_accesses_for_one_run():
    layout = priced("access: [{table: t, columns: [a]}, {table: t, columns: [a, b]}]")
    assert [cost.lines for cost in layout.access_costs("q")] == [4000, 8000]
    assert layout.query_cost("q").lines == 12_000


def test_rows_and_columns_get_the_layouts_indexes_but_not_its_encodings():
    layout = priced("sql: select s from t where b = ?", replace(INDEX_ON_B, frozen=1))
    layout = layout.with_storage("t", replace(INDEX_ON_B, frozen=1, encodings={"s": EVICTED}))
    rows, columns = (each.query_cost("q").lines for each in layout.baselines())
    assert (rows, columns) == pytest.approx((80, 80), rel=0.01)  # 64,000 rows of 800 values
    assert layout.query_cost("q").lines > 2000
    assert layout.bytes_on_disk() == 64_000 * 4


def test_changing_one_tables_storage_prices_it_anew():
    plain = priced("access: [{table: t, columns: [b]}, {table: u, columns: [x, y]}]")
    before = plain.query_cost("q").lines
    narrowed = plain.with_storage("t", Storage(1, {"b": "2-byte"}))
    assert (narrowed.query_cost("q").lines, plain.query_cost("q").lines) == (before - 2000, before)


@pytest.mark.parametrize(
    ("sql", "indexes", "price", "times"),
    [
        ("select s from t where b = ?", INDEX_ON_B, "probe", 1),
        ("select s from t where b = ?", INDEX_ON_B, "joined_row", 80),
        ("select s from u join t on b = x where y = 1 or y = 2", INDEX_ON_B, "probe", 2),
        ("insert into t (id) values (1), (2)", INDEX_ON_B, "index_entry", 2),
        ("insert into t (id) values (1), (2)", Storage(indexes=()), "index_entry", 0),
        ("select s from t where a = ?", INDEX_ON_B, "probe", 0),
        ("select s from t where a = ?", Storage(indexes=()), "probe", 0),
        # Without the index, a hash join takes both tables in, where the probes gave 1,000 rows.
        ("select s from u join t on a = x", Storage(indexes=()), "joined_row", 64_100 - 1000),
    ],
)
def test_only_a_rise_in_index_work_is_charged(sql, indexes, price, times):
    layout = priced(f"sql: '{sql}'", indexes, **{price: 7})
    assert layout.index_surcharge("q").ns == pytest.approx(7 * times, rel=0.01)
    assert layout.query_cost("q") == layout.storage_cost("q") + layout.index_surcharge("q")
    assert layout.index_surcharge("q").lines == 0


@pytest.mark.parametrize(
    ("query", "kinds"),
    [
        ("sql: select s from t where b = 1", [(True, False), (False, False)]),
        ("sql: insert into t (id) values (1)", [(False, True)]),
        ("sql: update t set b = 1 where id = 1", [(False, False), (False, False)]),
        ("sql: select sum(b) from t", [(False, False)]),
        ("access: [{table: t, columns: [b]}]", [(True, False)]),
        ("access: [{table: t, columns: [b], rows: 5}]", [(False, False)]),
        ("access: [{table: t, columns: [b], write: update}]", [(False, False)]),
    ],
)
def test_which_uses_search_and_which_insert(query, kinds):
    assert [(use.searches, use.inserts) for use in priced(query).uses("q").uses] == kinds


@pytest.mark.parametrize(
    ("condition", "columns", "equalities"),
    [
        ("b = 1 and s > ?", ("b", "s"), (("b", 1 / 800),)),
        ("b + 1 = 2 and s like ?", None, None),
        ("b <> 1", None, None),
        ("id = 5 and b = 1", None, None),  # a lookup has no chunks to skip
    ],
)
def test_the_first_access_of_a_scan_prunes_by_all_its_comparisons(condition, columns, equalities):
    first, *others = priced(f"sql: select a from t where {condition}").uses("q").uses
    assert (first.pruning and first.pruning[1:]) == (columns and (columns, equalities))
    assert not any(use.pruning for use in others)


def test_equal_uses_of_a_table_add_their_weights():
    twice = "access: [{table: t, columns: [a]}, {table: u, columns: [x]}, {table: t, columns: [a]}]"
    ((use, weight),) = priced(twice).pricer.replanner.table_uses("t", {})
    assert (use.access.columns, weight) == (("a",), 6)


def test_probed_indexes_follow_the_plan():
    query = "sql: select s from t where b = ?"
    assert priced(query).uses("q").probed_indexes == set()
    assert priced(query, INDEX_ON_B).uses("q").probed_indexes == {("t", ("b",))}


def test_data_is_believed_before_statistics():
    facts = ChunkFacts(64_000, 9, 10, 10)
    data = SimpleNamespace(
        column=lambda table, name: ColumnContents(facts, ((facts, 1),), None, recoding=5),
        in_order=lambda table, path: path == ("a",),
        unpruned=lambda table, predicates, filters: 0.25,
    )
    layout = priced(
        "sql: select count(*) from t where b = 1",
        Storage(1, {"b": "1-byte"}),
        lambda schema: replace(schema, contents=lambda table: data),
    )
    assert layout.query_cost("q").lines == 0.25 * 1000
    columns, indexes = 64_000 * 13 + 4 * (17 + 5), 64_000 * (8 + 4) + 64_000 * 8
    assert layout.bytes_by_table()["t"] == columns + indexes
