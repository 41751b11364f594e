"""What a layout file records for the gate: its baseline, and the waivers that a team wrote.

The baseline says what each query cost when the layout was saved. It also holds hashes of the
inputs, so that a later change of cost can be traced to the query or the table that changed.
"""

from __future__ import annotations

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field

from hyrise_advisor.catalog.cost import Objective
from hyrise_advisor.catalog.errors import Location
from hyrise_advisor.catalog.layout import Layout


@dataclass(frozen=True)
class TableRecord:
    rows: int
    schema_hash: str  # of its columns, statistics and indexes
    layout_hash: str


@dataclass(frozen=True)
class QueryRecord:
    weight: float
    cost: float  # of one execution, unweighted: nanoseconds or lines, as the objective says
    hash: str  # of its SQL or its accesses
    # The rows of each explicit access. They are not hashed, because they may grow with their table.
    rows: tuple[float, ...] = ()


@dataclass(frozen=True)
class Baseline:
    model_version: int
    objective: Objective
    model: str  # how cache lines were counted
    machine: str  # the name of the machine profile
    machine_hash: str
    tables: Mapping[str, TableRecord] = field(default_factory=dict)
    queries: Mapping[str, QueryRecord] = field(default_factory=dict)


@dataclass(frozen=True)
class Waiver:
    """A finding that a team knows of and accepts, so that it does not fail the gate."""

    finding: str  # the kind of finding
    query: str | None  # None for a finding about the whole workload
    reason: str
    up_to: float | None  # the largest change that it covers, as a share; None for any
    until: datetime.date | None  # its last day; None if it never expires
    location: Location


@dataclass(frozen=True)
class Start:
    """A layout in use, for a search to start from.

    It may hold columns that the schema no longer has, and lack new ones.
    """

    layout: Layout
    # For each table, the columns whose use has changed since the layout's baseline. In a table
    # that is not named, the use of any column may have changed.
    touched: Mapping[str, frozenset[str]] = field(default_factory=dict)
