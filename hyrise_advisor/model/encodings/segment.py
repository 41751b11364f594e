"""What an encoding tells the model about one chunk of a column."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from hyrise_advisor.catalog.chunks import WHOLE_BYTES, ChunkFacts

ENTRY_BYTES = 8  # of one value in a dictionary


class Segment(NamedTuple):
    """The predicted size of an encoded chunk. The price of reading it follows from these too."""

    code_bytes: int  # of all its codes, which a scan reads from first to last
    dictionary_bytes: int = 0  # of its dictionary, whose entries are looked up at random
    needs_unpacking: bool = False  # its codes cannot be loaded or tested as whole bytes

    @classmethod
    def of_codes(cls, rows: int, bits: int, dictionary_entries: int = 0) -> Segment:
        """A segment with one code of `bits` for each row."""
        return cls(-(-rows * bits // 8), ENTRY_BYTES * dictionary_entries, bits not in WHOLE_BYTES)

    @property
    def size(self) -> int:
        return self.code_bytes + self.dictionary_bytes


class Encoding(NamedTuple):
    """An encoding, with the function that predicts the segment which it makes of a chunk."""

    name: str  # as a layout file and the engine call it
    segment: Callable[[ChunkFacts], Segment]
    is_fast: bool = False  # `fast` may choose it; `small` may choose any
