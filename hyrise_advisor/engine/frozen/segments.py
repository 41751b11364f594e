"""Encodes a column's stored integers."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hyrise_advisor.catalog.chunks import CHUNK_ROWS, ChunkFacts, padded_segment
from hyrise_advisor.engine.frozen import kernels as k
from hyrise_advisor.engine.native import Array, Ints, address_of, kernel
from hyrise_advisor.engine.storage.memory import allocate
from hyrise_advisor.engine.vector import LARGEST, SMALLEST


class Scheme(NamedTuple):
    name: str
    bits: int  # of a row's code
    size: int  # bytes, with the dictionary or the runs


def scheme_for(encoding: str, chunk: ChunkFacts) -> Scheme:
    """
    >>> chunk = ChunkFacts(rows=1000, span=70_000, distinct=20, runs=900)
    >>> [scheme_for(each, chunk).bits for each in ("truncation", "bit-packing", "fast", "small")]
    [32, 17, 8, 5]
    """

    def coded(name: str, largest: int, aligned: bool, entries: int = 0) -> Scheme:
        bits = max(1, largest.bit_length())
        if aligned or bits > 56:
            bits = next(whole for whole in (8, 16, 32, 64) if bits <= whole)
        return Scheme(name, bits, -(-chunk.rows * bits // 8) + 8 * entries)

    if chunk.distinct <= 1:
        return Scheme("single", 0, 0)
    schemes = [
        coded("truncation", chunk.span, True),
        coded("dictionary", chunk.distinct - 1, True, chunk.distinct),
        Scheme("run-length", 0, 12 * chunk.runs),
        coded("bit-packing", chunk.span, False),
        coded("dictionary", chunk.distinct - 1, False, chunk.distinct),
    ]
    if encoding in ("fast", "small"):
        return min(schemes[: 2 if encoding == "fast" else None], key=lambda scheme: scheme.size)
    named = (scheme for scheme in schemes if scheme.name == encoding)
    return next(named, schemes[-1])  # the packed dictionary


@dataclass(frozen=True)
class Chunk:
    """Some stored integers, of which `null` is the least possible."""

    values: Ints
    distinct: Ints  # ascending
    null: int

    @staticmethod
    def of(stored: Array, null: int) -> Chunk:
        ordered = np.sort(stored)
        distinct = ordered[np.append(True, ordered[1:] != ordered[:-1])]
        return Chunk(stored.astype(np.int64), distinct.astype(np.int64), null)

    @property
    def has_nulls(self) -> bool:
        return bool(self.distinct[0] == self.null)

    @property
    def bounds(self) -> tuple[int, int]:
        """Without NULL. If that is all, nothing lies between them."""
        present = self.distinct[self.has_nulls :]
        return (int(present[0]), int(present[-1])) if len(present) else (LARGEST, SMALLEST)

    @property
    def facts(self) -> ChunkFacts:
        low, high = self.bounds
        runs = 1 + int(np.count_nonzero(self.values[1:] != self.values[:-1]))
        span = max(0, high - low + self.has_nulls)
        return ChunkFacts(len(self.values), span, len(self.distinct), runs)


def chunks_of(stored: Array, null: int) -> Iterator[Chunk]:
    for start in range(0, len(stored), CHUNK_ROWS):
        yield Chunk.of(stored[start : start + CHUNK_ROWS], null)


def coded(chunk: Chunk, scheme: Scheme) -> tuple[Ints, Ints, Ints]:
    """A header without its addresses, what belongs at DATA, and the table."""
    header, values = np.zeros(k.FIELDS, np.int64), chunk.values
    header[[k.LOW, k.HIGH, k.NULL, k.NULL_CODE]] = *chunk.bounds, chunk.null, SMALLEST
    header[[k.STEP, k.BITS]] = scheme.bits, scheme.bits or 8
    half, table = 1 << max(scheme.bits - 1, 0), values[:0]
    if scheme.name == "single":
        header[k.BASE], codes = values[0], values[:0]
    elif scheme.name == "run-length":
        codes = np.append(np.flatnonzero(values[1:] != values[:-1]) + 1, len(values))
        header[k.RUNS], table = len(codes), values[codes - 1]
    elif scheme.name == "dictionary":
        header[k.BASE], table = half, chunk.distinct
        codes = np.searchsorted(table, values) - half
    elif scheme.bits == 64:
        codes = values
        header[k.NULL_CODE] = chunk.null
    else:
        # Near the top of the range the frame is moved down, so that its base does not overflow.
        base = min(min(chunk.bounds[0], LARGEST) - chunk.has_nulls + half, LARGEST - half + 1)
        header[k.BASE], codes = base, values - base
        if chunk.has_nulls:
            header[k.NULL_CODE] = codes[values == chunk.null] = -half
    header[k.ENTRIES] = len(table)
    return header, codes, table


class BlockColumn:
    """One column of the Data Blocks: a segment for each chunk."""

    def __init__(self, chunks: Iterator[Chunk], encoding: str, line: int, number: int) -> None:
        headers, parts, size = [], [], 0
        self.schemes: list[Scheme] = []
        for chunk in chunks:
            scheme = scheme_for(encoding, chunk.facts)
            header, codes, table = coded(chunk, scheme)
            part = np.zeros(padded_segment(scheme.size), np.uint8)
            _pack(codes, 32 if header[k.RUNS] else scheme.bits, part.view(np.uint64))
            table_start = scheme.size - table.nbytes
            part[table_start : scheme.size] = table.view(np.uint8)
            header[[k.DATA, k.TABLE]] = size, size + table_start
            size += len(part)
            headers.append(header)
            parts.append(part)
            self.schemes.append(scheme)
        self.buffer = np.concatenate(parts, out=allocate(size, line, number))
        self.headers = np.stack(headers)
        self.headers[:, [k.DATA, k.TABLE]] += address_of(self.buffer)
        self.headers[self.headers[:, k.ENTRIES] == 0, k.TABLE] = 0
        name, bits, _ = self.schemes[0]
        alike = all(scheme[:2] == (name, bits) for scheme in self.schemes)
        if (
            alike
            and name == "truncation"
            and bits < 64
            and (self.headers[:, k.NULL_CODE] == SMALLEST).all()
        ):
            self.headers[:, k.UNIFORM] = bits // 8
        self.address = address_of(self.headers)

    @property
    def nbytes(self) -> int:
        return int(self.buffer.nbytes + self.headers.nbytes)


@kernel
def _pack(codes: Ints, bits: int, words: Array) -> None:
    mask = ~np.uint64(0) >> np.uint64(64 - max(bits, 1))
    for row in range(len(codes)):
        code, word, shift = np.uint64(codes[row]) & mask, row * bits >> 6, row * bits & 63
        words[word] |= code << np.uint64(shift)
        if shift + bits > 64:
            words[word + 1] |= code >> np.uint64(64 - shift)
