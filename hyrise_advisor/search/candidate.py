"""Candidate generation, merging and layout generation (Grund et al. 2010, section 4.2).

Cost adds up over containers, so the best layout of each set of primary partitions is built
from those of its subsets, where the paper lists every layout.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import inf
from typing import NamedTuple

from hyrise_advisor.catalog import InputError, TableLayout
from hyrise_advisor.search.arrange import EXHAUSTIVE_PARTITIONS, arrange
from hyrise_advisor.search.pricer import Arrangement, Pricer
from hyrise_advisor.search.problem import TIE, Problem, cheaper

_MAX_WORK = 100_000  # such as 12 primary partitions under 24 accesses


class _Cover(NamedTuple):
    """Containers that hold each partition of a set once."""

    cost: float
    containers: tuple[Arrangement, ...]


def lay_out(problem: Problem) -> TableLayout:
    count = len(problem.partitions)
    if not affordable(problem, _MAX_WORK):
        raise InputError(
            f"table '{problem.table.name}' is too large for the candidate algorithm: "
            f"{len(problem.distinct_demands)} accesses split its columns into {count} groups",
            "Use --algorithm divide or --algorithm auto.",
        )
    pricer = Pricer(problem)
    return pricer.layout(best_containers(pricer, range(count)))


def affordable(problem: Problem, work: int) -> bool:
    """Whether sets of partitions times accesses stay within `work`, or dividing cannot help."""
    count = len(problem.partitions)
    return count <= EXHAUSTIVE_PARTITIONS or len(problem.distinct_demands) << count <= work


def best_containers(pricer: Pricer, members: Sequence[int]) -> tuple[Arrangement, ...]:
    """The cheapest containers for some primary partitions. Sets of them are bit masks."""
    candidates: dict[int, Arrangement] = {}
    covers = [_Cover(0.0, ())]
    for subset in range(1, 1 << len(members)):
        best = _best_split(subset, candidates, covers)
        # The best split has its parts in a good order already, so the merge starts from it.
        start = tuple(member for container in best.containers for member in container.order)
        # A merge that only ties is kept too: it has fewer containers.
        limit = best.cost * (1 + 2 * TIE)
        merged = arrange(pricer, start or (members[subset.bit_length() - 1],), limit)
        if merged and _better(whole := _Cover(merged.cost, (merged,)), best):
            candidates[subset] = merged
            best = whole
        covers.append(best)
    return covers[-1].containers


def _best_split(subset: int, candidates: dict[int, Arrangement], covers: list[_Cover]) -> _Cover:
    best = _Cover(inf, ())
    for part in _parts_with_lowest(subset):
        if container := candidates.get(part):
            rest = covers[subset ^ part]
            split = _Cover(container.cost + rest.cost, (container, *rest.containers))
            if _better(split, best):
                best = split
    return best


def _parts_with_lowest(subset: int) -> Iterator[int]:
    """The proper subsets that hold the lowest member: one for each way to split in two."""
    lowest = subset & -subset
    others = part = subset ^ lowest
    while part:
        part = (part - 1) & others
        yield part | lowest


def _better(cover: _Cover, other: _Cover) -> bool:
    if cheaper(other.cost, cover.cost):
        return False
    return cheaper(cover.cost, other.cost) or _complexity(cover) < _complexity(other)


def _complexity(cover: _Cover) -> tuple[int, int]:
    return sum(container.padding for container in cover.containers), len(cover.containers)
