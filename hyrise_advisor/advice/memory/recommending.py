"""Finds a layout for every table, and then the design that fits a budget, if there is one."""

from __future__ import annotations

from dataclasses import replace

from hyrise_advisor.advice.memory.migration import migration
from hyrise_advisor.advice.memory.pricing import advice_for, problems_of, with_solutions
from hyrise_advisor.catalog import InputError, Layout, Options, Schema, Workload
from hyrise_advisor.catalog.baseline import Start
from hyrise_advisor.model import Pricer
from hyrise_advisor.results.advice import Advice
from hyrise_advisor.search.layout.problem import Problem
from hyrise_advisor.search.layout.solve import solve_all


def recommend(
    schema: Schema, workload: Workload, options: Options, start: Start | None = None
) -> Advice:
    """Search a layout for each table, and then a design if the options have a memory budget.

    With a `start`, "auto" means the incremental layouter, and the advice includes the migration.
    Plain rows or columns replace a table's layout if they do better and the rules allow them.
    """
    algorithm = "incremental" if start and options.algorithm == "auto" else options.algorithm
    if algorithm == "incremental" and start is None:
        raise InputError(
            "the incremental algorithm needs a layout to start from", "Add --from FILE."
        )
    pricer = Pricer(schema, workload, options)
    problems = problems_of(pricer)
    searched = list(problems.values())
    if start and algorithm == "incremental":
        searched = [_starting_from(start, problem) for problem in searched]
    solutions = dict(zip(problems, solve_all(searched, algorithm), strict=True))
    layout = Layout({name: solution.containers for name, solution in solutions.items()})
    advice = with_solutions(advice_for(pricer.on(layout)), solutions)
    if options.memory_budget is not None:
        from hyrise_advisor.advice.memory.budget import within_budget  # numpy is slow to load

        advice = within_budget(advice, pricer, start)
    return replace(advice, migration=migration(start.layout, advice, pricer)) if start else advice


def _starting_from(start: Start, problem: Problem) -> Problem:
    """The problem with its table's layout in use, and the columns whose use has changed since."""
    name = problem.table.name
    return replace(problem, start=start.layout.tables.get(name), touched=start.touched.get(name))
