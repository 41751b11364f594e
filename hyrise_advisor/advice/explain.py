"""Explains a layout: each query's plan and accesses, and what holds each container together."""

from __future__ import annotations

from collections.abc import Collection, Iterator

from hyrise_advisor.advice.advise import price, problems_of, recommend
from hyrise_advisor.advice.sensitivity import Sensitivity
from hyrise_advisor.catalog import (
    DEFAULT_MACHINE,
    Access,
    Container,
    InputError,
    Layout,
    Machine,
    Objective,
    Schema,
    Workload,
    did_you_mean,
)
from hyrise_advisor.model import CostModel
from hyrise_advisor.planner import PlannedQuery, plan_workload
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
    best = recommend(schema, workload, machine=machine, objective=objective, model=model)
    advice = best
    if layout is not None:
        advice = price(schema, workload, layout, machine=machine, objective=objective, model=model)
    for name in queries:
        if name not in advice.queries:
            raise InputError(f"unknown query '{name}'", did_you_mean(name, advice.queries))
    least = best.cost.recommended.of(objective)
    regret = max(0.0, advice.cost.recommended.of(objective) / least - 1) if least else 0.0

    planned = plan_workload(schema, workload).queries
    cost_model = CostModel(machine, model)
    problems = {
        each.table.name: each for each in problems_of(schema, planned, cost_model, objective)
    }
    chosen = {q.query.name: q for q in planned if not queries or q.query.name in queries}
    ranges, budget = {}, _SENSITIVITY_WORK
    for name in sorted(chosen, key=lambda name: -_weighted_cost(advice, name)):
        if 1 + regret >= MATERIAL_GAIN or (budget < 0 and not queries):
            break
        sensitivity = Sensitivity(advice, problems, name)
        budget -= sensitivity.work
        if queries or budget >= 0:
            ranges[name] = sensitivity.stable_range()
    explained = {
        name: QueryExplanation(
            each.query.sql, tuple(_steps(each, advice, cost_model)), ranges.get(name)
        )
        for name, each in chosen.items()
    }
    return Explanation(advice, layout is not None, regret, explained, _holders(advice, cost_model))


def _weighted_cost(advice: Advice, name: str) -> float:
    query = advice.queries[name]
    return query.weight * query.cost.recommended.of(advice.objective)


def _steps(planned: PlannedQuery, advice: Advice, model: CostModel) -> Iterator[Step]:
    if not planned.plans:
        for access in planned.accesses:
            text = (
                f"{access.write or 'read'} {len(access.columns)} of the columns of {access.table}"
            )
            yield Step(0, text, access.rows, access, tuple(_touches(access, advice, model)))
        return
    nodes = (node for plan in planned.plans for node in storage_nodes(plan.root))
    accesses: dict[object, Access] = dict(zip(nodes, planned.accesses, strict=True))
    for plan in planned.plans:
        estimate = estimated(plan, advice.schema, planned.query.selectivity)
        for depth, text, node in describe(plan):
            found = accesses.get(node)
            touches = tuple(_touches(found, advice, model)) if found else ()
            yield Step(depth, text, estimate(node).rows, found, touches)


def _touches(access: Access, advice: Advice, model: CostModel) -> Iterator[Touch]:
    table, columns = advice.schema.tables[access.table], set(access.columns)
    for number, container in enumerate(advice.tables[access.table].containers):
        if width := sum(table.by_name[name].width for name in container.columns if name in columns):
            cost = model.access_cost(table, (container,), access)
            wanted = access.rows * width
            yield Touch(number, cost, wanted, max(0.0, cost.lines * model.machine.line - wanted))


def _holders(advice: Advice, model: CostModel) -> dict[str, tuple[dict[str, float], ...]]:
    gains: dict[str, tuple[dict[str, float], ...]] = {
        name: tuple({} for _ in table.containers) for name, table in advice.tables.items()
    }
    for name, query in advice.queries.items():
        for access in query.accesses:
            table, columns = advice.schema.tables[access.table], set(access.columns)
            containers = advice.tables[access.table].containers
            for container, by_query in zip(containers, gains[access.table], strict=True):
                apart = tuple(Container((c,)) for c in container.columns if c in columns)
                if apart and len(container.columns) > 1:
                    split, whole = (
                        model.access_cost(table, each, access).of(advice.objective)
                        for each in (apart, (container,))
                    )
                    by_query[name] = by_query.get(name, 0.0) + query.weight * (split - whole)
    return gains
