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
)

# A piece is a stretch of bytes in each row of a container, and its place in a buffer.
ADDRESS, STRIDE, LENGTH, BUFFER, BUFFER_STRIDE = range(5)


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
    piece: Ints,
    length: int,
    positions: Ints | None,
    start: int,
    stop: int,
    write: bool,
    trace: Ints | None,
) -> None:
    base, stride = piece[ADDRESS], piece[STRIDE]
    buffer, buffer_stride = piece[BUFFER], piece[BUFFER_STRIDE]
    for index in range(start, stop):
        address = base + _row(positions, index) * stride
        _note(trace, address, length)
        if write:
            copy(address, buffer + index * buffer_stride, length)
        else:
            copy(buffer + index * buffer_stride, address, length)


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

    `groups` holds each container's first piece, last piece and block size. A container is passed
    once, in blocks that stay in the cache while their pieces are copied.
    """
    for group in range(len(groups)):
        block = groups[group, 2]
        for first in range(start, stop, block):
            last = min(first + block, stop)
            for number in range(groups[group, 0], groups[group, 1]):
                piece = pieces[number]
                length = piece[LENGTH]
                if (
                    positions is None
                    and length == piece[STRIDE] == piece[BUFFER_STRIDE]
                    and not write
                ):
                    address = piece[ADDRESS] + first * length
                    _note(trace, address, (last - first) * length)
                    copy(piece[BUFFER] + first * length, address, (last - first) * length)
                elif length == 4:
                    _move(piece, 4, positions, first, last, write, trace)
                elif length == 8:
                    _move(piece, 8, positions, first, last, write, trace)
                elif length == 1:
                    _move(piece, 1, positions, first, last, write, trace)
                elif length == 2:
                    _move(piece, 2, positions, first, last, write, trace)
                elif length == 16:
                    _move(piece, 16, positions, first, last, write, trace)
                else:
                    _move(piece, length, positions, first, last, write, trace)


@kernel
def append_rows(pieces: Ints, start: int, stop: int, trace: Ints | None) -> None:
    """Write one row after the other, as single inserts do. Addresses are those of the tail."""
    for row in range(start, stop):
        for number in range(len(pieces)):
            length = pieces[number, LENGTH]
            address = pieces[number, ADDRESS] + row * pieces[number, STRIDE]
            source = pieces[number, BUFFER] + row * pieces[number, BUFFER_STRIDE]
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
    if positions is None and stride == width:
        while start + LANES <= stop:
            _note(trace, base + start * width, LANES * width)
            bits = match_lanes(base + start * width, width, low, span)
            while bits:
                out[np.uint64(found)] = start + lowest_bit(bits)
                found += 1
                bits &= bits - 1
            start += LANES
    for index in range(start, stop):
        address = base + _row(positions, index) * stride
        _note(trace, address, width)
        out[np.uint64(found)] = index
        found += int(np.uint64(load(address, width) - low) <= np.uint64(span))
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
