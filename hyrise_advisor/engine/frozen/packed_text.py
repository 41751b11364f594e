"""A dictionary that is packed by front coding, and lies in memory or in a file.

A string is stored as one byte that counts the bytes it shares with the string before, the length of
its rest, and that rest. The length takes 7 bits a byte, low bits first; a set high bit says that
more follow. Strings are grouped into buckets, whose first shares nothing. So reading one string
takes at most its bucket.
"""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from hyrise_advisor.catalog.chunks import STRINGS_PER_BUCKET
from hyrise_advisor.engine.dictionary import Dictionary
from hyrise_advisor.engine.frozen.paged_file import PagedFile
from hyrise_advisor.engine.native import Array, Ints, kernel


class PackedDictionary(Dictionary):
    """The strings of `plain` under the same codes, packed; and if `evicted`, in a file."""

    def __init__(self, plain: Dictionary, evicted: bool = False) -> None:
        data, offsets, _ = plain.spelled(np.arange(len(plain)))
        self._count = len(plain)
        self._longest = int(np.diff(offsets).max())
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
        """As `Dictionary.spelled`. It unpacks just these strings, in this order."""
        codes = np.ascontiguousarray(codes, np.int64)
        buckets = codes // STRINGS_PER_BUCKET
        packed, starts = self._bytes, self._buckets[buckets]
        if isinstance(packed, PagedFile):
            packed, starts, _ = packed.read(starts, self._buckets[buckets + 1])
        return *_decoded(packed, starts, codes, self._longest), np.arange(len(codes))

    def only(self, codes: Array) -> Dictionary:
        return Dictionary(*self.spelled(codes)[:2])

    def including(self, strings: Iterable[str]) -> tuple[Dictionary, Ints | None]:
        """As `Dictionary.including`. If any string is new, the result is a plain dictionary.

        The table packs it again at its next merge.
        """
        fresh = [string for string in set(strings) if not self.rank(string)[1]]
        return self.only(np.arange(len(self))).including(fresh) if fresh else (self, None)


@kernel
def _front_coded(data: Array, offsets: Ints) -> tuple[Array, Ints]:
    """Pack a dictionary's strings. Also gives where each bucket starts, and where the last ends."""
    count = len(offsets) - 1
    packed = np.empty(len(data) + len(data) // 128 + 2 * count, np.uint8)
    buckets = np.empty((count - 1) // STRINGS_PER_BUCKET + 2, np.int64)
    at = 0
    for code in range(count):
        start, length = offsets[code], offsets[code + 1] - offsets[code]
        shared = 0
        if code % STRINGS_PER_BUCKET:
            before = offsets[code - 1]
            most = min(255, length, start - before)
            while shared < most and data[before + shared] == data[start + shared]:
                shared += 1
        else:
            buckets[code // STRINGS_PER_BUCKET] = at
        packed[at] = shared
        at += 1
        rest = length - shared
        while rest > 127:
            packed[at] = rest & 127 | 128
            at += 1
            rest >>= 7
        packed[at] = rest
        at += 1
        for source in range(start + shared, start + length):
            packed[at] = data[source]
            at += 1
    buckets[-1] = at
    return packed[:at].copy(), buckets


@kernel
def _decoded(packed: Array, starts: Ints, codes: Ints, longest: int) -> tuple[Array, Ints]:
    """Unpack the strings of `codes`, into the `data` and `offsets` that a `Dictionary` has.

    `starts` says where each code's bucket starts in `packed`, and no string has more than `longest`
    bytes. If a code follows the one before it in the same bucket, unpacking goes on from there.
    """
    data = np.empty(longest + 16 * len(codes), np.uint8)  # a guess; it doubles when it is full
    offsets = np.zeros(len(codes) + 1, np.int64)
    string = np.empty(longest, np.uint8)
    held, length = -1, 0  # the code whose bytes are in `string`, and their number
    at = 0  # where the string after that one starts in `packed`
    for index, code in enumerate(codes):
        first = code - code % STRINGS_PER_BUCKET
        if not first <= held <= code or starts[index] != starts[index - 1]:
            at, held = starts[index], first - 1
        for _ in range(code - held):
            shared = int(np.int64(packed[at]))
            at += 1
            rest, shift, more = 0, 0, True
            while more:
                rest |= int(np.int64(packed[at] & 127)) << shift
                more = packed[at] > 127
                shift += 7
                at += 1
            for place in range(rest):
                string[shared + place] = packed[at + place]
            length = shared + rest
            at += rest
        held = code
        end = offsets[index]
        if end + length > len(data):
            data = np.concatenate((data, data))
        for place in range(length):
            data[end + place] = string[place]
        offsets[index + 1] = end + length
    return data[: offsets[-1]], offsets
