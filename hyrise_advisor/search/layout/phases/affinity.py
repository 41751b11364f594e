"""Cuts a table's units into small clusters, so that units which are read together stay together.

The affinity of two units is the weighted number of rows of which an access wants both. METIS cuts
the graph of these affinities where they are weakest.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations
from math import ceil

from hyrise_advisor.search.layout.problem import Problem
from hyrise_advisor.search.layout.units import Unit

Graph = list[dict[int, float]]  # for each unit, its affinity to other units, by their numbers

_STRONGEST_WEIGHT = 10_000  # METIS takes whole numbers, so affinities are scaled up to this
_SEED = 1
_WIDE_ACCESS_UNITS = 100  # an access that wants this many units adds no affinity


def affinity_graph(problem: Problem, units: Sequence[Unit]) -> Graph:
    """The affinities between the units.

    A unit counts as wanted by the accesses that want its first column. That is exact for primary
    partitions, and an approximation for columns that are pinned together. An access that wants all
    units, or very many, is left out: it would add about the same to every cut, and make the graph
    dense.
    """
    units_by_demand: dict[int, list[int]] = defaultdict(list)
    for number, unit in enumerate(units):
        for demand_number in problem.wanted_by[unit[0]]:
            units_by_demand[demand_number].append(number)
    graph: Graph = [defaultdict(float) for _ in units]
    for demand_number, members in units_by_demand.items():
        if len(members) >= min(len(units), _WIDE_ACCESS_UNITS):
            continue
        access, weight = problem.distinct_demands[demand_number]
        for one, other in combinations(members, 2):
            graph[one][other] += weight * access.rows
            graph[other][one] += weight * access.rows
    return graph


def clusters(graph: Graph, members: list[int], size: int) -> Iterator[list[int]]:
    """Split the units `members` into clusters of at most `size`, cutting the weakest affinities."""
    if len(members) <= size:
        yield members
        return
    # Cutting in two again and again guarantees the size, which one k-way cut only aims at.
    parts = ceil(len(members) / size)
    for side in _bisect(graph, members, share=(parts // 2) / parts):
        yield from clusters(graph, side, size)


def _bisect(graph: Graph, members: list[int], share: float) -> tuple[list[int], list[int]]:
    """Cut the members in two where their affinity is least.

    The first part gets about the given `share` of them. If they have no affinity, or METIS leaves a
    side empty, they are cut in their given order.
    """
    import pymetis  # slow to import, and small tables never need it

    place = {member: position for position, member in enumerate(members)}
    starts, neighbours, affinities = [0], [], []  # the members' subgraph, in compressed rows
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
            eweights=[max(1, round(_STRONGEST_WEIGHT * each / strongest)) for each in affinities],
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
