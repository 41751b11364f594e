"""A PostgreSQL server's counts of calls as a workload, whether it is asked live or exported."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from hyrise_advisor.catalog import Location, Query, Workload
from hyrise_advisor.sources.statements.naming import stable_name, uniquely_named


class Calls(NamedTuple):
    """One row of `pg_stat_statements`: a statement and how often it ran."""

    sql: str
    calls: int
    rows: int | None  # returned or changed by all calls together
    location: Location | None = None


def workload_of_calls(entries: Iterable[Calls]) -> Workload:
    """The statements, weighted by their calls and the most called first.

    The server lists a statement once for each user; those entries become one query.
    """
    merged: dict[str, Calls] = {}
    for entry in entries:
        merged[entry.sql] = _added(merged[entry.sql], entry) if entry.sql in merged else entry
    ranked = sorted(merged.values(), key=lambda entry: (-entry.calls, entry.sql))
    return Workload(uniquely_named(map(_as_query, ranked)), imported=True)


def _added(first: Calls, second: Calls) -> Calls:
    """Two entries of one statement, summed. The rows are None unless both entries have them."""
    rows = None if first.rows is None or second.rows is None else first.rows + second.rows
    return first._replace(calls=first.calls + second.calls, rows=rows)


def _as_query(entry: Calls) -> Query:
    return Query(
        stable_name(entry.sql),
        float(entry.calls),
        entry.sql,
        dialect="postgres",
        returned_rows=entry.rows / entry.calls if entry.rows and entry.calls else None,
        location=entry.location,
    )
