"""Chooses the scale at which all layouts and their queries fit in memory.

The scale is the share of each table's rows that is stored. The bytes here are a rough estimate of
what this process will take. They are not the size of a design, which comes from the model.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence

from hyrise_advisor.catalog import ColumnName, InputError, Kind, Layout, Schema, as_rows
from hyrise_advisor.engine import Pax
from hyrise_advisor.engine.storage.memory import free_memory
from hyrise_advisor.engine.storage.table import SPARE_ROWS
from hyrise_advisor.measure import host
from hyrise_advisor.measure.data.scaling import scaled_rows
from hyrise_advisor.planner import PlannedQuery
from hyrise_advisor.planner.estimation.facts import column_facts

_MIB = 2**20
_DEFAULT_LIMIT = 4096 * _MIB
_PROGRAM_BYTES = 330 * _MIB  # Python, numba with its compiler at work, and the simulator
# A container of at least this size is aligned to a huge page, for which one extra page is counted.
_HUGE_PAGE = 2 * _MIB
_WORD = 8  # bytes of a key or a position
_BYTES_PER_STRING = 16  # in a dictionary
_WORKING_BYTES_PER_ROW = 80  # positions, keys and hash tables; or one column being generated
_COPIES_OF_FETCHED = 2  # the values that a query reads, and what it computes from them
_SMALLEST_SCALE = 1e-9


def default_memory_limit() -> int:
    """The bytes that a measurement may take by default: 4 GiB, or half the free memory if less."""
    free = free_memory()
    return _DEFAULT_LIMIT if free is None else min(_DEFAULT_LIMIT, free // 2)


class Sizing:
    """Estimates the memory that it takes to store `tables` in all `layouts` and run `queries`."""

    def __init__(
        self,
        schema: Schema,
        tables: Iterable[str],
        layouts: Sequence[Layout | Pax],
        queries: Sequence[PlannedQuery],
    ) -> None:
        self._schema = schema
        self._queries = queries
        self._strides: dict[str, list[int]] = {}  # by table, of the containers of all layouts
        self._shared_bytes_per_row: dict[str, float] = {}  # indexes and dictionaries exist once
        for name in sorted(tables):
            table = schema.tables[name]
            self._strides[name] = [
                container.stride(table)
                for layout in layouts
                for container in (
                    layout.tables[name] if isinstance(layout, Layout) else as_rows(table)
                )
            ]
            texts = (column.name for column in table.columns if column.type.kind is Kind.TEXT)
            strings = sum(column_facts(schema, ColumnName(name, text)).distinct for text in texts)
            dictionaries = _BYTES_PER_STRING * strings / max(table.rows, 1)
            # An index entry has its keys, a position and perhaps a slot in a directory.
            indexes = sum(_WORD * (len(index) + 2) for index in table.access_paths)
            self._shared_bytes_per_row[name] = indexes + dictionaries

    def stored_bytes(self, scale: float) -> float:
        """The bytes that are taken throughout: by the program, the cache sweeper and the tables."""
        total: float = _PROGRAM_BYTES + host.sweep_size()
        for name, strides in self._strides.items():
            rows = scaled_rows(self._schema.tables[name].rows, scale)
            sizes = [(rows + SPARE_ROWS) * stride for stride in strides]
            total += sum(size + (_HUGE_PAGE if size >= _HUGE_PAGE else 0) for size in sizes)
            total += rows * self._shared_bytes_per_row[name]
        return total

    def needed_bytes(self, scale: float) -> float:
        """The peak bytes at `scale`: `stored_bytes` plus an allowance for working memory.

        The allowance has two parts: some bytes for each row of the schema's longest table, and
        copies of the values of the SQL query that fetches most.
        """
        most_rows = max(scaled_rows(table.rows, scale) for table in self._schema.tables.values())
        # A query without plans has explicit accesses in place of SQL. Those are replayed in small
        # slices, which take next to no memory.
        fetched = [self._fetched_bytes(query, scale) for query in self._queries if query.plans]
        working = _WORKING_BYTES_PER_ROW * most_rows + _COPIES_OF_FETCHED * max(fetched, default=0)
        return self.stored_bytes(scale) + working

    def _fetched_bytes(self, query: PlannedQuery, scale: float) -> float:
        """The bytes of the values that a query copies out of its tables at `scale`.

        Each value counts twice: in its stored width, and widened to a word.
        """
        total = 0.0
        for access in query.accesses:
            table = self._schema.tables[access.table]
            rows = access.rows * scaled_rows(table.rows, scale) / max(table.rows, 1)
            total += rows * sum(table.by_name[name].width + _WORD for name in access.columns)
        return total

    def choose_scale(self, asked: float | None, limit: int) -> float:
        """The scale `asked` for or, if that is None, the largest up to 1 that fits `limit` bytes.

        Raises `InputError` if the scale asked for does not fit, or if none does.
        """
        needed = self.needed_bytes(_SMALLEST_SCALE if asked is None else asked)
        if needed > limit:
            what = "the smallest scale" if asked is None else f"scale {asked:g}"
            need, have = math.ceil(needed / _MIB), limit // _MIB
            cause = f"{what} needs {need:,} MiB, over the limit of {have:,} MiB"
            mend = "Raise --max-memory, or lower --scale." if asked else "Raise --max-memory."
            raise InputError(cause, mend)
        if asked is not None:
            return asked
        fitting = (scale for scale in _round_scales() if self.needed_bytes(scale) <= limit)
        return next(fitting, _SMALLEST_SCALE)


def _round_scales() -> Iterator[float]:
    """The scales of two significant digits, downwards: 1, 0.99, ..., 0.11, 0.1, 0.099, ..."""
    for decimals in range(2, 11):
        for digits in range(100, 10, -1):
            yield round(digits * 10.0**-decimals, decimals)
