"""Cuts the graph of primary partitions that are read together into small clusters."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations
from math import ceil

from hyrise_advisor.search.layout.problem import Problem

Graph = list[dict[int, float]]  # for each primary partition, its affinity to others

_WEIGHT_STEPS = 10_000  # METIS takes whole numbers
_SEED = 1
_WIDE = 100


def affinity_graph(problem: Problem, units: Sequence[Sequence[str]]) -> Graph:
    """Two partitions' affinity is the weighted number of rows for which both are wanted."""
    wanted: dict[int, list[int]] = defaultdict(list)
    for member, unit in enumerate(units):
        for reader in problem.readers[unit[0]]:
            wanted[reader].append(member)
    graph: Graph = [defaultdict(float) for _ in units]
    for reader, members in wanted.items():
        if len(members) >= min(len(graph), _WIDE):
            continue  # it would add about the same to every cut, and make the graph dense
        access, weight = problem.distinct_demands[reader]
        for one, other in combinations(members, 2):
            graph[one][other] += weight * access.rows
            graph[other][one] += weight * access.rows
    return graph


def clusters(graph: Graph, members: list[int], size: int) -> Iterator[list[int]]:
    """Groups of at most `size` members, with little affinity between the groups."""
    if len(members) <= size:
        yield members
        return
    # Cutting in two again and again holds the size, which one k-way cut only aims at.
    parts = ceil(len(members) / size)
    for side in _bisect(graph, members, share=(parts // 2) / parts):
        yield from clusters(graph, side, size)


def _bisect(graph: Graph, members: list[int], share: float) -> tuple[list[int], list[int]]:
    import pymetis  # slow to import, and small tables never need it

    place = {member: position for position, member in enumerate(members)}
    starts, neighbours, affinities = [0], [], []
    for member in members:
        for other, affinity in graph[member].items():
            if other in place:
                neighbours.append(place[other])
                affinities.append(affinity)
        starts.append(len(neighbours))
    if affinities:
        strongest = max(affinities)
        _, sides = pymetis.part_graph(
            2,
            adjacency=pymetis.CSRAdjacency(starts, neighbours),
            eweights=[max(1, round(_WEIGHT_STEPS * each / strongest)) for each in affinities],
            tpwgts=[share, 1 - share],
            recursive=True,
            options=pymetis.Options(seed=_SEED),
        )
        left = [member for member in members if sides[place[member]] == 0]
        right = [member for member in members if sides[place[member]] == 1]
        if left and right:
            return left, right
    middle = max(1, round(share * len(members)))
    return members[:middle], members[middle:]
