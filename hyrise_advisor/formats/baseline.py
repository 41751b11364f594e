"""The `baseline` of layout.yml: what each query cost, and enough to tell why that changed."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import get_args

from hyrise_advisor.catalog import InputError, Objective
from hyrise_advisor.formats.document import Node

_HEADER = ("model_version", "objective", "model", "machine", "machine_hash")


@dataclass(frozen=True)
class TableRecord:
    rows: int
    schema_hash: str  # of all that the schema says of it but `rows`
    layout_hash: str


@dataclass(frozen=True)
class QueryRecord:
    weight: float
    cost: float  # of one run, in the objective's unit
    hash: str
    # Of each explicit access. They are not hashed, because they may grow with their table.
    rows: tuple[float, ...] = ()


@dataclass(frozen=True)
class Baseline:
    model_version: int
    objective: Objective
    model: str
    machine: str
    machine_hash: str
    tables: Mapping[str, TableRecord] = field(default_factory=dict)
    queries: Mapping[str, QueryRecord] = field(default_factory=dict)


def baseline_section(baseline: Baseline) -> dict[str, object]:
    return {
        **{key: getattr(baseline, key) for key in _HEADER},
        "tables": {name: asdict(table) for name, table in baseline.tables.items()},
        "queries": {name: _query_section(query) for name, query in baseline.queries.items()},
    }


def read_baseline(node: Node, model_version: int, models: Collection[str]) -> Baseline:
    """Of a baseline from another model version, only the header: the rest may have any form."""
    try:
        entries = node.entries()
        stated = entries.get("model_version")
        if stated and stated.value.integer() != model_version:
            return _header(node.fields(_HEADER, entries), models)
        fields = node.fields([*_HEADER, "tables", "queries"])
        tables, queries = fields["tables"].entries(), fields["queries"].entries()
        return replace(
            _header(fields, models),
            tables={name: _table(entry.value) for name, entry in tables.items()},
            queries={name: _query(entry.value) for name, entry in queries.items()},
        )
    except InputError as error:
        mend = "Restore it, or delete the section and run 'hyrise-advise check --update-baseline'."
        raise InputError(f"the baseline is damaged: {error.cause}", mend, error.location) from None


def _header(fields: Mapping[str, Node], models: Collection[str]) -> Baseline:
    return Baseline(
        fields["model_version"].integer(),
        fields["objective"].choice(get_args(Objective)),
        fields["model"].choice(list(models)),
        fields["machine"].text(),
        fields["machine_hash"].text(),
    )


def _table(node: Node) -> TableRecord:
    fields = node.fields(["rows", "schema_hash", "layout_hash"])
    return TableRecord(
        fields["rows"].integer(), fields["schema_hash"].text(), fields["layout_hash"].text()
    )


def _query(node: Node) -> QueryRecord:
    fields = node.fields(["weight", "cost", "hash"], ["rows"])
    rows = fields["rows"].items("a number of rows") if "rows" in fields else []
    return QueryRecord(
        fields["weight"].number(),
        fields["cost"].number(high=math.inf),
        fields["hash"].text(),
        tuple(each.number() for each in rows),
    )


def _query_section(query: QueryRecord) -> dict[str, object]:
    section = {"weight": _plain(query.weight), "cost": _plain(query.cost), "hash": query.hash}
    return {**section, "rows": [_plain(rows) for rows in query.rows]} if query.rows else section


def _plain(number: float) -> float:
    return int(number) if number == int(number) else float(number)
