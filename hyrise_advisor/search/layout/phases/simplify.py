"""Among layouts of nearly equal cost, prefers the one with less padding and fewer containers."""

from __future__ import annotations

from itertools import combinations

from hyrise_advisor.catalog import TableLayout
from hyrise_advisor.search.layout.draft import Arrangement, Draft
from hyrise_advisor.search.layout.problem import Problem

_MOST_LOSS = 0.0002  # the share of the cost that all simplifications together may add
_MOST_CONTAINERS_TO_MERGE = 63  # every pair is priced in each round: about 2,000 for so many


def simplified(problem: Problem, containers: TableLayout) -> TableLayout:
    """The layout with paddings dropped and containers merged, the cheapest change first.

    Together the changes add at most the share `_MOST_LOSS` to the cost.
    """
    draft = Draft(problem, [container.columns for container in containers])
    draft.arrange(Arrangement((unit,), each.padding) for unit, each in enumerate(containers))
    allowance = _MOST_LOSS * draft.cost
    while options := _simplifications(draft):
        loss, simpler = min(options)
        if loss > allowance:
            break
        allowance -= max(loss, 0.0)
        draft.arrange([simpler])
    return draft.layout


def _simplifications(draft: Draft) -> list[tuple[float, Arrangement]]:
    """The possible changes, each as the cost that it adds and the container that it makes.

    A change drops a container's padding or, if the containers are not too many, merges two.
    """
    costs = {each: draft.cost_of(each) for each in draft.arrangements}
    options = []
    for each, cost in costs.items():
        if each.padding:
            unpadded = Arrangement(each.order, padding=0)
            options.append((draft.cost_of(unpadded) - cost, unpadded))
    if len(costs) <= _MOST_CONTAINERS_TO_MERGE:
        for one, other in combinations(costs, 2):
            merged = Arrangement(one.order + other.order, padding=0)
            options.append((draft.cost_of(merged) - (costs[one] + costs[other]), merged))
    return options
