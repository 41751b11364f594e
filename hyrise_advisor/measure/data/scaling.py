"""A smaller schema that behaves like the full one."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from hyrise_advisor.catalog import Column, ColumnName, Schema, Table
from hyrise_advisor.planner import plan as p
from hyrise_advisor.planner.estimation.facts import column_facts
from hyrise_advisor.planner.estimation.selectivity import Statistics
from hyrise_advisor.planner.expressions import Expr

# Small tables shrink less: a scan of a few pages measures little but its own start.
_SMALL_TABLE = 200_000
_TINY_TABLE = 1_000
_CATEGORIES = 1_000  # up to this many distinct values stay; more shrink with the table


def scaled_rows(rows: int, scale: float) -> int:
    floor = max(_TINY_TABLE, min(_SMALL_TABLE, 10 * _SMALL_TABLE * scale))
    return round(max(rows * scale, min(rows, floor)))


def _scaled_distinct(distinct: float, factor: float) -> float:
    return max(distinct * factor, min(distinct, _CATEGORIES))


def scaled_schema(schema: Schema, scale: float, at_most: Mapping[str, int]) -> Schema:
    """Every statistic is spelled out. Ranges stay, so a scaled key has gaps."""

    def column(table: Table, full: Column, rows: int) -> Column:
        facts = column_facts(schema, ColumnName(table.name, full.name))
        distinct = _scaled_distinct(facts.distinct, rows / max(table.rows, 1))
        unique = facts.distinct >= table.rows
        count = max(1, rows if unique else min(rows, math.ceil(distinct)))
        high = None if unique and scale > 1 else facts.maximum
        return replace(full, distinct=count, minimum=facts.minimum, maximum=high)

    tables = {}
    for name, table in schema.tables.items():
        rows = scaled_rows(table.rows, scale)
        rows = min(rows, at_most.get(name, rows))
        columns = tuple(column(table, full, rows) for full in table.columns)
        tables[name] = replace(table, rows=rows, columns=columns)
    return replace(schema, tables=tables)


def scaled_overrides(
    overrides: Mapping[ColumnName, float], full: Schema, scaled: Schema
) -> dict[ColumnName, float]:
    """A very selective predicate keeps its number of rows, as a lookup does."""
    result = {}
    for name, share in overrides.items():
        factor = scaled.tables[name.table].rows / max(full.tables[name.table].rows, 1)
        few = share * scaled.tables[name.table].rows < 20
        result[name] = 1 / _scaled_distinct(1 / share, factor) if few and share else share
    return result


def with_joins_as_references(schema: Schema, plans: Iterable[p.Plan]) -> Schema:
    """Columns that the workload joins draw from the same values, as the planner assumes."""
    for plan in plans:
        origin = Statistics(schema, plan.tables, plan.lineage, {}).origin
        for left, right in _equalities(plan):
            if (a := origin(left)) and (b := origin(right)):
                schema = _linked(schema, referenced(schema, a), referenced(schema, b))
    return schema


def referenced(schema: Schema, name: ColumnName) -> ColumnName:
    """The end of a chain of references; on a cycle, its first column by name."""
    chain = [name]
    while parent := schema.column(chain[-1]).references:
        if parent in chain:
            return min(chain[chain.index(parent) :])
        chain.append(parent)
    return chain[-1]


def _equalities(plan: p.Plan) -> Iterator[tuple[Expr, Expr]]:
    for node in p.nodes(plan.root):
        if isinstance(node, p.Join):
            yield from zip(node.left_keys, node.right_keys, strict=True)
        elif isinstance(node, p.Lookup):
            yield from ((test.args[0], test.args[1]) for test in node.conditions if test.op == "=")


def _linked(schema: Schema, a: ColumnName, b: ColumnName) -> Schema:
    if a == b or schema.column(a).type.kind is not schema.column(b).type.kind:
        return schema

    def claim(name: ColumnName) -> tuple[bool, float, int]:
        facts = column_facts(schema, name)
        return (
            not facts.guessed,
            0 if facts.guessed else facts.distinct,
            -schema.tables[name.table].rows,
        )

    child, parent = sorted((a, b), key=claim)
    if column_facts(schema, parent).guessed:
        schema = _changed(schema, parent, distinct=max(1, schema.tables[parent.table].rows))
    return _changed(schema, child, references=parent)


def _changed(schema: Schema, name: ColumnName, **changes: int | ColumnName) -> Schema:
    table = schema.tables[name.table]
    columns = tuple(
        replace(column, **changes) if column.name == name.column else column  # type: ignore[arg-type]
        for column in table.columns
    )
    return replace(schema, tables={**schema.tables, name.table: replace(table, columns=columns)})
