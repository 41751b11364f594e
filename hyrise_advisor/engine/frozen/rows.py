"""A table's frozen rows. Each column is in a container, in the Data Blocks, or in the file.

A column in a container may be narrowed: it then holds codes of fewer bytes than its values have,
and is read like one segment that spans all frozen rows.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from hyrise_advisor.catalog import Storage, Table, TableLayout, frozen_containers
from hyrise_advisor.catalog.chunks import narrow_codes
from hyrise_advisor.catalog.storage import EVICTED, NARROW, is_in_blocks
from hyrise_advisor.engine.frozen import decoding, kernels
from hyrise_advisor.engine.frozen.blocks import BlockColumn
from hyrise_advisor.engine.frozen.chunks import Chunk, chunks_of
from hyrise_advisor.engine.frozen.encodings.segment import as_distances, as_ranks
from hyrise_advisor.engine.frozen.evicted import EvictedGroup
from hyrise_advisor.engine.frozen.filters import MinMax, Summaries, summary_for
from hyrise_advisor.engine.native import Array, Ints, address_of
from hyrise_advisor.engine.storage.codec import Codec
from hyrise_advisor.engine.storage.containers import (
    Containers,
    Place,
    Rows,
    first_or_positions,
    matches_of,
)
from hyrise_advisor.engine.storage.meter import Meter, Pass
from hyrise_advisor.engine.tuning import Tuning
from hyrise_advisor.engine.vector import Vector


class _Narrowed(NamedTuple):
    """How to decode a narrowed column."""

    header: Ints  # without DATA and STEP, which depend on where a read has copied the codes
    table: Ints  # the dictionary to which the header points, if any


class _Outputs(NamedTuple):
    """The room for some decoded columns."""

    columns: Ints  # as `kernels.unpack` and `kernels.widen` take it
    buffer: Array
    places: dict[str, Place]  # of each column in the buffer


class FrozenRows:
    """The first `rows` rows of a table, stored as `storage` says. They are read like `Containers`.

    To load them, call `fill` for each column, and then `seal`.
    """

    def __init__(
        self,
        table: Table,
        layout: TableLayout,
        storage: Storage,
        rows: int,
        line: int,
        tuning: Tuning,
    ) -> None:
        self.table, self.storage, self.rows = table, storage, rows
        widths = {name: NARROW[e] for name, e in storage.encodings.items() if e in NARROW}
        self.containers = Containers(
            table.with_widths(widths), frozen_containers(layout, storage), rows, line, tuning
        )
        evicted = [name for name in table.column_names if storage.encodings.get(name) == EVICTED]
        self.evicted = EvictedGroup(table, evicted, rows) if evicted else None
        self.blocks: dict[str, BlockColumn] = {}
        self.summaries = Summaries(rows)
        self._decoded_widths = {c.name: 4 if c.width <= 4 else 8 for c in table.columns}
        self._narrowed: dict[str, _Narrowed] = {}
        # The stored integers of filtered columns, and the one for NULL, from `fill` until `seal`.
        self._to_filter: dict[str, tuple[Array, int]] = {}

    @property
    def nbytes(self) -> int:
        """The bytes that the rows take in memory. Of the evicted file, only the checksums count."""
        return (
            self.rows * self.containers.row_bytes
            + sum(column.table.nbytes for column in self._narrowed.values())
            + sum(column.nbytes for column in self.blocks.values())
            + self.summaries.nbytes
            + (self.evicted.file.nbytes if self.evicted else 0)
        )

    def fill(self, codec: Codec, vector: Vector) -> None:
        """Write a vector into the codec's column, in every frozen row, and note its bounds.

        Any filter on the column is dropped. `seal` builds it anew if all its columns were filled.
        """
        name, stored = codec.column.name, codec.stored(vector)
        encoding = self.storage.encodings.get(name)
        if encoding and is_in_blocks(encoding):
            chunks, line = chunks_of(stored, codec.null), self.containers.line
            self.blocks[name] = BlockColumn(chunks, encoding, line, len(self.blocks))
        elif encoding in NARROW:
            self._fill_narrowed(name, Chunk.of(stored, codec.null))
        elif encoding and self.evicted:
            self.evicted.fill(codec, vector)
        else:
            self.containers.fill(codec, vector)
        self.summaries.bounds[name] = MinMax(stored, codec.null)
        for each in self.storage.filters:
            if name in each.columns:
                self.summaries.filters.pop(each, None)
                self._to_filter[name] = stored, codec.null

    def seal(self) -> None:
        """Finish the evicted file, and build each filter whose columns were all just filled."""

        def chunks(name: str) -> Iterator[Chunk]:
            return chunks_of(*self._to_filter[name])

        for each in self.storage.filters:
            if self._to_filter.keys() >= set(each.columns):
                self.summaries.filters[each] = summary_for(each, chunks)
        self._to_filter = {}
        if self.evicted:
            self.evicted.seal()

    def touch(self, step: int) -> None:
        """As `Containers.touch`, for the containers and the Data Blocks."""
        self.containers.touch(step)
        for column in self.blocks.values():
            column.buffer[:: step or self.containers.line].sum()

    def fetch(self, columns: Iterable[str], rows: Rows, meter: Meter) -> dict[str, Place]:
        """Copy out some rows of the columns, decoded to stored integers, and say where they are."""
        names = list(columns)
        places: dict[str, Place] = {}
        if resident := [name for name in names if self.storage.stays_in_container(name)]:
            places = self.containers.fetch(resident, rows, meter)
        if codes := {name: places[name] for name in resident if name in self._narrowed}:
            places |= self._widen(codes, len(rows), meter)
        if in_blocks := [name for name in names if name in self.blocks]:
            places |= self._unpack(in_blocks, rows, meter, counted=not places)
        if self.evicted and (rest := [name for name in names if name not in places]):
            places |= self.evicted.fetch(rest, rows, meter, counted=not places)
        return places

    def select(self, column: str, low: int, high: int, rows: Rows, meter: Meter) -> Ints:
        """The indexes into `rows` of those whose stored integer in `column` is in [low, high]."""
        if column in self.blocks:
            first, positions = first_or_positions(rows)
            headers, switches = self.blocks[column].address, self.containers.filter_switches
            test = partial(kernels.select, headers, (low, high), positions, first, switches)
            return matches_of(test, len(rows), meter)
        if not self.storage.stays_in_container(column):  # it is evicted
            place = self.fetch([column], rows, meter)[column]
            stored = place.values(len(rows), f"<i{self.table.by_name[column].width}")
            return np.flatnonzero((stored >= low) & (stored <= high))
        if column in self._narrowed:
            low, high = kernels.code_range(address_of(self._narrowed[column].header), low, high)
        if low > high:
            return np.zeros(0, np.int64)
        return self.containers.select(column, low, high, rows, meter)

    def _widen(self, codes: Mapping[str, Place], rows: int, meter: Meter) -> dict[str, Place]:
        """Decode narrowed columns to stored integers, and say where those are.

        `codes` says where each column's codes were copied to, all in one buffer, and `rows` is the
        count of codes in each.
        """
        headers = np.stack([self._narrowed[name].header for name in codes])
        start = address_of(next(iter(codes.values())).buffer)
        headers[:, decoding.DATA] = [start + place.offset for place in codes.values()]
        headers[:, decoding.STEP] = [8 * place.stride for place in codes.values()]  # in bits
        addresses = address_of(headers) + headers.strides[0] * np.arange(len(codes))
        outputs = self._allocate_outputs(list(codes), addresses.tolist(), rows)
        run = partial(kernels.widen, outputs.columns)
        meter.run(Pass(run, rows, pieces=0, output=outputs.buffer, counted=False))
        return outputs.places

    def _unpack(
        self, names: Sequence[str], rows: Rows, meter: Meter, counted: bool
    ) -> dict[str, Place]:
        """Decode some rows of columns in the Data Blocks, and say where the stored integers are.

        `counted` is False if the meter has counted these rows in an earlier pass.
        """
        outputs = self._allocate_outputs(
            names, [self.blocks[name].address for name in names], len(rows)
        )
        first, positions = first_or_positions(rows)
        run = partial(kernels.unpack, outputs.columns, positions, first)
        meter.run(Pass(run, len(rows), len(names), outputs.buffer, counted))
        return outputs.places

    def _allocate_outputs(
        self, names: Sequence[str], headers: Sequence[int], rows: int
    ) -> _Outputs:
        """Allocate one buffer with room for `rows` decoded values of each of the columns `names`.

        `headers` has the address of each column's first header.
        """
        offsets, size = [], 0
        for name in names:
            offsets.append(size)
            # An odd number of lines apart, the columns do not meet in one cache set.
            size += ((self._decoded_widths[name] * rows // 64 + 1) | 1) * 64
        buffer = np.empty(size, np.uint8)
        start = address_of(buffer)
        columns, places = [], {}
        for name, header, offset in zip(names, headers, offsets, strict=True):
            columns.append((header, start + offset, self._decoded_widths[name]))
            places[name] = Place(buffer, offset, self._decoded_widths[name])
        return _Outputs(np.array(columns), buffer, places)

    def _fill_narrowed(self, name: str, column: Chunk) -> None:
        """Write a column's codes into its container, and remember how to decode them.

        `column` has all its frozen rows as one chunk. If the codes need more bytes than the layout
        gives them, the containers are made anew.
        """
        width = self.containers.table.by_name[name].width
        bits, has_dictionary = narrow_codes(column.facts, width)
        if bits > 8 * width:  # the layout was chosen for other data
            self._make_room(name, bits // 8)
        segment = as_ranks(column, bits) if has_dictionary else as_distances(column, bits)
        self.containers.place(name).values(self.rows, f"<i{bits // 8}")[:] = segment.codes
        header = segment.header(column, data_address=0, table_address=address_of(segment.table))
        self._narrowed[name] = _Narrowed(header, segment.table)

    def _make_room(self, name: str, width: int) -> None:
        """Replace the containers by ones in which the column `name` has `width` bytes.

        The values of all other columns are copied over, but not those of that column.
        """
        old = self.containers
        table = old.table.with_widths({name: width})
        self.containers = Containers(table, old.layout, self.rows, old.line, old.tuning)
        for other in {other for each in old.layout for other in each.columns} - {name}:
            raw_bytes = f"V{table.by_name[other].width}"
            kept = old.place(other).values(self.rows, raw_bytes)
            self.containers.place(other).values(self.rows, raw_bytes)[:] = kept
