"""The user's data files as statistics, selectivities and the engine's vectors."""

from __future__ import annotations

import contextlib
import weakref
from collections.abc import Container, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from hyrise_advisor.catalog import ColumnName, InputError, Query, Schema, Table, Workload
from hyrise_advisor.formats import FilePath
from hyrise_advisor.planner import plan_workload
from hyrise_advisor.planner.demands import Demand, agreed_overrides, demands_of
from hyrise_advisor.sources.data.arrays import read_column
from hyrise_advisor.sources.data.folder import DataFolder
from hyrise_advisor.sources.data.statistics import schema_of_data, with_data_statistics

if TYPE_CHECKING:
    from hyrise_advisor.engine import Vector
    from hyrise_advisor.sources.data.contents import DataContents

_SAMPLE_ROWS = 100_000


class TableData:
    def __init__(self, paths: Sequence[FilePath], schema: Schema, *, exact: bool) -> None:
        self._folder = DataFolder(paths)
        weakref.finalize(self, self._folder.close)
        if not schema.tables:
            schema = schema_of_data(self._folder)
        counted = with_data_statistics(schema, self._folder, exact=exact)
        self.schema = replace(counted, contents=self._contents_of)
        self._contents: DataContents | None = None
        self._samples: dict[ColumnName, Vector] = {}

    def rows(self, table: str) -> int | None:
        return self.schema.tables[table].rows if self._folder.file_of(table) else None

    def columns(
        self, table: Table, only: Container[str] | None = None
    ) -> Iterator[tuple[str, Vector]]:
        """The first `table.rows` rows of each column."""
        for name in (name for name in table.column_names if only is None or name in only):
            yield name, self._vector(ColumnName(table.name, name), table.rows)

    def with_selectivities(self, schema: Schema, workload: Workload) -> Workload:
        """Each query with the measured share of its predicates, where it gives none itself."""
        queries = []
        for planned in plan_workload(schema, workload).queries:
            demands = [demand for plan in planned.plans for demand in demands_of(plan, schema, {})]
            queries.append(self._measured(planned.query, demands))
        return replace(workload, queries=tuple(queries))

    def _contents_of(self, table: Table) -> DataContents | None:
        from hyrise_advisor.sources.data.contents import DataContents

        self._contents = self._contents or DataContents(self._vector)
        return self._contents if 0 < table.rows <= (self.rows(table.name) or 0) else None

    def _measured(self, query: Query, demands: list[Demand]) -> Query:
        shares = agreed_overrides(demands, self._share)
        return replace(query, selectivity={**shares, **query.selectivity})

    def _share(self, demand: Demand) -> float | None:
        from hyrise_advisor.engine import Batch
        from hyrise_advisor.engine.operators.frame import Frame

        rows = self.rows(demand.column.table)
        is_key = self.schema.tables[demand.column.table].key == (demand.column.column,)
        if not rows or demand.has_parameters or demand.patterns or (is_key and not demand.guessed):
            return None
        if demand.column not in self._samples:
            self._samples[demand.column] = self._vector(demand.column, _SAMPLE_ROWS, sample=True)
        sample = self._samples[demand.column]
        with contextlib.suppress(InputError):  # a function that the engine lacks keeps its estimate
            found = len(
                Batch().passing(demand.predicate, Frame(len(sample)).adding({demand.ref: sample}))
            )
            if found < 10 and len(sample) < rows:  # too few to tell from chance
                return None if demand.share * len(sample) < 20 else (found + 0.5) / len(sample)
            return float(f"{found / len(sample):.4g}")
        return None

    def _vector(self, name: ColumnName, rows: int, sample: bool = False) -> Vector:
        from hyrise_advisor.engine import Vector
        from hyrise_advisor.engine.dictionary import Dictionary

        arrays = read_column(
            self._folder, self.schema.tables[name.table], name.column, rows, sample
        )
        data_type = self.schema.column(name).type
        dictionary = Dictionary(*arrays.strings) if arrays.strings else None
        return Vector(arrays.values, data_type.kind, arrays.nulls, data_type.scale, dictionary)
