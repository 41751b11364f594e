"""A counting quotient filter (Pandey et al., 2017) for each chunk, built once.

It tells how many rows of a chunk hold a value; it may count too many, but never too few. A value's
fingerprint is a hash, which names a home slot and a remainder of one byte. The remainders of one
home form a run, which starts at the home or as soon after it as there is room. A fingerprint that
occurs again is followed by slots that count its further rows, low byte first. Unlike in the paper,
a bit marks those slots.
"""

from __future__ import annotations

import numpy as np

from hyrise_advisor.catalog.chunks import quotient_blocks
from hyrise_advisor.engine.frozen.chunks import Chunk
from hyrise_advisor.engine.native import Array, Ints, kernel, lowest_bit

# The fields of a block of 64 slots. The first three have a bit for each slot: whether it is the
# home of a run, ends a run, or holds a count. The last is where the first run of its homes starts.
_OCCUPIED, _RUN_ENDS, _COUNTS, _OFFSET = range(4)


class QuotientFilters:
    """The filters of all chunks of one column."""

    def __init__(self, chunks: list[Chunk]) -> None:
        home_blocks = [quotient_blocks(chunk.facts) for chunk in chunks]
        built = [
            _build(chunk.values, each) for chunk, each in zip(chunks, home_blocks, strict=True)
        ]
        self._blocks, self._slots = (np.concatenate(part) for part in zip(*built, strict=True))
        sizes = [len(blocks) for blocks, _ in built]
        # For each chunk: its first block, and how many of its blocks are homes.
        self._places = np.stack([np.cumsum(sizes) - sizes, home_blocks], axis=1)

    @property
    def nbytes(self) -> int:
        return int(self._blocks.nbytes + self._slots.nbytes + self._places.nbytes)

    def counts(self, value: int) -> Ints:
        """For each chunk, how many rows hold this stored integer; more if fingerprints collide."""
        return _counts(self._blocks, self._slots, self._places, value)


@kernel
def _fingerprint(value: int, home_blocks: int) -> int:
    """Hash a value to `256 * home + remainder`, for a filter with so many blocks of homes."""
    mixed = np.uint64(value) * np.uint64(0x9E3779B97F4A7C15)
    mixed = (mixed ^ mixed >> np.uint64(29)) * np.uint64(0xBF58476D1CE4E5B9)
    return int(np.int64(mixed >> np.uint64(32)) * (home_blocks * 64 * 256) >> 32)


@kernel
def _set(blocks: Ints, field: int, slot: int) -> None:
    """Set a slot's bit in one field of its block."""
    blocks[slot >> 6, field] |= 1 << (slot & 63)


@kernel
def _is_set(blocks: Ints, field: int, slot: int) -> bool:
    """Whether a slot's bit is set in one field of its block."""
    return bool(blocks[slot >> 6, field] >> (slot & 63) & 1)


@kernel
def _build(values: Ints, home_blocks: int) -> tuple[Ints, Array]:
    """Build the filter of one chunk's `values`, with `home_blocks` blocks of 64 home slots.

    Gives the fields of each block, and the byte in each slot. Runs may spill into further blocks.
    """
    counts = np.zeros(home_blocks * 64 * 256, np.int32)
    for value in values:
        counts[_fingerprint(value, home_blocks)] += 1
    blocks, slots = (
        np.zeros((2 * home_blocks, 4), np.int64),
        np.zeros(2 * home_blocks * 64, np.uint8),
    )
    free = 0  # the first slot after all runs so far
    for home in range(home_blocks * 64):
        start = free = max(free, home)
        if not blocks[home >> 6, _OCCUPIED]:
            blocks[home >> 6, _OFFSET] = free
        for remainder in range(256):
            if counts[home * 256 + remainder]:
                slots[free] = remainder
                free += 1
                more = np.int64(counts[home * 256 + remainder] - 1)
                while more:
                    _set(blocks, _COUNTS, free)
                    slots[free] = more & 255
                    free += 1
                    more >>= 8
        if free > start:
            _set(blocks, _OCCUPIED, home)
            _set(blocks, _RUN_ENDS, free - 1)
    used = max(home_blocks, (free + 63) >> 6)
    return blocks[:used].copy(), slots[: used * 64].copy()


@kernel
def _run_start(blocks: Ints, home: int) -> int:
    """The slot at which the run of a home slot starts.

    From the block's _OFFSET, it skips one run for each earlier home of the block that has one.
    """
    slot = blocks[home >> 6, _OFFSET]
    earlier = blocks[home >> 6, _OCCUPIED] & ~(-1 << (home & 63))
    while earlier:
        ends = blocks[slot >> 6, _RUN_ENDS] & -1 << (slot & 63)
        if ends:
            slot = (slot & -64) + lowest_bit(ends) + 1
            earlier &= earlier - 1
        else:
            slot = (slot | 63) + 1
    return int(max(slot, home))


@kernel
def _count(blocks: Ints, slots: Array, fingerprint: int) -> int:
    """How many rows of one chunk have this fingerprint."""
    if not _is_set(blocks, _OCCUPIED, fingerprint >> 8):
        return 0
    found, matches, shift = 0, False, 0
    for slot in range(_run_start(blocks, fingerprint >> 8), len(slots)):
        if not _is_set(blocks, _COUNTS, slot):
            matches = slots[slot] == fingerprint & 255
            shift = 0
            found += matches
        elif matches:
            found += int(np.int64(slots[slot])) << shift
            shift += 8
        if _is_set(blocks, _RUN_ENDS, slot):
            break
    return found


@kernel
def _counts(blocks: Ints, slots: Array, places: Ints, value: int) -> Ints:
    """For each chunk, how many rows have the value's fingerprint.

    `places` has a row for each chunk: its filter's first block, and its count of blocks of homes.
    """
    found = np.zeros(len(places), np.int64)
    for chunk in range(len(places)):
        first, home_blocks = places[chunk, 0], places[chunk, 1]
        found[chunk] = _count(blocks[first:], slots[first * 64 :], _fingerprint(value, home_blocks))
    return found
