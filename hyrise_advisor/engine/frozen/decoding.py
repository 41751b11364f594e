"""The header of a segment, and the compiled helpers from which decoders are made.

A segment is one column of one chunk, encoded. Its header is a row of FIELDS 64-bit integers that
says where its bytes are and how to read them. Kernels are given the header's address.

The decoder in `kernels.py` reads any segment that has one signed code for each row: BASE plus the
code is the value, or the value's place in the TABLE if there is one. An encoding that works
otherwise has a decoder of its own, as `encodings/run_length.py` does. That is a `@kernel` which
takes eight integers:

    decode(headers, positions, first, start, stop, out, wide, trace)

For each index from `start` to `stop`, it finds the value of the table's row
`row_at(positions, first, index)`, and calls `put(out, wide, index, value)`. That is row
`row % CHUNK_ROWS` of the segment at `header_of(headers, row)`, which is one of its own encoding.
It reports what it reads to `note_read(trace, address, length)`, once a row. The shared kernels call
it through the address in the header, so they are not compiled anew for it.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

from hyrise_advisor.catalog.chunks import CHUNK_SHIFT
from hyrise_advisor.engine.native import entry_point, inlined, kernel, load, store

Decoder = Callable[[int, int, int, int, int, int, int, int], None]

DATA = 0  # the address of the codes
STEP = 1  # the bits from one row's code to the next; 0 if rows have no codes of their own
BITS = 2  # the bits of one code
BASE = 3  # what is added to a code
TABLE = 4  # the address of some 8-byte values, such as a dictionary; 0 if there are none
ENTRIES = 5  # the number of those values
DECODER = 6  # the address of the encoding's own decoder; 0 if it has none
NULL_CODE = 7  # the code that stands for NULL in a segment without a table
NULL = 8  # the stored integer that stands for NULL
LOW, HIGH = 9, 10  # the least and the greatest value other than NULL
# If all segments of the column have codes of the same 1, 2 or 4 bytes, and no table, decoder or
# NULL, that number of bytes; else 0. The address of a code then follows from its row alone.
UNIFORM = 11
FIELDS = 12


@cache
def decoder_address(decoder: Decoder) -> int:
    """Compile or load an encoding's own decoder, and give its address for the DECODER field."""
    return entry_point(decoder, arguments=8)


@kernel
def field(header: int, which: int) -> int:
    """One field of the header at an address, as in `field(header, DATA)`."""
    return int(load(header + 8 * which, 8))


@inlined
def code_at(data: int, step: int, bits: int, row: int) -> int:
    """The signed code of a segment's row number `row`, given the segment's DATA, STEP and BITS."""
    at = row * step
    # The left shift drops the bits above the code, and the right one those below it.
    return int(load(data + (at >> 3), 8) << (64 - bits - (at & 7)) >> (64 - bits))


@inlined
def put(out: int, wide: int, index: int, value: int) -> None:
    """Store a value at `index` of the array at address `out`.

    The array's elements have 8 bytes if `wide` is not 0, and else 4.
    """
    if wide:
        store(out + 8 * index, value, 8)
    else:
        store(out + 4 * index, value, 4)


@inlined
def row_at(positions: int, first: int, index: int) -> int:
    """The row of the table for which a decoder's index stands.

    `positions` is the address of an array of rows, or 0 for a scan that starts at row `first`.
    """
    return int(load(positions + 8 * index, 8)) if positions else first + index


@inlined
def header_of(headers: int, row: int) -> int:
    """The address of the header for a row of the table, given that of the column's first header."""
    return headers + (row >> CHUNK_SHIFT) * 8 * FIELDS


@inlined
def note_read(trace: int, address: int, length: int) -> None:
    """Add a read to the trace at address `trace`, unless that is 0. See `storage.kernels.note`."""
    if trace:
        count = load(trace, 8)
        store(trace + 8 * (count + 1), address, 8)
        store(trace + 8 * (count + 2), length, 8)
        store(trace, count + 2, 8)
