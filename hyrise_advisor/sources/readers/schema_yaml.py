"""Our own schema file, which `formats` reads."""

from __future__ import annotations

from hyrise_advisor.formats import load_schema
from hyrise_advisor.formats.limits import check_schema
from hyrise_advisor.sources.interface import Found, Reader, Request, Role, Source


def can_read(_source: Source) -> bool:
    """What no other reader knows is taken for a schema file, whatever its name."""
    return True


def read(request: Request) -> Found:
    schema = load_schema(request.source.name)
    check_schema(schema, request.source.name)
    return Found(schema=schema)


READER = Reader(Role.SCHEMA, can_read, read)
