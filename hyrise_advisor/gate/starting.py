"""A layout file as the start of an incremental search: its baseline says what has changed."""

from __future__ import annotations

from collections.abc import Iterator

from hyrise_advisor.advice import price
from hyrise_advisor.advice.migration import Start, fitted_to
from hyrise_advisor.catalog import DEFAULT_MACHINE, Machine, Objective, Schema, Workload
from hyrise_advisor.formats import FilePath
from hyrise_advisor.formats.baseline import Baseline, read_baseline
from hyrise_advisor.formats.layout_file import layout_sections, read_layout_as_written
from hyrise_advisor.formats.rules import read_rules
from hyrise_advisor.gate.changes import compare
from hyrise_advisor.gate.recording import machine_hash, record
from hyrise_advisor.model import MODEL_VERSION, MODELS
from hyrise_advisor.results.advice import Advice


def load_start(
    path: FilePath,
    schema: Schema,
    workload: Workload,
    *,
    machine: Machine = DEFAULT_MACHINE,
    objective: Objective = "time",
    model: str = "exact",
) -> Start:
    sections = layout_sections(path)
    old, rules = (
        read_layout_as_written(sections, schema),
        read_rules(sections.get("rules"), schema),
    )
    recorded = sections.get("baseline")
    before = (
        read_baseline(recorded, MODEL_VERSION, MODELS) if recorded and recorded.raw.value else None
    )
    pricing = (MODEL_VERSION, objective, model, machine_hash(machine))
    if (
        before is None
        or not old.is_plain
        or (before.model_version, before.objective, before.model, before.machine_hash) != pricing
    ):
        return Start(old, rules)
    now = price(
        schema, workload, fitted_to(schema, old), machine=machine, objective=objective, model=model
    )
    return Start(old, rules, dict(_touched(before, now)))


def _touched(before: Baseline, now: Advice) -> Iterator[tuple[str, frozenset[str]]]:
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
