"""A layout file as the gate reads it: columns that differ from the schema's are a finding."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from hyrise_advisor.advice import price
from hyrise_advisor.catalog import (
    NO_RULES,
    InputError,
    Layout,
    Location,
    Machine,
    Objective,
    Rules,
    Schema,
    Table,
    Workload,
)
from hyrise_advisor.formats import FilePath
from hyrise_advisor.formats.baseline import Baseline, read_baseline
from hyrise_advisor.formats.document import Entry, Node
from hyrise_advisor.formats.layout_file import layout_sections, read_layout, table_fields
from hyrise_advisor.formats.names import find_name
from hyrise_advisor.formats.rules import read_budget, read_rules
from hyrise_advisor.formats.waivers import Waiver, read_waivers
from hyrise_advisor.model import MODEL_VERSION, MODELS
from hyrise_advisor.results.advice import Advice
from hyrise_advisor.results.check import Finding


@dataclass(frozen=True)
class Committed:
    file: str
    layout: Layout | None  # None if it has drifted
    drift: tuple[Finding, ...]
    baseline: Baseline | None
    waivers: tuple[Waiver, ...]
    sections: Mapping[str, Node]
    rules: Rules
    budget: int | None

    @property
    def objective(self) -> Objective:
        return self.baseline.objective if self.baseline else "time"

    @property
    def model(self) -> str:
        return self.baseline.model if self.baseline else "exact"

    def location(self, section: str) -> Location:
        node = self.sections.get(section)
        return node.location if node else Location(self.file)

    def priced(self, schema: Schema, workload: Workload, machine: Machine) -> Advice | None:
        if self.layout is None:
            return None
        objective, model = self.objective, self.model
        advice = price(
            schema, workload, self.layout, machine=machine, objective=objective, model=model
        )
        return replace(advice, rules=self.rules)


def read_committed(path: FilePath, schema: Schema) -> Committed:
    file = os.fspath(path)
    if not os.path.exists(file):
        mend = f"Name it with --layout, or write it with 'hyrise-advise recommend -o {file}'."
        raise InputError("there is no such layout file", mend, Location(file))
    sections = layout_sections(file)
    drift = tuple(_drift(sections["tables"], schema))
    recorded = sections.get("baseline")
    return Committed(
        file,
        None if drift else read_layout(sections, schema),
        drift,
        read_baseline(recorded, MODEL_VERSION, MODELS) if recorded and recorded.raw.value else None,
        read_waivers(sections.get("waivers")),
        sections,
        NO_RULES if drift else read_rules(sections.get("rules"), schema),
        read_budget(sections.get("rules")),
    )


def _drift(listed: Node, schema: Schema) -> Iterator[Finding]:
    stored = set()
    for written, entry in listed.entries().items():
        if (name := find_name(written, schema.tables)) is None:
            yield _only_in("layout", "table", written, entry.key)
        else:
            stored.add(name)
            yield from _column_drift(entry, schema.tables[name])
    for name in schema.tables:
        if name not in stored:
            yield _only_in("schema", "table", name, listed)


def _column_drift(entry: Entry, table: Table) -> Iterator[Finding]:
    stored = set()
    containers = table_fields(entry, table.name)["containers"]
    for container in containers.items("a container"):
        columns = container.fields(["columns"], ["padding"])["columns"]
        for node in [columns] if columns.is_text else columns.items("a column"):
            written = node.text("a column's name")
            if (name := find_name(written, table.by_name)) is None:
                yield _only_in("layout", "column", f"{table.name}.{written}", node)
            stored.add(name)
    for name in table.column_names:
        if name not in stored:
            yield _only_in("schema", "column", f"{table.name}.{name}", entry.key)


def _only_in(side: str, noun: str, name: str, node: Node) -> Finding:
    other = "layout" if side == "schema" else "schema"
    message = f"The {noun} '{name}' is in the {side}, but not in the {other}."
    return Finding("drift", message, node.location, name)
