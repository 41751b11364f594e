"""Tells sources apart, reads them, and joins what they say."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from hyrise_advisor.catalog import DEFAULT_OPTIONS, InputError, Location, Schema, Workload
from hyrise_advisor.catalog.dialects import dialect_named
from hyrise_advisor.catalog.listing import first_few
from hyrise_advisor.catalog.options import Reading
from hyrise_advisor.formats import FilePath, load_schema, load_workload, read_text
from hyrise_advisor.formats.limits import check_schema, check_workload
from hyrise_advisor.formats.text import assumptions
from hyrise_advisor.sources.drafts import ASSUMED_ROWS
from hyrise_advisor.sources.row_counts import with_row_counts
from hyrise_advisor.sources.sql.ddl import load_ddl
from hyrise_advisor.sources.sql.query_files import load_query_files, uniquely_named
from hyrise_advisor.sources.statement_statistics import load_statement_statistics
from hyrise_advisor.sources.statements import folded, usable_workload

if TYPE_CHECKING:
    from hyrise_advisor.sources.table_data import TableData

_SQL_START = re.compile(
    r"\s*(?:--|/\*|(?:create|select|with|set|drop|insert|update|begin|use)\s)", re.I
)


@dataclass(frozen=True)
class Sources:
    schema: Schema
    workload: Workload
    data: TableData | None = None


def form_of(path: FilePath) -> Literal["yaml", "sql", "csv"]:
    file = Path(path)
    suffix = file.suffix.lower()
    if file.is_dir() or suffix in (".sql", ".ddl", ".psql"):
        return "sql"
    if suffix in (".csv", ".tsv"):
        return "csv"
    known = suffix in (".yml", ".yaml", ".json") or not file.is_file()  # a pipe can be read once
    return "sql" if not known and _SQL_START.match(read_text(file)) else "yaml"


def load(schema: FilePath, workload: FilePath, reading: Reading) -> Sources:
    """A schema in YAML or SQL; a workload in YAML, SQL, a folder of SQL, or pg_stat_statements."""
    tables, stored = load_tables(schema, reading)
    with assumptions() as notes:
        queries = read_queries([workload], tables, reading.dialect)
    tables = replace(tables, warnings=(*tables.warnings, *notes))
    origin = os.fspath(workload)
    return Sources(tables, prepared(tables, queries, stored, reading.strict, origin), stored)


def load_tables(
    schema: FilePath, reading: Reading = DEFAULT_OPTIONS.reading, exact: bool = True
) -> tuple[Schema, TableData | None]:
    data = [reading.data] if reading.data else []
    with assumptions() as notes:
        tables = read_schema([schema], reading.dialect)
        tables, stored = completed(tables, reading.rows, data, exact)
    return replace(tables, warnings=(*tables.warnings, *notes)), stored


def read_schema(paths: Sequence[FilePath], dialect: str | None) -> Schema:
    if len(paths) == 1 and form_of(paths[0]) != "sql":
        schema = load_schema(paths[0])
    else:
        schema = load_ddl(paths, dialect and dialect_named(dialect))
    check_schema(schema, os.fspath(paths[0]))
    return schema


def completed(
    schema: Schema | None, rows: FilePath | None, data: Sequence[FilePath], exact: bool = True
) -> tuple[Schema, TableData | None]:
    """With the data's statistics, then the row counts, which may say that the data is a sample."""
    stored = None
    if data:
        from hyrise_advisor.sources.table_data import TableData  # DuckDB and numba are slow to load

        stored = TableData(data, schema, exact)
        schema = stored.schema
    assert schema is not None
    if rows is not None:
        schema = with_row_counts(schema, rows)
    if assumed := [name for name, table in schema.tables.items() if table.rows_assumed]:
        which = "every table" if len(assumed) == len(schema.tables) else first_few(assumed, 3)
        note = (
            f"assumed {ASSUMED_ROWS:,} rows for {which}; "
            "give the counts with --rows FILE.csv (columns table,rows) or --data DIR"
        )
        schema = replace(schema, warnings=(*schema.warnings, note))
    return schema, stored


def read_queries(paths: Sequence[FilePath], schema: Schema, dialect: str | None) -> list[Workload]:
    given = dialect_named(dialect) if dialect else None
    workloads = []
    for path in paths:
        if form_of(path) == "sql":
            workload = load_query_files(path, given, schema.dialect)
        elif form_of(path) == "csv":
            workload = load_statement_statistics(path)
        else:
            workload = load_workload(path, schema)
            queries = (
                replace(q, dialect=q.dialect or given) if q.sql else q for q in workload.queries
            )
            workload = replace(workload, queries=tuple(queries))
        check_workload(workload, os.fspath(path))
        workloads.append(workload)
    return workloads


def prepared(
    schema: Schema, parts: Sequence[Workload], data: TableData | None, strict: bool, origin: str
) -> Workload:
    """One workload. What a person wrote in YAML is neither skipped nor folded."""
    done = []
    for part in parts:
        usable = usable_workload(schema, part, strict) if part.imported else part
        usable = data.with_selectivities(schema, usable) if data else usable
        done.append(folded(schema, usable) if part.imported else usable)
    workload = Workload(
        uniquely_named(query for part in done for query in part.queries),
        tuple(warning for part in done for warning in part.warnings),
        skipped=tuple(skipped for part in done for skipped in part.skipped),
        ignored=sum(part.ignored for part in done),
    )
    if any(query.weight for query in workload.queries):
        return workload
    if workload.skipped:
        first = workload.skipped[0]
        cause = (
            f"no query can be used; the first of {len(workload.skipped)} "
            f"is '{first.query}': {first.reason}"
        )
        raise InputError(
            cause.rstrip("."), "Check that schema and workload belong together.", first.location
        )
    mend = (
        "Give a SELECT, INSERT, UPDATE or DELETE on a table of the schema, with a weight above 0."
    )
    raise InputError("there is no query to advise on", mend, Location(origin))
