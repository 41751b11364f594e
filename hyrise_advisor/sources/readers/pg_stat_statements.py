"""A CSV export of `pg_stat_statements`. Every version has `query`, `calls` and `rows`."""

from __future__ import annotations

from hyrise_advisor.sources.delimited import Record, is_delimited, possible_headers, read_records
from hyrise_advisor.sources.interface import Found, Reader, Request, Role, Source
from hyrise_advisor.sources.statements.calls import Calls, workload_of_calls

_REQUIRED = ("query", "calls")


def can_read(source: Source) -> bool:
    """Whether the source is a CSV file that is given as the workload, or has the needed columns."""
    if not is_delimited(source):
        return False
    # A pipe or a missing file has no header to look at. Reading it will say what is wrong.
    if source.role is Role.QUERIES or not source.path.is_file():
        return True
    return any(names.issuperset(_REQUIRED) for names in possible_headers(source))


def read(request: Request) -> Found:
    records = read_records(request.source.name, _REQUIRED)
    return Found(workload=workload_of_calls(map(_read_calls, records)))


def _read_calls(record: Record) -> Calls:
    calls = record.count("calls")
    rows = record.count("rows") if record.text("rows") else None
    return Calls(record.text("query"), calls, rows, record.location)


READER = Reader(Role.QUERIES, can_read, read)
