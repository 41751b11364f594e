"""How far one query's weight can move before another layout is materially better."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

from hyrise_advisor.catalog import InputError
from hyrise_advisor.results.advice import MATERIAL_GAIN, Advice
from hyrise_advisor.results.explanation import WeightRange
from hyrise_advisor.search.layout.problem import Demand, Problem
from hyrise_advisor.search.layout.solve import best_layout

_DOMINANT = 1000.0  # a query that costs this many times all the others decides the layout alone
_REFINEMENTS = 3  # the most searches for one end of the range
_CLOSE = 0.02  # an end that moves by less than this share is final


@dataclass(frozen=True)
class _CostByWeight:
    """A layout's cost as a function of the query's weight."""

    rest: float  # the weighted cost of all other queries
    slope: float  # the cost of one execution of this query


class Sensitivity:
    """Finds the range of weights of the query `name` in which no other layout is materially better.

    A layout's cost is a straight line in that weight, so the range ends where a rival layout's
    line falls materially below ours. The best layout for an extreme weight gives a first end, and
    the best layout for the weight at that end gives a closer one.
    """

    def __init__(self, advice: Advice, problems: Mapping[str, Problem], name: str) -> None:
        """`problems` are those of the advice's workload, by table. `name` is the query's."""
        self._advice = advice
        self._query = query = advice.queries[name]
        slope = query.cost.recommended.of(advice.objective)
        self._ours = _CostByWeight(advice.objective_cost - query.weight * slope, slope)
        # For each table that the query touches: its problem without the query, and its problem with
        # the query alone, at a weight of 1.
        self._parts: list[tuple[Problem, Problem]] = []
        for table in dict.fromkeys(access.table for access in query.accesses):
            own = [access for access in query.accesses if access.table == table]
            others = list(problems[table].demands)
            for access in own:
                others.remove(Demand(access, query.weight))
            alone = tuple(Demand(access, 1.0) for access in own)
            self._parts.append(
                (
                    replace(problems[table], demands=tuple(others)),
                    replace(problems[table], demands=alone),
                )
            )

    @property
    def work(self) -> int:
        """A rough measure of how long `stable_range` takes."""
        return sum((len(rest.partitions) + 1) * (len(rest.demands) + 1) for rest, _ in self._parts)

    def stable_range(self) -> WeightRange:
        """The query's least and greatest weight at which the layout still holds."""
        if not self._ours.slope:
            return WeightRange(0.0, None)
        top = max(self._query.weight, self._ours.rest / self._ours.slope) * _DOMINANT
        return WeightRange(self._limit(0.0) or 0.0, self._limit(top))

    def _limit(self, extreme: float) -> float | None:
        """The weight where the range ends toward `extreme`; None if the layout holds that far."""
        limit, weight = None, extreme
        for _ in range(_REFINEMENTS):
            rival = self._rival(weight)
            # The line of how far our cost lies above the rival's, less the margin that is allowed.
            excess = _CostByWeight(
                self._ours.rest - MATERIAL_GAIN * rival.rest,
                self._ours.slope - MATERIAL_GAIN * rival.slope,
            )
            if excess.rest + excess.slope * weight <= 0:
                break
            now = self._query.weight
            limit = now if excess.rest + excess.slope * now >= 0 else -excess.rest / excess.slope
            if abs(limit - weight) <= _CLOSE * weight:
                break
            weight = limit
        return limit

    def _rival(self, weight: float) -> _CostByWeight:
        """The line of the best layout that a quick search finds when the query has this weight."""
        objective = self._advice.objective
        rest, slope = self._ours.rest, self._ours.slope
        for others, alone in self._parts:
            weighted = (Demand(access, weight) for access, _ in alone.demands)
            problem = replace(others, demands=(*others.demands, *weighted))
            ours = self._advice.tables[problem.table.name].containers
            try:
                theirs = best_layout(replace(problem, effort=0), "auto").containers
            except InputError:  # so short a search found no layout within the rules
                continue
            rest += others.cost(theirs).of(objective) - others.cost(ours).of(objective)
            slope += alone.cost(theirs).of(objective) - alone.cost(ours).of(objective)
        return _CostByWeight(rest, slope)
