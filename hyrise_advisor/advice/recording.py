"""Makes a baseline of advice: each query's cost, and hashes of what that cost rests on.

Layout files hold these hashes, so what goes into them must not change.
"""

from __future__ import annotations

import hashlib
import json
from dataclasses import astuple

from hyrise_advisor.catalog import DEFAULT_MACHINE, Machine, Query, Schema, Table
from hyrise_advisor.catalog.baseline import Baseline, QueryRecord, TableRecord
from hyrise_advisor.model import MODEL_VERSION
from hyrise_advisor.results.advice import Advice, TableAdvice


def record(advice: Advice) -> Baseline:
    """The baseline of this advice."""
    tables = {
        name: TableRecord(
            table.rows,
            _table_hash(table),
            _layout_hash(advice.tables[name]),
        )
        for name, table in advice.schema.tables.items()
    }
    queries = {
        query.name: QueryRecord(
            query.weight,
            rounded(advice.queries[query.name].cost.recommended.of(advice.objective)),
            _query_hash(query, advice.schema),
            tuple(rounded(access.rows) for access in query.accesses),
        )
        for query in advice.workload.queries
    }
    return Baseline(
        MODEL_VERSION,
        advice.objective,
        advice.options.model,
        advice.options.machine.name,
        machine_hash(advice.options.machine),
        tables,
        queries,
    )


def rounded(number: float) -> float:
    """The number to six significant digits.

    Maths libraries differ in the last digits, and all machines must record the same figures.

    >>> rounded(0.1 + 0.2), rounded(1234567.8)
    (0.3, 1234570.0)
    """
    return float(f"{number:.6g}")


def machine_hash(machine: Machine) -> str:
    """A hash of the profile's figures alone, since renaming it changes no price."""
    figures = [
        machine.line,
        machine.page,
        machine.reach,
        machine.streams,
        *astuple(machine.work),
        *astuple(machine.memory),
    ]
    for cache in machine.caches:
        figures += [cache.size, cache.ways, *astuple(cache.prices)]
    # Only where they differ from the defaults, since saved hashes must stay valid.
    if machine.budget_work != DEFAULT_MACHINE.budget_work:
        figures += astuple(machine.budget_work)
    return _hash([float(figure) for figure in figures])


def _layout_hash(table: TableAdvice) -> str:
    """A hash of a table's containers, whatever their order, and of its storage."""
    containers = sorted((each.columns, each.padding) for each in table.containers)
    return _hash([*containers, *table.storage.as_keys().items()])


def _table_hash(table: Table) -> str:
    """A hash of all that the schema says of a table, but for its rows and its order of columns."""
    columns = sorted(
        (
            c.name,
            c.type.kind.value,
            c.width,
            c.distinct,
            c.minimum,
            c.maximum,
            c.nulls,
            c.references,
        )
        for c in table.columns
    )
    return _hash([columns, table.key, sorted(table.indexes), table.sorted_by])


def _query_hash(query: Query, schema: Schema) -> str:
    """A hash of what a query does, whatever its name and weight.

    It covers the explicit accesses without their numbers of rows. For SQL it covers the words of
    the text, the stated selectivities, and the views whose names occur in the text.
    """
    if query.sql is None:
        return _hash([(a.table, sorted(a.columns), float(a.run), a.write) for a in query.accesses])
    views = sorted(v.sql for v in schema.views.values() if v.name.lower() in query.sql.lower())
    return _hash([query.sql.split(), sorted(query.selectivity.items()), views])


def _hash(content: object) -> str:
    return hashlib.sha256(json.dumps(content, default=str).encode()).hexdigest()[:10]
