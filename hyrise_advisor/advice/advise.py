"""Plans the workload, finds or takes a layout, and prices it beside rows and columns."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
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
from hyrise_advisor.model import CostModel
from hyrise_advisor.planner import PlannedQuery, plan_workload
from hyrise_advisor.results.advice import Advice, PerLayout, QueryAdvice, TableAdvice
from hyrise_advisor.search import Demand, Problem, Solution, solve


def recommend(
    schema: Schema,
    workload: Workload,
    *,
    machine: Machine = DEFAULT_MACHINE,
    objective: Objective = "time",
    model: str = "exact",
    algorithm: str = "auto",
) -> Advice:
    """Find a layout for every table. None is worse than rows or columns."""
    cost_model = CostModel(machine, model)
    return _advise(schema, workload, cost_model, objective, lambda each: solve(each, algorithm))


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

    def given(problem: Problem) -> Solution:
        return Solution.of(problem, _containers(layout, problem.table), "given")

    return _advise(schema, workload, CostModel(machine, model), objective, given)


def _advise(
    schema: Schema,
    workload: Workload,
    model: CostModel,
    objective: Objective,
    lay_out: Callable[[Problem], Solution],
) -> Advice:
    objectives = get_args(Objective)
    if objective not in objectives:
        raise InputError(f"unknown objective '{objective}'", did_you_mean(objective, objectives))
    planned = plan_workload(schema, workload)
    problems = problems_of(schema, planned.queries, model, objective)
    tables = {problem.table.name: _table_advice(problem, lay_out(problem)) for problem in problems}
    queries = {
        each.query.name: QueryAdvice(
            each.query.weight,
            each.accesses,
            _sum(_access_cost(schema, tables, model, access) for access in each.accesses),
        )
        for each in planned.queries
    }
    return Advice(
        schema=schema,
        workload=workload,
        machine=model.machine,
        objective=objective,
        model=model.kind,
        tables=tables,
        queries=queries,
        cost=_sum(table.cost for table in tables.values()),
        lower_bound=total(problem.lower_bound for problem in problems),
        warnings=tuple(dict.fromkeys((*schema.warnings, *workload.warnings, *planned.warnings))),
    )


def problems_of(
    schema: Schema, queries: Sequence[PlannedQuery], model: CostModel, objective: Objective
) -> list[Problem]:
    demands: dict[str, list[Demand]] = {name: [] for name in schema.tables}
    for planned in queries:
        for access in planned.accesses:
            demands[access.table].append(Demand(access, planned.query.weight))
    return [
        Problem(table, tuple(demands[name]), model, objective)
        for name, table in schema.tables.items()
    ]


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


def _table_advice(problem: Problem, solution: Solution) -> TableAdvice:
    row, column = problem.cost(as_rows(problem.table)), problem.cost(as_columns(problem.table))
    cost = PerLayout(solution.cost, row, column)
    return TableAdvice(solution.containers, cost, solution.optimal, solution.algorithm)


def _access_cost(
    schema: Schema, tables: Mapping[str, TableAdvice], model: CostModel, access: Access
) -> PerLayout[Cost]:
    table = schema.tables[access.table]
    return PerLayout(
        recommended=model.access_cost(table, tables[access.table].containers, access),
        row=model.access_cost(table, as_rows(table), access),
        column=model.access_cost(table, as_columns(table), access),
    )


def _sum(costs: Iterable[PerLayout[Cost]]) -> PerLayout[Cost]:
    terms = list(costs)
    return PerLayout(
        recommended=total(term.recommended for term in terms),
        row=total(term.row for term in terms),
        column=total(term.column for term in terms),
    )
