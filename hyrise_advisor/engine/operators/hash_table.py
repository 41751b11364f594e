"""A hash table over a join's build side, and the radix partitioning of large joins.

The build side's keys are put into the table, and each row of the probe side looks its key up. Keys
are packed as in `keys.py`, so they lie in [0, domain). `allow` is called with the row count of a
result, and raises an error if that is too many.
"""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import Executor

import numpy as np

from hyrise_advisor.engine.native import (
    Array,
    Ints,
    address_of,
    kernel,
    lowest_bit,
    prefetch,
    store_fence,
    stream_line,
)
from hyrise_advisor.engine.operators.keys import hashed, is_dense, table_bits

_LARGEST_FILTER = 2**27  # bits
_AHEAD = 16  # rows, by which a probe prefetches its slots
_CACHED_BYTES = 2**20  # of slots, up to which prefetching them gains nothing
_PARTITION_ROWS = 2**15  # build rows, whose table fits in the second-level cache
_MOST_PARTITION_BITS = 9  # log2 of the most partitions
_BUFFERED = 4  # pairs of key and row, of 16 bytes each, which fill a cache line


class HashTable:
    """Finds the build rows with a key. Keys lie in [0, domain); a negative one matches nothing.

    Rows of one slot form a chain. Dense keys are their own slots. Sparse ones are hashed, and since
    most probes then miss, a filter with a bit for each possible key is asked first, if it is small.
    """

    def __init__(self, keys: Ints, domain: int, prefetching: bool = False) -> None:
        direct = is_dense(domain, len(keys))
        # The `shift` for `hashed`, or 0 if keys are their own slots.
        self._shift = 0 if direct else 64 - table_bits(len(keys))
        self._keys = keys
        self._domain = domain
        self._heads = np.zeros(domain if direct else 1 << (64 - self._shift), np.int32)
        self._chain = np.empty(len(keys), np.int32)
        # A filter may take 4096 bits for each key, plus 512 KiB.
        filtered = not direct and domain <= min(_LARGEST_FILTER, 2**12 * (len(keys) + 2**10))
        self._filter = np.zeros(domain // 64 + 1 if filtered else 0, np.int64)
        self._ahead = _AHEAD if prefetching and self._heads.nbytes > _CACHED_BYTES else 0
        _insert(keys, self._shift, self._heads, self._chain, self._filter)

    def probe(self, keys: Array, low: int, allow: Callable[[int], None]) -> tuple[Ints, Ints]:
        """Look up each of `keys` less `low`, which the caller thus need not subtract.

        Gives two arrays with the build row and the probe row of each match, in probe order.
        """
        table = self._keys, self._shift, self._heads, self._chain
        candidates = _candidates(keys, low, self._domain, self._filter)
        room = len(candidates)
        while True:
            found = np.empty((2, room), np.int64)
            total = _probe(*table, keys, low, candidates, self._ahead, found)
            if total <= room:
                return found[0, :total], found[1, :total]
            room = total  # there are more matches than probe rows, so probe again
            allow(room)


def radix_join(
    build: Ints, probe: Ints, domain: int, allow: Callable[[int], None], threads: Executor | None
) -> tuple[Ints, Ints]:
    """The build row and the probe row of each pair with equal keys, given both sides' keys.

    Both sides are partitioned by a hash, so that each partition's table stays in the cache. The
    partitions are joined on the pool `threads`, or on the caller's thread if that is None.
    """
    bits = min(_MOST_PARTITION_BITS, max(1, (len(build) // _PARTITION_ROWS).bit_length()))
    map_each = threads.map if threads else map
    sides = list(map_each(lambda keys: _partitioned(keys, bits), (build, probe)))

    def join(part: int) -> tuple[Ints, Ints]:
        # Each has the keys in column 0, and the rows in column 1.
        left, right = (pairs[starts[part] : stops[part]] for pairs, starts, stops in sides)
        # A partition has few of the keys, so a domain is given that rules out a bit filter.
        table = HashTable(np.ascontiguousarray(left[:, 0]), max(domain, _LARGEST_FILTER + 1))
        build_rows, probe_rows = table.probe(np.ascontiguousarray(right[:, 0]), 0, allow)
        return left[build_rows, 1], right[probe_rows, 1]

    build_rows, probe_rows = zip(*map_each(join, range(1 << bits)), strict=True)
    allow(sum(map(len, build_rows)))
    return np.concatenate(build_rows), np.concatenate(probe_rows)


def _partitioned(keys: Ints, bits: int) -> tuple[Ints, Ints, Ints]:
    """Sort pairs of key and row into `2**bits` partitions, which each start on a cache line.

    Gives the pairs, and where each partition starts and stops among them.
    """
    counts = _partition_sizes(keys, bits)
    room = -(-counts // _BUFFERED) * _BUFFERED
    starts = np.cumsum(room) - room
    block = np.empty(2 * int(room.sum()) + 8, np.int64)  # with a spare line, to align the pairs
    pairs = block[-address_of(block) % 64 // 8 :][: 2 * int(room.sum())].reshape(-1, 2)
    _scatter(keys, bits, starts.copy(), np.empty((len(counts), _BUFFERED, 2), np.int64), pairs)
    return pairs, starts, starts + counts


@kernel
def _partition_of(key: int, bits: int) -> int:
    """A key's partition, out of `2**bits`.

    The key is first scrambled with an arbitrary odd factor. If the hash were that of the slots, the
    keys of one partition would crowd into few slots.
    """
    return hashed(key * 0x2545F491 + 1, 64 - bits)


@kernel
def _partition_sizes(keys: Ints, bits: int) -> Ints:
    """The count of keys in each of the `2**bits` partitions."""
    counts = np.zeros(1 << bits, np.int64)
    for key in keys:
        counts[_partition_of(key, bits)] += 1
    return counts


@kernel
def _scatter(keys: Ints, bits: int, ends: Ints, buffers: Ints, pairs: Ints) -> None:
    """Write each key with its row number into its partition's part of `pairs`.

    `ends` has the next free index in `pairs` for each partition, and is advanced in place. Pairs
    first collect in `buffers`, a cache line for each partition, which is written past the caches.
    """
    for row in range(len(keys)):
        part = _partition_of(keys[row], bits)
        slot = ends[part] % _BUFFERED
        buffers[part, slot, 0], buffers[part, slot, 1] = keys[row], row
        ends[part] += 1
        if slot == _BUFFERED - 1:
            stream_line(
                pairs.ctypes.data + 16 * (ends[part] - _BUFFERED), buffers.ctypes.data + 64 * part
            )
    store_fence()
    for part in range(len(ends)):  # the pairs that did not fill a line
        left = ends[part] % _BUFFERED
        for slot in range(left):
            pairs[ends[part] - left + slot, 0] = buffers[part, slot, 0]
            pairs[ends[part] - left + slot, 1] = buffers[part, slot, 1]


@kernel
def _insert(keys: Ints, shift: int, heads: Array, chain: Array, bits: Ints) -> None:
    """Fill a hash table: `heads` gets each slot's first row, and `chain` each row's next.

    Rows are stored plus one, so that zeroed memory is an empty table. `shift` is for `hashed`, or 0
    if keys are their own slots. The filter `bits` gets a bit set for each key, unless it is empty.
    """
    for row in range(len(keys) - 1, -1, -1):
        key = keys[row]
        if key >= 0:
            slot = hashed(key, shift) if shift else key
            chain[row], heads[slot] = heads[slot], row + 1
            if len(bits):
                bits[key >> 6] |= 1 << (key & 63)


@kernel
def _candidates(keys: Array, low: int, domain: int, bits: Ints) -> Ints:
    """The probe rows that may match: `key - low` is in [0, domain), and its bit is set in `bits`.

    An empty `bits` means that there is no filter.
    """
    rows = np.empty(len(keys) + 1, np.int64)
    count = 0
    for first in range(0, len(keys), 64):
        passed = 0  # a bit for each of these rows, collected without a branch
        for row in range(first, min(first + 64, len(keys))):
            key = keys[np.uint64(row)] - low
            inside = int(np.uint64(key) < np.uint64(domain))
            if len(bits):
                inside &= bits[np.uint64(key * inside >> 6)] >> (key & 63)
            passed |= inside << (row - first)
        while passed:
            rows[np.uint64(count)] = first + lowest_bit(passed)
            count += 1
            passed &= passed - 1
    return rows[:count]


@kernel
def _probe(
    build: Ints,
    shift: int,
    heads: Array,
    chain: Array,
    keys: Array,
    low: int,
    rows: Ints,
    ahead: int,
    out: Ints,
) -> int:
    """Look up `keys[row] - low` for each of the probe `rows`, and give the number of matches.

    As far as it has room, `out[0]` gets each match's build row, and `out[1]` its probe row. `build`
    is the build side's keys, and `shift`, `heads` and `chain` are as in `_insert`. `ahead` is how
    many rows ahead to prefetch, or 0.
    """
    found = 0
    for at in range(len(rows)):
        if ahead and at + ahead < len(rows):
            coming = keys[rows[at + ahead]] - low
            prefetch(heads.ctypes.data + 4 * (hashed(coming, shift) if shift else coming))
        key = keys[rows[at]] - low
        other = heads[hashed(key, shift) if shift else key] - 1
        while other >= 0:
            if not shift or build[other] == key:
                if found < out.shape[1]:
                    out[0, found], out[1, found] = other, rows[at]
                found += 1
            other = chain[other] - 1
    return found
