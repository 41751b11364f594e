"""The jobs of the Python API. Each gathers its keywords into `Options`, and calls a package.

These signatures are released: keywords may be added, but none may go or change its meaning. The
packages are imported late, so that a program pays only for the jobs that it runs.
"""

from __future__ import annotations

from collections.abc import Collection
from typing import TYPE_CHECKING

from hyrise_advisor.catalog import DEFAULT_OPTIONS as _DEFAULT
from hyrise_advisor.catalog import (
    Budget,
    Layout,
    Machine,
    Objective,
    Options,
    Rules,
    Schema,
    Workload,
)
from hyrise_advisor.catalog.baseline import Start
from hyrise_advisor.catalog.options import Counters, Limits, Measuring, Reading
from hyrise_advisor.catalog.progress import Progress
from hyrise_advisor.catalog.quantities import as_budget

if TYPE_CHECKING:
    from hyrise_advisor.engine import RealRows
    from hyrise_advisor.formats import FilePath
    from hyrise_advisor.results.advice import Advice
    from hyrise_advisor.results.check import Check
    from hyrise_advisor.results.explanation import Explanation
    from hyrise_advisor.results.validation import Validation
    from hyrise_advisor.sources import Sources


def load(
    schema: FilePath,
    workload: FilePath,
    *,
    dialect: str | None = None,
    rows: FilePath | None = None,
    data: FilePath | None = None,
    strict: bool = False,
) -> Sources:
    """Read a schema in YAML or SQL, and a workload in YAML, SQL or a pg_stat_statements export.

    SQL may be a file or a folder. `rows` is a CSV file of row counts, and `data` a folder with a
    data file for each table. With `strict`, a query that cannot be used is an error, not skipped.
    """
    from hyrise_advisor import sources

    return sources.load(schema, workload, Reading(dialect, rows, data, strict))


def recommend(
    schema: Schema,
    workload: Workload,
    *,
    machine: Machine = _DEFAULT.machine,
    objective: Objective = _DEFAULT.objective,
    model: str = _DEFAULT.model,
    algorithm: str = _DEFAULT.algorithm,
    rules: Rules = _DEFAULT.rules,
    effort: float = _DEFAULT.effort,
    start: Start | None = None,
    memory_budget: int | str | Budget | None = None,
) -> Advice:
    """Find a layout for every table: none worse than rows or columns, if the rules allow those.

    With a `memory_budget`, such as 2**30, "8GiB" or "40%", find the fastest design that fits. With
    a `start`, change that layout only where it pays.
    """
    from hyrise_advisor import advice

    options = Options(
        machine=machine,
        objective=objective,
        model=model,
        algorithm=algorithm,
        effort=effort,
        rules=rules,
        memory_budget=None if memory_budget is None else as_budget(memory_budget),
    )
    return advice.recommend(schema, workload, options, start)


def explain(
    schema: Schema,
    workload: Workload,
    layout: Layout | None = None,
    *,
    queries: Collection[str] = (),
    machine: Machine = _DEFAULT.machine,
    objective: Objective = _DEFAULT.objective,
    model: str = _DEFAULT.model,
) -> Explanation:
    """Show what each query reads and costs on `layout`, or with None on the recommended layout.

    `queries` names the queries to explain; if it is empty, all are.
    """
    from hyrise_advisor import advice

    options = Options(machine=machine, objective=objective, model=model)
    return advice.explain(schema, workload, layout, options, queries)


def validate(
    schema: Schema,
    workload: Workload,
    layout: Layout,
    *,
    machine: Machine = _DEFAULT.machine,
    data: RealRows | None = None,
    scale: float | None = None,
    max_memory: int | None = None,
    counters: Counters = _DEFAULT.measuring.counters,
    seconds: float = _DEFAULT.measuring.seconds,
    progress: Progress | None = None,
) -> Validation:
    """Run the workload on the layout, on rows, columns and PAX, and compare results and times.

    Tables that `data` has no file for are generated. `scale` is the share of each table's rows to
    use, and None takes as many as fit in `max_memory` bytes. `seconds` limits the time that is
    spent on repeating the timings.
    """
    from hyrise_advisor import measure

    options = Options(machine=machine, measuring=Measuring(scale, max_memory, counters, seconds))
    return measure.validate(schema, workload, layout, options, data, progress)


def check(
    schema: Schema,
    workload: Workload,
    layout_path: FilePath,
    *,
    machine: Machine = _DEFAULT.machine,
    max_regression: float = _DEFAULT.limits.regression,
    max_query_regression: float = _DEFAULT.limits.query_regression,
    max_regret: float = _DEFAULT.limits.regret,
) -> Check:
    """Check a layout file for drift, regressions and regret, priced as its baseline was.

    The three limits are shares: 0.05 allows a cost to be 5% higher.
    """
    from hyrise_advisor import gate

    limits = Limits(max_regression, max_query_regression, max_regret)
    return gate.check(schema, workload, layout_path, Options(machine=machine, limits=limits))
