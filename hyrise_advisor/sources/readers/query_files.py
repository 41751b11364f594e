"""Queries from a SQL file, or from a folder of them.

The comments `-- name:` and `-- weight:` above a statement give its name and its weight.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from hyrise_advisor.catalog import InputError, Location, Query, Workload
from hyrise_advisor.catalog.quantities import parse_number
from hyrise_advisor.formats.document import LARGEST_NUMBER
from hyrise_advisor.formats.limits import QUERIES
from hyrise_advisor.sources.interface import Found, Reader, Request, Role, Source
from hyrise_advisor.sources.sql.files import creates_tables, is_sql, sql_files
from hyrise_advisor.sources.sql.script import Statement, detect_dialect, split_script
from hyrise_advisor.sources.statements.naming import uniquely_named

# A SELECT from a table, other than those with which a dump sets options and sequences.
_SELECTS = re.compile(r"(?:select|with)\b(?!.*\b(?:set_config|setval)\b).*\bfrom\b", re.I | re.S)


def can_read(source: Source) -> bool:
    """Whether the source is SQL with queries.

    SQL that is given as the workload always is. Other SQL must create no table, or have a SELECT.
    """
    if not is_sql(source):
        return False
    return source.role is Role.QUERIES or not creates_tables(source) or _has_select(source)


def read(request: Request) -> Found:
    """Every statement as a query. A file that shows no sign of a dialect has the schema's."""
    source = request.source
    if not (files := sql_files(source)):
        raise InputError("the folder has no .sql file", "Name another.", Location(source.name))
    queries: list[Query] = []
    for file in files:
        text = source.text(file)
        dialect = request.dialect or detect_dialect(text) or request.schema.dialect
        queries += _queries(file, text, dialect)
    return Found(workload=Workload(uniquely_named(queries), imported=True))


def _has_select(source: Source) -> bool:
    return any(
        _SELECTS.match(statement.text)
        for text in map(source.text, sql_files(source))
        for statement in split_script(text, detect_dialect(text))
    )


def _queries(file: Path, text: str, dialect: str | None) -> Iterator[Query]:
    """A query for each statement of one file.

    A statement without `-- name:` is named after the file, with its number if there are several.
    """
    # One past the limit is enough for the workload to be refused.
    statements = list(islice(split_script(text, dialect), QUERIES + 1))
    for number, statement in enumerate(statements, start=1):
        name = file.stem if len(statements) == 1 else f"{file.stem}_{number}"
        if "name" in statement.tags:
            # sqlc and aiosql write the kind of result after the name.
            name = re.sub(r"\s+:\w+$", "", statement.tags["name"].value) or name
        weight = _weight(statement, file)
        location = Location(str(file), statement.line)
        yield Query(name, weight, statement.text, dialect=dialect, location=location)


def _weight(statement: Statement, file: Path) -> float:
    """The number in the statement's `-- weight:` comment, where 5% is 0.05; 1 without one."""
    if "weight" not in statement.tags:
        return 1.0
    text, line = statement.tags["weight"]
    number = parse_number(text.removesuffix("%"))
    if number is None or not 0 <= number <= LARGEST_NUMBER:
        cause = f"the weight must be a number, but is '{text[:40]}'"
        raise InputError(cause, "Write it like 0.25, 5000 or 5_000.", Location(str(file), line))
    return float(number / 100 if text.endswith("%") else number)


READER = Reader(Role.QUERIES, can_read, read)
