"""Reads and tests the encoded values of Data Blocks where they lie.

Other modules call the kernels without an underscore. `decoding.py` describes a segment's header.
`headers` is the address of a column's first header; those of its other chunks follow.

A call works through the indexes from `start` to `stop`. An index stands for the row
`positions[index]`, or in a scan, where `positions` is None, for the row `first + index`. Rows that
lie close together are taken a stretch at a time, which is those that fall into one chunk.
Scattered rows are each located by themselves. `trace` is as in `storage/kernels.py`.
"""

from __future__ import annotations

import numpy as np

from hyrise_advisor.catalog.chunks import CHUNK_ROWS, CHUNK_SHIFT, DENSE_STEP, padded_segment
from hyrise_advisor.engine.frozen.decoding import (
    BASE,
    BITS,
    DATA,
    DECODER,
    ENTRIES,
    HIGH,
    LOW,
    NULL,
    NULL_CODE,
    STEP,
    TABLE,
    UNIFORM,
    code_at,
    field,
    header_of,
    put,
)
from hyrise_advisor.engine.native import Ints, call_at, inlined, kernel, load, prefetch
from hyrise_advisor.engine.storage.kernels import Switches, note, select_range

# The fields of a row of `columns`: the address of a column's headers, the address of the array for
# its values, and the bytes of one value there, which are 4 or 8.
_HEADERS, _OUT, _OUT_WIDTH = range(3)

Output = tuple[int, bool]  # the address of an array for values, and whether they have 8 bytes
Stretch = tuple[int, int, int, int]  # `first`, the chunk's first row (origin), `start` and `stop`
Indexes = tuple[int, int, int]  # `start`, `stop`, and the index before which to stop prefetching

_GAP = padded_segment(CHUNK_ROWS) - CHUNK_ROWS  # bytes between the codes of two full segments
_ROWS_AHEAD = 48  # how far ahead codes are prefetched
_TESTED_AT_ONCE = 1024  # values that are decoded into a buffer, for SIMD to test them there
_WIDENED_AT_ONCE = 256  # rows, few enough to stay in the cache while each column is taken


@kernel
def unpack(
    columns: Ints, positions: Ints | None, first: int, start: int, stop: int, trace: Ints | None
) -> None:
    """Decode some rows of several columns. Each value goes to its index in the column's array.

    `columns` has a row for each column, with the fields _HEADERS, _OUT and _OUT_WIDTH.
    """
    scattered = _is_scattered(positions, start, stop)
    for column in range(len(columns)):
        headers = columns[column, _HEADERS]
        output = columns[column, _OUT], columns[column, _OUT_WIDTH] == 8
        if positions is not None and start < stop and (scattered or field(headers, UNIFORM)):
            _gather(headers, _address(positions), (start, stop, stop), output, trace)
            continue
        index = start
        while index < stop:
            end, row = _stretch_end(positions, first, index, stop), _row(positions, first, index)
            stretch = first, row & -CHUNK_ROWS, index, end
            _decode_stretch(headers, positions, stretch, output, trace)
            index = end


@kernel
def widen(columns: Ints, start: int, stop: int, trace: Ints | None) -> None:
    """Decode the codes of narrowed columns, once they have been copied out of their containers.

    `columns` is as in `unpack`, but each column has one header, whose DATA and STEP describe the
    copy. Table storage is not read, so nothing is traced.
    """
    for first in range(start, stop, _WIDENED_AT_ONCE):
        for column in range(len(columns)):
            output = columns[column, _OUT], columns[column, _OUT_WIDTH] == 8
            stretch = 0, 0, first, min(first + _WIDENED_AT_ONCE, stop)
            _decode_stretch(columns[column, _HEADERS], None, stretch, output, None)


@kernel
def select(
    headers: int,
    bounds: tuple[int, int],
    positions: Ints | None,
    first: int,
    switches: Switches,
    out: Ints,
    found: Ints,
    start: int,
    stop: int,
    trace: Ints | None,
) -> None:
    """Add to `out` the indexes whose value is within `bounds`, inclusive; `found[0]` counts them.

    A stretch of codes of 1, 2 or 4 bytes is tested as it is stored. Others are decoded first.
    """
    low, high = bounds
    scattered = _is_scattered(positions, start, stop)
    decoded = np.empty(_TESTED_AT_ONCE, np.int64)
    buffer = _address(decoded)
    index = start
    while index < stop:
        end = stop if scattered else _stretch_end(positions, first, index, stop)
        row = _row(positions, first, index)
        header, origin = header_of(headers, row), row & -CHUNK_ROWS
        bits = 0 if scattered or field(header, DECODER) else field(header, STEP)
        if bits == 8 or bits == 16 or bits == 32:
            least, most = code_range(header, low, high)
            width = bits >> 3
            test = field(header, DATA) + (first - origin) * width, width, least, most - least
            if least <= most:
                select_range(test, width, positions, None, switches, out, found, index, end, trace)
        else:
            for at in range(index, end, _TESTED_AT_ONCE):
                last = min(at + _TESTED_AT_ONCE, end)
                shifted = buffer - 8 * at  # so that index `at` falls on the buffer's start
                output = shifted, True
                if scattered:
                    _gather(headers, _address(positions), (at, last, stop), output, trace)
                else:
                    _decode_stretch(headers, positions, (first, origin, at, last), output, trace)
                test = shifted, 8, low, high - low
                select_range(test, 8, None, None, switches, out, found, at, last, None)
        index = end
    decoded[0] = found[0]  # only its address is used above, so numba would free it without this


@kernel
def code_range(header: int, low: int, high: int) -> tuple[int, int]:
    """The least and the greatest code, in the segment of `header`, for values in [low, high].

    If no code stands for such a value, the first is the greater.
    """
    least, most = max(low, field(header, LOW)), min(high, field(header, HIGH))
    table, entries, base = field(header, TABLE), field(header, ENTRIES), field(header, BASE)
    if least > most:
        return 1, 0
    if table:
        return _rank(table, entries, least - 1) - base, _rank(table, entries, most) - 1 - base
    return least - base, most - base


@kernel
def _rank(table: int, entries: int, value: int) -> int:
    """How many values in an ascending array are at most `value`.

    `table` is the address of the array, and `entries` is the count of its 8-byte values.
    """
    first = 0
    while first < entries:
        middle = (first + entries) >> 1
        if load(table + 8 * middle, 8) <= value:
            first = middle + 1
        else:
            entries = middle
    return first


@kernel
def _address(array: Ints | None) -> int:
    """The address of an array's first element, or 0 for None."""
    return 0 if array is None else int(np.int64(array.ctypes.data))


@kernel
def _row(positions: Ints | None, first: int, index: int) -> int:
    """The row of the table for which an index stands."""
    return first + index if positions is None else int(positions[np.uint64(index)])


@kernel
def _is_scattered(positions: Ints | None, start: int, stop: int) -> bool:
    """Whether the rows lie so far apart, or out of order, that each should be located by itself.

    It is a guess from four of the positions. A scan is never scattered.
    """
    if positions is None or start == stop:
        return False
    first, middle, last = positions[start], positions[(start + stop) >> 1], positions[stop - 1]
    early_step = positions[min(start + _ROWS_AHEAD, stop - 1)] - first
    return not (
        first < middle < last < first + DENSE_STEP * (stop - start)
        and 0 < early_step < 2 * DENSE_STEP * _ROWS_AHEAD
    )


@kernel
def _stretch_end(positions: Ints | None, first: int, index: int, stop: int) -> int:
    """The first index after `index` whose row is in another chunk, or else `stop`."""
    chunk = _row(positions, first, index) >> CHUNK_SHIFT
    if positions is None:
        return min(stop, (chunk + 1) * CHUNK_ROWS - first)
    while index + 4 <= stop:  # four rows for each branch
        differing = 0
        for lane in range(4):
            differing |= (_row(positions, first, index + lane) >> CHUNK_SHIFT) ^ chunk
        if differing:
            break
        index += 4
    while index < stop and _row(positions, first, index) >> CHUNK_SHIFT == chunk:
        index += 1
    return index


@kernel
def _decode_stretch(
    headers: int, positions: Ints | None, stretch: Stretch, output: Output, trace: Ints | None
) -> None:
    """Decode rows of one segment, by its own decoder or by the loop for the width of its codes."""
    first, origin, start, stop = stretch
    header = header_of(headers, origin)
    bits = field(header, BITS) if field(header, BITS) == field(header, STEP) else 0
    if field(header, DECODER):
        out, wide = output
        arguments = headers, _address(positions), first, start, stop, out, wide, _address(trace)
        call_at(field(header, DECODER), arguments)
    elif bits == 8:
        _decode_codes(header, 1, positions, stretch, output, trace)
    elif bits == 16:
        _decode_codes(header, 2, positions, stretch, output, trace)
    elif bits == 32:
        _decode_codes(header, 4, positions, stretch, output, trace)
    else:
        _decode_codes(header, 0, positions, stretch, output, trace)


@inlined
def _decode_codes(
    header: int,
    width: int,
    positions: Ints | None,
    stretch: Stretch,
    output: Output,
    trace: Ints | None,
) -> None:
    """The loop of `_decode_stretch`. It is compiled once for each constant `width`.

    `width` is 1, 2 or 4 for codes of so many bytes that lie back to back, and 0 for any others.
    """
    first, origin, start, stop = stretch
    out, wide = output
    data, step, bits = field(header, DATA), field(header, STEP), field(header, BITS)
    base, table = field(header, BASE), field(header, TABLE)
    null_code, null = field(header, NULL_CODE), field(header, NULL)
    for index in range(start, stop):
        row = _row(positions, first, index) - origin
        if positions is not None:
            coming = _row(positions, first, min(index + _ROWS_AHEAD, stop - 1)) - origin
            prefetch(data + (coming * step >> 3))
        note(trace, data + (row * step >> 3), 1)
        if width == 1:
            code = load(data + row, 1)
        elif width == 2:
            code = load(data + 2 * row, 2)
        elif width == 4:
            code = load(data + 4 * row, 4)
        else:
            code = code_at(data, step, bits, row)
        if table:
            put(out, wide, index, load(table + 8 * (base + code), 8))
        else:
            put(out, wide, index, null if code == null_code else base + code)


@kernel
def _gather(
    headers: int, positions: int, indexes: Indexes, output: Output, trace: Ints | None
) -> None:
    """Decode rows that may each lie in another chunk. Here `positions` is the array's address."""
    if field(headers, UNIFORM) == 1:
        _gather_uniform(headers, 1, positions, indexes, output, trace)
    elif field(headers, UNIFORM) == 2:
        _gather_uniform(headers, 2, positions, indexes, output, trace)
    elif field(headers, UNIFORM) == 4:
        _gather_uniform(headers, 4, positions, indexes, output, trace)
    else:
        _gather_by_header(headers, positions, indexes, output, trace)


@kernel
def _gather_by_header(
    headers: int, positions: int, indexes: Indexes, output: Output, trace: Ints | None
) -> None:
    """`_gather` for any column: each row is decoded as the header of its segment says."""
    start, stop, end = indexes
    out, wide = output
    index = start
    while index < stop:
        _prefetch_code(headers, load(positions + 8 * min(index + _ROWS_AHEAD, end - 1), 8))
        row = load(positions + 8 * index, 8)
        header = header_of(headers, row)
        if field(header, DECODER):
            index = _hand_to_decoder(headers, positions, index, stop, output, trace)
        else:
            put(out, wide, index, _value_at(header, row & CHUNK_ROWS - 1, trace))
            index += 1


@kernel
def _hand_to_decoder(
    headers: int, positions: int, start: int, stop: int, output: Output, trace: Ints | None
) -> int:
    """Decode the row at index `start` with its segment's own decoder, and the next rows too.

    It goes on, up to `stop`, while their segments have the same decoder. Gives the index of the
    first row that it has not decoded. `positions` is the address of the array of rows.
    """
    decoder = field(header_of(headers, load(positions + 8 * start, 8)), DECODER)
    end = start + 1
    while (
        end < stop and field(header_of(headers, load(positions + 8 * end, 8)), DECODER) == decoder
    ):
        end += 1
    out, wide = output
    call_at(decoder, (headers, positions, 0, start, end, out, wide, _address(trace)))
    return end


@inlined
def _gather_uniform(
    headers: int, width: int, positions: int, indexes: Indexes, output: Output, trace: Ints | None
) -> None:
    """`_gather` for a UNIFORM column, whose codes of `width` bytes are found without a header."""
    start, stop, end = indexes
    out, wide = output
    data = field(headers, DATA)
    for index in range(start, stop):
        row = load(positions + 8 * min(index + _ROWS_AHEAD, end - 1), 8)
        prefetch(data + row * width + (row >> CHUNK_SHIFT) * _GAP)
        row = load(positions + 8 * index, 8)
        address = data + row * width + (row >> CHUNK_SHIFT) * _GAP
        note(trace, address, width)
        put(out, wide, index, field(header_of(headers, row), BASE) + load(address, width))


@inlined
def _prefetch_code(headers: int, row: int) -> None:
    """Prefetch the eight bytes that `code_at` will load for a row of the table."""
    header = header_of(headers, row)
    address = field(header, DATA) + ((row & CHUNK_ROWS - 1) * field(header, STEP) >> 3)
    prefetch(address)
    prefetch(address + 7)


@inlined
def _value_at(header: int, row: int, trace: Ints | None) -> int:
    """The value in a segment's row number `row`. The segment must have no decoder of its own."""
    data, step, table = field(header, DATA), field(header, STEP), field(header, TABLE)
    note(trace, data + (row * step >> 3), 1)
    code = code_at(data, step, field(header, BITS), row)
    number = field(header, BASE) + code
    if not table:
        return field(header, NULL) if code == field(header, NULL_CODE) else number
    return int(load(table + 8 * number, 8))
