"""A front-coded dictionary, in memory or in a file.

Each string gives the bytes that it shares with the one before, the length of its rest, and that
rest. The first of each bucket shares none, so one string takes one bucket to read.
"""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from hyrise_advisor.catalog.chunks import STRINGS_A_BUCKET
from hyrise_advisor.engine.dictionary import Dictionary
from hyrise_advisor.engine.frozen.paged_file import PagedFile
from hyrise_advisor.engine.native import Array, Ints, kernel


class PackedDictionary(Dictionary):
    def __init__(self, plain: Dictionary, evicted: bool = False) -> None:
        data, offsets, _ = plain.spelled(np.arange(len(plain)))
        self._count, self._longest = len(plain), int(np.diff(offsets).max())
        packed, self._buckets = _front_coded(data, offsets)
        self._bytes: Array | PagedFile = packed
        if evicted:
            self._bytes = PagedFile(len(packed))
            self._bytes.mapped()[: len(packed)] = packed
            self._bytes.seal()

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, code: int) -> str:
        return self.strings(np.array([code]))[0]

    @property
    def nbytes(self) -> int:
        return self._bytes.nbytes + self._buckets.nbytes

    def spelled(self, codes: Array) -> tuple[Array, Ints, Ints]:
        codes = np.ascontiguousarray(codes, np.int64)
        buckets = codes // STRINGS_A_BUCKET
        packed, starts = self._bytes, self._buckets[buckets]
        if isinstance(packed, PagedFile):
            packed, starts, _ = packed.read(starts, self._buckets[buckets + 1])
        return *_decoded(packed, starts, codes, self._longest), np.arange(len(codes))

    def only(self, codes: Array) -> Dictionary:
        return Dictionary(*self.spelled(codes)[:2])

    def including(self, strings: Iterable[str]) -> tuple[Dictionary, Ints | None]:
        """A new string unpacks the dictionary, until the next merge."""
        fresh = [string for string in set(strings) if not self.rank(string)[1]]
        return self.only(np.arange(len(self))).including(fresh) if fresh else (self, None)


@kernel
def _front_coded(data: Array, offsets: Ints) -> tuple[Array, Ints]:
    count = len(offsets) - 1
    packed = np.empty(len(data) + len(data) // 128 + 2 * count, np.uint8)
    buckets, at = np.empty((count - 1) // STRINGS_A_BUCKET + 2, np.int64), 0
    for code in range(count):
        start, length, shared = offsets[code], offsets[code + 1] - offsets[code], 0
        if code % STRINGS_A_BUCKET:
            before = offsets[code - 1]
            most = min(255, length, start - before)
            while shared < most and data[before + shared] == data[start + shared]:
                shared += 1
        else:
            buckets[code // STRINGS_A_BUCKET] = at
        packed[at], at, rest = shared, at + 1, length - shared
        while rest > 127:
            packed[at], at, rest = rest & 127 | 128, at + 1, rest >> 7
        packed[at], at = rest, at + 1
        for source in range(start + shared, start + length):
            packed[at], at = data[source], at + 1
    buckets[-1] = at
    return packed[:at].copy(), buckets


@kernel
def _decoded(packed: Array, starts: Ints, codes: Ints, longest: int) -> tuple[Array, Ints]:
    data, offsets = (
        np.empty(longest + 16 * len(codes), np.uint8),
        np.zeros(len(codes) + 1, np.int64),
    )
    string, length, at, held = np.empty(longest, np.uint8), 0, 0, -1
    for index, code in enumerate(codes):
        first = code - code % STRINGS_A_BUCKET
        if not first <= held <= code or starts[index] != starts[index - 1]:
            at, held = starts[index], first - 1
        for _ in range(code - held):
            shared, rest, shift, more, at = int(np.int64(packed[at])), 0, 0, True, at + 1
            while more:
                rest |= int(np.int64(packed[at] & 127)) << shift
                more, shift, at = packed[at] > 127, shift + 7, at + 1
            for place in range(rest):
                string[shared + place] = packed[at + place]
            length, at = shared + rest, at + rest
        held, end = code, offsets[index]
        if end + length > len(data):
            data = np.concatenate((data, data))
        for place in range(length):
            data[end + place] = string[place]
        offsets[index + 1] = end + length
    return data[: offsets[-1]], offsets
