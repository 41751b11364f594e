"""The stored format of frozen rows, which the engine builds and whose size the model predicts.

Frozen rows are cut into chunks. One column of one chunk, encoded, is a segment. The model and the
engine never import each other, so the rules of the format that both need stand here.
"""

from __future__ import annotations

from typing import NamedTuple

CHUNK_SHIFT = 16
CHUNK_ROWS = 1 << CHUNK_SHIFT
FILE_PAGE = 4096  # bytes of the evicted file that are read and checked together
DENSE_STEP = 8  # wanted rows at most this far apart are decoded in one loop for each chunk
HISTOGRAM_RANGES = 32
SPARSEST_KEYS = 4  # an index gets a directory if its key range is at most this times its rows
STRINGS_PER_BUCKET = 16  # a packed dictionary stores the first string of each bucket whole
WHOLE_BYTES = (8, 16, 32, 64)  # the bits of codes that need no unpacking
_WIDEST_PACKED = 56  # bits that one load of 8 bytes holds, at whichever bit they start


class ChunkFacts(NamedTuple):
    """What decides how far some stored integers compress.

    NULL counts as one more value, just below the least.
    """

    rows: int
    span: int  # the greatest value minus the least
    distinct: int
    runs: int  # stretches of equal neighbours


def whole_byte_bits(largest: int) -> int:
    """The bits of the shortest code of 1, 2, 4 or 8 bytes that holds 0 to `largest`."""
    return next(bits for bits in WHOLE_BYTES if largest.bit_length() <= bits)


def packed_bits(largest: int) -> int:
    """The bits of the shortest code that holds 0 to `largest` and that one load can read.

    >>> packed_bits(70_000), whole_byte_bits(70_000)
    (17, 32)
    """
    bits = max(1, largest.bit_length())
    return bits if bits <= _WIDEST_PACKED else 64


class NarrowCodes(NamedTuple):
    bits: int
    has_dictionary: bool  # if not, a code is the value minus the column's least value


def narrow_codes(column: ChunkFacts, width: int) -> NarrowCodes:
    """The codes of a column that is to be narrowed to `width` bytes.

    They are wider than that if the column's values do not fit.
    """
    for bits in (bits for bits in WHOLE_BYTES if bits >= 8 * width):
        if column.span < 2**bits:
            return NarrowCodes(bits, has_dictionary=False)
        if column.distinct <= 2**bits and bits < 32:
            return NarrowCodes(bits, has_dictionary=True)
    raise AssertionError("64 bits hold any span")


def padded_segment(size: int) -> int:
    """The bytes to allocate for a segment of `size` bytes.

    They are whole lines of 64, with 8 to spare so that a load of the last code stays inside.
    """
    return (size + 8 + 63) // 64 * 64


def dictionary_buckets(strings: int) -> int:
    """The number of buckets in a packed dictionary of that many strings."""
    return -(-strings // STRINGS_PER_BUCKET)


def positional_entries(span: int) -> int:
    """The number of entries in a chunk's positional filter: 256 for each byte that `span` needs.

    `span` is the chunk's greatest value minus its least.
    """
    return 256 * max(1, -(-span.bit_length() // 8))


def quotient_blocks(chunk: ChunkFacts) -> int:
    """The number of blocks of 64 slots that keep a chunk's quotient filter at most 90% full.

    Each distinct value takes a slot. A value that repeats takes another for its count, and a third
    if it occurs more than 256 times. The most values that could do so are assumed.
    """
    counts = min(chunk.distinct, chunk.rows - chunk.distinct)
    counts += min(chunk.distinct, chunk.rows // 257)
    return (chunk.distinct + counts) * 10 // 9 // 64 + 1
