"""A scalar expression in SQL, and what binding and folding make of it."""

import datetime
from decimal import Decimal

import pytest

from hyrise_advisor.catalog import Kind
from hyrise_advisor.planner.binding.scope import Context, RelationNames
from hyrise_advisor.planner.binding.statements import bind_statement
from hyrise_advisor.planner.expressions import (
    AggregateCall,
    Call,
    Literal,
    Param,
    Ref,
    Subquery,
    column_test,
    combine,
)
from hyrise_advisor.planner.folding import read_as
from hyrise_advisor.planner.parsing import parse
from tests.planner.shop import SCHEMA


def bound(sql, dialect=None):
    """The expression as it is bound in the select list of a query on orders and products."""
    (tree,) = parse(f"select {sql} from orders o, products p", dialect, None)
    ((select, _),) = bind_statement(tree, Context(SCHEMA, RelationNames(SCHEMA)), {})
    return select.outputs[0]


def shown(expr):
    """Calls as `op(a, b)`, aggregates as `op[a, b]`, and only text in quotes."""
    match expr:
        case Ref(_, name):
            return name
        case Param(name):
            return f":{name}"
        case Literal(value):
            return repr(value) if isinstance(value, str) else str(value)
        case Call(op, args):
            return f"{op}({', '.join(map(shown, args))})"
        case AggregateCall(op, args, distinct):
            return f"{op}[{'distinct ' if distinct else ''}{', '.join(map(shown, args))}]"
        case Subquery(kind, _, _, args):
            return f"{kind} subquery({', '.join(map(shown, args))})"


PARAMETERS = {
    "f(?, :a, ?, $1, %s)": "f(:_1, :a, :_2, :1, :_3)",
    "f(g(?), ?)": "f(g(:_1), :_2)",
    "f('%s', 'date $1')": "f('%s', 'date $1')",
    "total%stock": "%(total, stock)",
    "date $1": "cast(:1, 'date')",
    "timestamp with time zone $2": "cast(:2, 'timestamptz')",
    "extract($1 from day)": "extract('part', day)",
}
PREDICATES = {
    "1 < total": ">(total, 1)",
    "1 >= total": "<=(total, 1)",
    "stock < total": "<(stock, total)",
    "total between 1 and 2": "and(>=(total, 1), <=(total, 2))",
    "total between symmetric 2 and 1": "between(total, 2, 1)",
    "active and (total = 1 and stock = 2)": "and(active, =(total, 1), =(stock, 2))",
    "total is not null": "not(is_null(total))",
    "active is true": "same(active, True)",
    "total is distinct from 1": "not(same(total, 1))",
    "state not like 'a'": "not(like(state, 'a'))",
    "state ilike 'a' escape '!'": "ilike(state, 'a', '!')",
    "state not like 'a' escape '!'": "not(like(state, 'a', '!'))",
    "day in ('2024-1-2', ?)": "in(day, 2024-01-02, :_1)",
    "total = any(array[1, 2])": "in(total, 1, 2)",
    "total = any($1::int[])": "in_array(total, :1)",
    "total <> all($1)": "not(in_array(total, :1))",
    "total in unnest($1)": "in_array(total, unnest(:1))",
    "total < any($1)": "< any(total, :1)",
    "total = all($1)": "= all(total, :1)",
    "total = f(1)": "=(total, f(1))",
    "total = any(select tier from users)": "in subquery(total)",
    "total in (select tier from users where name = state)": "in subquery(state, total)",
    "exists (select * from users)": "exists subquery()",
    "(total, stock) = (1, 2)": "and(=(total, 1), =(stock, 2))",
    "(total, stock) = (1, 2, 3)": "=(tuple(total, stock), tuple(1, 2, 3))",
    "(total, stock) <> (1, 2)": "<>(tuple(total, stock), tuple(1, 2))",
    "(total, stock) in ((1, 2))": "and(=(total, 1), =(stock, 2))",
}
DISJUNCTIONS = {
    "total = 1 or total = 2 or 3 = total": "in(total, 1, 2, 3)",
    "total = 1 or stock = 2": "or(=(total, 1), =(stock, 2))",
    "total = 1 or total > 2": "or(=(total, 1), >(total, 2))",
    "f(total) = 1 or f(total) = 2": "or(=(f(total), 1), =(f(total), 2))",
    "(active and total = 1) or (total = 2 and active)": "and(active, in(total, 1, 2))",
    "(active and f(1)) or f(2) or active": "or(and(active, f(1)), f(2), active)",
    "active or (active and total = 1)": "active",
}
QUOTED_LITERALS = {
    "'5' = total": "=(total, 5)",
    "total = 'five'": "=(total, 'five')",
    "state = '5'": "=(state, '5')",
    "state = 5": "=(state, 5)",
    "total + 1 = '5'": "=(+(total, 1), '5')",
    "active = 'f'": "=(active, False)",
    "n'x'": "'x'",
}
FOLDING = {
    "1 + 2 * 3 - 4": "3",
    "0.1 + 0.2": "0.3",
    "1e0 + 1": "+(1.0, 1)",
    "true + 1": "+(True, 1)",
    "-(1.5)": "-1.5",
    "-total": "negate(total)",
    "7 / 2": "/(7, 2)",
    "total - 1": "-(total, 1)",
    "cast('12' as int)": "12",
    "cast('1.25' as decimal(2, 1))": "cast('1.25', 'decimal(2, 1)')",
    "date '2024-01-31' + 1": "2024-02-01",
    "date '2024-03-01' - 1": "2024-02-29",
    "date '2024-01-31' + interval '1 month'": "2024-02-29",
    "date '2024-01-15' - interval '1' month": "2023-12-15",
    "date '2024-11-15' + interval '1 month'": "2024-12-15",
    "date '2024-02-29' + interval '1 year'": "2025-02-28",
    "interval '2 weeks' + date '2024-01-01'": "2024-01-15",
    "date '9999-12-31' + 1": "+(9999-12-31, 1)",
    "day + interval '2 quarters'": "add_months(day, 6)",
    "day - interval '2 days'": "add_days(day, -2)",
    "day + interval '2 hours'": "add_seconds(day, 7200)",
    "day + interval '2 minutes'": "add_seconds(day, 120)",
    "day + interval '2 seconds'": "add_seconds(day, 2)",
    "day + interval '1.5 days'": "+(day, interval('1.5'))",
    "day + interval '2 decades'": "+(day, interval('2'))",
    "interval '1 day' - day": "-(interval('1'), day)",
}
FUNCTIONS = {
    "case when active then 1 end": "case(active, 1, None)",
    "case day when '2024-1-2' then 1 else 2 end": "case(=(day, 2024-01-02), 1, 2)",
    "if(active, 1, 2)": "case(active, 1, 2)",
    "if(active, 1)": "case(active, 1, None)",
    "extract(YEAR from day)": "extract('year', day)",
    "year(day)": "extract('year', day)",
    "date_trunc('MONTH', day)": "date_trunc('month', day)",
    "substring(state, 2, 3)": "substring(state, 2, 3)",
    "substring(state from 2)": "substring(state, 2)",
    "substring(state for 2)": "substring(state, 1, 2)",
    "trim(leading 'x' from state)": "trim leading(state, 'x')",
    "trim(state)": "trim(state)",
    "try_cast(state as int)": "try_cast(state)",
    "COALESCE(total, 0)": "coalesce(total, 0)",
    "some_schema.My_Own(total)": "my_own(total)",
    "current_schema": "current_schema()",
    "sysdate": "sysdate()",
    "f(o)": "f(row(id, user_id, state, day, total))",
    "f(o.*)": "f(row(id, user_id, state, day, total))",
    "f(*)": "f(id, user_id, state, day, total, id, cost, weight, stock, active, version)",
    "count(*)": "count[]",
    "count(distinct state)": "count[distinct state]",
    "max(total, stock)": "max(total, stock)",
    "count(*) filter (where active)": "count[case(active, 1, None)]",
    "sum(distinct total) filter (where active)": "sum[distinct case(active, total, None)]",
    "percentile_cont(0.5) within group (order by total)": "within group[total]",
    "sum(total) over (partition by state)": "window function(total, state)",
}
CASES = PARAMETERS | PREDICATES | DISJUNCTIONS | QUOTED_LITERALS | FOLDING | FUNCTIONS


@pytest.mark.parametrize("sql", CASES)
def test_bound_form(sql):
    assert shown(bound(sql)) == CASES[sql]


def test_postgresql_divides_integers_without_a_fraction():
    assert shown(bound("total / 2", "postgres")) == "//(total, 2)"


@pytest.mark.parametrize(
    ("sql", "value"),
    [
        ("1", 1),
        ("1.0", Decimal("1.0")),
        ("1E0", 1.0),
        ("9" * 100, 10**100 - 1),
        ("9" * 101, Decimal("9" * 101)),
    ],
)
def test_a_number_keeps_its_kind(sql, value):
    assert bound(sql) == Literal(value)


def test_literals_that_python_holds_equal_differ():
    assert len({Literal(1), Literal(1.0), Literal(True)}) == 3


def test_and_of_nothing_is_true_and_or_of_nothing_is_false():
    assert (combine("and", []), combine("or", [])) == (Literal(True), Literal(False))


def test_a_column_test_has_only_constants_beside_its_column():
    assert column_test(bound("total in (1, :a)")) == (
        Ref("o", "total"),
        "in",
        (Literal(1), Param("a")),
    )
    assert column_test(bound("total in (1, stock)")) is None


def test_a_quoted_number_beside_a_float_column_stays_exact():
    assert bound("weight = '0.1'").args[1] == Literal(Decimal("0.1"))


@pytest.mark.parametrize(
    ("kind", "texts", "value"),
    [
        (Kind.BOOLEAN, ["t", "TRUE", "1"], True),
        (Kind.BOOLEAN, ["f", "false", "0"], False),
        (Kind.BOOLEAN, ["perhaps"], None),
        (Kind.INTEGER, [" 12 "], 12),
        (Kind.DECIMAL, ["x"], None),
        (Kind.TEXT, [" a "], " a "),
        (Kind.DATE, ["2002-4-1", "2002-04-01 10:00"], datetime.date(2002, 4, 1)),
        (Kind.TIMESTAMP, ["2002-4-1 10:30"], datetime.datetime(2002, 4, 1, 10, 30)),
    ],
)
def test_quoted_text_as_a_value(kind, texts, value):
    assert {read_as(text, kind) for text in texts} == {value}
