"""The readers, one format a file, and the choice among them.

To add a format, write a module here that defines a `READER`, and name it in `_MODULES` above any
reader that would take its files too. `pg_stat_statements.py` is a short one to copy.
"""

from __future__ import annotations

from importlib import import_module

from hyrise_advisor.sources.interface import Reader, Source

# The first that can read a source gets it. The last of each role takes whatever is left, so that
# its error can say what is wrong.
_MODULES = (
    "postgres",
    "pg_stat_statements",
    "row_counts",
    "data_files",
    "ddl",
    "query_files",
    "workload_yaml",
    "schema_yaml",
)
READERS: tuple[Reader, ...] = tuple(import_module(f"{__name__}.{name}").READER for name in _MODULES)


def reader_of(source: Source) -> Reader:
    """The first reader that can read the source, of those for its role if it has one."""
    candidates = (reader for reader in READERS if source.role in (None, reader.role))
    return next(reader for reader in candidates if reader.can_read(source))
