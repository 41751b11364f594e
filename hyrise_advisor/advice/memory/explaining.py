"""Explains a layout: each query's plan and accesses, and what holds each container together."""

from __future__ import annotations

import contextlib
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace

from hyrise_advisor.advice.memory.pricing import problems_of
from hyrise_advisor.advice.memory.recommending import recommend
from hyrise_advisor.advice.memory.sensitivity import Sensitivity
from hyrise_advisor.catalog import Container, InputError, did_you_mean
from hyrise_advisor.catalog.errors import BudgetTooSmall
from hyrise_advisor.model import CostModel, PricedLayout, Pricer
from hyrise_advisor.model.uses import Use
from hyrise_advisor.planner.describe import describe
from hyrise_advisor.planner.estimation.accesses import estimated
from hyrise_advisor.planner.plan import storage_nodes
from hyrise_advisor.results.advice import MATERIAL_GAIN, Advice
from hyrise_advisor.results.explanation import (
    Explanation,
    QueryExplanation,
    Step,
    Touch,
    WeightRange,
)

_SENSITIVITY_WORK = 6000  # in the unit of `Sensitivity.work`; it takes a few seconds


def explain(advice: Advice, given: bool, queries: Collection[str]) -> Explanation:
    """Explain the advice for the named `queries`, or for all if none is named.

    `given` says that the layout is the user's. It is then also compared with the best one found.
    """
    for name in queries:
        if name not in advice.queries:
            raise InputError(f"unknown query '{name}'", did_you_mean(name, advice.queries))
    best = advice
    if given:
        with contextlib.suppress(BudgetTooSmall):  # the report shows that it is over its budget
            best = recommend(advice.schema, advice.workload, advice.options)
        if advice.memory and best.memory:
            memory = replace(advice.memory, unconstrained=best.memory.unconstrained)
            advice = replace(advice, memory=memory)
    least = best.objective_cost
    regret = max(0.0, advice.objective_cost / least - 1) if least else 0.0

    pricer = Pricer(advice.schema, advice.workload, advice.options)
    priced = pricer.on(advice.layout)
    chosen = {q.name: q for q in advice.workload.queries if not queries or q.name in queries}
    ranges = {}
    if not advice.memory and 1 + regret < MATERIAL_GAIN:
        ranges = dict(_stable_weights(advice, pricer, chosen, limited=not queries))
    explained = {
        name: QueryExplanation(query.sql, tuple(_steps(name, priced)), ranges.get(name))
        for name, query in chosen.items()
    }
    return Explanation(advice, given, regret, explained, _container_gains(advice, pricer.model))


def _stable_weights(
    advice: Advice, pricer: Pricer, names: Iterable[str], limited: bool
) -> Iterator[tuple[str, WeightRange]]:
    """Each named query, dearest first, with the weights between which the layout stays good.

    Each range takes several searches. If `limited`, it stops when `_SENSITIVITY_WORK` is spent.
    """

    def weighted_cost(name: str) -> float:
        query = advice.queries[name]
        return query.weight * query.cost.recommended.of(advice.objective)

    problems, work_left = problems_of(pricer), _SENSITIVITY_WORK
    for name in sorted(names, key=weighted_cost, reverse=True):
        sensitivity = Sensitivity(advice, problems, name)
        work_left -= sensitivity.work
        if limited and work_left < 0:
            return
        yield name, sensitivity.stable_range()


def _steps(name: str, priced: PricedLayout) -> Iterator[Step]:
    """A step for each node of the named query's plans, or for each of its explicit accesses."""
    planned, uses = priced.uses(name).planned, priced.uses(name).uses
    if not planned.plans:
        for use in uses:
            access = use.access
            text = (
                f"{access.write or 'read'} {len(access.columns)} of the columns of {access.table}"
            )
            yield Step(0, text, access.rows, access, tuple(_touches(use, priced)))
        return
    nodes = (node for plan in planned.plans for node in storage_nodes(plan.root))
    use_of: dict[object, Use] = dict(zip(nodes, uses, strict=True))
    for plan in planned.plans:
        estimate = estimated(plan, priced.pricer.schema, planned.query.selectivity)
        for depth, text, node in describe(plan):
            found = use_of.get(node)
            touches = tuple(_touches(found, priced)) if found else ()
            yield Step(depth, text, estimate(node).rows, found.access if found else None, touches)


def _touches(use: Use, priced: PricedLayout) -> Iterator[Touch]:
    """For each place that a use touches: its cost there, and the bytes wanted and wasted."""
    table = priced.table(use.access.table)
    wanted = table.wanted_bytes_by_place(use.access)
    for place, cost in table.cost_by_place(use).items():
        own = wanted.get(place, 0.0)
        yield Touch(place, cost, own, max(0.0, cost.lines * priced.pricer.model.machine.line - own))


def _container_gains(advice: Advice, model: CostModel) -> dict[str, tuple[dict[str, float], ...]]:
    """Which queries hold each container together.

    For each table there is a dict for each container. It maps a query to the weighted cost that the
    container saves it, compared with storing each column alone. A loss is negative.
    """
    gains: dict[str, tuple[dict[str, float], ...]] = {
        name: tuple({} for _ in table.containers) for name, table in advice.tables.items()
    }
    for name, query in advice.queries.items():
        for access in query.accesses:
            table, columns = advice.schema.tables[access.table], set(access.columns)
            containers = advice.tables[access.table].containers
            if access.write != "append":
                columns = set(
                    filter(advice.tables[access.table].storage.stays_in_container, columns)
                )
            for container, by_query in zip(containers, gains[access.table], strict=True):
                apart = tuple(Container((c,)) for c in container.columns if c in columns)
                if apart and len(container.columns) > 1:
                    split, whole = (
                        model.access_cost(table, each, access).of(advice.objective)
                        for each in (apart, (container,))
                    )
                    by_query[name] = by_query.get(name, 0.0) + query.weight * (split - whole)
    return gains
