"""The `baseline` of layout.yml: what each query cost, and enough to tell why that changed."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import get_args

from hyrise_advisor.catalog import InputError, Objective
from hyrise_advisor.catalog.baseline import Baseline, QueryRecord, TableRecord
from hyrise_advisor.formats.document import Node
from hyrise_advisor.model import MODEL_VERSION, MODELS

# The keys that say how the costs were priced. Every model version has them.
_HEADER = ("model_version", "objective", "model", "machine", "machine_hash")


def baseline_section(baseline: Baseline) -> dict[str, object]:
    """The section as plain data, ready to be dumped."""
    return {
        **{key: getattr(baseline, key) for key in _HEADER},
        "tables": {name: asdict(table) for name, table in baseline.tables.items()},
        "queries": {name: _query_section(query) for name, query in baseline.queries.items()},
    }


def read_baseline(node: Node | None) -> Baseline | None:
    """The baseline in the section `node`, or None if the section is missing or empty.

    A baseline of another model version comes without its tables and queries, since those may
    have any form.
    """
    if node is None or not node.raw.value:
        return None
    try:
        entries = node.entries()
        stated = entries.get("model_version")
        if stated and stated.value.integer() != MODEL_VERSION:
            return _read_header(node.fields(_HEADER, entries))  # any other key is allowed
        fields = node.fields([*_HEADER, "tables", "queries"])
        tables, queries = fields["tables"].entries(), fields["queries"].entries()
        return replace(
            _read_header(fields),
            tables={name: _read_table_record(entry.value) for name, entry in tables.items()},
            queries={name: _read_query_record(entry.value) for name, entry in queries.items()},
        )
    except InputError as error:
        mend = "Restore it, or delete the section and run 'hyrise-advise check --update-baseline'."
        raise InputError(f"the baseline is damaged: {error.cause}", mend, error.location) from None


def _read_header(fields: Mapping[str, Node]) -> Baseline:
    """A baseline that says how it was priced, and has no tables or queries yet."""
    return Baseline(
        fields["model_version"].integer(),
        fields["objective"].choice(get_args(Objective)),
        fields["model"].choice(MODELS),
        fields["machine"].text(),
        fields["machine_hash"].text(),
    )


def _read_table_record(node: Node) -> TableRecord:
    fields = node.fields(["rows", "schema_hash", "layout_hash"])
    return TableRecord(
        fields["rows"].integer(), fields["schema_hash"].text(), fields["layout_hash"].text()
    )


def _read_query_record(node: Node) -> QueryRecord:
    """What the baseline records of one query."""
    fields = node.fields(["weight", "cost", "hash"], ["rows"])
    rows = fields["rows"].items("a number of rows") if "rows" in fields else []
    return QueryRecord(
        fields["weight"].number(),
        fields["cost"].number(high=math.inf),  # computed, so it may exceed the limit on inputs
        fields["hash"].text(),
        tuple(each.number() for each in rows),
    )


def _query_section(query: QueryRecord) -> dict[str, object]:
    """A query's record as plain data. `rows` is left out if it has no explicit accesses."""
    section = {
        "weight": _int_if_whole(query.weight),
        "cost": _int_if_whole(query.cost),
        "hash": query.hash,
    }
    return (
        {**section, "rows": [_int_if_whole(rows) for rows in query.rows]} if query.rows else section
    )


def _int_if_whole(number: float) -> float:
    """A whole number as an int, so that it is written without `.0`."""
    return int(number) if number == int(number) else float(number)
