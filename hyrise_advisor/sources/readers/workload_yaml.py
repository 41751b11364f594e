"""Our own workload file, which `formats` reads."""

from __future__ import annotations

import re
from dataclasses import replace

from hyrise_advisor.formats import load_workload
from hyrise_advisor.sources.interface import Found, Reader, Request, Role, Source

_QUERIES_KEY = re.compile(r'^[{\s]{0,2}"?queries"?\s*:', re.M)  # at the top of YAML or JSON


def can_read(source: Source) -> bool:
    """Whether the source is given as the workload, or has the top-level key `queries`."""
    return source.role is Role.QUERIES or bool(_QUERIES_KEY.search(source.text()))


def read(request: Request) -> Found:
    """The file's queries. SQL for which it names no dialect gets the one that the user gave."""
    workload = load_workload(request.source.name, request.schema)
    given = request.dialect
    queries = (
        replace(query, dialect=query.dialect or given) if query.sql else query
        for query in workload.queries
    )
    return Found(workload=replace(workload, queries=tuple(queries)))


READER = Reader(Role.QUERIES, can_read, read)
