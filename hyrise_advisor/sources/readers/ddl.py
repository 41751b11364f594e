"""A schema from SQL: a dump, a script, or a folder of migrations."""

from __future__ import annotations

from hyrise_advisor.catalog import InputError, Location
from hyrise_advisor.formats.limits import check_schema
from hyrise_advisor.sources.interface import Found, Reader, Request, Role, Source
from hyrise_advisor.sources.readers import query_files
from hyrise_advisor.sources.sql.definitions import schema_of_scripts
from hyrise_advisor.sources.sql.files import creates_tables, is_sql, sql_files


def can_read(source: Source) -> bool:
    """Whether the source is SQL that is given as the schema, or that creates a table."""
    return is_sql(source) and (source.role is Role.SCHEMA or creates_tables(source))


def read(request: Request) -> Found:
    """The schema that is left after all files of all sources have run as one script."""
    dialect = request.dialect
    scripts = {
        str(file): source.text(file) for source in request.sources for file in sql_files(source)
    }
    schema = schema_of_scripts(scripts, dialect)
    if not schema.tables:
        mend = "Give a dump or script with CREATE TABLE statements, before the workload."
        raise InputError("the file defines no table", mend, Location(request.source.name))
    check_schema(schema, request.source.name)
    return Found(schema=schema)


READER = Reader(Role.SCHEMA, can_read, read, shares_with=query_files.READER)
