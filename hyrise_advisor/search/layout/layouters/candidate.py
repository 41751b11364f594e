"""The exhaustive layouter, after Grund et al. 2010, section 4.2.

The paper merges primary partitions into candidate containers, discards those that cost more than
their parts, and lists every layout of the rest. `phases/exact_search.py` reaches the same optimum
without the list. The local search runs first, since a good known cost rules out most candidates.
"""

from __future__ import annotations

from hyrise_advisor.catalog import InputError
from hyrise_advisor.search.layout.kernels.subsets import MOST_EXACT_UNITS
from hyrise_advisor.search.layout.phases.exact_search import search_exactly
from hyrise_advisor.search.layout.phases.local_search import search_locally
from hyrise_advisor.search.layout.problem import Found, Problem
from hyrise_advisor.search.layout.units import partition_units

_EFFORT_FACTOR = 8  # a user who names this layouter wants a proof, and will wait longer for it


def lay_out(problem: Problem) -> Found:
    """The best layout found by a local and then an exact search, and whether it is proved best.

    The proof fails if the search runs out of steps, or the optimum has more containers than the
    rules allow. A table of more than MOST_EXACT_UNITS primary partitions and pins is refused.
    """
    count = len(partition_units(problem))
    if count > MOST_EXACT_UNITS:
        raise InputError(
            f"table '{problem.table.name}' is too large for the candidate algorithm: "
            f"{len(problem.distinct_demands)} accesses split its columns into {count} groups",
            "Use --algorithm divide or --algorithm auto.",
        )
    return search_exactly(search_locally(problem), _EFFORT_FACTOR * problem.effort)
