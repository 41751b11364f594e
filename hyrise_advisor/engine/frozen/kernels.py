"""Reads and tests encoded values where they lie. `positions` and `trace` are as in storage.

A segment is one column of one chunk. Its header is a row of FIELDS integers. A code is signed; with
BASE added it is the value, or its place in the TABLE. With RUNS, DATA holds the end of each run
and the TABLE its value.
"""

from __future__ import annotations

import numpy as np

from hyrise_advisor.catalog.chunks import CHUNK_ROWS, CHUNK_SHIFT, FEW_OF_A_CHUNK
from hyrise_advisor.engine.native import Ints, inlined, kernel, load, prefetch, store
from hyrise_advisor.engine.storage.kernels import note, select_range

# STEP is the bits from one code to the next, and NULL_CODE stands for the value NULL.
DATA, STEP, BITS, BASE, TABLE, ENTRIES, RUNS, NULL_CODE, NULL, LOW, HIGH, FIELDS = range(12)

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
def _lone_value(
    headers: int, positions: Ints | None, first: int, index: int, stop: int, trace: Ints | None
) -> int:
    coming = _row(positions, first, min(index + _AHEAD, stop - 1))
    header = _header(headers, coming)
    address = _field(header, DATA) + ((coming & CHUNK_ROWS - 1) * _field(header, STEP) >> 3)
    prefetch(address)
    prefetch(address + 7)
    row = _row(positions, first, index)
    return _value(_header(headers, row), row & CHUNK_ROWS - 1, trace)


@inlined
def _put(out: int, wide: bool, index: int, value: int) -> None:
    if wide:
        store(out + 8 * index, value, 8)
    else:
        store(out + 4 * index, value, 4)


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
    for column in range(len(columns)):
        headers, out, wide = columns[column, 0], columns[column, 1], columns[column, 2] == 8
        index = start
        while index < stop:
            end, row = _stretch_end(positions, first, index, stop), _row(positions, first, index)
            if end - index < FEW_OF_A_CHUNK:
                for at in range(index, end):
                    _put(out, wide, at, _lone_value(headers, positions, first, at, stop, trace))
            else:
                span = first, row & -CHUNK_ROWS, index, end
                _decode_stretch(_header(headers, row), positions, span, (out, wide), trace)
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
    while index < stop:
        end, row = _stretch_end(positions, first, index, stop), _row(positions, first, index)
        header, origin = _header(headers, row), row & -CHUNK_ROWS
        bits = _field(header, STEP)
        if end - index < FEW_OF_A_CHUNK:
            for at in range(index, end):
                out[found[0]] = at
                found[0] += low <= _lone_value(headers, positions, first, at, stop, trace) <= high
        elif high < _field(header, LOW) or low > _field(header, HIGH):
            pass
        elif bits == 8 or bits == 16 or bits == 32:
            least, most = code_range(header, low, high)
            width = bits >> 3
            test = _field(header, DATA) + (first - origin) * width, width, least, most - least
            if least <= most:
                select_range(test, width, positions, None, tuned, out, found, index, end, trace)
        else:
            for at in range(index, end, _UNPACKED):
                last, address = (
                    min(at + _UNPACKED, end),
                    int(np.int64(unpacked.ctypes.data)) - 8 * at,
                )
                _decode_stretch(
                    header, positions, (first, origin, at, last), (address, True), trace
                )
                test = address, 8, low, high - low
                select_range(test, 8, None, None, tuned, out, found, at, last, None)
        index = end
    unpacked[0] = found[0]  # the kernels hold only its address, so it must be in use until here
