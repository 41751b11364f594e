"""Explains a layout: each query's plan and accesses, and what holds each container together."""

from __future__ import annotations

import contextlib
from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import Any

from hyrise_advisor.advice.advise import recommend
from hyrise_advisor.advice.pricing import price, problems_of
from hyrise_advisor.advice.sensitivity import Sensitivity
from hyrise_advisor.catalog import (
    DEFAULT_MACHINE,
    Container,
    InputError,
    Layout,
    Machine,
    Objective,
    Schema,
    Workload,
    did_you_mean,
)
from hyrise_advisor.catalog.errors import BudgetTooSmall
from hyrise_advisor.footprint.design import DesignPricer
from hyrise_advisor.footprint.uses import Replanner, Use
from hyrise_advisor.model import CostModel
from hyrise_advisor.planner.describe import describe
from hyrise_advisor.planner.estimation.accesses import estimated
from hyrise_advisor.planner.plan import storage_nodes
from hyrise_advisor.results.advice import MATERIAL_GAIN, Advice
from hyrise_advisor.results.explanation import Explanation, QueryExplanation, Step, Touch

# Weight ranges take several searches a query. Unless queries are named, the dearest go first
# until this much work is spent: a few seconds.
_SENSITIVITY_WORK = 6000


def explain(
    schema: Schema,
    workload: Workload,
    layout: Layout | None = None,
    *,
    queries: Collection[str] = (),
    machine: Machine = DEFAULT_MACHINE,
    objective: Objective = "time",
    model: str = "exact",
) -> Explanation:
    """Explain `layout`, or the recommended one, for the named queries or for all."""
    pricing: dict[str, Any] = {"machine": machine, "objective": objective, "model": model}
    if layout is None:
        best = advice = recommend(schema, workload, **pricing)
    else:
        best = advice = price(schema, workload, layout, **pricing)
        with contextlib.suppress(BudgetTooSmall):  # the report shows that it is over its budget
            best = recommend(schema, workload, memory_budget=layout.budget, **pricing)
        if advice.memory and best.memory:
            memory = replace(advice.memory, unconstrained=best.memory.unconstrained)
            advice = replace(advice, memory=memory)
    for name in queries:
        if name not in advice.queries:
            raise InputError(f"unknown query '{name}'", did_you_mean(name, advice.queries))
    least = best.cost.recommended.of(objective)
    regret = max(0.0, advice.cost.recommended.of(objective) / least - 1) if least else 0.0

    cost_model = CostModel(machine, model)
    pricer = DesignPricer(Replanner(schema, workload, machine), cost_model, advice.layout)
    planned = [pricer.uses(query.name).planned for query in workload.queries]
    problems = {
        each.table.name: each for each in problems_of(schema, planned, cost_model, objective)
    }
    chosen = {q.query.name: q for q in planned if not queries or q.query.name in queries}
    ranges, budget = {}, _SENSITIVITY_WORK
    for name in sorted(chosen, key=lambda name: -_weighted_cost(advice, name)):
        if advice.memory or 1 + regret >= MATERIAL_GAIN or (budget < 0 and not queries):
            break
        sensitivity = Sensitivity(advice, problems, name)
        budget -= sensitivity.work
        if queries or budget >= 0:
            ranges[name] = sensitivity.stable_range()
    explained = {
        name: QueryExplanation(each.query.sql, tuple(_steps(name, pricer)), ranges.get(name))
        for name, each in chosen.items()
    }
    return Explanation(advice, layout is not None, regret, explained, _holders(advice, cost_model))


def _weighted_cost(advice: Advice, name: str) -> float:
    query = advice.queries[name]
    return query.weight * query.cost.recommended.of(advice.objective)


def _steps(name: str, pricer: DesignPricer) -> Iterator[Step]:
    planned, uses = pricer.uses(name).planned, pricer.uses(name).uses
    if not planned.plans:
        for use in uses:
            access = use.access
            text = (
                f"{access.write or 'read'} {len(access.columns)} of the columns of {access.table}"
            )
            yield Step(0, text, access.rows, access, tuple(_touches(use, pricer)))
        return
    nodes = (node for plan in planned.plans for node in storage_nodes(plan.root))
    use_of: dict[object, Use] = dict(zip(nodes, uses, strict=True))
    for plan in planned.plans:
        estimate = estimated(plan, pricer.replanner.schema, planned.query.selectivity)
        for depth, text, node in describe(plan):
            found = use_of.get(node)
            touches = tuple(_touches(found, pricer)) if found else ()
            yield Step(depth, text, estimate(node).rows, found.access if found else None, touches)


def _touches(use: Use, pricer: DesignPricer) -> Iterator[Touch]:
    table = pricer.table(use.access.table)
    wanted = table.wanted_by_place(use.access)
    for place, cost in table.by_place(use).items():
        own = wanted.get(place, 0.0)
        yield Touch(place, cost, own, max(0.0, cost.lines * pricer.model.machine.line - own))


def _holders(advice: Advice, model: CostModel) -> dict[str, tuple[dict[str, float], ...]]:
    gains: dict[str, tuple[dict[str, float], ...]] = {
        name: tuple({} for _ in table.containers) for name, table in advice.tables.items()
    }
    for name, query in advice.queries.items():
        for access in query.accesses:
            table, columns = advice.schema.tables[access.table], set(access.columns)
            containers = advice.tables[access.table].containers
            if access.write != "append":
                columns = set(filter(advice.tables[access.table].storage.stays, columns))
            for container, by_query in zip(containers, gains[access.table], strict=True):
                apart = tuple(Container((c,)) for c in container.columns if c in columns)
                if apart and len(container.columns) > 1:
                    split, whole = (
                        model.access_cost(table, each, access).of(advice.objective)
                        for each in (apart, (container,))
                    )
                    by_query[name] = by_query.get(name, 0.0) + query.weight * (split - whole)
    return gains
