import pytest

from hyrise_advisor.catalog import Access, ColumnName, InputError
from hyrise_advisor.formats import load_workload

ALL = ("id", "status", "placed")


def query(*lines):
    return "queries:\n  - name: q\n" + "".join(f"    {line}\n" for line in lines)


def access(fields):
    return query(f"access: [{{table: orders, {fields}}}]")


def test_sql_queries(saved, schema):
    text = """
        dialect: MySQL
        queries:
          - name: 010
            weight: 5e3
            sql: select 1
          - name: block
            dialect: tsql
            sql: |
              select id -- a comment
              from orders
            selectivity: {ORDERS.Status: 2%, sales.items.on: 0.5}
    """
    plain, block = load_workload(saved(text), schema).queries
    assert (plain.name, plain.weight, plain.dialect, plain.sql) == (
        "010",
        5000,
        "mysql",
        "select 1",
    )
    assert (block.weight, block.dialect) == (1, "tsql")
    assert block.sql == "select id -- a comment\nfrom orders"
    assert (plain.location.line, block.location.line) == (5, 9)
    assert block.selectivity == {
        ColumnName("orders", "status"): 0.02,
        ColumnName("sales.items", "on"): 0.5,
    }


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ("columns: [placed, id]", Access("orders", ("id", "placed"), 1000)),
        ("columns: '*', selectivity: 0.01", Access("orders", ALL, 10)),
        ("columns: '*', rows: 30, run: 30", Access("orders", ALL, 30, run=30)),
        ("columns: '*', rows: 2000, write: append", Access("orders", ALL, 2000, write="append")),
        ("columns: status, write: update", Access("orders", ("status",), 1000, write="update")),
    ],
)
def test_explicit_accesses(saved, schema, fields, expected):
    assert load_workload(saved(access(fields)), schema).queries[0].accesses == (expected,)


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        (query("sql: select 1", "wieght: 2"), 4, "Did you mean 'weight'"),
        (query("sql: select 1", "weight: -2"), 4, "at least 0"),
        (query("sql: select 1", "weight: .nan"), 4, "must be a number"),
        (query("sql: select 1", "weight: 1,500"), 4, "must be a number"),
        (query("sql: select 1", "weight: 0"), 2, "every query has weight 0"),
        (query("sql: select 1") + "  - {name: q, sql: select 2}", 4, "first on line 2"),
        (query(), 2, "neither 'sql' nor 'access'"),
        (query("sql: select 1", "access: []"), 3, "both 'access' and 'sql'"),
        (query("sql: >", "  select id from orders -- open ones", "  where id = 1"), 3, "sql: |"),
        (query("sql: select 1", "selectivity: 0.1"), 4, "a share for each column"),
        (query("sql: select 1", "selectivity: {status: 0.1}"), 4, "mean 'orders.status'"),
        (query("sql: select 1", "selectivity: {orders.staus: 0.1}"), 4, "mean 'status'"),
        (query("sql: select 1", "selectivity: {orders.id: 1, orders.ID: 1}"), 4, "twice"),
        (query("access: [{table: order, columns: id}]"), 3, "Did you mean 'orders'"),
        (access("columns: *"), 3, "not valid YAML"),
        (access("columns: []"), 3, "empty list"),
        (access("columns: id, selectivity: 2"), 3, "a share from 0 to 1"),
        (access("columns: id, selectivity: 0.1, rows: 3"), 3, "both 'rows' and 'selectivity'"),
        (access("columns: id, rows: 1001"), 3, "'orders' has 1,000"),
        (access("columns: id, rows: 3, run: 4"), 3, "longer than the 3 rows"),
        (access("columns: id, write: apend"), 3, "Did you mean 'append'"),
        (access("columns: id, write: append"), 3, "how many rows"),
    ],
)
def test_mistakes_name_their_line_and_cause(saved, schema, text, line, message):
    with pytest.raises(InputError) as caught:
        load_workload(saved(text), schema)
    assert message in str(caught.value)
    assert caught.value.location.line == line
