"""Divide and conquer (Grund et al. 2010, section 4.3).

Clusters of primary partitions are laid out one by one, then their containers are merged.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterable
from itertools import count
from typing import NamedTuple

from hyrise_advisor.catalog import TableLayout
from hyrise_advisor.search.affinity import affinity_graph, clusters
from hyrise_advisor.search.arrange import EXHAUSTIVE_PARTITIONS, arrange, join
from hyrise_advisor.search.candidate import best_containers
from hyrise_advisor.search.pricer import Arrangement, Pricer
from hyrise_advisor.search.problem import Problem, cheaper

CLUSTER_PARTITIONS = EXHAUSTIVE_PARTITIONS  # the paper's K


def lay_out(problem: Problem) -> TableLayout:
    pricer = Pricer(problem)
    members = list(range(len(problem.partitions)))
    containers = [
        container
        for cluster in clusters(affinity_graph(problem), members, CLUSTER_PARTITIONS)
        for container in best_containers(pricer, cluster)
    ]
    return pricer.layout(
        arrange(pricer, container.order, container.cost) or container
        for container in _Merger(pricer).merge(containers)
    )


class _Offer(NamedTuple):
    change: float  # of the cost; until the pair is joined, a bound on it
    older: int
    newer: int
    joined: Arrangement | None


class _Merger:
    """Joins the two containers that save most, until no pair saves anything.

    A pair waits in the queue with the most it could save, and is priced only on reaching the
    front. Most pairs never do.
    """

    def __init__(self, pricer: Pricer) -> None:
        self._pricer = pricer
        self._containers: dict[int, Arrangement] = {}
        self._numbers = count()
        self._queue: list[_Offer] = []

    def merge(self, containers: Iterable[Arrangement]) -> list[Arrangement]:
        for container in containers:
            self._add(container)
        while self._queue:
            _, older, newer, joined = heapq.heappop(self._queue)
            if older not in self._containers or newer not in self._containers:
                continue
            first, second = self._containers[older], self._containers[newer]
            if joined:
                del self._containers[older], self._containers[newer]
                self._add(joined)
            elif joined := join(self._pricer, first, second):
                change = joined.cost - first.cost - second.cost
                heapq.heappush(self._queue, _Offer(change, older, newer, joined))
        return list(self._containers.values())

    def _add(self, container: Arrangement) -> None:
        newer = next(self._numbers)
        for older, other in self._containers.items():
            apart = other.cost + container.cost
            least = self._pricer.least_cost(other.order + container.order)
            if cheaper(least, apart):
                heapq.heappush(self._queue, _Offer(least - apart, older, newer, None))
        self._containers[newer] = container
