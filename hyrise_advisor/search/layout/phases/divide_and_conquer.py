"""Divide and conquer (Grund et al. 2010, section 4.3), for tables too wide to search exactly."""

from __future__ import annotations

from hyrise_advisor.search.layout.draft import Draft
from hyrise_advisor.search.layout.phases.affinity import affinity_graph, clusters
from hyrise_advisor.search.layout.problem import Problem
from hyrise_advisor.search.layout.units import partition_units

_CLUSTER_UNITS = 5  # the most units in a cluster: the paper's K
_MERGE_WORK_PER_UNIT = 1_000_000
_MOST_MERGE_WORK = 2000 * _MERGE_WORK_PER_UNIT


def divide_and_conquer(problem: Problem) -> Draft:
    """Lay out small clusters of units exactly, then merge containers across the clusters."""
    draft = Draft(problem, partition_units(problem))
    all_units = list(range(len(draft.units)))
    for cluster in clusters(affinity_graph(problem, draft.units), all_units, _CLUSTER_UNITS):
        draft.solve_exactly(cluster)
    draft.merge(min(_MERGE_WORK_PER_UNIT * len(all_units), _MOST_MERGE_WORK))
    return draft
