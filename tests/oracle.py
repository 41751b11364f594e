"""DuckDB as the independent judge of the engine's results, and random layouts to judge it on."""

import datetime
import math
from decimal import Decimal

import duckdb
import numpy as np
from sqlglot import exp

from hyrise_advisor.catalog import Container, Kind, Layout, Query, Storage
from hyrise_advisor.catalog.storage import EVICTED, FILTER_KINDS, NARROW, PACKED, Filter
from hyrise_advisor.engine import execute
from hyrise_advisor.model.encodings import CHOICES
from hyrise_advisor.planner import Planner
from hyrise_advisor.planner.parsing import parse

_TYPES = {Kind.INTEGER: "bigint", Kind.FLOAT: "double", Kind.TEXT: "varchar"}


def random_layout(schema, random):
    """Each table's columns, shuffled and cut into containers, some of them padded."""

    def containers(table):
        names = random.permutation(table.column_names).tolist()
        cuts = np.flatnonzero(random.random(len(names) - 1) < 0.4) + 1
        parts = zip([0, *cuts], [*cuts, len(names)], strict=True)
        return tuple(
            Container(tuple(names[a:b]), int(random.choice([0, 0, 3, 20]))) for a, b in parts
        )

    return Layout({name: containers(table) for name, table in schema.tables.items()})


def random_design(schema, random):
    """A random layout with frozen rows, and random encodings, filters and dictionaries."""

    def storage(table):
        names = [column.name for column in table.columns if column.width <= 8]
        texts = [column.name for column in table.columns if column.type.kind is Kind.TEXT]
        choices = ["", *NARROW, *CHOICES, EVICTED]
        encodings = dict.fromkeys(table.column_names, EVICTED)
        encodings |= {name: str(random.choice(choices)) for name in names}
        filters = [
            Filter(kind, (n,)) for kind in FILTER_KINDS for n in names if random.random() < 0.3
        ]
        return Storage(
            float(random.choice([1, 1, 0.7])),
            {name: encoding for name, encoding in encodings.items() if encoding},
            {
                name: str(random.choice([PACKED, EVICTED]))
                for name in texts
                if random.random() < 0.5
            },
            (*filters, Filter("histogram", tuple(random.choice(names, 2, replace=False).tolist()))),
        )

    tables = random_layout(schema, random).tables
    return Layout(tables, {name: storage(table) for name, table in schema.tables.items()})


def copy_to_duckdb(database):
    """A DuckDB connection with the database's live rows."""
    connection = duckdb.connect(config={"threads": 1})
    for name, stored in database.tables.items():
        vectors = stored.fetch(stored.table.column_names, stored.live_rows())
        arrays, casts = {}, []
        for number, column in enumerate(stored.table.columns):
            vector, kind = vectors[column.name], column.type.kind
            plain = kind in (Kind.INTEGER, Kind.FLOAT, Kind.BOOLEAN)
            texts = None if plain else ["0" if v is None else str(v) for v in vector.to_python()]
            arrays[f"v{number}"] = (
                np.ascontiguousarray(vector.values) if plain else np.array(texts, object)
            )
            arrays[f"n{number}"] = vector.null_flags()
            target = (
                f"decimal(18, {vector.scale})"
                if kind is Kind.DECIMAL
                else _TYPES.get(kind, kind.value)
            )
            casts.append(
                f'(case when not n{number} then v{number} end)::{target} as "{column.name}"'
            )
        connection.register("arrays", arrays)
        connection.execute(f'create table "{name}" as select {", ".join(casts)} from arrays')
    return connection


def with_literals(sql, values):
    """Each statement of `sql`, with the value that `values` has for each parameter's name."""

    def literal(node):
        if not isinstance(node, exp.Placeholder | exp.Parameter):
            return node
        value = values[node.name]
        return exp.Literal.number(value) if isinstance(value, Decimal) else exp.convert(value)

    return [tree.transform(literal).sql("duckdb") for tree in parse(sql, None, None)]


def run(schema, database, sql, change=lambda plan: plan, **options):
    """The rows of the last statement of `sql`. `change` may alter each plan before it runs."""
    plans = Planner(schema).plan(Query("q", sql=sql)).plans
    return [execute(change(plan), database, **options) for plan in plans][-1].rows()


def _midnight_as_date(value):
    """DuckDB gives a timestamp where the engine gives a date, such as for a date plus a month."""
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date()
    return value


def _sort_key(row):
    """Sorts NULL first, and rounds numbers so that both sides sort alike."""

    def key(value):
        if value is None:
            return 0, 0
        return 1, float(f"{value:.7g}") if isinstance(value, float | Decimal) else value

    return list(map(key, row))


def assert_same_rows(ours, theirs, ordered=False):
    """Compare two lists of rows, allowing floats to differ by rounding."""
    ours, theirs = ([tuple(map(_midnight_as_date, row)) for row in rows] for rows in (ours, theirs))
    if not ordered:
        ours, theirs = sorted(ours, key=_sort_key), sorted(theirs, key=_sort_key)
    assert len(ours) == len(theirs)
    for mine, other in zip(ours, theirs, strict=True):
        assert all(map(_same_value, mine, other)), (mine, other)
        assert len(mine) == len(other)


def _same_value(a, b):
    if a is not None and b is not None and (isinstance(a, float) or isinstance(b, float)):
        return math.isclose(a, b, rel_tol=1e-9, abs_tol=1e-9)
    return a == b
