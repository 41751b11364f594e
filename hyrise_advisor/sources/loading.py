"""Loads sources whose position says what each is for: SCHEMA, WORKLOAD, `--rows` and `--data`."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from hyrise_advisor.catalog import Schema, Workload
from hyrise_advisor.catalog.options import Reading
from hyrise_advisor.formats import FilePath
from hyrise_advisor.formats.text import assumptions
from hyrise_advisor.sources.gathering import Gathering
from hyrise_advisor.sources.interface import Role, Source
from hyrise_advisor.sources.statements.joining import joined_workload

if TYPE_CHECKING:
    from hyrise_advisor.sources.data.table_data import TableData

_DEFAULT_READING = Reading()


@dataclass(frozen=True)
class Sources:
    """What the user's sources come down to. There is `data` only if data files were given."""

    schema: Schema
    workload: Workload
    data: TableData | None = None


def load(schema: FilePath, workload: FilePath, reading: Reading) -> Sources:
    """Read a schema and a workload, each in any format that has a reader."""
    tables, data = load_tables(schema, reading)
    with assumptions() as notes:
        gathering = Gathering(reading, notes, schema=tables, data=data)
        gathering.read_queries([Source(workload, Role.QUERIES)])
    tables = gathering.noted_schema()
    joined = joined_workload(tables, gathering.workloads, data, reading, origin=workload)
    return Sources(tables, joined, data)


def load_tables(
    schema: FilePath,
    reading: Reading = _DEFAULT_READING,
    *,
    exact: bool = True,
    needs_rows: bool = True,
) -> tuple[Schema, TableData | None]:
    """Read a schema, with the row counts and the data files that `reading` names.

    Returns the schema and the data, which is None without data files. Without `exact`, the data's
    distinct values are estimated, which is much quicker. Without `needs_rows`, there is no warning
    of tables that have no row count or no data file.
    """
    data = [Source(reading.data, Role.DATA)] if reading.data else []
    row_counts = [] if reading.rows is None else [Source(reading.rows, Role.ROW_COUNTS)]
    with assumptions() as notes:
        gathering = Gathering(reading, notes, exact=exact)
        gathering.read([Source(schema, Role.SCHEMA)])
        gathering.read_sizes(data, row_counts, needs_rows=needs_rows)
    return gathering.noted_schema(), gathering.data
