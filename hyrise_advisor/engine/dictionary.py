"""The distinct strings of a column, in one UTF-8 buffer. A string's code is its rank."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from hyrise_advisor.engine.native import Array, Ints


@dataclass(eq=False, repr=False)
class Dictionary:
    """Strings in ascending order, so that comparing codes compares the strings.

    It never changes. A row that is NULL holds the code 0, so a dictionary is never empty.
    """

    data: Array  # the bytes of all strings, back to back
    offsets: Ints  # where each string starts in `data`, and then where the last ends

    @staticmethod
    def encode(strings: Sequence[str]) -> tuple[Dictionary, Ints]:
        """The dictionary of some strings, and the code of each of them."""
        distinct = sorted(set(strings)) or [""]
        code_of = {string: code for code, string in enumerate(distinct)}
        encoded = [string.encode() for string in distinct]
        offsets = np.cumsum([0, *map(len, encoded)], dtype=np.int64)
        data = np.frombuffer(bytearray(b"".join(encoded)), np.uint8)
        return Dictionary(data, offsets), np.array([code_of[s] for s in strings], np.int64)

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __getitem__(self, code: int) -> str:
        return self.data[self.offsets[code] : self.offsets[code + 1]].tobytes().decode()

    @property
    def nbytes(self) -> int:
        return self.data.nbytes + self.offsets.nbytes

    def spelled(self, codes: Array) -> tuple[Array, Ints, Ints]:
        """The strings of `codes` in the form that kernels read: `data`, `offsets` and `numbers`.

        The string of `codes[i]` is `data[offsets[n] : offsets[n + 1]]`, where n is `numbers[i]`.
        """
        return self.data, self.offsets, np.ascontiguousarray(codes, np.int64)

    def strings(self, codes: Array) -> list[str]:
        """The string of each code."""
        data, offsets, numbers = self.spelled(codes)
        spans = zip(offsets[numbers].tolist(), offsets[numbers + 1].tolist(), strict=True)
        view = data.data
        return [str(view[start:stop], "utf-8") for start, stop in spans]

    def rank(self, string: str) -> tuple[int, bool]:
        """How many strings are less than `string`, and whether the dictionary holds it.

        If it does, that count is the string's code.
        """
        code = bisect_left(self, string)
        return code, code < len(self) and self[code] == string

    def only(self, codes: Array) -> Dictionary:
        """A dictionary of just the strings of `codes`, which must be distinct and ascend."""
        kept, sizes = np.zeros(len(self), np.bool_), np.diff(self.offsets)
        kept[codes] = True
        return Dictionary(self.data[np.repeat(kept, sizes)], np.append(0, np.cumsum(sizes[kept])))

    def including(self, strings: Iterable[str]) -> tuple[Dictionary, Ints | None]:
        """A dictionary that also holds `strings`, and an array from each old code to its new code.

        If no string is new, the result is this dictionary and None.
        """
        ranks = {string: self.rank(string) for string in sorted(set(strings))}
        fresh = {string.encode(): rank for string, (rank, known) in ranks.items() if not known}
        if not fresh:
            return self, None
        places = np.array(list(fresh.values()), np.int64)
        lengths = np.array([len(string) for string in fresh], np.int64)
        added = np.frombuffer(b"".join(fresh), np.uint8)
        data = np.insert(self.data, np.repeat(self.offsets[places], lengths), added)
        sizes = np.insert(np.diff(self.offsets), places, lengths)
        old = np.arange(len(self))
        moved = old + np.searchsorted(places, old, side="right")
        return Dictionary(data, np.concatenate(([0], np.cumsum(sizes)))), moved
