"""A table's frozen rows. Each column is in a container, in the Data Blocks, or in the file."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import partial

import numpy as np

from hyrise_advisor.catalog import Storage, Table, TableLayout, frozen_containers
from hyrise_advisor.catalog.chunks import narrow_codes
from hyrise_advisor.catalog.storage import EVICTED, NARROW, is_in_blocks
from hyrise_advisor.engine.frozen import kernels
from hyrise_advisor.engine.frozen.evicted import EvictedGroup
from hyrise_advisor.engine.frozen.filters import MinMax, Summaries, summary_for
from hyrise_advisor.engine.frozen.segments import BlockColumn, Chunk, Scheme, chunks_of, coded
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


class FrozenRows:
    """Columns are filled one by one, and `seal` follows."""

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
        self._output_widths = {c.name: 4 if c.width <= 4 else 8 for c in table.columns}
        self._narrow: dict[str, tuple[Ints, Ints]] = {}  # a header and its table
        self._filtered: dict[str, tuple[Array, int]] = {}  # stored integers and their NULL

    @property
    def nbytes(self) -> int:
        return (
            self.rows * self.containers.row_bytes
            + sum(table.nbytes for _, table in self._narrow.values())
            + sum(column.nbytes for column in self.blocks.values())
            + self.summaries.nbytes
            + (self.evicted.file.nbytes if self.evicted else 0)
        )

    def fill(self, codec: Codec, vector: Vector) -> None:
        name, stored = codec.column.name, codec.stored(vector)
        encoding = self.storage.encodings.get(name)
        if encoding and is_in_blocks(encoding):
            chunks, line = chunks_of(stored, codec.null), self.containers.line
            self.blocks[name] = BlockColumn(chunks, encoding, line, len(self.blocks))
        elif encoding in NARROW:
            self._fill_narrow(name, Chunk.of(stored, codec.null))
        elif encoding and self.evicted:
            self.evicted.fill(codec, vector)
        else:
            self.containers.fill(codec, vector)
        self.summaries.bounds[name] = MinMax(stored, codec.null)
        for each in (each for each in self.storage.filters if name in each.columns):
            self.summaries.filters.pop(each, None)
            self._filtered[name] = stored, codec.null

    def seal(self) -> None:
        """A filter is built if its columns have all been filled since the last time."""

        def chunks(name: str) -> Iterator[Chunk]:
            return chunks_of(*self._filtered[name])

        for each in self.storage.filters:
            if self._filtered.keys() >= set(each.columns):
                self.summaries.filters[each] = summary_for(each, chunks)
        self._filtered = {}
        if self.evicted:
            self.evicted.seal()

    def touch(self, step: int) -> None:
        self.containers.touch(step)
        for column in self.blocks.values():
            column.buffer[:: step or self.containers.line].sum()

    def fetch(self, columns: Iterable[str], rows: Rows, meter: Meter) -> dict[str, Place]:
        """Where the columns' stored integers are."""
        names, places = list(columns), {}
        if resident := [name for name in names if self.storage.stays_in_container(name)]:
            places = self.containers.fetch(resident, rows, meter)
        if narrow := [name for name in resident if name in self._narrow]:
            headers = np.stack([self._narrow[name][0] for name in narrow])
            start = address_of(places[narrow[0]].buffer)
            headers[:, kernels.DATA] = [start + places[name].offset for name in narrow]
            headers[:, kernels.STEP] = [8 * places[name].stride for name in narrow]
            addresses = address_of(headers) + headers.strides[0] * np.arange(len(narrow))
            targets, buffer, widened = self._outputs(narrow, addresses.tolist(), len(rows))
            meter.run(Pass(partial(kernels.widen, targets), len(rows), 0, buffer, counted=False))
            places |= widened
        if packed := [name for name in names if name in self.blocks]:
            sources = [self.blocks[name].address for name in packed]
            targets, buffer, unpacked = self._outputs(packed, sources, len(rows))
            first, positions = first_or_positions(rows)
            run = partial(kernels.unpack, targets, positions, first)
            meter.run(Pass(run, len(rows), len(packed), buffer, counted=not places))
            places |= unpacked
        if self.evicted and (rest := [name for name in names if name not in places]):
            places |= self.evicted.fetch(rest, rows, meter, counted=not places)
        return places

    def select(self, column: str, low: int, high: int, rows: Rows, meter: Meter) -> Ints:
        """The indexes into `rows` whose stored value is in [low, high]."""
        if column in self.blocks:
            (first, positions), tuning = first_or_positions(rows), self.containers.tuning
            source, tuned = self.blocks[column].address, (tuning.simd, tuning.prefetch_filter)
            test = partial(kernels.select, source, (low, high), positions, first, tuned)
            return matches_of(test, len(rows), meter)
        if not self.storage.stays_in_container(column):
            place = self.fetch([column], rows, meter)[column]
            stored = place.values(len(rows), f"<i{self.table.by_name[column].width}")
            return np.flatnonzero((stored >= low) & (stored <= high))
        if column in self._narrow:
            low, high = kernels.code_range(address_of(self._narrow[column][0]), low, high)
        if low > high:
            return np.zeros(0, np.int64)
        return self.containers.select(column, low, high, rows, meter)

    def _outputs(
        self, names: Sequence[str], sources: Sequence[int], rows: int
    ) -> tuple[Ints, Array, dict[str, Place]]:
        """What the kernels take as `columns`, the buffer that they write, and the places in it."""
        offsets, size = [], 0
        for name in names:
            offsets.append(size)
            size += (self._output_widths[name] * rows // 64 + 1 | 1) * 64
        buffer = np.empty(size, np.uint8)
        start, targets, places = address_of(buffer), [], {}
        for name, source, at in zip(names, sources, offsets, strict=True):
            targets.append((source, start + at, self._output_widths[name]))
            places[name] = Place(buffer, at, self._output_widths[name])
        return np.array(targets), buffer, places

    def _fill_narrow(self, name: str, column: Chunk) -> None:
        old = self.containers
        bits, has_dictionary = narrow_codes(column.facts, old.table.by_name[name].width)
        scheme = Scheme("dictionary" if has_dictionary else "truncation", bits, 0)
        if (width := scheme.bits // 8) > old.table.by_name[name].width:  # the data has outgrown it
            table = old.table.with_widths({name: width})
            self.containers = Containers(table, old.layout, self.rows, old.line, old.tuning)
            for other in {other for each in old.layout for other in each.columns} - {name}:
                kind = f"V{table.by_name[other].width}"
                kept = old.place(other).values(self.rows, kind)
                self.containers.place(other).values(self.rows, kind)[:] = kept
        header, codes, values = coded(column, scheme)
        header[kernels.TABLE] = address_of(values) if len(values) else 0
        self.containers.place(name).values(self.rows, f"<i{width}")[:] = codes
        self._narrow[name] = header, values if len(values) else np.zeros(0, np.int64)
