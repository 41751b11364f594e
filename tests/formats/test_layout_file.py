import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from hyrise_advisor import load_layout
from hyrise_advisor.catalog import Column, Container, InputError, Layout, Schema, Table, untyped
from hyrise_advisor.formats import write_text
from hyrise_advisor.formats.document import dump_document
from hyrise_advisor.formats.layout.tables import tables_section


def dump_layout(layout):
    return dump_document({"version": 1, "tables": tables_section(layout)})


ITEMS = "  sales.items: {containers: [{columns: [on]}]}\n"


def layout(*containers, others=ITEMS):
    listed = "".join(f"      - {container}\n" for container in containers)
    return f"tables:\n  orders:\n    containers:\n{listed}{others}"


def test_order_and_padding_are_kept(saved, schema):
    text = layout("{columns: [placed, id], padding: 4}", "{columns: [status]}") + "baseline: {}"
    containers = load_layout(saved(text), schema).tables["orders"]
    assert containers == (Container(("placed", "id"), 4), Container(("status",)))


@settings(derandomize=True, max_examples=100, deadline=None, database=None)
@given(st.lists(st.text(min_size=1).filter(str.strip), min_size=2, max_size=6, unique=True))
@example(["<<", "on", "null", "010", "a, b", "[red]", "x: y", "*", "a\x85b", "f(", "2)"])
def test_any_names_survive_writing_and_reading(tmp_path_factory, names):
    table = Table(names[0], 1, tuple(Column(name, untyped(4), 4) for name in names))
    written = Layout({table.name: (Container(tuple(names[:0:-1]), 3), Container((names[0],)))})
    path = tmp_path_factory.getbasetemp() / "round-trip.yml"
    write_text(path, dump_layout(written))
    assert load_layout(path, Schema({table.name: table})) == written


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        (layout("columns: [id, status]"), 2, "holds column 'placed'"),
        (layout("columns: [id, status, placed]", "columns: [id]"), 5, "container on line 4"),
        (layout("columns: [id, status, plaecd]"), 4, "Did you mean 'placed'"),
        (layout("{columns: [id, status, placed], padding: -1}"), 4, "at least 0"),
        (layout("columns: [id, status, placed]", others=""), 2, "lacks table 'sales.items'"),
        (layout("columns: [id, status, placed]", others="  old: {}"), 5, "no table 'old'"),
    ],
)
def test_mistakes_name_their_line_and_cause(saved, schema, text, line, message):
    with pytest.raises(InputError) as caught:
        load_layout(saved(text), schema)
    assert message in str(caught.value)
    assert caught.value.location.line == line
