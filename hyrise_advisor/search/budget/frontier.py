"""Frontiers: the choices that no other beats in both size and cost."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

_TIE = 1e-9  # costs that differ by less than this share are equal


class Point(NamedTuple):
    size: int  # bytes
    cost: float  # weighted, in the objective's unit
    choice: Any  # whatever has this size and cost; this module only carries it along


class _Both(NamedTuple):
    """The choices of two points that were added."""

    first: Any
    second: Any


Frontier = list[Point]  # by rising size and falling cost


def pareto(points: Iterable[Point], most: int | None = None) -> Frontier:
    """The points that no other beats in both size and cost. Of equal points the first stays.

    If `most` is given, the frontier is thinned to at most that many points.

    >>> [p.choice for p in pareto([Point(1, 9, "a"), Point(2, 9, "b"), Point(3, 4, "c")])]
    ['a', 'c']
    """
    listed = list(points)
    sizes, costs = np.array([each[:2] for each in listed], float).T
    return [listed[number] for number in _kept(sizes, costs, most)]


def combined(frontiers: Sequence[Frontier], most: int) -> Frontier:
    """The frontier of taking one point from each frontier, with sizes and costs added.

    Each sum is thinned to at most `most` points. `choices` gives back the choices that a point of
    the result is made of.
    """
    if len(frontiers) == 1:
        return frontiers[0]
    half = len(frontiers) // 2
    left, right = combined(frontiers[:half], most), combined(frontiers[half:], most)
    sizes, costs = (
        np.add.outer(
            *(np.array([each[field] for each in side], float) for side in (left, right))
        ).ravel()
        for field in (0, 1)
    )
    pairs = ((left[n // len(right)], right[n % len(right)]) for n in _kept(sizes, costs, most))
    return [Point(a.size + b.size, a.cost + b.cost, _Both(a.choice, b.choice)) for a, b in pairs]


def choices(choice: Any) -> Iterator[Any]:
    """The single choices that `combined` has joined into this one, in order."""
    if isinstance(choice, _Both):
        for part in choice:
            yield from choices(part)
    else:
        yield choice


def within(frontier: Frontier, size: float) -> Point | None:
    """The cheapest point that takes at most `size` bytes, if there is one."""
    count = bisect_right(frontier, size, key=lambda point: point.size)
    return frontier[count - 1] if count else None


def _kept(sizes: np.ndarray, costs: np.ndarray, most: int | None) -> list[int]:
    """The positions of the points on the frontier, by rising size.

    If there are more than `most`, costs are cut into bands, and the smallest point of each band
    stands for the others. The bands widen until few enough are left.
    """
    order = np.lexsort((costs, sizes))
    least_before = np.append(np.inf, np.minimum.accumulate(costs[order])[:-1])
    order = kept = order[costs[order] < least_before * (1 - _TIE)]
    band = 1e-5  # a band's width, as a share of the cost
    while most and len(kept) > most:
        bands = np.floor(np.log(np.maximum(costs[order], 1e-300)) / band)
        first = np.append(True, bands[1:] != bands[:-1])
        first[-1] = True  # the cheapest point always stays
        kept, band = order[first], band * 1.3
    return list(map(int, kept))
