"""How the rows of a container fall on cache lines, counted in whole numbers.

Throughout, `line` is the bytes of a cache line, and `stride` those from one row to the next.
`extents` are the stretches of wanted bytes in a row, which lie at least a line apart.
"""

from __future__ import annotations

from functools import lru_cache
from math import gcd

from hyrise_advisor.model.lines.spans import Extents


def period(stride: int, line: int) -> int:
    """The number of rows after which a row starts at the start of a line again."""
    return line // gcd(stride, line)


def most_rows_in_line(stride: int, line: int) -> int:
    """An upper bound on the rows that have a byte in one line, however the rows are aligned.

    At most, one row has the line's first byte, one has its last, and whole rows lie between.
    """
    return (line - 2) // stride + 2


def lines_row_by_row(stride: int, extents: Extents, rows: int, line: int) -> int:
    """The lines that each of the first `rows` rows has wanted bytes in, summed over those rows.

    A line that two rows share thus counts twice.
    """
    return sum(rows + _crossings(stride, start, end - 1, rows, line) for start, end in extents)


def sharing_groups(stride: int, extents: Extents, rows: int, line: int, size: int) -> int:
    """Count the groups of `size` consecutive rows that all have wanted bytes in one line.

    The groups may overlap, and lie within the first `rows` rows. `size` is 2 or more.
    """
    last_of_first_row = extents[-1][1] - 1
    first_of_last_row = (size - 1) * stride + extents[0][0]
    groups = rows - size + 1
    if groups <= 0 or first_of_last_row - last_of_first_row >= line:
        return 0
    return groups - _crossings(stride, last_of_first_row, first_of_last_row, groups, line)


@lru_cache(maxsize=1 << 16)
def lines_by_sharers(
    stride: int, extents: Extents, rows: int, line: int
) -> tuple[tuple[int, int], ...]:
    """Pairs of k and the number of lines in which exactly k rows have wanted bytes.

    >>> lines_by_sharers(12, ((0, 8),), rows=16, line=64)
    ((5, 1), (6, 2))
    """
    groups = [lines_row_by_row(stride, extents, rows, line)]
    while groups[-1]:
        groups.append(sharing_groups(stride, extents, rows, line, len(groups) + 1))
    groups.append(0)
    # A line that k rows share holds k - size + 1 groups of each size up to k, so the second
    # difference over the sizes leaves the lines of exactly one k.
    return tuple(
        (k, count)
        for k in range(1, len(groups) - 1)
        if (count := groups[k - 1] - 2 * groups[k] + groups[k + 1])
    )


def _crossings(stride: int, first: int, last: int, rows: int, line: int) -> int:
    """The line boundaries that the bytes from `first` through `last` cross, over all `rows`."""
    step = stride % line
    return (
        rows * (last // line - first // line)
        + _carries(step, last % line, rows, line)
        - _carries(step, first % line, rows, line)
    )


@lru_cache(maxsize=1 << 16)
def _carries(step: int, offset: int, rows: int, line: int) -> int:
    """In how many of the first `rows` rows a line ends between the row's start and byte `offset`.

    Each row starts `step` bytes further into a line than the one before. Both `step` and `offset`
    are less than a line.
    """
    length = period(step, line)
    repeats, rest = divmod(rows, length)
    carries = [row * step % line + offset >= line for row in range(length)]
    return repeats * sum(carries) + sum(carries[:rest])
