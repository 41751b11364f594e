"""Which rows an access reads, and the chance that it reads one of k neighbours."""

from __future__ import annotations

from functools import lru_cache
from math import expm1, floor, log1p
from typing import NamedTuple

from hyrise_advisor.catalog import Access


class Selection(NamedTuple):
    """The rows that an access reads.

    Runs of `run` neighbours cover the share `covered` of the table. Each row of a run is read
    with the chance `density`.
    """

    table_rows: int
    covered: float = 1.0
    run: float = 1.0
    density: float = 1.0

    @classmethod
    def of(cls, access: Access, table_rows: int) -> Selection:
        """The selection that an access makes in a table of this many rows."""
        share = min(1.0, access.rows / table_rows) if table_rows else 0.0
        if access.run <= 1 or share >= access.density:
            return cls(table_rows, share)  # single rows, or runs that leave no gaps
        return cls(table_rows, share / access.density, access.run, access.density)

    @property
    def share(self) -> float:
        """The share of the table's rows that is read."""
        return self.covered * self.density

    @property
    def rows(self) -> float:
        """The expected number of rows that are read."""
        return self.share * self.table_rows


@lru_cache(maxsize=1 << 16)
def touch_chance(selection: Selection, neighbours: int) -> float:
    """The chance that, of `neighbours` consecutive rows, at least one is read.

    >>> round(touch_chance(Selection(1000, covered=0.5), 3), 6)
    0.875
    """
    _, covered, run, density = selection
    # The chance that a run starts at a row which no earlier run covers.
    start = covered / (run * (1 - covered) + covered)
    if density < 1:
        return _thinned_chance(selection, start, neighbours)
    if covered >= 1:
        return 1.0
    # 1 - (1 - covered) (1 - start)^(k - 1), without losing one row in billions to rounding.
    return -expm1(log1p(-covered) + (neighbours - 1) * log1p(-start))


def _thinned_chance(selection: Selection, start: float, neighbours: int) -> float:
    """`touch_chance` where a run may cover the neighbours and yet read none of them.

    `start` is the chance that a run starts at a row that no earlier run covers. The chance
    for n rows follows from those for fewer.
    """
    _, covered, run, density = selection
    fresh = [0.0]  # at n: the chance of a read among n rows that no earlier run reaches into

    def opening_with_run(length: int, rows: int) -> float:
        """The chance of a read among `rows` rows, of which a run covers the first `length`."""
        overlap = min(length, rows)
        missed = (1 - density) ** overlap
        return 1 - missed + missed * fresh[rows - overlap]

    # A fractional run is a mix of the two nearest whole lengths.
    short, long_share = floor(run), run - floor(run)
    for rows in range(1, neighbours):
        in_run = (1 - long_share) * opening_with_run(short, rows)
        in_run += long_share * opening_with_run(short + 1, rows)
        fresh.append(start * in_run + (1 - start) * fresh[rows - 1])

    # The first neighbour lies in a gap, or at any place of a run.
    places = sum(
        min(1.0, max(0.0, run - left + 1)) * opening_with_run(left, neighbours)
        for left in range(1, neighbours)
    )
    places += max(0.0, run - neighbours + 1) * opening_with_run(neighbours, neighbours)
    return (1 - covered) * fresh[neighbours - 1] + covered * places / run
