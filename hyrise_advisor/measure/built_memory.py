"""Holds the bytes of a built design against the prediction and the budget."""

from __future__ import annotations

from dataclasses import replace

from hyrise_advisor.catalog import Layout, Schema, column_layout, row_layout
from hyrise_advisor.measure.bench import Bench
from hyrise_advisor.model.sizes import bytes_by_table
from hyrise_advisor.results.validation import BuiltMemory

_EXTRAPOLATION_ERROR = 0.05


def built_memory(schema: Schema, layout: Layout, bench: Bench) -> BuiltMemory:
    """`schema` has the layout's indexes, and the bench's first database its storage."""
    stored = bench.databases[0].tables
    used = bytes_by_table(schema, layout)
    predicted = bytes_by_table(
        bench.schema, replace(layout, tables={n: layout.tables[n] for n in stored})
    )
    at_full_size = sum(size for name, size in used.items() if name not in stored)
    for name, table in stored.items():
        if table.rows == schema.tables[name].rows:
            at_full_size += table.nbytes
        else:
            error = table.nbytes / max(predicted[name], 1)
            at_full_size += int(used[name] * error / (1 + _EXTRAPOLATION_ERROR))
    budget = layout.budget
    baselines = {"row": row_layout(schema), "column": column_layout(schema)}
    forgotten = [file.can_leave_cache() for each in stored.values() if (file := each.evicted_file)]
    return BuiltMemory(
        budget,
        sum(used.values()),
        sum(predicted.values()),
        sum(table.nbytes for table in stored.values()),
        budget is not None and at_full_size > budget,
        tuple(
            name
            for name, other in baselines.items()
            if budget is None or sum(bytes_by_table(schema, other).values()) <= budget
        ),
        not all(forgotten) if forgotten else None,
    )
