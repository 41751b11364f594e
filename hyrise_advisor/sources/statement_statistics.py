"""`pg_stat_statements` as a workload. Every version has `query`, `calls` and `rows`."""

from __future__ import annotations

import re
import zlib
from collections.abc import Iterable
from typing import NamedTuple

from hyrise_advisor.catalog import Location, Query, Workload
from hyrise_advisor.formats.text import FilePath
from hyrise_advisor.sources.delimited import read_records
from hyrise_advisor.sources.sql.query_files import uniquely_named

_VERB = re.compile(r"\b(select|insert|update|delete|merge)\b", re.I)
_TABLE = re.compile(r'\b(?:from|into|update)\s+(?:only\s+)?(?:"?\w+"?\.)?"?(\w+)', re.I)


class Calls(NamedTuple):
    sql: str
    calls: int
    rows: int | None  # returned or changed by all calls together
    location: Location | None = None


def load_statement_statistics(path: FilePath) -> Workload:
    return workload_of(
        Calls(
            record.cells.get("query", "").strip(),
            record.count("calls"),
            record.count("rows") if record.cells.get("rows", "").strip() else None,
            record.location,
        )
        for record in read_records(path, ("query", "calls"))
    )


def workload_of(statistics: Iterable[Calls]) -> Workload:
    """The server lists a statement once for each user; those become one query."""
    merged: dict[str, Calls] = {}
    for entry in statistics:
        if before := merged.get(entry.sql):
            rows = None if entry.rows is None or before.rows is None else entry.rows + before.rows
            entry = before._replace(calls=before.calls + entry.calls, rows=rows)
        merged[entry.sql] = entry
    queries = (
        Query(
            _name(entry.sql),
            float(entry.calls),
            entry.sql,
            dialect="postgres",
            returned_rows=entry.rows / entry.calls if entry.rows and entry.calls else None,
            location=entry.location,
        )
        for entry in sorted(merged.values(), key=lambda entry: (-entry.calls, entry.sql))
    )
    return Workload(uniquely_named(queries), imported=True)


def _name(sql: str) -> str:
    """The same in every export, so that a baseline can follow the query."""
    words = [match[1].lower() for match in (_VERB.search(sql), _TABLE.search(sql)) if match]
    digest = zlib.crc32(" ".join(sql.casefold().split()).encode())
    return "_".join([*(words or ["statement"]), f"{digest:08x}"[:6]])
