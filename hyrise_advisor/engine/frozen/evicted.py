"""Evicted columns: those whose frozen values lie row after row in a file, and not in memory."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from hyrise_advisor.catalog import Container, Table
from hyrise_advisor.catalog.chunks import FILE_PAGE
from hyrise_advisor.engine.frozen.paged_file import PagedFile
from hyrise_advisor.engine.native import Array, Ints
from hyrise_advisor.engine.storage.codec import Codec
from hyrise_advisor.engine.storage.containers import Place, Rows, as_positions
from hyrise_advisor.engine.storage.meter import Meter, Pass
from hyrise_advisor.engine.vector import Vector

_BYTES_AT_ONCE = 2**22  # of rows, that are read from the file in one go
_FEWEST_ROWS_AT_ONCE = 1024


class EvictedGroup:
    """The evicted columns of one table. To load them, `fill` each column and then `seal`."""

    def __init__(self, table: Table, columns: Sequence[str], rows: int) -> None:
        group = Container(tuple(columns))
        self._widths = {name: table.by_name[name].width for name in columns}
        self._offsets = group.offsets(table)
        self._stride = group.stride(table)
        self.file = PagedFile(rows * self._stride)
        self._mapping: Array | None = None  # of the file, from `fill` until `seal`

    def fill(self, codec: Codec, vector: Vector) -> None:
        """Write the codec's column in every row of the file."""
        if self._mapping is None:
            self._mapping = self.file.mapped()
        codec.write(vector, self._mapping, self._offsets[codec.column.name], self._stride)

    def seal(self) -> None:
        """Make the file ready for reads, if it has been written to."""
        if self._mapping is not None:
            self._mapping = None
            self.file.seal()

    def fetch(
        self, columns: Sequence[str], rows: Rows, meter: Meter, counted: bool
    ) -> dict[str, Place]:
        """Copy some rows of the columns out of the file, and say where the copies are.

        The wanted columns are copied together with the bytes between them, unless those are the
        greater part. `counted` is False if the meter has counted these rows in an earlier pass.
        """
        first = min(self._offsets[name] for name in columns)
        width = max(self._offsets[name] + self._widths[name] for name in columns) - first
        # An offset from the first wanted byte of a row, and a length.
        pieces = {name: (self._offsets[name] - first, self._widths[name]) for name in columns}
        together = 2 * sum(self._widths[name] for name in columns) >= width
        copied = [(0, width)] if together else list(pieces.values())
        outputs = [np.empty(len(rows), f"V{length}") for _, length in copied]
        step = max(_FEWEST_ROWS_AT_ONCE, _BYTES_AT_ONCE // self._stride)

        def run(start: int, stop: int, trace: Ints | None) -> None:
            for at in range(start, stop, step):
                some = slice(at, min(at + step, stop))
                starts = as_positions(rows[some]) * self._stride + first
                buffer, places, pages = self.file.read(starts, starts + width)
                for output, (offset, length) in zip(outputs, copied, strict=True):
                    # With a stride of one byte, a row's place in the buffer serves as an index.
                    at_any_byte = Place(buffer, offset, stride=1)
                    count = len(buffer) - offset - length + 1
                    output[some] = at_any_byte.values(count, output.dtype)[places]
                if trace is not None:
                    _note_pages(trace, pages)

        most_pages_per_row = width // FILE_PAGE + 2  # it may start and end within a page
        meter.run(Pass(run, len(rows), most_pages_per_row, counted=counted))
        buffers = [output.view(np.uint8) for output in outputs]
        if together:
            return {name: Place(buffers[0], offset, width) for name, (offset, _) in pieces.items()}
        return {
            name: Place(buffer, 0, self._widths[name])
            for name, buffer in zip(pieces, buffers, strict=True)
        }


def _note_pages(trace: Ints, pages: Ints) -> None:
    """Add pages of the file to a trace, with their offsets in the file as addresses."""
    entries = trace[trace[0] + 1 :][: 2 * len(pages)]
    entries[::2] = pages * FILE_PAGE
    entries[1::2] = FILE_PAGE
    trace[0] += len(entries)
