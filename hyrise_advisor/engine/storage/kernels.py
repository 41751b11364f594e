"""The only code that touches table storage during a query.

With a `trace`, a kernel also notes each address and length that it touches: entry 0 counts the
numbers after it. `positions` is None for a scan, and `pages` for any layout but PAX. numba
compiles away what belongs to an argument that is None.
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
    store_fence,
    stream_line,
)

# A piece is a stretch of bytes in each row of a container, and its place in a buffer.
ADDRESS, STRIDE, LENGTH, BUFFER = range(4)
Pages = tuple[int, int, int] | None  # log2 of a page's rows, its bytes, and the scan's first row

_LINE = 64
_BLOCK_BYTES = 2048
_SPARSE_BLOCK_ROWS = 32
_NARROW = 16  # bytes of a row, below which a prefetch for each costs more than it saves
_WHOLE = 2**40
_LINES_AHEAD = 96
_SCAN_AHEAD = 4096  # bytes; the hardware prefetcher stops at the end of a page


@kernel
def note(trace: Ints | None, address: int, length: int) -> None:
    if trace is not None:
        trace[trace[0] + 1] = address
        trace[trace[0] + 2] = length
        trace[0] += 2


@kernel
def _offset(positions: Ints | None, pages: Pages, index: int, stride: int) -> int:
    row = index if positions is None else positions[np.uint64(index)]
    if pages is not None:
        row += pages[2]
        return (row >> pages[0]) * pages[1] + (row & ((1 << pages[0]) - 1)) * stride
    return row * stride


@kernel
def _unbroken(pages: Pages, index: int) -> int:
    """How many rows of a scan lie evenly apart from `index` on."""
    if pages is None:
        return _WHOLE
    return (1 << pages[0]) - ((index + pages[2]) & ((1 << pages[0]) - 1))


@inlined
def _prefetch_span(address: int, length: int) -> None:
    for offset in range(0, length, _LINE):
        prefetch(address + offset)
    if length > 1:  # the few values that straddle two lines would wait for the second
        prefetch(address + length - 1)


@inlined
def _move(
    piece: tuple[int, int, int],
    length: int,
    positions: Ints | None,
    pages: Pages,
    span: tuple[int, int, int, int],
    trace: Ints | None,
) -> None:
    base, stride, buffer = piece
    start, stop, ahead, end = span
    prefetched = max(start, min(stop, end - ahead)) if ahead else start
    for index in range(start, prefetched):
        _prefetch_span(base + _offset(positions, pages, index + ahead, stride), length)
        address = base + _offset(positions, pages, index, stride)
        note(trace, address, length)
        copy(buffer + index * length, address, length)
    for index in range(prefetched, stop):
        address = base + _offset(positions, pages, index, stride)
        note(trace, address, length)
        copy(buffer + index * length, address, length)


@kernel
def _pace(pieces: Ints, first: int, stop: int, scan: bool) -> tuple[int, int]:
    """The rows of a block, and how many rows ahead to prefetch."""
    stride, lines = pieces[first, STRIDE], 0
    for at in range(first, stop):
        lines += 1 + pieces[at, LENGTH] // _LINE
    if scan and stride < _LINE:
        ahead = 2 * _SCAN_AHEAD // stride if stride >= _NARROW else 0
        return (_BLOCK_BYTES // stride if stop - first > 1 else _WHOLE), ahead
    ahead = max(4, _LINES_AHEAD // min(lines, 1 + stride // _LINE))
    return (_SPARSE_BLOCK_ROWS if stop - first > 1 else _WHOLE), ahead


@kernel
def gather(
    pieces: Ints,
    groups: Ints,
    positions: Ints | None,
    pages: Pages,
    prefetching: bool,
    start: int,
    stop: int,
    trace: Ints | None,
) -> None:
    """Copy pieces out of storage.

    `groups` holds each container's first piece, and then the number of pieces. A container is
    passed once, in blocks that stay in the cache while their pieces are copied.
    """
    for group in range(len(groups) - 1):
        block, ahead = _pace(pieces, groups[group], groups[group + 1], positions is None)
        first = start
        while first < stop:
            last = min(first + block, stop)
            if positions is None:
                last = min(last, first + _unbroken(pages, first))
            span = first, last, ahead * prefetching, stop
            for at in range(groups[group], groups[group + 1]):
                base, stride, length = pieces[at, ADDRESS], pieces[at, STRIDE], pieces[at, LENGTH]
                piece = base, stride, pieces[at, BUFFER]
                if positions is None and length == stride:
                    address = base + _offset(positions, pages, first, stride)
                    note(trace, address, (last - first) * length)
                    copy(piece[2] + first * length, address, (last - first) * length)
                elif length == 4:
                    _move(piece, 4, positions, pages, span, trace)
                elif length == 8:
                    _move(piece, 8, positions, pages, span, trace)
                elif length == 1:
                    _move(piece, 1, positions, pages, span, trace)
                elif length == 2:
                    _move(piece, 2, positions, pages, span, trace)
                elif length == 16:
                    _move(piece, 16, positions, pages, span, trace)
                else:
                    _move(piece, length, positions, pages, span, trace)
            first = last


@kernel
def write_rows(
    pieces: Ints, positions: Ints | None, pages: Pages, start: int, stop: int, trace: Ints | None
) -> None:
    """Write one row after the other, as single statements do."""
    for index in range(start, stop):
        for at in range(len(pieces)):
            length = pieces[at, LENGTH]
            address = pieces[at, ADDRESS] + _offset(positions, pages, index, pieces[at, STRIDE])
            source = pieces[at, BUFFER] + index * length
            note(trace, address, length)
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


@kernel
def write_bulk(pieces: Ints, streaming: bool, start: int, stop: int, trace: Ints | None) -> None:
    """Append to unpadded containers in one stretch each; if `streaming`, past the caches."""
    for at in range(len(pieces)):
        length = pieces[at, LENGTH]
        address, source = pieces[at, ADDRESS] + start * length, pieces[at, BUFFER] + start * length
        size = (stop - start) * length
        note(trace, address, size)
        head = min(size, -address % _LINE)
        tail = head + (size - head) // _LINE * _LINE
        copy(address, source, head)
        for offset in range(head, tail, _LINE):
            if streaming:
                stream_line(address + offset, source + offset)
            else:
                copy(address + offset, source + offset, _LINE)
        copy(address + tail, source + tail, size - tail)
    store_fence()


@inlined
def _select(
    test: tuple[int, int, int, int],
    width: int,
    positions: Ints | None,
    pages: Pages,
    tuned: tuple[bool, bool],
    out: Ints,
    found: int,
    start: int,
    stop: int,
    trace: Ints | None,
) -> int:
    base, stride, low, span = test
    simd, prefetching = tuned
    for first in range(start, stop, LANES):
        whole = first + LANES <= stop and _unbroken(pages, first) >= LANES
        if positions is None and stride == width and whole and simd:
            address = base + _offset(positions, pages, first, stride)
            note(trace, address, LANES * width)
            for line in range(width * prefetching):
                prefetch(address + _SCAN_AHEAD + line * _LINE)
            bits = match_lanes(address, width, low, span)
        else:
            # Collected in a register: a store whose place hangs on a load would stall the next.
            bits, last = 0, min(first + LANES, stop)
            ahead = min(_LINES_AHEAD * prefetching, stop - last)
            for index in range(first, last):
                _prefetch_span(base + _offset(positions, pages, index + ahead, stride), width)
                address = base + _offset(positions, pages, index, stride)
                note(trace, address, width)
                passes = np.uint64(load(address, width) - low) <= np.uint64(span)
                bits |= int(passes) << (index - first)
        if bits == -1:
            for index in range(LANES):
                out[np.uint64(found + index)] = first + index
            found, bits = found + LANES, 0
        while bits:
            out[np.uint64(found)] = first + lowest_bit(bits)
            found += 1
            bits &= bits - 1
    return found


@kernel
def select_range(
    test: tuple[int, int, int, int],
    width: int,
    positions: Ints | None,
    pages: Pages,
    tuned: tuple[bool, bool],
    out: Ints,
    found: Ints,
    start: int,
    stop: int,
    trace: Ints | None,
) -> None:
    """Add to `out` the indexes whose value is in a range; `found[0]` counts them.

    `test` is the column's address and stride, the lowest value, and how far the range reaches.
    """
    count = found[0]
    if width == 4:
        count = _select(test, 4, positions, pages, tuned, out, count, start, stop, trace)
    elif width == 8:
        count = _select(test, 8, positions, pages, tuned, out, count, start, stop, trace)
    elif width == 2:
        count = _select(test, 2, positions, pages, tuned, out, count, start, stop, trace)
    else:
        count = _select(test, 1, positions, pages, tuned, out, count, start, stop, trace)
    found[0] = count
