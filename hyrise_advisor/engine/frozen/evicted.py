"""Columns that lie row after row in a file."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from hyrise_advisor.catalog import Container, Table
from hyrise_advisor.catalog.chunks import FILE_PAGE
from hyrise_advisor.engine.frozen.paged_file import PagedFile
from hyrise_advisor.engine.native import Ints
from hyrise_advisor.engine.storage.codec import Codec
from hyrise_advisor.engine.storage.containers import Place, Rows, as_positions
from hyrise_advisor.engine.storage.meter import Meter, Pass
from hyrise_advisor.engine.vector import Vector

_BYTES_AT_ONCE = 2**22


class EvictedGroup:
    def __init__(self, table: Table, columns: Sequence[str], rows: int) -> None:
        group = Container(tuple(columns))
        self._table, self._offsets, self._stride = table, group.offsets(table), group.stride(table)
        self.file = PagedFile(rows * self._stride)
        self._mapping: Ints | None = None

    def fill(self, codec: Codec, vector: Vector) -> None:
        if self._mapping is None:
            self._mapping = self.file.mapped()
        codec.write(vector, self._mapping, self._offsets[codec.column.name], self._stride)

    def seal(self) -> None:
        if self._mapping is not None:
            self._mapping = None
            self.file.seal()

    def fetch(
        self, columns: Sequence[str], rows: Rows, meter: Meter, counted: bool
    ) -> dict[str, Place]:
        """Copies from the first wanted byte of each row to the last."""
        first = min(self._offsets[name] for name in columns)
        width = max(self._offsets[n] + self._table.by_name[n].width for n in columns) - first
        whole_rows = 2 * sum(self._table.by_name[name].width for name in columns) >= width
        pieces = {
            name: (self._offsets[name] - first, self._table.by_name[name].width) for name in columns
        }
        spans = [(0, width)] if whole_rows else list(pieces.values())
        outputs = [np.empty(len(rows), f"V{length}") for _, length in spans]
        step = max(1024, _BYTES_AT_ONCE // self._stride)

        def run(start: int, stop: int, trace: Ints | None) -> None:
            for at in range(start, stop, step):
                some = slice(at, min(at + step, stop))
                starts = as_positions(rows[some]) * self._stride + first
                buffer, places, pages = self.file.read(starts, starts + width)
                for output, (offset, length) in zip(outputs, spans, strict=True):
                    at_any_byte = Place(buffer, offset, 1)
                    count = len(buffer) - offset - length + 1
                    output[some] = at_any_byte.values(count, output.dtype)[places]
                if trace is not None:
                    entries = trace[trace[0] + 1 :][: 2 * len(pages)]
                    entries[::2], entries[1::2] = pages * FILE_PAGE, FILE_PAGE
                    trace[0] += len(entries)

        meter.run(Pass(run, len(rows), width // FILE_PAGE + 2, counted=counted))
        buffers = [output.view(np.uint8) for output in outputs]
        if whole_rows:
            return {name: Place(buffers[0], offset, width) for name, (offset, _) in pieces.items()}
        return {n: Place(b, 0, pieces[n][1]) for n, b in zip(pieces, buffers, strict=True)}
