"""The only code that touches table storage during a query.

With a `trace`, a kernel also notes each address and length that it touches: entry 0 counts the
numbers after it. Without one, numba compiles the notes away. `positions` is None for a scan.
"""

from __future__ import annotations

import numpy as np

from hyrise_advisor.engine.native import (
    LANES,
    Ints,
    copy,
    inlined,
    kernel,
    load,
    lowest_bit,
    match_lanes,
    prefetch,
)

# A piece is a stretch of bytes in each row of a container, and its place in a buffer.
ADDRESS, STRIDE, LENGTH, BUFFER = range(4)
_LINE = 64
_BLOCK_BYTES = 2048
_SPARSE_BLOCK_ROWS = 16
_WHOLE = 2**40
_LINES_AHEAD = 96


@kernel
def _note(trace: Ints | None, address: int, length: int) -> None:
    if trace is not None:
        trace[trace[0] + 1] = address
        trace[trace[0] + 2] = length
        trace[0] += 2


@kernel
def _row(positions: Ints | None, index: int) -> int:
    if positions is None:
        return index
    return positions[np.uint64(index)]  # type: ignore[no-any-return]


@inlined
def _move(
    piece: tuple[int, int, int],
    length: int,
    positions: Ints | None,
    span: tuple[int, int, int, int],
    write: bool,
    trace: Ints | None,
) -> None:
    base, stride, buffer = piece
    start, stop, ahead, end = span
    if write:
        for index in range(start, stop):
            address = base + _row(positions, index) * stride
            _note(trace, address, length)
            copy(address, buffer + index * length, length)
        return
    prefetched = max(start, min(stop, end - ahead)) if ahead else start
    for index in range(start, prefetched):
        coming = base + _row(positions, index + ahead) * stride
        prefetch(coming)
        if length > 16:
            for offset in range(_LINE, length, _LINE):
                prefetch(coming + offset)
            prefetch(coming + length - 1)
        address = base + _row(positions, index) * stride
        _note(trace, address, length)
        copy(buffer + index * length, address, length)
    for index in range(prefetched, stop):
        address = base + _row(positions, index) * stride
        _note(trace, address, length)
        copy(buffer + index * length, address, length)


@inlined
def _pace(pieces: Ints, first: int, stop: int, scan: bool) -> tuple[int, int]:
    """The rows of a block, and how many rows ahead to prefetch."""
    stride, lines = pieces[first, STRIDE], 0
    for at in range(first, stop):
        lines += 1 + pieces[at, LENGTH] // _LINE
    if scan and stride < _LINE:  # the hardware prefetcher keeps up
        return (_BLOCK_BYTES // stride if stop - first > 1 else _WHOLE), 0
    ahead = max(4, _LINES_AHEAD // min(lines, 1 + stride // _LINE))
    return (_SPARSE_BLOCK_ROWS if stop - first > 1 else _WHOLE), ahead


@kernel
def transfer(
    pieces: Ints,
    groups: Ints,
    positions: Ints | None,
    write: bool,
    start: int,
    stop: int,
    trace: Ints | None,
) -> None:
    """Copy pieces out of storage or into it.

    `groups` holds each container's first piece, and then the number of pieces. A container is
    passed once, in blocks that stay in the cache while their pieces are copied.
    """
    for group in range(len(groups) - 1):
        block, ahead = _pace(pieces, groups[group], groups[group + 1], positions is None)
        for first in range(start, stop, block):
            last = min(first + block, stop)
            span = first, last, ahead, stop
            for at in range(groups[group], groups[group + 1]):
                base, stride, length = pieces[at, ADDRESS], pieces[at, STRIDE], pieces[at, LENGTH]
                buffer = pieces[at, BUFFER]
                piece = base, stride, buffer
                if positions is None and length == stride and not write:
                    _note(trace, base + first * length, (last - first) * length)
                    copy(buffer + first * length, base + first * length, (last - first) * length)
                elif length == 4:
                    _move(piece, 4, positions, span, write, trace)
                elif length == 8:
                    _move(piece, 8, positions, span, write, trace)
                elif length == 1:
                    _move(piece, 1, positions, span, write, trace)
                elif length == 2:
                    _move(piece, 2, positions, span, write, trace)
                elif length == 16:
                    _move(piece, 16, positions, span, write, trace)
                else:
                    _move(piece, length, positions, span, write, trace)


@kernel
def append_rows(pieces: Ints, start: int, stop: int, trace: Ints | None) -> None:
    """Write one row after the other, as single inserts do. Addresses are those of the tail."""
    for row in range(start, stop):
        for number in range(len(pieces)):
            length = pieces[number, LENGTH]
            address = pieces[number, ADDRESS] + row * pieces[number, STRIDE]
            source = pieces[number, BUFFER] + row * length
            _note(trace, address, length)
            if length == 4:
                copy(address, source, 4)
            elif length == 8:
                copy(address, source, 8)
            elif length == 1:
                copy(address, source, 1)
            elif length == 2:
                copy(address, source, 2)
            else:
                copy(address, source, length)


@inlined
def _select(
    base: int,
    stride: int,
    width: int,
    low: int,
    span: int,
    positions: Ints | None,
    out: Ints,
    found: int,
    start: int,
    stop: int,
    trace: Ints | None,
) -> int:
    for first in range(start, stop, LANES):
        if positions is None and stride == width and first + LANES <= stop:
            _note(trace, base + first * width, LANES * width)
            bits = match_lanes(base + first * width, width, low, span)
        else:
            # Collected in a register: a store whose place hangs on a load would stall the next.
            bits = 0
            for index in range(first, min(first + LANES, stop)):
                prefetch(base + _row(positions, min(index + LANES, stop - 1)) * stride)
                address = base + _row(positions, index) * stride
                _note(trace, address, width)
                passes = np.uint64(load(address, width) - low) <= np.uint64(span)
                bits |= int(passes) << (index - first)
        while bits:
            out[np.uint64(found)] = first + lowest_bit(bits)
            found += 1
            bits &= bits - 1
    return found


@kernel
def select_range(
    base: int,
    stride: int,
    width: int,
    low: int,
    high: int,
    positions: Ints | None,
    out: Ints,
    found: Ints,
    start: int,
    stop: int,
    trace: Ints | None,
) -> None:
    """Add to `out` the indexes whose value is in [low, high]; `found[0]` counts them."""
    span, count = high - low, found[0]
    if width == 4:
        count = _select(base, stride, 4, low, span, positions, out, count, start, stop, trace)
    elif width == 8:
        count = _select(base, stride, 8, low, span, positions, out, count, start, stop, trace)
    elif width == 2:
        count = _select(base, stride, 2, low, span, positions, out, count, start, stop, trace)
    else:
        count = _select(base, stride, 1, low, span, positions, out, count, start, stop, trace)
    found[0] = count
