"""The compiled loops that read, test and write the bytes of containers.

A piece is a stretch of bytes in each row of a container: one column, or several neighbours. A call
works through the indexes from `start` to `stop`. An index stands for the row `positions[index]`, or
for the row of that number in a scan, where `positions` is None. `pages` is None except under PAX.

With a `trace`, a kernel also notes the address and length of all that it touches, for the cache
simulator. numba compiles away whatever belongs to an argument that is None. Indexes are cast to
unsigned in hot loops, which spares numba's check for a negative index.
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

# The fields of a row of `pieces`: the piece's address in row 0, the bytes from one row to the next,
# the bytes of the piece, and the address of the buffer in which its copies lie back to back.
ADDRESS, STRIDE, LENGTH, BUFFER = range(4)
Pages = tuple[int, int, int] | None  # log2 of a PAX page's rows, its bytes, the scan's first row
Switches = tuple[bool, bool]  # whether a filter uses SIMD, and whether it prefetches
# A column's address in row 0, its stride, the least value that passes, and the distance from that
# to the greatest.
RangeTest = tuple[int, int, int, int]

_LINE = 64  # bytes
_BLOCK_BYTES = 2048  # of a container that a scan takes at a time, if it copies several pieces
_SPARSE_BLOCK_ROWS = 32  # the rows taken at a time instead, where each row lies in other lines
_LEAST_PREFETCHED_STRIDE = 16  # bytes; for narrower rows a prefetch each costs more than it saves
_ALL_ROWS = 2**40  # more than any table has
_LINES_AHEAD = 96  # how far ahead rows that lie apart are prefetched
_SCAN_AHEAD = 4096  # the same for a scan, in bytes; the hardware stops at the end of each page


@kernel
def note(trace: Ints | None, address: int, length: int) -> None:
    """Append an address and a length to the trace, unless that is None.

    `trace[0]` counts the numbers that follow it.
    """
    if trace is not None:
        trace[trace[0] + 1] = address
        trace[trace[0] + 2] = length
        trace[0] += 2


@kernel
def _offset(positions: Ints | None, pages: Pages, index: int, stride: int) -> int:
    """The bytes from a piece in row 0 to the same piece in the row for which `index` stands."""
    row = index if positions is None else positions[np.uint64(index)]
    if pages is not None:
        page_shift, page_bytes, first_row = pages
        row += first_row
        return (row >> page_shift) * page_bytes + (row & ((1 << page_shift) - 1)) * stride
    return row * stride


@kernel
def _rows_left_in_page(pages: Pages, index: int) -> int:
    """How many rows of a scan, from `index` on, are left in a PAX page; without PAX, all rows."""
    if pages is None:
        return _ALL_ROWS
    page_shift, _, first_row = pages
    return (1 << page_shift) - ((index + first_row) & ((1 << page_shift) - 1))


@inlined
def _prefetch_bytes(address: int, length: int) -> None:
    """Prefetch every line that holds some of `length` bytes from an address on."""
    for offset in range(0, length, _LINE):
        prefetch(address + offset)
    if length > 1:  # the few values that straddle two lines would wait for the second
        prefetch(address + length - 1)


@inlined
def _copy_piece(
    piece: tuple[int, int, int],
    length: int,
    positions: Ints | None,
    pages: Pages,
    block: tuple[int, int, int, int],
    trace: Ints | None,
) -> None:
    """Copy one piece of each row of a block into its buffer. A constant `length` makes it fast.

    `piece` is its ADDRESS, STRIDE and BUFFER. `block` is the indexes to start and stop at, how many
    rows ahead to prefetch (0 for none), and the index before which prefetching must end.
    """
    base, stride, buffer = piece
    start, stop, ahead, end = block
    prefetched = max(start, min(stop, end - ahead)) if ahead else start
    for index in range(start, prefetched):
        _prefetch_bytes(base + _offset(positions, pages, index + ahead, stride), length)
        address = base + _offset(positions, pages, index, stride)
        note(trace, address, length)
        copy(buffer + index * length, address, length)
    for index in range(prefetched, stop):
        address = base + _offset(positions, pages, index, stride)
        note(trace, address, length)
        copy(buffer + index * length, address, length)


@kernel
def _block_and_lookahead(pieces: Ints, first: int, stop: int, scan: bool) -> tuple[int, int]:
    """How many rows `gather` takes at a time, and how many rows ahead it prefetches (0 for none).

    `pieces[first:stop]` are the pieces of one container, and `scan` says that the rows are
    consecutive. A lone piece needs no blocks, so all its rows are taken at once.
    """
    stride, lines = pieces[first, STRIDE], 0
    for at in range(first, stop):
        lines += 1 + pieces[at, LENGTH] // _LINE
    if scan and stride < _LINE:
        ahead = 2 * _SCAN_AHEAD // stride if stride >= _LEAST_PREFETCHED_STRIDE else 0
        return (_BLOCK_BYTES // stride if stop - first > 1 else _ALL_ROWS), ahead
    ahead = max(4, _LINES_AHEAD // min(lines, 1 + stride // _LINE))
    return (_SPARSE_BLOCK_ROWS if stop - first > 1 else _ALL_ROWS), ahead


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
    """Copy pieces of some rows out of their containers, each piece into its buffer.

    `groups` holds the number of each container's first piece, and then the count of all pieces. A
    container is passed once, in blocks that stay in the cache while their pieces are copied.
    """
    for group in range(len(groups) - 1):
        block_rows, ahead = _block_and_lookahead(
            pieces, groups[group], groups[group + 1], positions is None
        )
        first = start
        while first < stop:
            last = min(first + block_rows, stop)
            if positions is None:
                last = min(last, first + _rows_left_in_page(pages, first))
            block = first, last, ahead * prefetching, stop
            for at in range(groups[group], groups[group + 1]):
                base, stride, length = pieces[at, ADDRESS], pieces[at, STRIDE], pieces[at, LENGTH]
                buffer = pieces[at, BUFFER]
                piece = base, stride, buffer
                if positions is None and length == stride:
                    address = base + _offset(positions, pages, first, stride)
                    note(trace, address, (last - first) * length)
                    copy(buffer + first * length, address, (last - first) * length)
                elif length == 4:
                    _copy_piece(piece, 4, positions, pages, block, trace)
                elif length == 8:
                    _copy_piece(piece, 8, positions, pages, block, trace)
                elif length == 1:
                    _copy_piece(piece, 1, positions, pages, block, trace)
                elif length == 2:
                    _copy_piece(piece, 2, positions, pages, block, trace)
                elif length == 16:
                    _copy_piece(piece, 16, positions, pages, block, trace)
                else:
                    _copy_piece(piece, length, positions, pages, block, trace)
            first = last


@kernel
def write_rows(
    pieces: Ints, positions: Ints | None, pages: Pages, start: int, stop: int, trace: Ints | None
) -> None:
    """Copy pieces from their buffers into containers, row by row as single statements would."""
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
    """Copy neighbouring rows into containers whose one piece is the whole row, each in one go.

    If `streaming`, whole lines are written past the caches.
    """
    for at in range(len(pieces)):
        length = pieces[at, LENGTH]
        address, source = pieces[at, ADDRESS] + start * length, pieces[at, BUFFER] + start * length
        size = (stop - start) * length
        note(trace, address, size)
        head = min(size, -address % _LINE)  # the bytes before the first whole line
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
def _select_of_width(
    test: RangeTest,
    width: int,
    positions: Ints | None,
    pages: Pages,
    switches: Switches,
    out: Ints,
    found: int,
    start: int,
    stop: int,
    trace: Ints | None,
) -> int:
    """The loop of `select_range`, for a constant `width`.

    `found` counts the matches that are in `out` already, and the result is the new count. It tests
    LANES rows into the bits of one word, and then lists those that passed.
    """
    base, stride, low, span = test
    simd, prefetching = switches
    for first in range(start, stop, LANES):
        whole = first + LANES <= stop and _rows_left_in_page(pages, first) >= LANES
        if positions is None and stride == width and whole and simd:
            address = base + _offset(positions, pages, first, stride)
            note(trace, address, LANES * width)
            for line in range(width * prefetching):
                prefetch(address + _SCAN_AHEAD + line * _LINE)
            bits = match_lanes(address, width, low, span)
        else:
            # Listing each match at once would make the place of a store wait for a load.
            bits, last = 0, min(first + LANES, stop)
            ahead = min(_LINES_AHEAD * prefetching, stop - last)
            for index in range(first, last):
                _prefetch_bytes(base + _offset(positions, pages, index + ahead, stride), width)
                address = base + _offset(positions, pages, index, stride)
                note(trace, address, width)
                passes = np.uint64(load(address, width) - low) <= np.uint64(span)
                bits |= int(passes) << (index - first)
        if bits == -1:  # all passed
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
    test: RangeTest,
    width: int,
    positions: Ints | None,
    pages: Pages,
    switches: Switches,
    out: Ints,
    found: Ints,
    start: int,
    stop: int,
    trace: Ints | None,
) -> None:
    """Add to `out` the indexes whose value passes `test`; `found[0]` counts them.

    Values are signed integers of `width` bytes, which is 1, 2, 4 or 8.
    """
    count = found[0]
    if width == 4:
        count = _select_of_width(
            test, 4, positions, pages, switches, out, count, start, stop, trace
        )
    elif width == 8:
        count = _select_of_width(
            test, 8, positions, pages, switches, out, count, start, stop, trace
        )
    elif width == 2:
        count = _select_of_width(
            test, 2, positions, pages, switches, out, count, start, stop, trace
        )
    else:
        count = _select_of_width(
            test, 1, positions, pages, switches, out, count, start, stop, trace
        )
    found[0] = count
