"""What an encoding makes of a chunk, and the kinds of codes that several encodings share.

In this module, a table is a segment's lookup array of values, and not a table of the database.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hyrise_advisor.engine.frozen import decoding
from hyrise_advisor.engine.frozen.chunks import Chunk
from hyrise_advisor.engine.native import Ints
from hyrise_advisor.engine.vector import LARGEST, SMALLEST

NO_NULL_CODE = SMALLEST  # no code of fewer than 64 bits equals it
_NOTHING: Ints = np.zeros(0, np.int64)


class Segment(NamedTuple):
    """An encoded chunk, before it is packed into bytes. `decoding.py` says how it is read.

    With a `decoder`, the other fields may mean whatever that decoder takes them to.
    """

    codes: Ints  # signed numbers that fit in `bits`, and are stored back to back
    bits: int  # at most 56, or 64
    base: int = 0  # added to a code, it gives the value, or the value's index in the table
    table: Ints = _NOTHING  # ascending values, which are stored after the codes
    null_code: int = NO_NULL_CODE  # stands for NULL, if there is no table
    decoder: decoding.Decoder | None = None

    @property
    def size(self) -> int:
        """The bytes of the codes and the table."""
        return stored_size(len(self.codes), self.bits, len(self.table))

    def header(self, chunk: Chunk, data_address: int, table_address: int) -> Ints:
        """The header of this segment of `chunk`, given where its codes and its table lie."""
        header = np.zeros(decoding.FIELDS, np.int64)
        header[decoding.DATA] = data_address
        header[decoding.STEP] = self.bits if len(self.codes) == len(chunk.values) else 0
        header[decoding.BITS] = self.bits
        header[decoding.BASE] = self.base
        header[decoding.TABLE] = table_address if len(self.table) else 0
        header[decoding.ENTRIES] = len(self.table)
        header[decoding.DECODER] = decoding.decoder_address(self.decoder) if self.decoder else 0
        header[decoding.NULL_CODE] = self.null_code
        header[decoding.NULL] = chunk.null
        header[decoding.LOW], header[decoding.HIGH] = chunk.bounds
        return header


class Encoding(NamedTuple):
    """One way to store a chunk that has at least two distinct values."""

    name: str  # as a layout file and the model call it
    size: Callable[[Chunk], int]  # the `size` of the segment, without the work of encoding it
    encode: Callable[[Chunk], Segment]
    is_fast: bool = False  # `fast` may choose it; `small` may choose any


def stored_size(codes: int, bits: int, table_entries: int = 0) -> int:
    """The bytes of `codes` codes of `bits` bits each, plus a table of 8 bytes an entry."""
    return -(-codes * bits // 8) + 8 * table_entries


def as_single_value(chunk: Chunk) -> Segment:
    """The segment for a chunk whose rows all have one value: that value as base, and no codes.

    Every row reads the code 0 from the padding.
    """
    return Segment(_NOTHING, bits=8, base=int(chunk.values[0]))


def as_distances(chunk: Chunk, bits: int) -> Segment:
    """A segment whose codes, of `bits` bits each, count up from the chunk's least value.

    If the chunk has NULLs, they take the least code. Codes of 64 bits are the values themselves.
    """
    if bits == 64:
        return Segment(chunk.values, bits, null_code=chunk.null)
    least_code = -(1 << (bits - 1))
    base = chunk.bounds[0] - chunk.has_nulls - least_code
    base = min(base, LARGEST + least_code + 1)  # so that no code plus the base overflows
    codes = chunk.values - base
    if not chunk.has_nulls:
        return Segment(codes, bits, base)
    codes[chunk.values == chunk.null] = least_code
    return Segment(codes, bits, base, null_code=least_code)


def as_ranks(chunk: Chunk, bits: int) -> Segment:
    """A segment whose codes, of `bits` bits each, index the chunk's distinct values, NULL too."""
    base = 1 << (bits - 1)  # codes are signed, so rank 0 has the code -base
    return Segment(np.searchsorted(chunk.distinct, chunk.values) - base, bits, base, chunk.distinct)
