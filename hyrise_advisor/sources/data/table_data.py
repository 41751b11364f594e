"""The user's data files as statistics, selectivities and the engine's vectors.

The engine is imported late, since it loads numba and statistics do not need it.
"""

from __future__ import annotations

import weakref
from collections.abc import Container, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from hyrise_advisor.catalog import ColumnName, InputError, Schema, Table, Workload
from hyrise_advisor.formats import FilePath
from hyrise_advisor.planner import plan_workload
from hyrise_advisor.planner.demands import Demand, agreed_overrides, demands_of
from hyrise_advisor.sources.data.arrays import read_column
from hyrise_advisor.sources.data.folder import DataFolder
from hyrise_advisor.sources.data.statistics import schema_of_data, with_data_statistics

if TYPE_CHECKING:
    from hyrise_advisor.engine import Vector
    from hyrise_advisor.sources.data.contents import DataContents

_SAMPLE_ROWS = 100_000  # on which a predicate is measured
_FEWEST_HITS = 10  # fewer passing rows of a sample are too few to tell a share from chance
_REFUTED_HITS = 20  # but they do refute an estimate that expected at least this many


class TableData:
    """The data files at `paths`. The attribute `schema` is the given schema with their statistics.

    If the given schema has no tables, they are inferred from the files. Without `exact`, distinct
    values are estimated.
    """

    def __init__(self, paths: Sequence[FilePath], schema: Schema, *, exact: bool) -> None:
        self._folder = DataFolder(paths)
        weakref.finalize(self, self._folder.close)
        if not schema.tables:
            schema = schema_of_data(self._folder)
        counted = with_data_statistics(schema, self._folder, exact=exact)
        self.schema = replace(counted, contents=self._contents_of)
        self._contents: DataContents | None = None  # made when it is first needed
        self._samples: dict[ColumnName, Vector] = {}

    def rows(self, table: str) -> int | None:
        """The number of rows in the table's file, or None if it has no file."""
        return self.schema.tables[table].rows if self._folder.file_of(table) else None

    def columns(
        self, table: Table, only: Container[str] | None = None
    ) -> Iterator[tuple[str, Vector]]:
        """The name and the first `table.rows` values of each column.

        If `only` is given, just the columns that it names are read.
        """
        for name in (name for name in table.column_names if only is None or name in only):
            yield name, self._vector(ColumnName(table.name, name), table.rows)

    def with_selectivities(self, schema: Schema, workload: Workload) -> Workload:
        """The workload with selectivities that are measured on samples of the data.

        A selectivity that a query states itself stays as it is.
        """
        queries = []
        for planned in plan_workload(schema, workload).queries:
            demands = [demand for plan in planned.plans for demand in demands_of(plan, schema, {})]
            measured = agreed_overrides(demands, self._measured_share)
            query = planned.query
            queries.append(replace(query, selectivity={**measured, **query.selectivity}))
        return replace(workload, queries=tuple(queries))

    def _contents_of(self, table: Table) -> DataContents | None:
        """The object that measures sizes for the model, which all tables share.

        None if `table` is empty, or if its file is missing or has fewer than `table.rows` rows.
        """
        from hyrise_advisor.sources.data.contents import DataContents

        self._contents = self._contents or DataContents(self._vector)
        return self._contents if 0 < table.rows <= (self.rows(table.name) or 0) else None

    def _measured_share(self, demand: Demand) -> float | None:
        """The share of sampled rows that pass the demand's predicate, or None to keep the estimate.

        A demand is a query's predicate on one column, with the planner's estimate. The estimate is
        kept if there is no data, if the predicate has parameters or the engine cannot run it, if it
        is on the key and needed no guess, or if too few rows pass to show that it is wrong.
        """
        from hyrise_advisor.engine import Batch
        from hyrise_advisor.engine.operators.frame import Frame

        rows = self.rows(demand.column.table)
        is_key = self.schema.tables[demand.column.table].key == (demand.column.column,)
        if not rows or demand.has_parameters or demand.patterns or (is_key and not demand.guessed):
            return None
        if demand.column not in self._samples:
            self._samples[demand.column] = self._vector(demand.column, _SAMPLE_ROWS, sample=True)
        sample = self._samples[demand.column]
        frame = Frame(len(sample)).adding({demand.ref: sample})
        try:
            hits = len(Batch().passing(demand.predicate, frame))
        except InputError:  # a function that the engine lacks
            return None
        if hits >= _FEWEST_HITS or len(sample) >= rows:
            return float(f"{hits / len(sample):.4g}")
        if demand.share * len(sample) < _REFUTED_HITS:
            return None
        return (hits + 0.5) / len(sample)  # never 0, since rows outside the sample may pass

    def _vector(self, name: ColumnName, rows: int, *, sample: bool = False) -> Vector:
        """The first `rows` values of a column, or with `sample` about as many from all over it."""
        from hyrise_advisor.engine import Vector
        from hyrise_advisor.engine.dictionary import Dictionary

        arrays = read_column(
            self._folder, self.schema.tables[name.table], name.column, rows, sample=sample
        )
        data_type = self.schema.column(name).type
        dictionary = Dictionary(*arrays.strings) if arrays.strings else None
        return Vector(arrays.values, data_type.kind, arrays.nulls, data_type.scale, dictionary)
