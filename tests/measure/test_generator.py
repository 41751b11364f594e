import datetime

import pytest

from hyrise_advisor.catalog import InputError, row_layout
from hyrise_advisor.catalog.options import Measuring, Options
from hyrise_advisor.measure.bench import set_up
from hyrise_advisor.measure.data.references import reference_roots
from hyrise_advisor.planner import plan_workload
from tests import sample
from tests.oracle import copy_to_duckdb

WORKLOAD = """
queries:
  - {name: a, sql: "select * from sales where state = 'open'", selectivity: {sales.state: 2%}}
  - {name: b, sql: "select * from sales where state = 'lost'"}
  - {name: c, sql: "select * from people where name like 'Mc%'", selectivity: {people.name: 20%}}
  - {name: d, sql: "select * from lines where amount > 400", selectivity: {lines.amount: 50%}}
  - {name: e, sql: "select * from sales where person = 6"}
"""


def generate(schema_text, workload_text, scale=1.0):
    """Generate the data, and return a function that gives the first row of a query on it."""
    schema, workload = sample.load(schema_text, workload_text)
    queries = plan_workload(schema, workload).queries
    options = Options(measuring=Measuring(scale, max_memory=2**31))
    bench = set_up(schema, queries, [row_layout(schema)], options)
    duck = copy_to_duckdb(bench.databases[0])
    return lambda sql: duck.execute(sql).fetchone()


@pytest.fixture(scope="module")
def ask():
    return generate(sample.SCHEMA, WORKLOAD)


def test_keys_are_unique(ask):
    assert ask("select count(*), count(distinct id) from people") == (300, 300)
    assert ask("select count(*), count(distinct (sale, number)) from lines") == (5000, 5000)


def test_references_find_their_rows(ask):
    assert ask("select count(*) from lines anti join sales on sale = id") == (0,)
    assert ask("select count(person) from sales anti join people p on person = p.id") == (0,)


def test_statistics_hold(ask):
    first, last = datetime.date(2024, 1, 1), datetime.date(2024, 12, 31)
    assert ask("select min(day), max(day), count(distinct state) from sales") == (first, last, 4)
    assert ask("select count(units) / count(*) from sales")[0] == pytest.approx(0.9, abs=0.02)


def test_rows_lie_in_the_declared_order(ask):
    unsorted = "select (sale, number) < lag((sale, number)) over (order by rowid) as u from lines"
    assert ask(f"select bool_or(u) from ({unsorted})") == (False,)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("sales where state = 'open'", 40),
        ("sales where state = 'lost'", 500),
        ("people where name like 'Mc%'", 60),
        ("sales where person = 6", 7.6),
    ],
)
def test_literals_match_as_many_rows_as_the_planner_expects(ask, rows, expected):
    assert ask(f"select count(*) from {rows}")[0] == pytest.approx(expected, rel=0.15)


def test_an_override_holds_on_a_column_without_repeats(ask):
    assert ask("select count(*) from lines where amount > 400")[0] == pytest.approx(2500, rel=0.1)


def test_the_same_inputs_give_the_same_data(ask):
    checksum = "select sum(hash(s)) from sales s"
    assert generate(sample.SCHEMA, WORKLOAD)(checksum) == ask(checksum)


def test_a_join_without_statistics_finds_one_parent_a_row():
    schema = "tables: {a: {rows: 500, columns: {x: int}}, b: {rows: 3000, columns: {y: int}}}"
    ask = generate(schema, "queries: [{name: q, sql: 'select * from a, b where x = y'}]")
    assert ask("select count(*) from a, b where x = y") == (3000,)


def test_a_literal_survives_scaling():
    schema = "tables: {t: {rows: 10000000, key: [id], columns: {id: int}}}"
    ask = generate(schema, "queries: [{name: q, sql: 'select * from t where id = 7654321'}]", 0.001)
    assert ask("select count(*), count(*) filter (id = 7654321) from t") == (10_000, 1)


def test_a_key_with_too_few_values_is_an_error():
    schema = "tables: {t: {rows: 9, key: [a, b], columns: {a: boolean, b: boolean}}}"
    with pytest.raises(InputError, match="too few distinct values"):
        generate(schema, "queries: [{name: q, sql: 'select * from t'}]")


def test_references_lead_to_their_end_or_to_the_first_column_of_a_cycle():
    parents = {"a": "b", "b": "c", "c": None, "d": "f", "e": "f", "f": "e", "g": "d", "h": None}
    columns = ", ".join(
        f"{name}: {{type: int, references: t.{parent}}}" if parent else f"{name}: int"
        for name, parent in parents.items()
    )
    roots = reference_roots(sample.load(f"tables: {{t: {{rows: 9, columns: {{{columns}}}}}}}"))
    assert "".join(roots["t", name].column for name in parents) == "ccceeeeh"
