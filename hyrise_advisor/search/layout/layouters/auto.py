"""The default layouter: the local search, then the exact search if the table is small enough for
it, and last the removal of padding and containers that gain next to nothing.
"""

from __future__ import annotations

from hyrise_advisor.search.layout.phases.exact_search import is_affordable, search_exactly
from hyrise_advisor.search.layout.phases.local_search import search_locally
from hyrise_advisor.search.layout.phases.simplify import simplified
from hyrise_advisor.search.layout.problem import Found, Problem, cheaper

_PLAIN_MARGIN = 0.001  # plain rows or columns are simpler, so a hybrid must gain this share


def lay_out(problem: Problem) -> Found:
    """The best layout that the problem's effort finds, made as simple as it can be."""
    draft = search_locally(problem)
    if problem.effort and is_affordable(draft):
        best = search_exactly(draft, problem.effort)
    else:
        best = Found(draft.layout)
    simpler = simplified(problem, best.containers)
    still_proved = best.proved and not cheaper(
        problem.objective_cost(best.containers), problem.objective_cost(simpler)
    )
    return Found(simpler, proved=still_proved, plain_margin=_PLAIN_MARGIN)
