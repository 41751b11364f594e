import datetime
from decimal import Decimal

import pytest

from hyrise_advisor.catalog import ColumnName, InputError
from hyrise_advisor.formats import load_schema


def one_table(columns, rows="100", more=""):
    return f"tables:\n  t:\n    rows: {rows}\n    columns:\n      {columns}\n    {more}\n"


def test_every_key_is_read(saved):
    text = """
        version: 1
        tables:
          orders:
            rows: 3_600_000
            key: [id]
            indexes: [[customer_id, placed], [status]]
            sorted_by: id
            columns:
              id: bigint
              customer_id: {type: int, references: customers.id}
              status: {type: varchar(10), distinct: 5, nulls: 5%}
              placed: {type: date, min: 2024-01-01, max: 2026-12-31}
              payload: {type: int, width: 24}
              extra: {width: 3, repeat: 2}
          customers: {rows: 10, columns: {id: int}}
    """
    orders = load_schema(saved(text)).tables["orders"]
    assert (orders.rows, orders.key, orders.sorted_by) == (3_600_000, ("id",), ("id",))
    assert orders.indexes == (("customer_id", "placed"), ("status",))
    assert orders.column_names[-3:] == ("payload", "extra_1", "extra_2")
    assert [column.width for column in orders.columns] == [8, 4, 4, 4, 24, 3, 3]
    assert orders.by_name["customer_id"].references == ColumnName("customers", "id")
    assert (orders.by_name["status"].distinct, orders.by_name["status"].nulls) == (5, 0.05)
    assert orders.by_name["placed"].maximum == datetime.date(2026, 12, 31)


def test_names_that_yaml_would_convert_stay_text(saved):
    names = ("on", "no", "null", "010", "~", "1e6", "2024-01-01")
    path = saved(one_table("\n      ".join(f"{name}: int" for name in names), more="key: [no]"))
    table = load_schema(path).tables["t"]
    assert (table.column_names, table.key) == (names, ("no",))


@pytest.mark.parametrize(
    "rows", ["1e6", "1_000_000", "1,000,000", "01000000", "'1000000'", "1.0E+6"]
)
def test_a_million_rows(saved, rows):
    assert load_schema(saved(one_table("a: int", rows))).tables["t"].rows == 10**6


@pytest.mark.parametrize(
    ("spec", "minimum"),
    [
        ("type: decimal(10, 2), min: 0.10", Decimal("0.10")),
        ("type: text, min: 010", "010"),
        ("type: bigint, min: -9223372036854775807", -9223372036854775807),
        ("type: real, min: 1e-3", 0.001),
        ("type: boolean, min: False", False),
        ("type: time, min: 08:30:00", datetime.time(8, 30)),
        ("type: timestamp, min: 2024-01-01T02:00:00+02:00", datetime.datetime(2024, 1, 1)),
    ],
)
def test_bounds_are_of_the_columns_kind(saved, spec, minimum):
    (column,) = load_schema(saved(one_table(f"a: {{{spec}}}"))).tables["t"].columns
    assert (column.minimum, type(column.minimum)) == (minimum, type(minimum))


def test_a_types_comma_does_not_end_it_inside_braces(saved):
    (column,) = load_schema(saved(one_table("a: {type: decimal(9,2)}"))).tables["t"].columns
    assert (column.width, column.type.scale) == (4, 2)


def test_anchors_and_merges(saved):
    columns = "a: &small {type: int, distinct: 5}\n      b: {distinct: 7, <<: *small}"
    table = load_schema(saved(one_table(columns))).tables["t"]
    assert [(column.width, column.distinct) for column in table.columns] == [(4, 5), (4, 7)]


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        (one_table("a: int", more="sortedby: a"), 6, "Did you mean 'sorted_by'"),
        (one_table("a: {type: int, distnct: 3}"), 5, "Did you mean 'distinct'"),
        (one_table("a: bigitn"), 5, "unknown type 'bigitn'. Did you mean 'bigint'"),
        (one_table("a: 8"), 5, "{width: 8}"),
        (one_table("a:"), 5, "column 'a' must be a type"),
        (one_table("a: {distinct: 3}"), 5, "neither 'type' nor 'width'"),
        (one_table("a: int\n      a: text"), 6, "given twice, first on line 5"),
        (one_table("a_2: int\n      a: {type: int, repeat: 3}"), 6, "two columns 'a_2'"),
        (one_table("a: int", "-1"), 3, "at least 0"),
        (one_table("a: int", "1.5"), 3, "a whole number"),
        (one_table("a: int", "600.000"), 3, "a whole number"),
        (one_table("a: int", "1e999"), 3, "at most"),
        (one_table("a: {width: 0}"), 5, "at least 1"),
        (one_table("a: {type: int, repeat: 1e9}"), 5, "at most 20,000"),
        (one_table("a: {type: int, distinct: 1,000}"), 5, "a comma ends a value"),
        (one_table("a: {type: int, distinct: 101}"), 5, "101 distinct values in 100 rows"),
        (one_table("a: {type: int, distinct: 4, min: 1, max: 3}"), 5, "between 1 and 3"),
        (one_table("a: {type: int, min: 2, max: 1}"), 5, "is above 'max'"),
        (one_table("a: {type: int, nulls: 5}"), 5, "a share from 0 to 1"),
        (one_table("a: {type: date, min: 01/02/2024}"), 5, "such as 2026-12-31"),
        (one_table("a: {type: int, nulls: 1%}", more="key: [a]"), 6, "has nulls"),
        (one_table("name: int", more="key: [nmae]"), 6, "Did you mean 'name'"),
        (one_table("a: int", more="key: [a, a]"), 6, "listed twice"),
        (one_table("{a: int, b: int}", more="indexes: [a, b]"), 6, "[[a, b]]"),
        (one_table("a: {type: int, references: u.a}"), 5, "no table 'u'"),
        (one_table("a: {type: int, references: t.a}"), 5, "references itself"),
        (one_table("&loop {<<: *loop}"), 5, "merged into itself"),
        (one_table("{}"), 5, "has no columns"),
        ("tables:\n  t:\n    columns: {a: int}\n", 3, "table 't' has no 'rows'"),
        ("tables: [t]\n", 1, "must be a mapping, but is a list"),
        ("tables: {}\n", 1, "no tables"),
        ("new: 1\nversion: 2\n", 2, "reads version 1"),
        ("tables:\n\tt: 1\n", 2, "spaces, not tabs"),
        ("tables:\n  t:\xa0\n    rows: 1\n", 3, "Line 2 has a no-break space"),
        ("```yaml\ntables: {}\n```\n", 1, "Markdown fence"),
        ("tables: 1\n---\ntables: 2\n", 2, "one document"),
        ("tables:\n  é\x07: 1\n", 2, "U+0007"),
        ("# nothing\n", None, "the file is empty"),
    ],
)
def test_mistakes_name_their_line_and_cause(saved, text, line, message):
    path = saved(text)
    with pytest.raises(InputError) as caught:
        load_schema(path)
    assert message in str(caught.value)
    assert (caught.value.location.file, caught.value.location.line) == (str(path), line)
