"""Runs readers one after another, each on what those before it have found."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from hyrise_advisor.catalog import Schema, Workload
from hyrise_advisor.catalog.dialects import dialect_named
from hyrise_advisor.catalog.listing import first_few
from hyrise_advisor.catalog.options import Reading
from hyrise_advisor.formats.limits import check_workload
from hyrise_advisor.sources.drafts import ASSUMED_ROWS
from hyrise_advisor.sources.interface import Found, Request, Source
from hyrise_advisor.sources.readers import reader_of

if TYPE_CHECKING:
    from hyrise_advisor.sources.data.table_data import TableData


@dataclass
class Gathering:
    """All that the sources read so far have given. Read the schema first, and queries last."""

    reading: Reading
    # Warnings about whole sources. Pass the list that `formats.text.assumptions` yields, so that
    # its notes on guessed text encodings are among them.
    notes: list[str]
    schema: Schema = field(default_factory=lambda: Schema({}))
    data: TableData | None = None
    workloads: list[Workload] = field(default_factory=list)
    exact: bool = True  # count the distinct values of data, and do not estimate them

    def read(self, sources: Sequence[Source]) -> Found:
        """Read the sources together, with the reader of the first, and return what it finds.

        A schema or data that it finds replaces the one held so far. A workload and notes are added.
        """
        reader = sources[0].reader or reader_of(sources[0])
        found = reader.read(Request(sources, self.schema, self.reading, self.exact))
        self.schema = found.schema or self.schema
        self.data = found.data or self.data
        self.notes += found.notes
        if found.workload:
            self.workloads.append(found.workload)
        return found

    def read_sizes(
        self, data: Sequence[Source], row_counts: Sequence[Source], *, needs_rows: bool = True
    ) -> None:
        """Update the schema from the data files, and then from the files of row counts.

        The counts win, because the data may be a sample. With `needs_rows`, the schema gets
        warnings on the tables that have no data file or no count.
        """
        if data:
            self.read(data)
        if needs_rows:
            self._warn_of_missing_data()
        if row_counts:
            self.read(row_counts)
        if needs_rows:
            self._warn_of_assumed_rows()

    def read_queries(self, sources: Iterable[Source]) -> None:
        """Add the workload of each source to `workloads`. One with too many queries is an error."""
        if self.reading.dialect:
            # Called only to refuse an unknown dialect, since not every reader looks at it.
            dialect_named(self.reading.dialect)
        for source in sources:
            if workload := self.read([source]).workload:
                check_workload(workload, source.name)

    def noted_schema(self) -> Schema:
        """The schema, with `notes` added to its warnings."""
        return replace(self.schema, warnings=(*self.schema.warnings, *self.notes))

    def _warn_of_missing_data(self) -> None:
        if self.data is None:
            return
        if missing := [name for name in self.schema.tables if self.data.rows(name) is None]:
            self._warn(f"no data file for {first_few(missing, 5)}")

    def _warn_of_assumed_rows(self) -> None:
        tables = self.schema.tables
        if assumed := [name for name, table in tables.items() if table.rows_assumed]:
            which = "every table" if len(assumed) == len(tables) else first_few(assumed, 3)
            self._warn(
                f"assumed {ASSUMED_ROWS:,} rows for {which}; "
                "give the counts with --rows FILE.csv (columns table,rows) or --data DIR"
            )

    def _warn(self, warning: str) -> None:
        self.schema = replace(self.schema, warnings=(*self.schema.warnings, warning))
