"""The tables' data: a folder with one file for each table, or single files."""

from __future__ import annotations

from hyrise_advisor.sources.delimited import is_delimited
from hyrise_advisor.sources.interface import Found, Reader, Request, Role, Source
from hyrise_advisor.sources.sql.files import sql_files


def can_read(source: Source) -> bool:
    """Anything given as `--data`, a file with the suffix of data, or a folder without SQL."""
    if source.role is Role.DATA or source.suffix in (".parquet", ".tbl") or is_delimited(source):
        return True
    return source.path.is_dir() and not sql_files(source)


def read(request: Request) -> Found:
    """The data, and the schema with its statistics. Without a schema, one is inferred."""
    from hyrise_advisor.sources.data.table_data import TableData  # DuckDB is slow to load

    paths = [source.name for source in request.sources]
    data = TableData(paths, request.schema, exact=request.exact)
    return Found(schema=data.schema, data=data)


READER = Reader(Role.DATA, can_read, read)
