"""Which bytes of a container's row an access wants.

A span is a stretch of wanted columns. An extent is one or more spans that lie so close that they
touch the same cache lines as the whole stretch from the first to the last.
"""

from __future__ import annotations

from collections.abc import Iterable

# Plain tuples, since a search builds and hashes millions of them.
Span = tuple[int, int, int]  # first byte, end (exclusive), number of columns
Spans = tuple[Span, ...]  # ascending
Extents = tuple[tuple[int, int], ...]  # first byte and end, ascending


def join_adjacent(spans: Iterable[Span]) -> Spans:
    """Join the spans that touch each other.

    >>> join_adjacent([(0, 4, 1), (4, 12, 1), (16, 20, 1)])
    ((0, 12, 2), (16, 20, 1))
    """
    joined: list[Span] = []
    for span in spans:
        if joined and joined[-1][1] == span[0]:
            start, _, columns = joined[-1]
            joined[-1] = (start, span[1], columns + span[2])
        else:
            joined.append(span)
    return tuple(joined)


def bridge_gaps(spans: Spans, line: int) -> Extents:
    """Close the gaps that no whole line fits into: skipping them saves nothing.

    >>> bridge_gaps(((0, 4, 1), (60, 64, 1), (128, 132, 1)), line=64)
    ((0, 64), (128, 132))
    """
    extents: list[tuple[int, int]] = []
    for start, end, _ in spans:
        if extents and start - extents[-1][1] < line:
            extents[-1] = (extents[-1][0], end)
        else:
            extents.append((start, end))
    return tuple(extents)
