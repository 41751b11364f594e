"""The plain, frozen data that all other packages share, and the errors that a user can mend.

The inputs of a job are a `Schema`, a `Workload` and the `Options`. The planner turns each query
into `Access`es, the search answers with a `Layout`, and the model gives that a `Cost`. Nothing
here reads a file or works out a price. Start with `workload.py`, then `layout.py`.
"""

from hyrise_advisor.catalog.cost import Cost, Objective, total
from hyrise_advisor.catalog.errors import InputError, Location, did_you_mean
from hyrise_advisor.catalog.layout import (
    Container,
    Layout,
    TableLayout,
    as_columns,
    as_rows,
    column_layout,
    frozen_containers,
    row_layout,
)
from hyrise_advisor.catalog.machine import DEFAULT_MACHINE, CacheLevel, LinePrices, Machine, Work
from hyrise_advisor.catalog.options import DEFAULT_OPTIONS, Options
from hyrise_advisor.catalog.rules import NO_RULES, Rules
from hyrise_advisor.catalog.schema import Column, ColumnName, Schema, Table, View
from hyrise_advisor.catalog.storage import PLAIN, Budget, Storage
from hyrise_advisor.catalog.types import DataType, Kind, Value, parse_type, untyped
from hyrise_advisor.catalog.workload import Access, Query, Skipped, Workload

__all__ = [
    "DEFAULT_MACHINE",
    "DEFAULT_OPTIONS",
    "NO_RULES",
    "PLAIN",
    "Access",
    "Budget",
    "CacheLevel",
    "Column",
    "ColumnName",
    "Container",
    "Cost",
    "DataType",
    "InputError",
    "Kind",
    "Layout",
    "LinePrices",
    "Location",
    "Machine",
    "Objective",
    "Options",
    "Query",
    "Rules",
    "Schema",
    "Skipped",
    "Storage",
    "Table",
    "TableLayout",
    "Value",
    "View",
    "Work",
    "Workload",
    "as_columns",
    "as_rows",
    "column_layout",
    "did_you_mean",
    "frozen_containers",
    "parse_type",
    "row_layout",
    "total",
    "untyped",
]
