"""Three ways to read layout.yml, which differ in what they do when it does not fit the schema.

`load_layout` refuses such a file, `read_layout_file` lists the differences for the gate, and
`read_earlier_layout` takes what still applies, as the start of a new search.
"""

from __future__ import annotations

import contextlib
import os
from collections.abc import Mapping
from dataclasses import dataclass, replace

from hyrise_advisor.catalog import NO_RULES, InputError, Layout, Location, Options, Schema
from hyrise_advisor.catalog.baseline import Baseline, Waiver
from hyrise_advisor.formats.document import Node, read_document
from hyrise_advisor.formats.layout.baseline import read_baseline
from hyrise_advisor.formats.layout.rules import read_budget, read_rules
from hyrise_advisor.formats.layout.tables import (
    Drift,
    find_drift,
    read_earlier_tables,
    read_tables,
)
from hyrise_advisor.formats.layout.waivers import read_waivers
from hyrise_advisor.formats.text import FilePath


@dataclass(frozen=True)
class LayoutFile:
    """All that a layout file holds."""

    file: str
    layout: Layout | None  # None if there is drift
    drift: tuple[Drift, ...]
    budget: int | None  # bytes
    baseline: Baseline | None
    waivers: tuple[Waiver, ...]
    section_locations: Mapping[str, Location]

    def location(self, section: str) -> Location:
        """The section's line, or just the file if it has no such section."""
        return self.section_locations.get(section, Location(self.file))

    def recorded_options(self, options: Options) -> Options:
        """`options`, with the rules, the objective and the model that the file records."""
        # After drift the rules are not read, since they may name a column that is gone.
        options = replace(options, rules=self.layout.rules if self.layout else NO_RULES)
        if self.baseline is None:
            return options
        return replace(options, objective=self.baseline.objective, model=self.baseline.model)


def read_sections(path: FilePath) -> dict[str, Node]:
    """The file's top-level sections by name, with their contents not yet checked."""
    return read_document(path, "layout", ["tables"], ["rules", "baseline", "waivers"])


def load_layout(path: FilePath, schema: Schema, *, needs_rules: bool = False) -> Layout:
    """A layout that holds every column of `schema` once, with its budget and its rules.

    Exporting or running a layout does not use the rules. So if one has a bad value, such as a pin
    on an unknown column, the layout comes without any rules, unless `needs_rules` makes that an
    error. A bad budget, or an unknown key under `rules`, is always an error.
    """
    sections, rules = read_sections(path), NO_RULES
    layout = read_tables(sections["tables"], schema)
    with contextlib.nullcontext() if needs_rules else contextlib.suppress(InputError):
        rules = read_rules(sections.get("rules"), schema)
    return replace(layout, budget=read_budget(sections.get("rules")), rules=rules)


def read_layout_file(path: FilePath, schema: Schema) -> LayoutFile:
    """The whole file. Tables and columns that differ from the schema's are drift, not an error."""
    file = os.fspath(path)
    if not os.path.exists(file):
        mend = f"Name it with --layout, or write it with 'hyrise-advise recommend -o {file}'."
        raise InputError("there is no such layout file", mend, Location(file))
    sections = read_sections(file)
    drift = tuple(find_drift(sections["tables"], schema))
    tables = None if drift else read_tables(sections["tables"], schema)
    rules = NO_RULES if drift else read_rules(sections.get("rules"), schema)
    budget = read_budget(sections.get("rules"))
    return LayoutFile(
        file,
        tables and replace(tables, budget=budget, rules=rules),
        drift,
        budget,
        read_baseline(sections.get("baseline")),
        read_waivers(sections.get("waivers")),
        {name: node.location for name, node in sections.items()},
    )


def read_earlier_layout(path: FilePath, schema: Schema) -> tuple[Layout, Baseline | None]:
    """The layout and the baseline, if any, of a file that was written for an earlier schema.

    Its containers may name columns that are gone, and lack new ones. Its rules must fit `schema`.
    """
    sections = read_sections(path)
    layout = replace(
        read_earlier_tables(sections["tables"], schema),
        budget=read_budget(sections.get("rules")),
        rules=read_rules(sections.get("rules"), schema),
    )
    return layout, read_baseline(sections.get("baseline"))
