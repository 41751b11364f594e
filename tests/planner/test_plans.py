"""SQL in, plans out.

The cases are in `plans/*.txt`, with an empty line between them. Each is a title after "# ", one
line of SQL, and its plan as `describe` words it. "then" stands between the plans of a statement.
"""

from pathlib import Path

import pytest

from hyrise_advisor.planner import plan as p
from hyrise_advisor.planner.early import materialized_early
from hyrise_advisor.planner.expressions import (
    AggregateCall,
    Call,
    Outer,
    Ref,
    Subquery,
    contains,
    refs,
)
from hyrise_advisor.planner.plan_json import dump_plans, read_plans
from tests.planner.shop import SCHEMA, lines_of, plan_of, planned


def cases():
    for file in sorted(Path(__file__).with_name("plans").glob("*.txt")):
        for case in file.read_text().split("\n\n"):
            title, sql, *expected = case.splitlines()
            yield pytest.param(sql, expected, id=f"{file.stem}: {title.removeprefix('# ')}")


@pytest.mark.parametrize(("sql", "expected"), list(cases()))
def test_plan(sql, expected):
    plans = planned(sql).plans
    assert [line for plan in plans for line in ("then", *lines_of(plan))][1:] == expected
    for plan in plans:
        if not any(isinstance(node, p.Unsupported) for node in p.nodes(plan.root)):
            assert set(plan.outputs) <= columns_after(plan.root, {})


def columns_after(node, marked):
    """The columns that a node's rows carry. On the way, it checks that each node has its inputs."""
    inputs = [columns_after(child, marked) for child in node.inputs]
    present = set().union(*inputs)
    used, made = list(p.expressions(node)), set()
    match node:
        case p.TableFilter():
            assert {ref.source for ref in refs(node.predicate)} == {node.source}
            return present
        case p.Fetch():
            made = {Ref(node.source, name) for name in node.columns}
        case p.Lookup():
            used = [value for test in node.conditions for value in test.args[1:]]
        case p.Join():
            assert set(refs(*node.left_keys)) <= inputs[0]
            assert set(refs(*node.right_keys)) <= inputs[1]
        case p.Mark():
            marked[node.name] = present
        case p.Apply():
            made = {node.result}
        case p.Values() | p.SetOp():
            made = set(node.outputs)
        case p.Project():
            made = {ref for ref, _ in node.outputs}
        case p.Aggregate():
            made = {ref for ref, _ in (*node.keys, *node.aggregates)}
    assert set(refs(*used)) <= present | (set() if isinstance(node, p.Fetch) else made)
    assert not any(contains(expr, Subquery) for expr in used)
    assert isinstance(node, p.Aggregate) or not any(contains(e, AggregateCall) for e in used)
    if any(contains(expr, Outer) for expr in used) and not isinstance(node, p.Apply):
        assert any(isinstance(below, p.Bindings) for below in p.nodes(node))
    if isinstance(node, p.Aggregate | p.SetOp) or not getattr(node, "keep_input", True):
        return made
    return present | made


def nodes_of(sql, kind, **options):
    return [node for node in p.nodes(plan_of(sql, **options).root) if isinstance(node, kind)]


@pytest.mark.parametrize(
    ("sql", "names"),
    [
        ("select * from users", "id name tier"),
        ("select u.*, v.page from users u, visits v", "id name tier page"),
        (
            "select id as n, name, cast(tier as text), UPPER(name) from users",
            "n name tier upper(name)",
        ),
        ("select cast(1 as int) /* why */", "cast(1 as int)"),
        ("select * from events join visits using (user_id)", "user_id kind at note page"),
        (
            "select * from users cross join events natural join visits",
            "user_id id name tier kind at note page",
        ),
        ("select * from users u(a, b)", "a b tier"),
        ("with c(a) as (select id, name from users) select * from c", "a name"),
        ("select * from spending", "who spent"),
        ("values (1, 2)", "column1 column2"),
        ("select id as a from users union select id as b from orders", "a"),
        ("select * from generate_series(1, 3) g", "g"),
        ("select * from generate_series(1, 3) as g(n)", "n"),
        ("delete from users returning name, id as n", "name n"),
        ("delete from users", ""),
    ],
)
def test_names_of_the_outputs(sql, names):
    plan = plan_of(sql)
    assert " ".join(plan.names) == names
    assert len(plan.outputs) == len(plan.names)


@pytest.mark.parametrize(
    ("clause", "nulls_first"),
    [("name", False), ("name desc", False), ("name nulls first", True)],
)
def test_nulls_sort_last_unless_asked(clause, nulls_first):
    (sort,) = nodes_of(f"select id from users order by {clause}", p.Sort)
    assert sort.keys[0].nulls_first is nulls_first


def test_sqlite_reads_set_operations_from_left_to_right():
    found = nodes_of("select 1 union select 2 intersect select 3", p.SetOp, dialect="sqlite")
    assert [node.op for node in found] == ["union", "intersect"]


def test_max_from_an_index_is_not_a_null():
    (lookup,) = nodes_of("select max(id) from users", p.Lookup)
    assert (lookup.order.descending, lookup.order.nulls_first) == (True, False)


def test_only_the_projection_of_a_window_keeps_its_input():
    found = nodes_of("select rank() over (order by tier) from users", p.Project)
    assert [node.keep_input for node in found] == [True, False]


def test_default_is_a_call_for_the_engine_to_fill_in():
    (values,) = nodes_of("insert into users values (default)", p.Values)
    assert values.rows == ((Call("default"),),)


def test_mysql_sorts_nulls_first():
    (sort,) = nodes_of("select id from users order by name", p.Sort, dialect="mysql")
    assert sort.keys[0].nulls_first


@pytest.mark.parametrize(("keys", "op"), [("id", "any_value"), ("tier", "'name' outside GROUP BY")])
def test_an_ungrouped_column_needs_its_tables_key_among_the_groups(keys, op):
    (node,) = nodes_of(f"select name from users group by {keys}", p.Aggregate)
    assert [call.op for _, call in node.aggregates] == [op]


def test_half_of_a_key_does_not_determine_a_column():
    (node,) = nodes_of("select price from items group by order_id", p.Aggregate)
    assert [call.op for _, call in node.aggregates] == ["'price' outside GROUP BY"]


def test_a_subquery_with_a_huge_output_is_not_merged():
    def projections(arguments):
        call = f"f({', '.join(['tier'] * arguments)})"
        return len(nodes_of(f"select x from (select {call} as x from users) s", p.Project))

    assert (projections(199), projections(200)) == (1, 2)  # the call itself is one more node


def test_a_computed_column_on_the_nullable_side_is_computed_before_the_join():
    derived = "(select user_id, 1 as one from visits) v"
    on = "on v.user_id = u.id"
    assert len(nodes_of(f"select one from users u join {derived} {on}", p.Project)) == 1
    assert len(nodes_of(f"select one from users u left join {derived} {on}", p.Project)) == 2
    assert len(nodes_of(f"select one from {derived} right join users u {on}", p.Project)) == 2
    assert len(nodes_of(f"select one from {derived} left join users u {on}", p.Project)) == 1


def test_a_left_join_lateral_on_true_keeps_unmatched_rows_and_can_run():
    sql = "select 1 from users left join lateral (select 1 from visits where user_id = id) on true"
    assert nodes_of(sql, p.KeepUnmatched)
    assert not nodes_of(sql, p.Unsupported)


def test_early_materialization_reads_each_table_once_before_its_filters():
    sql = "select name, total from users u join orders o on o.user_id = u.id where u.tier = 1"
    assert lines_of(materialized_early(plan_of(sql + " and u.name = 'x' and state = 'y'"))) == [
        "scan users u",
        "read name, tier, id of users u (early)",
        "filter u.name = 'x'",
        "filter u.tier = 1",
        "look up orders o by (user_id): o.user_id = u.id",
        "read state, total of orders o (early)",
        "filter o.state = 'y'",
    ]


def test_early_materialization_leaves_writes_and_unread_tables_alone():
    write = plan_of("update users set tier = 1 where name = 'x'")
    assert materialized_early(write) is write
    count = materialized_early(plan_of("select count(*) from users"))
    assert lines_of(count) == ["scan users", "aggregate"]


def test_only_filters_straight_after_a_scan_lead():
    plan = plan_of("select name from users where tier = 1 and name = 'x'")
    _, first, second, fetch, _ = p.nodes(plan.root)
    assert p.leading_filters([first, second, fetch]) == [first, second]
    assert p.leading_filters([first, fetch, second]) == [first]


@pytest.mark.parametrize(
    "sql",
    [
        "select total from orders where id > 5 and id <= ? and day = '2024-01-02' order by 1 desc",
        "select cost * 1.50, weight + 1e3, null, true, time '10:30' from products limit 3",
        "select count(distinct note) from events where at < '2024-01-02 03:04:05'",
        "select (select max(total) from orders where user_id = u.id) from users u",
        "select id from users u left join visits on user_id = id union select 1",
        "update users set tier = tier + 1 where id in (1, 2) returning name",
    ],
)
def test_a_plan_comes_back_from_json_as_it_was(sql):
    plan = plan_of(sql)
    (loaded,) = read_plans(dump_plans([plan]), SCHEMA, "plan.json")
    assert repr(loaded.root) == repr(plan.root)
    assert (loaded.outputs, loaded.names, loaded.tables) == (plan.outputs, plan.names, plan.tables)


def test_a_saved_plan_names_classes_and_fields():
    text = dump_plans([plan_of("delete from users")])
    assert text.startswith('{\n "version": 1,\n')
    assert "".join(text.split()).endswith(
        '"root":{"Delete":{"inputs":[{"Scan":{"inputs":[],"source":"users"}}],"source":"users"}}}]}'
    )
