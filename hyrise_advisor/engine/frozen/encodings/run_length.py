"""Run-length encoding: each run, a stretch of equal values, is stored once.

The codes say at which row each run ends, and the table holds its value. Since rows have no codes
of their own, the encoding brings its own decoder.
"""

import numpy as np

from hyrise_advisor.catalog.chunks import CHUNK_ROWS
from hyrise_advisor.engine.frozen.chunks import Chunk
from hyrise_advisor.engine.frozen.decoding import (
    DATA,
    ENTRIES,
    TABLE,
    field,
    header_of,
    note_read,
    put,
    row_at,
)
from hyrise_advisor.engine.frozen.encodings.segment import Encoding, Segment, stored_size
from hyrise_advisor.engine.native import kernel, load

_END_BITS = 32  # of one run's end, which is the row after its last


def size(chunk: Chunk) -> int:
    return stored_size(chunk.facts.runs, _END_BITS, table_entries=chunk.facts.runs)


def encode(chunk: Chunk) -> Segment:
    values = chunk.values
    ends = np.append(np.flatnonzero(values[1:] != values[:-1]) + 1, len(values))
    return Segment(ends, _END_BITS, table=values[ends - 1], decoder=_decode)


@kernel
def _run_of(ends: int, runs: int, row: int) -> int:
    """The number of the run that holds `row`, which counts from the start of its chunk.

    `ends` is the address of the runs' ends, of 4 bytes each, and `runs` is their count.
    """
    first, count = 0, runs
    while count > 3:  # by quarters, since the three loads do not wait for each other
        quarter = count >> 2
        before = ends + 4 * (first - 1)
        passed = (
            (load(before + 4 * quarter, 4) <= row)
            + (load(before + 8 * quarter, 4) <= row)
            + (load(before + 12 * quarter, 4) <= row)
        )
        first += quarter * passed
        count -= 3 * quarter
    while count > 1:
        half = count >> 1
        first += half * (load(ends + 4 * (first + half - 1), 4) <= row)
        count -= half
    return first


@kernel
def _decode(
    headers: int, positions: int, first: int, start: int, stop: int, out: int, wide: int, trace: int
) -> None:
    """Decode rows of run-length segments, with the arguments that `decoding.py` describes.

    It searches for a row's run only if that is neither the run of the row before nor the next.
    """
    index = start
    while index < stop:
        row = row_at(positions, first, index)
        header, origin = header_of(headers, row), row & -CHUNK_ROWS
        ends, values, runs = field(header, DATA), field(header, TABLE), field(header, ENTRIES)
        run = _run_of(ends, runs, row - origin)
        while True:  # through the following rows, as long as they ascend within this segment
            value, end = load(values + 8 * run, 8), origin + load(ends + 4 * run, 4)
            least = row
            while True:
                note_read(trace, values + 8 * run, 8)
                put(out, wide, index, value)
                index += 1
                if index == stop:
                    return
                row = row_at(positions, first, index)
                if not least <= row < end:
                    break
            if not least <= row < origin + CHUNK_ROWS:
                break
            is_in_next = row - origin < load(ends + 4 * (run + 1), 4)
            run = run + 1 if is_in_next else _run_of(ends, runs, row - origin)


ENCODING = Encoding("run-length", size, encode)
