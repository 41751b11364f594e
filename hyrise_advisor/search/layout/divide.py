"""Divide and conquer (Grund et al. 2010, section 4.3).

Clusters of primary partitions are laid out one by one, then their containers are merged.
"""

from __future__ import annotations

from hyrise_advisor.search.layout.affinity import affinity_graph, clusters
from hyrise_advisor.search.layout.layouter import Found
from hyrise_advisor.search.layout.problem import Problem
from hyrise_advisor.search.layout.workbench import Workbench, units_of

CLUSTER_UNITS = 5  # the paper's K
_MERGE_WORK_A_UNIT = 1_000_000


def lay_out(problem: Problem) -> Found:
    return Found(divided(problem).layout)


def divided(problem: Problem) -> Workbench:
    bench = Workbench(problem, units_of(problem, problem.partitions))
    members = list(range(len(bench.units)))
    for cluster in clusters(affinity_graph(problem, bench.units), members, CLUSTER_UNITS):
        bench.solve_exactly(cluster)
    bench.merge(_MERGE_WORK_A_UNIT * min(len(members), 2000))
    return bench
