"""Sizes past which an input is refused at once. All lie well above real use."""

from __future__ import annotations

from hyrise_advisor.catalog import InputError, Location, Schema, Workload

FILE_BYTES = 2**30
YAML_BYTES = 64 * 2**20
YAML_DEPTH = 50
YAML_VALUES = 5_000_000  # with every alias written out
TABLE_COLUMNS = 20_000
SCHEMA_COLUMNS = 1_000_000
QUERIES = 200_000


def check_columns(table: str, in_table: int, in_schema: int, where: Location) -> None:
    """Refuse too many columns, given the counts so far in this table and in the whole schema."""
    if in_table > TABLE_COLUMNS:
        cause = f"table '{table}' has more than the limit of {TABLE_COLUMNS:,} columns"
        raise InputError(cause, "Split it.", where)
    if in_schema > SCHEMA_COLUMNS:
        cause = f"the schema has more than the limit of {SCHEMA_COLUMNS:,} columns"
        raise InputError(cause, "Advise on a part of it at a time.", where)


def check_schema(schema: Schema, file: str) -> None:
    seen = 0
    for table in schema.tables.values():
        seen += len(table.columns)
        check_columns(table.name, len(table.columns), seen, Location(file))


def check_workload(workload: Workload, file: str) -> None:
    if len(workload.queries) > QUERIES:
        cause = f"the workload has more than the limit of {QUERIES:,} queries"
        raise InputError(cause, "Keep the most frequent, with weights.", Location(file))
