"""The bytes that a table takes in memory: its rows, dictionaries, indexes and filters.

The engine builds the same structures without seeing this module, and tests compare the two.
"""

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
    narrow_codes,
    padded_segment,
    positional_entries,
    quotient_blocks,
)
from hyrise_advisor.catalog.storage import EVICTED, NARROW, PACKED, Filter, Indexes
from hyrise_advisor.model.contents import ColumnContents, Contents, estimated_contents
from hyrise_advisor.model.encodings import segment_of
from hyrise_advisor.model.encodings.segment import ENTRY_BYTES
from hyrise_advisor.model.frozen_reads import Blocks

_SEGMENT_HEADER_BYTES = 96
_MIN_MAX_BYTES = 17  # for each chunk of each column
_HISTOGRAM_BYTES = 24 * HISTOGRAM_RANGES
_QUOTIENT_BLOCK_BYTES = 96
_CHECKSUM_BYTES = 4


def checksum_bytes(file_size: int) -> int:
    """The memory that a file of evicted values still takes: a checksum for each page."""
    return _CHECKSUM_BYTES * ceil(file_size / FILE_PAGE)


class TableSizes:
    """The sizes of one table's parts, in bytes.

    A parameter `name` is a column's, `rows` is the number of rows that are frozen, and an
    `encoding` of None means a plain column.
    """

    def __init__(self, schema: Schema, table: Table) -> None:
        self.table: Table = table
        self._schema: Schema = schema
        # Cached forms of the private methods below, as the search asks the same many times.
        self.contents: Callable[[str], ColumnContents] = cache(self._contents)
        self.column: Callable[[str, str | None, int], int] = cache(self._column)
        self.blocks: Callable[[str, str], Blocks] = cache(self._blocks)
        self.index: Callable[[tuple[str, ...]], int] = cache(self._index)

    @cached_property
    def data(self) -> Contents | None:
        """What the user's data files say; None unless they hold all the table's rows."""
        return self._schema.contents(self.table) if self._schema.contents else None

    def total(self, containers: TableLayout, storage: Storage) -> int:
        """All the bytes that the table keeps in memory, its indexes included."""
        table, rows = self.table, storage.frozen_rows(self.table.rows)
        size = (table.rows - rows) * sum(container.stride(table) for container in containers)
        size += self.indexes(storage.indexes) + self.recodings
        size += sum(self.dictionary(n, storage.dictionaries.get(n)) for n in table.column_names)
        if rows:
            size += sum(self.column(n, storage.encodings.get(n), rows) for n in table.column_names)
            size += rows * sum(each.padding for each in frozen_containers(containers, storage))
            size += sum(self.filter(each, rows) for each in storage.filters)
        return size + checksum_bytes(self._evicted_bytes(storage))

    def on_disk(self, storage: Storage) -> int:
        """The bytes of the evicted values and the evicted dictionaries."""
        evicted = (name for name, form in storage.dictionaries.items() if form == EVICTED)
        return self._evicted_bytes(storage) + sum(self.contents(name).packed for name in evicted)

    @cached_property
    def recodings(self) -> int:
        """The bytes of the lookup arrays for columns whose values exceed their declared width."""
        return sum(self.contents(name).recoding for name in self.table.column_names)

    def width_in_container(self, name: str, encoding: str | None) -> int:
        """The bytes of a frozen value that stays in its container, as it is or narrowed."""
        if encoding is None:
            return self.table.by_name[name].width
        return narrow_codes(self.contents(name).whole, NARROW[encoding]).bits // 8

    def evicted_widths(self, storage: Storage) -> dict[str, int]:
        """The bytes that each evicted column takes in a row of the file."""
        columns = self.table.by_name
        return {n: columns[n].width for n, form in storage.encodings.items() if form == EVICTED}

    def dictionary(self, name: str, form: str | None) -> int:
        """The memory for a column's strings, when they are plain (None), PACKED or EVICTED.

        It is 0 for a column that is not text.
        """
        column = self.contents(name)
        if form is None or not column.dictionary:
            return column.dictionary
        strings = column.packed if form == PACKED else checksum_bytes(column.packed)
        return column.directory + strings

    def filter(self, wanted: Filter, rows: int) -> int:
        """The bytes of one filter, over all frozen chunks."""
        chunks = list(self._chunks(wanted.columns[0], rows))
        if wanted.kind == "positional":  # an entry is a first and a last row, of 2 bytes each
            return 8 + sum(times * (4 * positional_entries(c.span) + 8) for c, times in chunks)
        if wanted.kind == "quotient":  # its last values may spill into one more block
            return sum(
                times * (_QUOTIENT_BLOCK_BYTES * (quotient_blocks(c) + 1) + 16)
                for c, times in chunks
            )
        # Of two columns there is a histogram each, and a bit for each pair of their ranges.
        of_two = 2 * _HISTOGRAM_BYTES + HISTOGRAM_RANGES**2 // 8
        return (_HISTOGRAM_BYTES if len(wanted.columns) == 1 else of_two) * ceil(rows / CHUNK_ROWS)

    def indexes(self, secondary: Indexes | None) -> int:
        """The bytes of the indexes on the key and the sort order, and of the `secondary` ones.

        None stands for the schema's secondary indexes.
        """
        table = self.table
        paths = (table.key, table.sorted_by, *(table.indexes if secondary is None else secondary))
        return sum(map(self.index, {table.index_for(path) for path in paths if path}))

    def _evicted_bytes(self, storage: Storage) -> int:
        return storage.frozen_rows(self.table.rows) * sum(self.evicted_widths(storage).values())

    def _contents(self, name: str) -> ColumnContents:
        """What a column holds: counted in the data if there is any, and otherwise estimated."""
        if self.data:
            return self.data.column(self.table, name)
        return estimated_contents(self._schema, ColumnName(self.table.name, name))

    def _chunks(self, name: str, rows: int) -> Iterator[tuple[ChunkFacts, int]]:
        """The chunks of a column's first `rows` rows, each with the times that it repeats."""
        for chunk, times in self.contents(name).chunks:
            whole = min(times, rows // chunk.rows)
            rows -= whole * chunk.rows
            yield chunk, whole
            if whole < times:
                if rows:  # the last is cut short, and is at most as varied as all of it
                    distinct, runs = min(rows, chunk.distinct), min(rows, chunk.runs)
                    yield ChunkFacts(rows, chunk.span, distinct, runs), 1
                return

    def _column(self, name: str, encoding: str | None, rows: int) -> int:
        """The memory for a column's frozen values, and for each chunk's least and greatest."""
        size = _MIN_MAX_BYTES * ceil(rows / CHUNK_ROWS)
        if encoding == EVICTED:
            return size
        if encoding is None or encoding in NARROW:
            size += rows * self.width_in_container(name, encoding)
            if (
                encoding
                and narrow_codes(self.contents(name).whole, NARROW[encoding]).has_dictionary
            ):
                size += ENTRY_BYTES * self.contents(name).whole.distinct
            return size
        return size + sum(
            times * (padded_segment(segment_of(encoding, chunk).size) + _SEGMENT_HEADER_BYTES)
            for chunk, times in self._chunks(name, rows)
        )

    def _blocks(self, name: str, encoding: str) -> Blocks:
        """What a row of the column takes in Data Blocks, averaged over all its chunks."""
        codes = dictionaries = packed_rows = 0
        for chunk, times in self.contents(name).chunks:
            segment = segment_of(encoding, chunk)
            codes += times * segment.code_bytes
            dictionaries += times * segment.dictionary_bytes
            packed_rows += times * chunk.rows * segment.needs_unpacking
        rows = max(self.table.rows, 1)
        return Blocks(codes / rows, dictionaries / rows, packed_rows / rows)

    def _index(self, path: tuple[str, ...]) -> int:
        """The bytes of an index on the columns `path`: sorted keys, row numbers and a directory."""
        rows, ranges = self.table.rows, [self.contents(name).key_range for name in path]
        fits_4_bytes = all(each and each[0] >= -(2**31) and each[1] < 2**31 for each in ranges)
        keys = rows * len(path) * (4 if fits_4_bytes else 8)

        # Rows that already lie in the index's order need no row numbers.
        in_order = self.table.sorted_by[: len(path)] == path
        if self.data and not in_order:
            in_order = self.data.in_order(self.table, path)
        row_numbers = 0 if in_order else rows * (4 if rows <= 2**31 else 8)

        # Where the first column's values are dense, a directory gives the start of each.
        span = ranges[0][1] - ranges[0][0] if ranges[0] else None
        directory = 4 * (span + 2) if span is not None and span <= SPARSEST_KEYS * rows else 0
        return keys + row_numbers + directory


def sizes_of(schema: Schema, name: str) -> TableSizes:
    """A table's sizes, which are cached with the schema."""
    if (key := (TableSizes, name)) not in schema.memo:
        schema.memo[key] = TableSizes(schema, schema.tables[name])
    sizes: TableSizes = schema.memo[key]
    return sizes


def bytes_by_table(schema: Schema, layout: Layout) -> dict[str, int]:
    """The memory that each table takes in this layout, its indexes included."""
    return {
        name: sizes_of(schema, name).total(containers, layout.storage_of(name))
        for name, containers in layout.tables.items()
    }
