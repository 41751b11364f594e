"""Plans the workload, finds or takes a layout, and prices it beside rows and columns."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import get_args

from hyrise_advisor.advice.migration import Start, migration
from hyrise_advisor.catalog import (
    DEFAULT_MACHINE,
    NO_RULES,
    Access,
    Cost,
    InputError,
    Layout,
    Machine,
    Objective,
    Rules,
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
from hyrise_advisor.search import Demand, Problem, Solution, solve_all


def recommend(
    schema: Schema,
    workload: Workload,
    *,
    machine: Machine = DEFAULT_MACHINE,
    objective: Objective = "time",
    model: str = "exact",
    algorithm: str = "auto",
    rules: Rules = NO_RULES,
    effort: float = 1.0,
    start: Start | None = None,
) -> Advice:
    """Find a layout for every table. None is worse than rows or columns, if the rules allow
    those.
    """
    if algorithm == "incremental" and start is None:
        raise InputError(
            "the incremental algorithm needs a layout to start from", "Add --from FILE."
        )
    if start and algorithm == "auto":
        algorithm = "incremental"

    def search(problems: Sequence[Problem]) -> list[Solution]:
        problems = [replace(problem, rules=rules, effort=effort) for problem in problems]
        if start and algorithm == "incremental":
            problems = [
                replace(
                    each,
                    start=start.layout.tables.get(each.table.name),
                    touched=start.touched.get(each.table.name),
                )
                for each in problems
            ]
        return solve_all(problems, algorithm)

    cost_model = CostModel(machine, model)
    advice = replace(_advise(schema, workload, cost_model, objective, search), rules=rules)
    return (
        replace(advice, migration=migration(start.layout, advice, cost_model)) if start else advice
    )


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

    def given(problems: Sequence[Problem]) -> list[Solution]:
        return [Solution.of(each, _containers(layout, each.table), "given") for each in problems]

    return _advise(schema, workload, CostModel(machine, model), objective, given)


def _advise(
    schema: Schema,
    workload: Workload,
    model: CostModel,
    objective: Objective,
    lay_out: Callable[[Sequence[Problem]], list[Solution]],
) -> Advice:
    objectives = get_args(Objective)
    if objective not in objectives:
        raise InputError(f"unknown objective '{objective}'", did_you_mean(objective, objectives))
    planned = plan_workload(schema, workload)
    problems = problems_of(schema, planned.queries, model, objective)
    tables = {}
    costs: dict[Access, PerLayout[Cost]] = {}
    for problem, solution in zip(problems, lay_out(problems), strict=True):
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
        objective=objective,
        model=model.kind,
        tables=tables,
        queries=queries,
        cost=_sum((table.cost, 1.0) for table in tables.values()),
        lower_bound=total(table.lower_bound for table in tables.values()),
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


def _sum(weighted: Iterable[tuple[PerLayout[Cost], float]]) -> PerLayout[Cost]:
    terms = list(weighted)
    return PerLayout(
        recommended=total(term.recommended * weight for term, weight in terms),
        row=total(term.row * weight for term, weight in terms),
        column=total(term.column * weight for term, weight in terms),
    )
