"""Plans the workload, and finds a layout for it."""

from __future__ import annotations

from dataclasses import replace

from hyrise_advisor.advice.migration import Start, migration
from hyrise_advisor.advice.pricing import advice_for, problems_of
from hyrise_advisor.catalog import (
    DEFAULT_MACHINE,
    NO_RULES,
    Budget,
    InputError,
    Machine,
    Objective,
    Rules,
    Schema,
    Workload,
)
from hyrise_advisor.catalog.quantities import as_budget
from hyrise_advisor.model import CostModel
from hyrise_advisor.planner import plan_workload
from hyrise_advisor.results.advice import Advice
from hyrise_advisor.search import solve_all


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
    memory_budget: int | str | Budget | None = None,
) -> Advice:
    """Find a layout for every table: none worse than rows or columns, if the rules allow those.

    With a `memory_budget`, such as 2**30, "8GiB" or "40%", find the fastest design that fits.
    """
    if algorithm == "incremental" and start is None:
        raise InputError(
            "the incremental algorithm needs a layout to start from", "Add --from FILE."
        )
    if start and algorithm == "auto":
        algorithm = "incremental"

    cost_model = CostModel(machine, model)
    problems = [
        replace(problem, rules=rules, effort=effort)
        for problem in problems_of(
            schema, plan_workload(schema, workload).queries, cost_model, objective
        )
    ]
    started = problems
    if start and algorithm == "incremental":
        started = [
            replace(
                each,
                start=start.layout.tables.get(each.table.name),
                touched=start.touched.get(each.table.name),
            )
            for each in problems
        ]
    advice = replace(
        advice_for(schema, workload, problems, solve_all(started, algorithm)), rules=rules
    )
    if memory_budget is not None:
        from hyrise_advisor.advice.budget import within_budget  # numpy is slow to load

        advice = within_budget(advice, problems, as_budget(memory_budget), start)
    return (
        replace(advice, migration=migration(start.layout, advice, cost_model)) if start else advice
    )
