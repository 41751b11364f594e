"""Lays the encoded chunks of one column out in memory, where the kernels read them."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from hyrise_advisor.catalog.chunks import padded_segment
from hyrise_advisor.engine.frozen.chunks import Chunk
from hyrise_advisor.engine.frozen.decoding import (
    DATA,
    DECODER,
    ENTRIES,
    NULL_CODE,
    STEP,
    TABLE,
    UNIFORM,
)
from hyrise_advisor.engine.frozen.encodings import encode
from hyrise_advisor.engine.frozen.encodings.segment import NO_NULL_CODE, Segment
from hyrise_advisor.engine.native import Array, Ints, address_of, kernel
from hyrise_advisor.engine.storage.memory import allocate


class BlockColumn:
    """One column of the Data Blocks: a buffer with a segment for each chunk, and their headers.

    `choice` is the column's encoding in the layout file. `line` and `number` place the buffer, as
    for `allocate`. Kernels are given `address`, which is that of the first header.
    """

    def __init__(self, chunks: Iterable[Chunk], choice: str, line: int, number: int) -> None:
        headers, parts = [], []
        size = 0
        for chunk in chunks:
            segment = encode(choice, chunk)
            table_start = size + segment.size - segment.table.nbytes
            headers.append(segment.header(chunk, size, table_start))
            parts.append(_as_bytes(segment))
            size += len(parts[-1])
        self.buffer = np.concatenate(parts, out=allocate(size, line, number))
        self.headers = np.stack(headers)
        # Until the buffer exists, the headers hold offsets into it.
        self.headers[:, DATA] += address_of(self.buffer)
        self.headers[self.headers[:, ENTRIES] > 0, TABLE] += address_of(self.buffer)
        self.headers[:, UNIFORM] = _uniform_width(self.headers)
        self.address = address_of(self.headers)

    @property
    def nbytes(self) -> int:
        return int(self.buffer.nbytes + self.headers.nbytes)


def _as_bytes(segment: Segment) -> Array:
    """A segment as it is stored: its packed codes, its table, and zeros as padding."""
    stored = np.zeros(padded_segment(segment.size), np.uint8)
    _pack(segment.codes, segment.bits, stored.view(np.uint64))
    stored[segment.size - segment.table.nbytes : segment.size] = segment.table.view(np.uint8)
    return stored


def _uniform_width(headers: Ints) -> int:
    """The UNIFORM field for a column whose segments have these headers.

    That is the bytes of one code if all segments have plain codes of one width, and else 0.
    """
    step = int(headers[0, STEP])
    is_uniform = (
        step in (8, 16, 32)
        and (headers[:, STEP] == step).all()
        and (headers[:, NULL_CODE] == NO_NULL_CODE).all()
        and not headers[:, [ENTRIES, DECODER]].any()
    )
    return step // 8 if is_uniform else 0


@kernel
def _pack(codes: Ints, bits: int, words: Array) -> None:
    """Write the low `bits` of each code back to back into zeroed 64-bit words."""
    mask = ~np.uint64(0) >> np.uint64(64 - bits)
    for row in range(len(codes)):
        code = np.uint64(codes[row]) & mask
        word, shift = row * bits >> 6, row * bits & 63
        words[word] |= code << np.uint64(shift)
        if shift + bits > 64:
            words[word + 1] |= code >> np.uint64(64 - shift)
