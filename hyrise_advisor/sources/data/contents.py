"""What the user's data says about sizes and pruning, chunk by chunk."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from functools import cache, lru_cache

import numpy as np

from hyrise_advisor.catalog import ColumnName, InputError, Kind, Table
from hyrise_advisor.catalog.chunks import dictionary_buckets
from hyrise_advisor.catalog.storage import Filter
from hyrise_advisor.engine import Batch, Vector
from hyrise_advisor.engine.frozen.chunks import Chunk, chunks_of
from hyrise_advisor.engine.frozen.filters import MinMax, Summaries, Summary, summary_for
from hyrise_advisor.engine.frozen.packed_text import PackedDictionary
from hyrise_advisor.engine.native import Array
from hyrise_advisor.engine.operators.pruning import range_tests
from hyrise_advisor.engine.storage.codec import Codec
from hyrise_advisor.engine.storage.index import is_sorted, ordered_keys
from hyrise_advisor.model.contents import ColumnContents
from hyrise_advisor.planner.expressions import Expr, Param, column_test, contains, refs

_SAMPLED_ROWS = 16  # whose values stand in for the parameters of equalities


class DataContents:
    """`read` gives a column's first rows."""

    def __init__(self, read: Callable[[ColumnName, int], Vector]) -> None:
        self._read = read
        self._stored = lru_cache(maxsize=8)(self._stored_column)
        self._bounds, self._summary = cache(self._min_max), cache(self._built_summary)

    def column(self, table: Table, name: str) -> ColumnContents:
        vector = self._read(ColumnName(table.name, name), table.rows)
        codec = Codec.fit(table.by_name[name], vector)
        stored, text = codec.stored(vector), codec.dictionary
        directory = 0 if text is None else 8 * (dictionary_buckets(len(text)) + 1)
        return ColumnContents(
            Chunk.of(stored, codec.null).facts,
            tuple((chunk.facts, 1) for chunk in chunks_of(stored, codec.null)),
            None if codec.has_nulls or vector.kind is Kind.FLOAT else vector.bounds,
            dictionary=0 if text is None else text.nbytes,
            packed=0 if text is None else PackedDictionary(text).nbytes - directory,
            directory=directory,
            recoding=0 if codec.table is None else codec.table.nbytes,
            measured=True,
        )

    def in_order(self, table: Table, path: tuple[str, ...]) -> bool:
        keys = []
        for name in path:
            keys.append(ordered_keys(self._read(ColumnName(table.name, name), table.rows)))
            if not is_sorted(np.stack(keys)):
                return False
        return True

    def unpruned(
        self, table: Table, predicates: Sequence[Expr], filters: Collection[Filter]
    ) -> float:
        names = dict.fromkeys(ref.name for ref in refs(*predicates))
        columns = {name: self._stored(table, name) for name in names}
        codecs = {name: codec for name, (codec, _) in columns.items()}
        summaries = Summaries(
            table.rows,
            {name: self._bounds(table, name) for name in names},
            {each: self._summary(table, each) for each in filters},
        )
        try:
            fixed = range_tests((p for p in predicates if not contains(p, Param)), codecs, Batch())
        except InputError:  # a function that the engine lacks
            return 1.0
        tests = (column_test(each) for each in predicates if contains(each, Param))
        asked = [
            t[0].name for t in tests if t and t[1] == "=" and codecs[t[0].name].is_plain_integer
        ]
        left = []
        for row in np.random.default_rng(0).integers(
            table.rows, size=_SAMPLED_ROWS if asked else 1
        ):
            values = {name: int(columns[name][1][row]) for name in asked}
            starts, stops = summaries.candidates(fixed | {n: (v, v) for n, v in values.items()})
            left.append(int((stops - starts).sum()))
        return sum(left) / len(left) / table.rows

    def _stored_column(self, table: Table, name: str) -> tuple[Codec, Array]:
        vector = self._read(ColumnName(table.name, name), table.rows)
        codec = Codec.fit(table.by_name[name], vector)
        return codec, codec.stored(vector)

    def _min_max(self, table: Table, name: str) -> MinMax:
        codec, stored = self._stored(table, name)
        return MinMax(stored, codec.null)

    def _built_summary(self, table: Table, wanted: Filter) -> Summary:
        columns = {name: self._stored(table, name) for name in wanted.columns}
        return summary_for(wanted, lambda name: chunks_of(columns[name][1], columns[name][0].null))
