"""Queries, and the accesses to table storage that they come down to."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from hyrise_advisor.catalog.errors import Location
from hyrise_advisor.catalog.schema import ColumnName

Write = Literal["append", "update"]


@dataclass(frozen=True)
class Access:
    """One pass over some columns of some rows of a table.

    The rows lie in runs of `run` neighbours that start anywhere and do not overlap. A filter
    may have thinned the runs out: then each row of a run is read with chance `density`.
    A scan has `rows` equal to the table's; a scattered selection has `run` 1. An append
    writes `rows` neighbours at the table's end.
    """

    table: str
    columns: tuple[str, ...]  # in table order
    rows: float  # expected number of distinct rows read or written
    run: float = 1.0
    density: float = 1.0
    write: Write | None = None  # None for a read
    tested: bool = False  # its one column is compared with a range in place, and not copied
    passing: float = 0.0  # the number of rows that such a test keeps
    earlier: tuple[str, ...] = ()  # columns that the query has already read for these rows
    earlier_rows: float = 0.0  # how many rows the latest of those reads covered
    purpose: str = field(default="", compare=False)  # such as "filter" or "join key"
    guesses: tuple[str, ...] = field(default=(), compare=False)  # what `rows` had to assume


@dataclass(frozen=True)
class Query:
    """A weighted query, given either as `sql` or as explicit `accesses`."""

    name: str
    weight: float = 1.0
    sql: str | None = None
    accesses: tuple[Access, ...] = ()
    # By column, the share of rows that its predicates keep. It replaces the planner's estimate.
    selectivity: Mapping[ColumnName, float] = field(default_factory=dict)
    dialect: str | None = None  # sqlglot's name; None if it is unknown or standard SQL
    location: Location | None = field(default=None, compare=False)  # of the SQL's first line
    # The mean rows that one execution returned or changed, if a server's statistics tell.
    returned_rows: float | None = field(default=None, compare=False)


@dataclass(frozen=True)
class Skipped:
    """A query that cannot be used, and why."""

    query: str
    reason: str
    weight: float
    location: Location | None = None


@dataclass(frozen=True)
class Workload:
    queries: tuple[Query, ...]
    warnings: tuple[str, ...] = field(default=(), compare=False)
    imported: bool = False  # it holds raw statements, of which some may be no usable queries
    skipped: tuple[Skipped, ...] = ()
    ignored: int = 0  # how many statements were left out as no queries on the schema, such as SET

    @property
    def skipped_share(self) -> float:
        """The share of the whole weight that belongs to skipped queries."""
        lost = sum(skipped.weight for skipped in self.skipped)
        return lost and lost / (lost + sum(query.weight for query in self.queries))
