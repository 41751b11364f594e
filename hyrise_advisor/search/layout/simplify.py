"""Among layouts of nearly equal cost, the simpler wins: less padding, then fewer containers."""

from __future__ import annotations

from itertools import combinations

from hyrise_advisor.catalog import TableLayout
from hyrise_advisor.search.layout.problem import Problem
from hyrise_advisor.search.layout.workbench import Arrangement, Workbench

NEARLY_EQUAL = 0.0002  # all simplifications together may cost this share
_MOST_PAIRS = 2000


def simplified(problem: Problem, containers: TableLayout) -> TableLayout:
    bench = Workbench(problem, [container.columns for container in containers])
    bench.arrange(Arrangement((unit,), each.padding) for unit, each in enumerate(containers))
    allowance = NEARLY_EQUAL * bench.cost
    while True:
        costs = {each: bench.cost_of(each) for each in bench.arrangements}
        options = [(each._replace(padding=0), costs[each]) for each in costs if each.padding]
        if len(costs) ** 2 <= 2 * _MOST_PAIRS:
            pairs = combinations(costs, 2)
            options += [(Arrangement(a.order + b.order, 0), costs[a] + costs[b]) for a, b in pairs]
        losses = [(bench.cost_of(option) - before, option) for option, before in options]
        if not losses or min(losses)[0] > allowance:
            return bench.layout
        loss, option = min(losses)
        allowance -= max(loss, 0.0)
        bench.arrange([option])
