"""A layout file as the start of an incremental search: its baseline says what has changed."""

from __future__ import annotations

from collections.abc import Iterator

from hyrise_advisor.advice.changes import compare
from hyrise_advisor.advice.recording import machine_hash, record
from hyrise_advisor.advice.target import price
from hyrise_advisor.catalog import Options, Schema, Workload
from hyrise_advisor.catalog.baseline import Baseline, Start
from hyrise_advisor.catalog.layout import fitted_to
from hyrise_advisor.formats import FilePath
from hyrise_advisor.formats.layout import read_earlier_layout
from hyrise_advisor.model import MODEL_VERSION
from hyrise_advisor.results.advice import Advice


def load_start(path: FilePath, schema: Schema, workload: Workload, options: Options) -> Start:
    """The layout in a file, with the columns whose use has changed if its baseline can tell."""
    old, baseline = read_earlier_layout(path, schema)
    if baseline is None or not old.is_plain or not _priced_alike(baseline, options):
        return Start(old)
    now = price(schema, workload, fitted_to(schema, old), options)
    return Start(old, dict(_touched(baseline, now)))


def _priced_alike(baseline: Baseline, options: Options) -> bool:
    """Whether today's costs can be compared with those of the baseline."""
    return (
        baseline.model_version == MODEL_VERSION
        and baseline.objective == options.objective
        and baseline.model == options.model
        and baseline.machine_hash == machine_hash(options.machine)
    )


def _touched(before: Baseline, now: Advice) -> Iterator[tuple[str, frozenset[str]]]:
    """For each table that is itself unchanged, the columns that new or changed queries use.

    If a query was removed, no table is yielded, which means that any column may be touched.
    """
    after = record(now)
    changes = compare(before, after, now)
    # The baseline does not say which columns a removed query read.
    if any(name not in now.queries for name in changes):
        return
    columns: dict[str, set[str]] = {name: set() for name in now.tables}
    for name, change in changes.items():
        for access in now.queries[name].accesses if change.causes else ():
            columns[access.table].update(access.columns)
    for name, touched in columns.items():
        if before.tables.get(name) == after.tables[name]:
            yield name, frozenset(touched)
