"""Reads and tests encoded values where they lie. `positions` and `trace` are as in storage.

A segment is one column of one chunk. Its header is a row of FIELDS integers. A code is signed; with
BASE added it is the value, or its place in the TABLE. With RUNS, DATA holds the end of each run
and the TABLE its value.
"""

from __future__ import annotations

import numpy as np

from hyrise_advisor.catalog.chunks import CHUNK_ROWS, CHUNK_SHIFT, DENSE_STEP
from hyrise_advisor.engine.native import Ints, inlined, kernel, load, prefetch, store
from hyrise_advisor.engine.storage.kernels import note, select_range

# STEP is the bits from one code to the next, and NULL_CODE stands for the value NULL. UNIFORM is a
# code's bytes if all the column's segments are truncated to that many, without NULLs; else 0.
DATA, STEP, BITS, BASE, TABLE, ENTRIES, RUNS, NULL_CODE, NULL, LOW, HIGH, UNIFORM = range(12)
FIELDS = 12
_GAP = 64  # bytes between the codes of two whole segments

_AHEAD = 48
_UNPACKED = 1024  # values that are unpacked at once, for SIMD to test


@kernel
def _field(header: int, field: int) -> int:
    return int(load(header + 8 * field, 8))


@inlined
def _code(data: int, step: int, bits: int, row: int) -> int:
    at = row * step
    return int(load(data + (at >> 3), 8) << (64 - bits - (at & 7)) >> (64 - bits))


@kernel
def _run_of(header: int, row: int) -> int:
    first, count, ends = 0, _field(header, RUNS), _field(header, DATA)
    while count > 1:
        half = count >> 1
        first += half * (load(ends + 4 * (first + half - 1), 4) <= row)
        count -= half
    return first


@inlined
def _value(header: int, row: int, trace: Ints | None) -> int:
    data, step, table = _field(header, DATA), _field(header, STEP), _field(header, TABLE)
    if _field(header, RUNS):
        number = _run_of(header, row)
        note(trace, table + 8 * number, 8)
    else:
        note(trace, data + (row * step >> 3), 1)
        code = _code(data, step, _field(header, BITS), row)
        number = _field(header, BASE) + code
        if not table:
            return _field(header, NULL) if code == _field(header, NULL_CODE) else number
    return int(load(table + 8 * number, 8))


@kernel
def _row(positions: Ints | None, first: int, index: int) -> int:
    return first + index if positions is None else int(positions[np.uint64(index)])


@inlined
def _header(headers: int, row: int) -> int:
    return headers + (row >> CHUNK_SHIFT) * 8 * FIELDS


@inlined
def _stretch_end(positions: Ints | None, first: int, index: int, stop: int) -> int:
    """Where the rows leave the chunk of the row at `index`."""
    chunk = _row(positions, first, index) >> CHUNK_SHIFT
    if positions is None:
        return min(stop, (chunk + 1) * CHUNK_ROWS - first)
    while index < stop and _row(positions, first, index) >> CHUNK_SHIFT == chunk:
        index += 1
    return index


@inlined
def _put(out: int, wide: bool, index: int, value: int) -> None:
    if wide:
        store(out + 8 * index, value, 8)
    else:
        store(out + 4 * index, value, 4)


@inlined
def _announce(headers: int, row: int) -> None:
    header = _header(headers, row)
    address = _field(header, DATA) + ((row & CHUNK_ROWS - 1) * _field(header, STEP) >> 3)
    prefetch(address)
    prefetch(address + 7)


@inlined
def _gather_uniform(
    headers: int,
    width: int,
    positions: int,
    span: tuple[int, int, int],
    target: tuple[int, bool],
    trace: Ints | None,
) -> None:
    (start, stop, end), (out, wide), data = span, target, _field(headers, DATA)
    for index in range(start, stop):
        row = load(positions + 8 * min(index + _AHEAD, end - 1), 8)
        prefetch(data + row * width + (row >> CHUNK_SHIFT) * _GAP)
        row = load(positions + 8 * index, 8)
        address = data + row * width + (row >> CHUNK_SHIFT) * _GAP
        note(trace, address, width)
        _put(out, wide, index, _field(_header(headers, row), BASE) + load(address, width))


@kernel
def _gather(
    headers: int,
    positions: int,
    span: tuple[int, int, int],
    target: tuple[int, bool],
    trace: Ints | None,
) -> None:
    """Rows of any chunks. `positions` is an address, and `span` ends with how far to look ahead."""
    (start, stop, end), (out, wide) = span, target
    if _field(headers, UNIFORM) == 1:
        _gather_uniform(headers, 1, positions, span, target, trace)
    elif _field(headers, UNIFORM) == 2:
        _gather_uniform(headers, 2, positions, span, target, trace)
    elif _field(headers, UNIFORM) == 4:
        _gather_uniform(headers, 4, positions, span, target, trace)
    else:
        for index in range(start, stop):
            _announce(headers, load(positions + 8 * min(index + _AHEAD, end - 1), 8))
            row = load(positions + 8 * index, 8)
            _put(out, wide, index, _value(_header(headers, row), row & CHUNK_ROWS - 1, trace))


@kernel
def _scattered(positions: Ints | None, start: int, stop: int) -> int:
    """The address of the positions, unless they seem to ascend in small steps."""
    if positions is None or start == stop:
        return 0
    first, middle, last = positions[start], positions[(start + stop) >> 1], positions[stop - 1]
    near = positions[min(start + _AHEAD, stop - 1)] - first
    if (
        first < middle < last < first + DENSE_STEP * (stop - start)
        and 0 < near < 2 * DENSE_STEP * _AHEAD
    ):
        return 0
    return int(np.int64(positions.ctypes.data))


@inlined
def _decode(
    header: int,
    width: int,
    positions: Ints | None,
    span: tuple[int, int, int, int],
    target: tuple[int, bool],
    trace: Ints | None,
) -> None:
    """`width` is the bytes of codes that lie back to back, and 0 for any others."""
    first, origin, start, stop = span
    out, wide = target
    data, step, bits = _field(header, DATA), _field(header, STEP), _field(header, BITS)
    base, table = _field(header, BASE), _field(header, TABLE)
    null_code, null = _field(header, NULL_CODE), _field(header, NULL)
    for index in range(start, stop):
        row = _row(positions, first, index) - origin
        if positions is not None:
            coming = _row(positions, first, min(index + _AHEAD, stop - 1)) - origin
            prefetch(data + (coming * step >> 3))
        note(trace, data + (row * step >> 3), 1)
        if width == 1:
            code = load(data + row, 1)
        elif width == 2:
            code = load(data + 2 * row, 2)
        elif width == 4:
            code = load(data + 4 * row, 4)
        else:
            code = _code(data, step, bits, row)
        if table:
            _put(out, wide, index, load(table + 8 * (base + code), 8))
        else:
            _put(out, wide, index, null if code == null_code else base + code)


@kernel
def _decode_stretch(
    header: int,
    positions: Ints | None,
    span: tuple[int, int, int, int],
    target: tuple[int, bool],
    trace: Ints | None,
) -> None:
    """`span`: a scan's first row, the segment's first row, and the indexes to start and stop at."""
    bits = _field(header, BITS) if _field(header, BITS) == _field(header, STEP) else 0
    if _field(header, RUNS):
        run, ends, table = 0, _field(header, DATA), _field(header, TABLE)
        for index in range(span[2], span[3]):
            row = _row(positions, span[0], index) - span[1]
            if row >= load(ends + 4 * run, 4):
                near = row < load(ends + 4 * run + 4, 4)
                run = run + 1 if near else _run_of(header, row)
            elif run and row < load(ends + 4 * run - 4, 4):
                run = _run_of(header, row)
            note(trace, table + 8 * run, 8)
            _put(target[0], target[1], index, load(table + 8 * run, 8))
    elif bits == 8:
        _decode(header, 1, positions, span, target, trace)
    elif bits == 16:
        _decode(header, 2, positions, span, target, trace)
    elif bits == 32:
        _decode(header, 4, positions, span, target, trace)
    else:
        _decode(header, 0, positions, span, target, trace)


@kernel
def unpack(
    columns: Ints, positions: Ints | None, first: int, start: int, stop: int, trace: Ints | None
) -> None:
    """A row of `columns` has the address of its headers, its output, and that output's width."""
    scattered = _scattered(positions, start, stop)
    for column in range(len(columns)):
        headers, target = columns[column, 0], (columns[column, 1], columns[column, 2] == 8)
        if positions is not None and start < stop and (scattered or _field(headers, UNIFORM)):
            _gather(
                headers, int(np.int64(positions.ctypes.data)), (start, stop, stop), target, trace
            )
            continue
        index = start
        while index < stop:
            end, row = _stretch_end(positions, first, index, stop), _row(positions, first, index)
            span = first, row & -CHUNK_ROWS, index, end
            _decode_stretch(_header(headers, row), positions, span, target, trace)
            index = end


@kernel
def widen(columns: Ints, start: int, stop: int, trace: Ints | None) -> None:
    """As `unpack`, for codes that have left storage: each column is one segment."""
    for first in range(start, stop, 256):  # rows that stay in the cache for all columns
        for column in range(len(columns)):
            target = columns[column, 1], columns[column, 2] == 8
            span = 0, 0, first, min(first + 256, stop)
            _decode_stretch(columns[column, 0], None, span, target, None)


@kernel
def code_range(header: int, low: int, high: int) -> tuple[int, int]:
    """The codes of the values in a range; the first is the greater if there is none."""
    least, most = max(low, _field(header, LOW)), min(high, _field(header, HIGH))
    table, entries, base = _field(header, TABLE), _field(header, ENTRIES), _field(header, BASE)
    if least > most:
        return 1, 0
    if table:
        return _rank(table, entries, least - 1) - base, _rank(table, entries, most) - 1 - base
    return least - base, most - base


@kernel
def _rank(table: int, entries: int, value: int) -> int:
    """How many entries are at most `value`."""
    first = 0
    while first < entries:
        middle = (first + entries) >> 1
        if load(table + 8 * middle, 8) <= value:
            first = middle + 1
        else:
            entries = middle
    return first


@kernel
def select(
    headers: int,
    bounds: tuple[int, int],
    positions: Ints | None,
    first: int,
    tuned: tuple[bool, bool],
    out: Ints,
    found: Ints,
    start: int,
    stop: int,
    trace: Ints | None,
) -> None:
    """Add to `out` the indexes whose value is within `bounds`; `found[0]` counts them."""
    low, high = bounds
    index, unpacked = start, np.empty(_UNPACKED, np.int64)
    scattered, buffer = _scattered(positions, start, stop), int(np.int64(unpacked.ctypes.data))
    while index < stop:
        end = stop if scattered else _stretch_end(positions, first, index, stop)
        row = _row(positions, first, index)
        header, origin = _header(headers, row), row & -CHUNK_ROWS
        bits = 0 if scattered else _field(header, STEP)
        if bits == 8 or bits == 16 or bits == 32:
            least, most = code_range(header, low, high)
            width = bits >> 3
            test = _field(header, DATA) + (first - origin) * width, width, least, most - least
            if least <= most:
                select_range(test, width, positions, None, tuned, out, found, index, end, trace)
        else:
            for at in range(index, end, _UNPACKED):
                last, target = min(at + _UNPACKED, end), (buffer - 8 * at, True)
                if scattered:
                    _gather(headers, scattered, (at, last, stop), target, trace)
                else:
                    _decode_stretch(header, positions, (first, origin, at, last), target, trace)
                test = target[0], 8, low, high - low
                select_range(test, 8, None, None, tuned, out, found, at, last, None)
        index = end
    unpacked[0] = found[0]  # the kernels hold only its address, so it must be in use until here
