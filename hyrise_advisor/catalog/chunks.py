"""The formats of a frozen chunk, as far as their sizes go: the engine builds what these say."""

from __future__ import annotations

from typing import NamedTuple

CHUNK_SHIFT = 16
CHUNK_ROWS = 1 << CHUNK_SHIFT
FILE_PAGE = 4096  # bytes that are read and checked together
DENSE_STEP = 8  # rows from one position to the next, up to which a chunk gets a loop of its own
HISTOGRAM_RANGES = 32
SPARSEST_KEYS = 4  # values of an index's range for each row, up to which it gets a directory
STRINGS_A_BUCKET = 16  # of a packed dictionary

_WIDEST_PACKED = 56  # bits that one load holds at any offset


class ChunkFacts(NamedTuple):
    """Of one column's stored integers. NULL counts as one more value, just below the least."""

    rows: int
    span: int  # the greatest value less the least
    distinct: int
    runs: int


class Scheme(NamedTuple):
    name: str
    bits: int  # of a row's code
    size: int  # bytes, with the dictionary or the runs


def scheme_for(encoding: str, chunk: ChunkFacts) -> Scheme:
    """
    >>> chunk = ChunkFacts(rows=1000, span=70_000, distinct=20, runs=900)
    >>> [scheme_for(each, chunk).bits for each in ("truncation", "bit-packing", "fast", "small")]
    [32, 17, 8, 5]
    """

    def coded(name: str, largest: int, aligned: bool, entries: int = 0) -> Scheme:
        bits = max(1, largest.bit_length())
        if aligned or bits > _WIDEST_PACKED:
            bits = next(whole for whole in (8, 16, 32, 64) if bits <= whole)
        return Scheme(name, bits, -(-chunk.rows * bits // 8) + 8 * entries)

    if chunk.distinct <= 1:
        return Scheme("single", 0, 0)
    schemes = [
        coded("truncation", chunk.span, True),
        coded("dictionary", chunk.distinct - 1, True, chunk.distinct),
        Scheme("run-length", 0, 12 * chunk.runs),
        coded("bit-packing", chunk.span, False),
        coded("dictionary", chunk.distinct - 1, False, chunk.distinct),
    ]
    if encoding in ("fast", "small"):
        return min(schemes[: 2 if encoding == "fast" else None], key=lambda scheme: scheme.size)
    return next(scheme for scheme in schemes if scheme.name == encoding)


def narrow_scheme(column: ChunkFacts, width: int) -> Scheme:
    """Codes for a whole column, of at least `width` bytes. A dictionary is the last resort."""
    for bits in (bits for bits in (8, 16, 32, 64) if bits >= 8 * width):
        size = column.rows * bits // 8
        if column.span < 2**bits:
            return Scheme("truncation", bits, size)
        if column.distinct <= 2**bits and bits < 32:
            return Scheme("dictionary", bits, size + 8 * column.distinct)
    raise AssertionError("64 bits hold any span")


def segment_bytes(scheme: Scheme) -> int:
    """On whole lines, with room for a load past the last code."""
    return (scheme.size + 8 + 63) // 64 * 64


def positional_entries(span: int) -> int:
    return 256 * max(1, -(-span.bit_length() // 8))


def quotient_blocks(chunk: ChunkFacts) -> int:
    """Of 64 slots, filled to 90% at most: one slot a value, and one or two for its count."""
    counts = min(chunk.distinct, chunk.rows - chunk.distinct)
    counts += min(chunk.distinct, chunk.rows // 257)
    return (chunk.distinct + counts) * 10 // 9 // 64 + 1
