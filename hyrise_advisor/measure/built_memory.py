"""Holds the bytes of a built design against the prediction and the budget."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from hyrise_advisor.catalog import Layout
from hyrise_advisor.measure.bench import Bench
from hyrise_advisor.measure.verdict import TableBytes, fits, least_full_size
from hyrise_advisor.model import Pricer
from hyrise_advisor.model.sizes import bytes_by_table
from hyrise_advisor.results.validation import Baseline, BuiltMemory


def built_memory(
    pricer: Pricer, layout: Layout, baselines: Mapping[Baseline, Layout], bench: Bench
) -> BuiltMemory:
    """Compare the bytes that `layout` took when built with the prediction and with its budget.

    The result also names the `baselines` that are predicted to fit that budget. `layout` must be
    the bench's first database. The pricer's schema is at full size, and has the layout's indexes.
    """
    stored = bench.databases[0].tables
    in_full = pricer.on(layout).bytes_by_table()
    built_part = replace(layout, tables={name: layout.tables[name] for name in stored})
    predicted = bytes_by_table(bench.schema, built_part)
    tables = [
        TableBytes(
            built=table.nbytes,
            predicted=predicted[name],
            predicted_in_full=in_full[name],
            is_full_size=table.rows == pricer.schema.tables[name].rows,
        )
        for name, table in stored.items()
    ]
    # Tables that no query uses are not built, so their prediction has to stand.
    not_built = sum(size for name, size in in_full.items() if name not in stored)
    files = [table.evicted_file for table in stored.values() if table.evicted_file]
    return BuiltMemory(
        budget=layout.budget,
        used=sum(in_full.values()),
        predicted=sum(table.predicted for table in tables),
        built=sum(table.built for table in tables),
        over_budget=not fits(least_full_size(tables) + not_built, layout.budget),
        baselines_within=tuple(
            name
            for name, baseline in baselines.items()
            if fits(sum(pricer.on(baseline).bytes_by_table().values()), layout.budget)
        ),
        page_cache=not all(file.can_leave_cache() for file in files) if files else None,
    )
