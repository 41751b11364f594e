"""Measures on the user's data what the model would otherwise estimate: sizes, order and pruning.

It stores the columns as the engine would, so the figures are the engine's own.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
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
_CACHED_COLUMNS = 8  # few, since each holds all its rows
_OFFSET_BYTES = 8  # of each entry in the directory of a packed dictionary


class DataContents:
    """The model's `Contents`, measured on data.

    `read(column, rows)` must give the first `rows` values of a column. Each method looks at the
    first `table.rows` rows.
    """

    def __init__(self, read: Callable[[ColumnName, int], Vector]) -> None:
        self._read = read
        self._cached_column = lru_cache(maxsize=_CACHED_COLUMNS)(self._stored_column)
        self._cached_min_max = cache(self._min_max)
        self._cached_summary = cache(self._built_summary)

    def column(self, table: Table, name: str) -> ColumnContents:
        """All that the sizes of one column depend on."""
        vector = self._read(ColumnName(table.name, name), table.rows)
        codec = Codec.fit(table.by_name[name], vector)
        stored, text = codec.stored(vector), codec.dictionary
        directory = 0 if text is None else _OFFSET_BYTES * (dictionary_buckets(len(text)) + 1)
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
        """Whether the rows are sorted by the columns that the access path `path` lists."""
        keys = []
        for name in path:
            keys.append(ordered_keys(self._read(ColumnName(table.name, name), table.rows)))
            if not is_sorted(np.stack(keys)):
                return False
        return True

    def unpruned(
        self, table: Table, predicates: Sequence[Expr], filters: Collection[Filter]
    ) -> float:
        """The share of rows that a scan for `predicates` must still read after pruning.

        It prunes by each chunk's least and greatest value, and by `filters`. For an equality with a
        parameter, the share is the mean over the values of a few random rows.
        """
        names = dict.fromkeys(ref.name for ref in refs(*predicates))
        columns = {name: self._cached_column(table, name) for name in names}
        codecs = {name: codec for name, (codec, _) in columns.items()}
        summaries = Summaries(
            table.rows,
            {name: self._cached_min_max(table, name) for name in names},
            {each: self._cached_summary(table, each) for each in filters},
        )
        try:
            fixed = range_tests((p for p in predicates if not contains(p, Param)), codecs, Batch())
        except InputError:  # a function that the engine lacks
            return 1.0
        equated = [name for name in _equated_columns(predicates) if codecs[name].is_plain_integer]
        rows = np.random.default_rng(0).integers(table.rows, size=_SAMPLED_ROWS if equated else 1)
        stored = {name: values for name, (_, values) in columns.items()}
        still_read = 0
        for row in rows:
            ranges = {name: (int(stored[name][row]), int(stored[name][row])) for name in equated}
            starts, stops = summaries.candidates(fixed | ranges)
            still_read += int((stops - starts).sum())
        return still_read / len(rows) / table.rows

    def _stored_column(self, table: Table, name: str) -> tuple[Codec, Array]:
        """A column's codec, and its values as the engine stores them."""
        vector = self._read(ColumnName(table.name, name), table.rows)
        codec = Codec.fit(table.by_name[name], vector)
        return codec, codec.stored(vector)

    def _min_max(self, table: Table, name: str) -> MinMax:
        """The least and the greatest stored value in each chunk of a column."""
        codec, stored = self._cached_column(table, name)
        return MinMax(stored, codec.null)

    def _built_summary(self, table: Table, wanted: Filter) -> Summary:
        """The `wanted` filter, built on the table's data."""
        columns = {name: self._cached_column(table, name) for name in wanted.columns}

        def chunks(name: str) -> Iterable[Chunk]:
            codec, stored = columns[name]
            return chunks_of(stored, codec.null)

        return summary_for(wanted, chunks)


def _equated_columns(predicates: Sequence[Expr]) -> Iterator[str]:
    """The columns that a predicate tests for equality with a parameter."""
    for predicate in predicates:
        if contains(predicate, Param) and (test := column_test(predicate)):
            column, operator, _ = test
            if operator == "=":
                yield column.name
