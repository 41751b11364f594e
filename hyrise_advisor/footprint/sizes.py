"""The bytes that a table takes in memory."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache, cached_property
from math import ceil

from hyrise_advisor.catalog import (
    ColumnName,
    Layout,
    Schema,
    Storage,
    Table,
    TableLayout,
    frozen_containers,
)
from hyrise_advisor.catalog.chunks import (
    CHUNK_ROWS,
    FILE_PAGE,
    HISTOGRAM_RANGES,
    SPARSEST_KEYS,
    ChunkFacts,
    Scheme,
    narrow_scheme,
    positional_entries,
    quotient_blocks,
    scheme_for,
    segment_bytes,
)
from hyrise_advisor.catalog.storage import EVICTED, NARROW, PACKED, Filter
from hyrise_advisor.footprint.contents import ColumnContents, Contents, estimated_contents
from hyrise_advisor.model.frozen import Blocks

_SEGMENT_HEADER = 96
_MIN_MAX = 17
_HISTOGRAM = 24 * HISTOGRAM_RANGES
_QUOTIENT_BLOCK = 96
_CHECKSUM = 4


def checksum_bytes(file_size: int) -> int:
    return _CHECKSUM * ceil(file_size / FILE_PAGE)


class TableSizes:
    """`rows` is always the number of frozen rows."""

    def __init__(self, schema: Schema, table: Table) -> None:
        self.table: Table = table
        self.data: Contents | None = schema.contents(table) if schema.contents else None
        self._schema: Schema = schema
        self.contents: Callable[[str], ColumnContents] = cache(self._contents)
        self.column: Callable[[str, str | None, int], int] = cache(self._column)
        self.blocks: Callable[[str, str], Blocks] = cache(self._blocks)
        self.index: Callable[[tuple[str, ...]], int] = cache(self._index)

    def total(self, containers: TableLayout, storage: Storage) -> int:
        table, rows = self.table, storage.frozen_rows(self.table.rows)
        size = (table.rows - rows) * sum(container.stride(table) for container in containers)
        size += self.indexes(storage.indexes) + self.recodings
        size += sum(self.dictionary(n, storage.dictionaries.get(n)) for n in table.column_names)
        if rows:
            size += sum(self.column(n, storage.encodings.get(n), rows) for n in table.column_names)
            size += rows * sum(each.padding for each in frozen_containers(containers, storage))
            size += sum(self.filter(each, rows) for each in storage.filters)
        return size + checksum_bytes(self._evicted_rows(storage))

    def on_disk(self, storage: Storage) -> int:
        evicted = (name for name, form in storage.dictionaries.items() if form == EVICTED)
        return self._evicted_rows(storage) + sum(self.contents(name).packed for name in evicted)

    @cached_property
    def recodings(self) -> int:
        return sum(self.contents(name).recoding for name in self.table.column_names)

    def narrow(self, name: str, encoding: str) -> Scheme:
        return narrow_scheme(self.contents(name).whole, NARROW[encoding])

    def dictionary(self, name: str, form: str | None) -> int:
        column = self.contents(name)
        if form is None or not column.dictionary:
            return column.dictionary
        return column.directory + (
            column.packed if form == PACKED else checksum_bytes(column.packed)
        )

    def filter(self, wanted: Filter, rows: int) -> int:
        chunks = list(self._chunks(wanted.columns[0], rows))
        if wanted.kind == "positional":
            return 8 + sum(times * (4 * positional_entries(c.span) + 8) for c, times in chunks)
        if wanted.kind == "quotient":  # runs may spill into one more block
            return sum(
                times * (_QUOTIENT_BLOCK * (quotient_blocks(c) + 1) + 16) for c, times in chunks
            )
        each = _HISTOGRAM if len(wanted.columns) == 1 else 2 * _HISTOGRAM + 4 * HISTOGRAM_RANGES
        return each * ceil(rows / CHUNK_ROWS)

    def indexes(self, secondary: tuple[tuple[str, ...], ...] | None) -> int:
        table = self.table
        paths = (table.key, table.sorted_by, *(table.indexes if secondary is None else secondary))
        return sum(map(self.index, {table.index_for(path) for path in paths if path}))

    def _evicted_rows(self, storage: Storage) -> int:
        evicted = (name for name, encoding in storage.encodings.items() if encoding == EVICTED)
        return storage.frozen_rows(self.table.rows) * sum(
            self.table.by_name[n].width for n in evicted
        )

    def _contents(self, name: str) -> ColumnContents:
        if self.data:
            return self.data.column(self.table, name)
        return estimated_contents(self._schema, ColumnName(self.table.name, name))

    def _chunks(self, name: str, rows: int) -> Iterator[tuple[ChunkFacts, int]]:
        """A part of a chunk is no more varied than all of it."""
        for chunk, times in self.contents(name).chunks:
            whole = min(times, rows // chunk.rows)
            rows -= whole * chunk.rows
            yield chunk, whole
            if whole < times:
                if rows:
                    yield (
                        ChunkFacts(
                            rows, chunk.span, min(rows, chunk.distinct), min(rows, chunk.runs)
                        ),
                        1,
                    )
                return

    def _column(self, name: str, encoding: str | None, rows: int) -> int:
        """Its frozen values, with their min and max."""
        size = _MIN_MAX * ceil(rows / CHUNK_ROWS)
        if encoding is None:
            return size + rows * self.table.by_name[name].width
        if encoding in NARROW:
            scheme = self.narrow(name, encoding)
            return size + scheme.size - (self.table.rows - rows) * scheme.bits // 8
        chunks = () if encoding == EVICTED else self._chunks(name, rows)
        return size + sum(
            times * (segment_bytes(scheme_for(encoding, chunk)) + _SEGMENT_HEADER)
            for chunk, times in chunks
        )

    def _blocks(self, name: str, encoding: str) -> Blocks:
        codes = entries = packed = 0.0
        for chunk, times in self.contents(name).chunks:
            scheme = scheme_for(encoding, chunk)
            own = 8 * chunk.distinct if scheme.name == "dictionary" else 0
            codes += times * (scheme.size - own)
            entries += times * own
            packed += (
                times
                * chunk.rows
                * (scheme.name != "single" and scheme.bits not in (8, 16, 32, 64))
            )
        return Blocks(*(each / max(self.table.rows, 1) for each in (codes, entries, packed)))

    def _index(self, path: tuple[str, ...]) -> int:
        rows, keys = self.table.rows, [self.contents(name).keys for name in path]
        halved = all(each and each[0] >= -(2**31) and each[1] < 2**31 for each in keys)
        in_order = self.table.sorted_by[: len(path)] == path
        if self.data and not in_order:
            in_order = self.data.in_order(self.table, path)
        size = rows * len(path) * (4 if halved else 8)
        size += 0 if in_order else rows * (4 if rows <= 2**31 else 8)
        span = keys[0][1] - keys[0][0] if keys[0] else None
        return size + (4 * (span + 2) if span is not None and span <= SPARSEST_KEYS * rows else 0)


def sizes_of(schema: Schema, name: str) -> TableSizes:
    if (key := (TableSizes, name)) not in schema.memo:
        schema.memo[key] = TableSizes(schema, schema.tables[name])
    sizes: TableSizes = schema.memo[key]
    return sizes


def bytes_by_table(schema: Schema, layout: Layout) -> dict[str, int]:
    return {
        name: sizes_of(schema, name).total(containers, layout.storage_of(name))
        for name, containers in layout.tables.items()
    }
