"""Shrinks a schema, and a workload's selectivities, so that queries behave as at full size.

The scale is the share of each table's rows that is generated. A scan shrinks with its table,
while a lookup should find as many rows as before.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace

from hyrise_advisor.catalog import Column, ColumnName, Schema, Table
from hyrise_advisor.planner.estimation.facts import column_facts

# Small tables shrink less, since a scan of a few pages measures little but its own start. A table
# keeps as many rows as one of `_FLOOR_TABLE_ROWS` would, within these two limits.
_FLOOR_TABLE_ROWS = 2_000_000
_LOWEST_FLOOR, _HIGHEST_FLOOR = 1_000, 200_000
# Up to this many distinct values are taken for categories, which a smaller table has too.
_MOST_CATEGORIES = 1_000
# A predicate that would match fewer rows than this in the scaled table is treated as a lookup.
_LOOKUP_ROWS = 20


def scaled_rows(rows: int, scale: float) -> int:
    """The number of rows to generate for a table of `rows` rows. A small table shrinks less.

    >>> scaled_rows(10_000_000, 0.01), scaled_rows(50_000, 0.01), scaled_rows(300, 0.01)
    (100000, 20000, 300)
    """
    floor = max(_LOWEST_FLOOR, min(_HIGHEST_FLOOR, _FLOOR_TABLE_ROWS * scale))
    return round(max(rows * scale, min(rows, floor)))


def scaled_schema(schema: Schema, scale: float, most_rows: Mapping[str, int]) -> Schema:
    """The schema at `scale`, with each column's distinct count and known range filled in.

    `most_rows` caps the row counts of some tables, such as those that are read from a data file.
    Ranges do not shrink, so the workload's literals stay inside them, and a scaled key has gaps.
    """

    def scaled_column(table: Table, column: Column, rows: int) -> Column:
        facts = column_facts(schema, ColumnName(table.name, column.name))
        is_unique = facts.distinct >= table.rows
        distinct = rows
        if not is_unique:
            kept = _scaled_distinct(facts.distinct, rows / max(table.rows, 1))
            distinct = min(rows, math.ceil(kept))
        # A unique column of a table that grows may not have room below its maximum.
        maximum = None if is_unique and scale > 1 else facts.maximum
        return replace(column, distinct=max(1, distinct), minimum=facts.minimum, maximum=maximum)

    tables = {}
    for name, table in schema.tables.items():
        rows = scaled_rows(table.rows, scale)
        rows = min(rows, most_rows.get(name, rows))
        columns = tuple(scaled_column(table, column, rows) for column in table.columns)
        tables[name] = replace(table, rows=rows, columns=columns)
    return replace(schema, tables=tables)


def scaled_overrides(
    overrides: Mapping[ColumnName, float], full: Schema, scaled: Schema
) -> dict[ColumnName, float]:
    """A query's `selectivity` overrides, as shares of the scaled tables' rows.

    Most stay as they are. A share that would match almost no row is taken for an equality on a
    column of `1 / share` distinct values. That number shrinks with the table, so the share rises.
    """
    shares = dict(overrides)
    for name, share in overrides.items():
        rows = scaled.tables[name.table].rows
        if share and share * rows < _LOOKUP_ROWS:
            share_of_rows = rows / max(full.tables[name.table].rows, 1)
            shares[name] = 1 / _scaled_distinct(1 / share, share_of_rows)
    return shares


def _scaled_distinct(distinct: float, share_of_rows: float) -> float:
    """How many of a column's `distinct` values remain when its table keeps `share_of_rows`.

    The number shrinks in proportion, but not below `_MOST_CATEGORIES`. A smaller number stays.
    """
    return max(distinct * share_of_rows, min(distinct, _MOST_CATEGORIES))
