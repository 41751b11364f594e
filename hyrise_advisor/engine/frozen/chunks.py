"""One chunk of a frozen column before it is encoded, as encodings and filters take it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hyrise_advisor.catalog.chunks import CHUNK_ROWS, ChunkFacts
from hyrise_advisor.engine.native import Array, Ints
from hyrise_advisor.engine.vector import LARGEST, SMALLEST


@dataclass(frozen=True)
class Chunk:
    """The stored integers of some neighbouring rows of one column. It is never empty."""

    values: Ints  # one for each row
    distinct: Ints  # each value once, ascending, and so NULL first
    null: int  # the integer that stands for NULL; it is below all others

    @staticmethod
    def of(stored: Array, null: int) -> Chunk:
        """The chunk of some stored integers, among which the integer `null` stands for NULL."""
        ordered = np.sort(stored)
        distinct = ordered[np.append(True, ordered[1:] != ordered[:-1])]
        return Chunk(stored.astype(np.int64), distinct.astype(np.int64), null)

    @property
    def has_nulls(self) -> bool:
        return bool(self.distinct[0] == self.null)

    @property
    def present(self) -> Ints:
        """The distinct values other than NULL, ascending."""
        return self.distinct[1:] if self.has_nulls else self.distinct

    @property
    def bounds(self) -> tuple[int, int]:
        """The least and the greatest value other than NULL; an empty range if all are NULL."""
        present = self.present
        return (int(present[0]), int(present[-1])) if len(present) else (LARGEST, SMALLEST)

    @cached_property
    def facts(self) -> ChunkFacts:
        """The counts from which the size under each encoding follows."""
        low, high = self.bounds
        runs = 1 + int(np.count_nonzero(self.values[1:] != self.values[:-1]))
        span = max(0, high - low + self.has_nulls)
        return ChunkFacts(len(self.values), span, len(self.distinct), runs)


def chunks_of(stored: Array, null: int) -> Iterator[Chunk]:
    """Cut a column's stored integers into chunks of CHUNK_ROWS rows; the last may be shorter."""
    for start in range(0, len(stored), CHUNK_ROWS):
        yield Chunk.of(stored[start : start + CHUNK_ROWS], null)
