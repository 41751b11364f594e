"""Folds repeats of one statement, which differ only in their literals, into one query."""

from __future__ import annotations

import re
from dataclasses import replace

from hyrise_advisor.catalog import Access, Query, Schema, Workload
from hyrise_advisor.planner.workload import Planner

# A quoted name (group 1), a comment, or a `value`: a string, a number or a parameter.
_LITERALS = re.compile(
    r"(\"[^\"]*\"|`[^`]*`)|--[^\n]*|/\*.*?\*/|(?P<value>'(?:[^']|'')*'|(?<![\w.])(?:\$|-\s*)?\d[\d.]*(?:e[-+]?\d+)?|\?)",
    re.I | re.S,
)


def folded(schema: Schema, workload: Workload) -> Workload:
    """Merge queries that differ only in literals and have equal accesses.

    The first of them stays, with the sum of their weights.
    """
    by_shape: dict[str, list[Query]] = {}
    for query in workload.queries:
        by_shape.setdefault(_shape(query.sql or query.name), []).append(query)
    planner = Planner(schema)
    weights: dict[str, float] = {}  # of the queries that stay, by name
    for alike in by_shape.values():
        first_with: dict[tuple[Access, ...], str] = {}
        for query in alike:
            accesses = planner.plan(query).accesses if len(alike) > 1 else ()  # saves planning
            first = first_with.setdefault(accesses, query.name)
            weights[first] = weights.get(first, 0.0) + query.weight
    kept = (replace(q, weight=weights[q.name]) for q in workload.queries if q.name in weights)
    return replace(workload, queries=tuple(kept))


def _shape(sql: str) -> str:
    """The SQL with `?` for each literal, and without comments, case or spacing.

    >>> _shape("SELECT a1 FROM t WHERE b = 'x' -- why") == _shape("select a1 from t where b=$1")
    True
    """
    bare = _LITERALS.sub(lambda match: "?" if match["value"] else match[1] or " ", sql)
    return " ".join(re.findall(r"\w+|[^\w\s;]", bare.casefold()))
