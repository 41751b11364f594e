"""Summaries of each chunk, which rule rows out before a scan, and count the rows of a range.

Every frozen column has a `MinMax`. A layout may add filters: positional ones, histograms of one or
two columns, and quotient filters. All work on stored integers, and a test is an inclusive range of
those. None ever rules out a row that passes.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np

from hyrise_advisor.catalog.chunks import CHUNK_ROWS, HISTOGRAM_RANGES, positional_entries
from hyrise_advisor.catalog.storage import Filter
from hyrise_advisor.engine.frozen.chunks import Chunk
from hyrise_advisor.engine.frozen.quotient import QuotientFilters
from hyrise_advisor.engine.native import Array, Flags, Ints, kernel
from hyrise_advisor.engine.vector import LARGEST, SMALLEST

Tests = Mapping[str, tuple[int, int]]  # by column, the least and greatest integer that passes


class MinMax:
    """For each chunk, its least and greatest value other than NULL, and whether it has NULLs."""

    def __init__(self, stored: Array, null: int) -> None:
        starts = np.arange(0, len(stored), CHUNK_ROWS)
        present = stored != null
        self.has_nulls: Flags = ~np.logical_and.reduceat(present, starts)
        self.highs: Ints = np.maximum.reduceat(stored, starts).astype(np.int64)
        if self.has_nulls.any():
            stored = np.where(present, stored, np.int64(LARGEST))
        self.lows: Ints = np.minimum.reduceat(stored, starts).astype(np.int64)

    @property
    def nbytes(self) -> int:
        return self.lows.nbytes + self.highs.nbytes + self.has_nulls.nbytes

    def covers(self, low: int, high: int, chunks: slice) -> bool:
        """Whether every row of those chunks has a value in [low, high]."""
        inside = (self.lows[chunks] >= low) & (self.highs[chunks] <= high)
        return bool((inside & ~self.has_nulls[chunks]).all())


class Positional:
    """The positional filter (PSMA) of Lang et al.'s Data Blocks. It narrows a scan within a chunk.

    Each chunk has a lookup table. A value falls into an entry by the leading byte of its distance
    from the chunk's least value, and the entry holds the first and the last row with such a value.
    """

    def __init__(self, chunks: list[Chunk]) -> None:
        tables = [
            _first_and_last_rows(c.values, c.null, c.bounds[0], positional_entries(c.facts.span))
            for c in chunks
        ]
        self._rows = np.concatenate(tables)
        self._starts = np.cumsum([0, *map(len, tables)])  # of each chunk's table in `_rows`

    @property
    def nbytes(self) -> int:
        return int(self._rows.nbytes + self._starts.nbytes)

    def narrow(self, low: int, high: int, bounds: MinMax, starts: Ints, stops: Ints) -> None:
        """Shrink each chunk's stretch of rows to those that may have a value in [low, high].

        `starts` and `stops` have an entry for each chunk, count from its first row, and are changed
        in place. `bounds` are those of the same column.
        """
        _narrow_stretches(
            self._rows, self._starts, bounds.lows, bounds.highs, (low, high), starts, stops
        )


@kernel
def _entry_of(difference: int) -> int:
    """The entry of a positional filter for a value's unsigned distance from the chunk's least.

    It is the distance's leading byte, plus 256 for each byte after that.
    """
    rest, byte = np.uint64(difference), 0
    while rest > 255:
        rest, byte = rest >> np.uint64(8), byte + 1
    return 256 * byte + int(np.int64(rest))


@kernel
def _first_and_last_rows(values: Ints, null: int, least: int, entries: int) -> Array:
    """Build one chunk's lookup table for `Positional`: the first and last row of each entry.

    `least` is the chunk's least value, and `entries` the table's length. Rows that hold `null` are
    left out. In an unused entry, the first row is after the last.
    """
    rows = np.zeros((entries, 2), np.uint16)
    rows[:, 0] = CHUNK_ROWS - 1
    for row in range(len(values)):
        if values[row] != null:
            entry = _entry_of(values[row] - least)
            rows[entry, 0], rows[entry, 1] = min(rows[entry, 0], row), row
    return rows


@kernel
def _narrow_stretches(
    rows: Array,
    tables: Ints,
    lows: Ints,
    highs: Ints,
    test: tuple[int, int],
    starts: Ints,
    stops: Ints,
) -> None:
    """The loop of `Positional.narrow`, which changes `starts` and `stops` in place.

    `rows` holds the lookup tables of all chunks, and `tables` says where each starts in it. `lows`
    and `highs` are the chunks' bounds, and `test` is the least and greatest value that passes.
    """
    for chunk in range(len(starts)):
        if starts[chunk] < stops[chunk]:
            least = lows[chunk]
            first, stop = CHUNK_ROWS, 0
            low, high = max(test[0], least), min(test[1], highs[chunk])
            for entry in range(_entry_of(low - least), _entry_of(high - least) + 1):
                begin = int(np.int64(rows[tables[chunk] + entry, 0]))
                end = int(np.int64(rows[tables[chunk] + entry, 1]))
                if begin <= end:
                    first, stop = min(first, begin), max(stop, end + 1)
            starts[chunk], stops[chunk] = max(starts[chunk], first), min(stops[chunk], stop)


class Histogram:
    """Cuts each chunk's values into ranges, each with its bounds and counts of rows and values.

    Half of the cuts are at the widest gaps between values, and half are evenly spread over the
    distinct values. Each array is indexed by chunk and then by range.
    """

    def __init__(self, chunks: list[Chunk]) -> None:
        shape = len(chunks), HISTOGRAM_RANGES
        self.lows, self.highs = np.full(shape, LARGEST), np.full(shape, SMALLEST)
        self.rows, self.distinct = np.zeros(shape, np.int32), np.zeros(shape, np.int32)
        for number, chunk in enumerate(chunks):
            values = chunk.present
            firsts = np.arange(len(values))  # the index in `values` at which each range starts
            if len(values) > HISTOGRAM_RANGES:
                half = HISTOGRAM_RANGES // 2
                gaps = np.diff(values).view(np.uint64)
                widest = np.argsort(gaps, kind="stable")[-half:] + 1
                firsts = np.union1d(widest, np.arange(half) * len(values) // half)
            used = slice(len(firsts))
            stops = np.append(firsts, len(values))[1:]
            self.lows[number, used], self.highs[number, used] = values[firsts], values[stops - 1]
            self.distinct[number, used] = stops - firsts
            ranges = self.ranges_of(number, chunk)
            self.rows[number] = np.bincount(ranges[ranges >= 0], minlength=HISTOGRAM_RANGES)

    @property
    def nbytes(self) -> int:
        return sum(each.nbytes for each in (self.lows, self.highs, self.rows, self.distinct))

    def ranges_of(self, number: int, chunk: Chunk) -> Ints:
        """For each row of `chunk`, whose index is `number`, the index of its range; -1 for NULL."""
        lows = self.lows[number, self.distinct[number] > 0]
        return np.searchsorted(lows, chunk.values, side="right") - 1

    def hits(self, low: int, high: int) -> Flags:
        """For each chunk and range, whether it has rows and overlaps [low, high]."""
        return np.asarray((self.lows <= high) & (self.highs >= low) & (self.rows > 0))

    def count(self, low: int, high: int) -> float:
        """Estimate how many rows of all chunks have a value in [low, high].

        Values are taken to be evenly spread within a range. A range that is hit counts for at least
        one of its distinct values.
        """
        hit = self.hits(low, high)
        lows, highs = self.lows[hit].astype(float), self.highs[hit].astype(float)
        shares = (np.minimum(highs, high) - np.maximum(lows, low) + 1) / (highs - lows + 1)
        return float(self.rows[hit] @ np.maximum(shares, 1 / self.distinct[hit]))


class PairHistogram:
    """A histogram of each of two columns, and a bit for each pair of ranges that some row has."""

    def __init__(self, first: list[Chunk], second: list[Chunk]) -> None:
        self._sides = Histogram(first), Histogram(second)
        self._bits = np.zeros((len(first), HISTOGRAM_RANGES), np.uint32)
        for number, pair in enumerate(zip(first, second, strict=True)):
            a, b = (side.ranges_of(number, c) for side, c in zip(self._sides, pair, strict=True))
            seen = np.zeros((HISTOGRAM_RANGES + 1,) * 2, np.bool_)  # the last is for NULL
            seen[a, b] = True
            self._bits[number] = _as_bits(seen[:-1, :-1])

    @property
    def nbytes(self) -> int:
        return int(self._bits.nbytes + sum(side.nbytes for side in self._sides))

    def possible(self, first: tuple[int, int] | None, second: tuple[int, int] | None) -> Flags:
        """For each chunk, whether a row may pass the tests of both columns.

        A test is the least and greatest value that passes. One of the two may be None, for no test.
        """
        sides = zip(self._sides, (first, second), strict=True)
        hits = [side.hits(*test) for side, test in sides if test]
        if len(hits) == 2:
            # Keep a range of the first column only if a row pairs it with a hit of the second.
            hits[0] &= (self._bits & _as_bits(hits[1])[:, None]) != 0
        return np.asarray(hits[0].any(axis=1))


def _as_bits(flags: Flags) -> Array:
    """Pack each row of 32 flags into one integer."""
    return np.packbits(flags, axis=1).view(np.uint32)[:, 0]


Summary = Positional | Histogram | PairHistogram | QuotientFilters


def summary_for(wanted: Filter, chunks: Callable[[str], Iterable[Chunk]]) -> Summary:
    """Build the summaries of all chunks for a filter that a layout asks for.

    `chunks` gives the chunks of a column, by its name.
    """
    columns = [list(chunks(name)) for name in wanted.columns]
    if len(columns) == 2:  # only a histogram may have two
        return PairHistogram(*columns)
    kinds: dict[str, Callable[[list[Chunk]], Summary]]
    kinds = {"positional": Positional, "histogram": Histogram, "quotient": QuotientFilters}
    return kinds[wanted.kind](columns[0])


@dataclass
class Summaries:
    """The bounds of each column, and the filters, of a table's first `rows` rows."""

    rows: int
    bounds: dict[str, MinMax] = field(default_factory=dict)
    filters: dict[Filter, Summary] = field(default_factory=dict)

    @property
    def nbytes(self) -> int:
        return sum(each.nbytes for some in (self.bounds, self.filters) for each in some.values())

    def candidates(self, tests: Tests) -> tuple[Ints, Ints]:
        """The starts and stops of some stretches of rows, outside which no row passes all tests."""
        origins = np.arange(0, self.rows, CHUNK_ROWS)
        starts, stops = np.zeros_like(origins), np.minimum(self.rows - origins, CHUNK_ROWS)
        # Each chunk has one stretch. Multiplying its stop by False empties it.
        for name, (low, high) in tests.items():
            bounds = self.bounds[name]
            stops *= (bounds.lows <= high) & (bounds.highs >= low) & (low <= high)
        for (_, columns), summary in self.filters.items():
            test, *other = (tests.get(name) for name in columns)
            if isinstance(summary, PairHistogram):
                if test or other[0]:
                    stops *= summary.possible(test, *other)
            elif test is None:
                continue
            elif isinstance(summary, Positional):
                summary.narrow(*test, self.bounds[columns[0]], starts, stops)
            elif isinstance(summary, Histogram):
                stops *= summary.hits(*test).any(axis=1)
            elif test[0] == test[1]:  # a quotient filter knows only single values
                stops *= summary.counts(test[0]) > 0
        kept = starts < stops
        return (origins + starts)[kept], (origins + stops)[kept]

    def share(self, column: str, low: int, high: int) -> float | None:
        """The share of rows whose `column` is in [low, high]; None if no filter can estimate it."""
        quotient, histogram = (
            self.filters.get(Filter(kind, (column,))) for kind in ("quotient", "histogram")
        )
        if isinstance(quotient, QuotientFilters) and low == high:
            return float(quotient.counts(low).sum()) / self.rows
        return histogram.count(low, high) / self.rows if isinstance(histogram, Histogram) else None
