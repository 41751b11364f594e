"""Chooses the scale at which all layouts and their queries fit in memory."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

from hyrise_advisor.catalog import ColumnName, InputError, Kind, Layout, Schema, as_rows
from hyrise_advisor.engine import Pax
from hyrise_advisor.engine.storage.memory import free_memory
from hyrise_advisor.engine.storage.table import SPARE_ROWS
from hyrise_advisor.measure import host
from hyrise_advisor.measure.data.scaling import scaled_rows
from hyrise_advisor.planner import PlannedQuery
from hyrise_advisor.planner.estimation.facts import column_facts

_DEFAULT_LIMIT = 4 * 2**30
_PROGRAM = 330 * 2**20  # Python, numba with its compiler at work, and the simulator
_HUGE_PAGE = 2 * 2**20
_BYTES_A_STRING = 16
_WORKING_BYTES_A_ROW = 80  # positions, keys and hash tables; or one column being generated
_SMALLEST_SCALE = 1e-9


def default_memory_limit() -> int:
    free = free_memory()
    return _DEFAULT_LIMIT if free is None else min(_DEFAULT_LIMIT, free // 2)


class Sizing:
    def __init__(
        self,
        schema: Schema,
        tables: Iterable[str],
        layouts: Sequence[Layout | Pax],
        queries: Sequence[PlannedQuery],
    ) -> None:
        self._schema = schema
        self._queries = queries
        self._strides: dict[str, list[int]] = {}
        self._shared: dict[str, float] = {}  # bytes a row that the layouts have in common
        for name in sorted(tables):
            table = schema.tables[name]
            self._strides[name] = [
                c.stride(table)
                for layout in layouts
                for c in (layout.tables[name] if isinstance(layout, Layout) else as_rows(table))
            ]
            texts = (c.name for c in table.columns if c.type.kind is Kind.TEXT)
            strings = sum(column_facts(schema, ColumnName(name, text)).distinct for text in texts)
            indexes = sum(8 * len(path) + 16 for path in table.access_paths)
            self._shared[name] = indexes + _BYTES_A_STRING * strings / max(table.rows, 1)

    def stored_bytes(self, scale: float) -> float:
        total: float = _PROGRAM + host.sweep_size()
        for name, strides in self._strides.items():
            rows = scaled_rows(self._schema.tables[name].rows, scale)
            sizes = [(rows + SPARE_ROWS) * stride for stride in strides]
            total += sum(size + (_HUGE_PAGE if size >= _HUGE_PAGE else 0) for size in sizes)
            total += rows * self._shared[name]
        return total

    def needed_bytes(self, scale: float) -> float:
        tables = self._schema.tables
        rows = {name: scaled_rows(table.rows, scale) for name, table in tables.items()}
        fetched = [
            sum(
                access.rows
                * rows[access.table]
                / max(tables[access.table].rows, 1)
                * sum(tables[access.table].by_name[name].width + 8 for name in access.columns)
                for access in query.accesses
            )
            for query in self._queries
            if query.plans  # a replay works in slices
        ]
        working = _WORKING_BYTES_A_ROW * max(rows.values()) + 2 * max(fetched, default=0)
        return self.stored_bytes(scale) + working

    def choose(self, scale: float | None, limit: int) -> float:
        needed = self.needed_bytes(_SMALLEST_SCALE if scale is None else scale)
        if needed > limit:
            what = "the smallest scale" if scale is None else f"scale {scale:g}"
            need, have = math.ceil(needed / 2**20), limit // 2**20
            cause = f"{what} needs {need:,} MiB, over the limit of {have:,} MiB"
            raise InputError(
                cause, "Raise --max-memory" + (", or lower --scale." if scale else ".")
            )
        if scale is not None:
            return scale
        # Two significant digits, from 1 downwards.
        scales = (round(d * 10.0**-e, e) for e in range(2, 11) for d in range(100, 10, -1))
        return next((s for s in scales if self.needed_bytes(s) <= limit), _SMALLEST_SCALE)
