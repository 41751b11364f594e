"""Prices a layout beside rows and columns."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cache
from typing import get_args

from hyrise_advisor.catalog import (
    DEFAULT_MACHINE,
    Access,
    Cost,
    InputError,
    Layout,
    Machine,
    Objective,
    Schema,
    Table,
    TableLayout,
    Workload,
    as_columns,
    as_rows,
    did_you_mean,
    total,
)
from hyrise_advisor.footprint.design import DesignPricer
from hyrise_advisor.footprint.sizes import bytes_by_table, sizes_of
from hyrise_advisor.footprint.uses import Replanner
from hyrise_advisor.model import CostModel
from hyrise_advisor.planner import PlannedQuery, plan_workload
from hyrise_advisor.results.advice import Advice, PerLayout, QueryAdvice, TableAdvice
from hyrise_advisor.results.memory import Memory
from hyrise_advisor.search import Demand, Problem, Solution


def price(
    schema: Schema,
    workload: Workload,
    layout: Layout,
    *,
    machine: Machine = DEFAULT_MACHINE,
    objective: Objective = "time",
    model: str = "exact",
) -> Advice:
    """Price a given layout, which the advice then holds as the recommended one."""
    cost_model = CostModel(machine, model)
    problems = problems_of(schema, plan_workload(schema, workload).queries, cost_model, objective)
    solutions = [Solution.of(each, _containers(layout, each.table), "given") for each in problems]
    advice = advice_for(schema, workload, problems, solutions)
    if layout.is_plain:
        return advice
    return with_design(
        advice, DesignPricer(Replanner(schema, workload, machine), cost_model, layout)
    )


def problems_of(
    schema: Schema, queries: Sequence[PlannedQuery], model: CostModel, objective: Objective
) -> list[Problem]:
    objectives = get_args(Objective)
    if objective not in objectives:
        raise InputError(f"unknown objective '{objective}'", did_you_mean(objective, objectives))
    demands: dict[str, list[Demand]] = {name: [] for name in schema.tables}
    for planned in queries:
        for access in planned.accesses:
            demands[access.table].append(Demand(access, planned.query.weight))
    return [
        Problem(table, tuple(demands[name]), model, objective)
        for name, table in schema.tables.items()
    ]


def advice_for(
    schema: Schema, workload: Workload, problems: Sequence[Problem], solutions: Sequence[Solution]
) -> Advice:
    planned, model = plan_workload(schema, workload), problems[0].model
    tables = {}
    costs: dict[Access, PerLayout[Cost]] = {}
    for problem, solution in zip(problems, solutions, strict=True):
        table = problem.table
        priced = [
            model.on(table, each)
            for each in (solution.containers, as_rows(table), as_columns(table))
        ]
        for access, _ in problem.demands:
            if access not in costs:
                costs[access] = PerLayout(*(cost(access) for cost in priced))
        weighted = _sum((costs[access], weight) for access, weight in problem.demands)
        tables[table.name] = TableAdvice(
            solution.containers,
            weighted,
            solution.optimal,
            solution.algorithm,
            solution.lower_bound,
        )
    queries = {
        each.query.name: QueryAdvice(
            each.query.weight, each.accesses, _sum((costs[a], 1.0) for a in each.accesses)
        )
        for each in planned.queries
    }
    return Advice(
        schema=schema,
        workload=workload,
        machine=model.machine,
        objective=problems[0].objective,
        model=model.kind,
        tables=tables,
        queries=queries,
        cost=_sum((table.cost, 1.0) for table in tables.values()),
        lower_bound=total(table.lower_bound for table in tables.values()),
        warnings=tuple(dict.fromkeys((*schema.warnings, *workload.warnings, *planned.warnings))),
    )


def with_design(advice: Advice, pricer: DesignPricer) -> Advice:
    """Rows and columns get the design's indexes. No bound is known but zero."""
    schema, layout = advice.schema, pricer.layout

    @cache
    def plain(name: str) -> list[Callable[[Access], Cost]]:
        table = schema.tables[name]
        return [pricer.model.on(table, each(table)) for each in (as_rows, as_columns)]

    queries = {}
    by_table: dict[str, list[tuple[PerLayout[Cost], float]]] = {name: [] for name in schema.tables}
    for name, query in advice.queries.items():
        uses, surcharge = pricer.uses(name), pricer.surcharge(name)
        costs = [PerLayout(surcharge, surcharge, surcharge)]
        for use in uses.uses:
            table = use.access.table
            costs.append(
                PerLayout(pricer.table(table)(use), *(cost(use.access) for cost in plain(table)))
            )
            by_table[table].append((costs[-1], query.weight))
        queries[name] = QueryAdvice(
            query.weight, uses.planned.accesses, _sum((c, 1.0) for c in costs)
        )
    tables = {
        name: TableAdvice(
            layout.tables[name],
            _sum(by_table[name]),
            False,
            old.algorithm,
            storage=layout.storage_of(name),
        )
        for name, old in advice.tables.items()
    }
    on_disk = sum(sizes_of(schema, name).on_disk(each) for name, each in layout.storage.items())
    return replace(
        advice,
        tables=tables,
        queries=queries,
        cost=_sum((query.cost, query.weight) for query in queries.values()),
        lower_bound=Cost(),
        memory=Memory(layout.budget, bytes_by_table(schema, layout), on_disk),
    )


def _containers(layout: Layout, table: Table) -> TableLayout:
    """A table's containers. A column that is left out would look free, so it is an error."""
    containers = layout.tables.get(table.name, ())
    stored = [name for container in containers for name in container.columns]
    if sorted(stored) != sorted(table.column_names):
        raise InputError(
            f"the layout does not match the columns of table '{table.name}'",
            "Put each of its columns, and no others, in exactly one container.",
        )
    return containers


def _sum(weighted: Iterable[tuple[PerLayout[Cost], float]]) -> PerLayout[Cost]:
    terms = list(weighted)
    return PerLayout(
        recommended=total(term.recommended * weight for term, weight in terms),
        row=total(term.row * weight for term, weight in terms),
        column=total(term.column * weight for term, weight in terms),
    )
