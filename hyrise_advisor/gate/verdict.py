"""Runs the gate's checks on a committed layout."""

from __future__ import annotations

import datetime
import math
from collections.abc import Sequence

from hyrise_advisor.advice import recommend
from hyrise_advisor.catalog import DEFAULT_MACHINE, InputError, Machine, Schema, Workload
from hyrise_advisor.catalog.errors import BudgetTooSmall
from hyrise_advisor.formats import FilePath
from hyrise_advisor.gate import findings
from hyrise_advisor.gate.changes import compare
from hyrise_advisor.gate.committed import read_committed
from hyrise_advisor.gate.findings import exceeds
from hyrise_advisor.gate.recording import record, rounded
from hyrise_advisor.gate.waiving import waive
from hyrise_advisor.report.check_wording import percent
from hyrise_advisor.report.wording import unused_input
from hyrise_advisor.results.advice import MATERIAL_GAIN, Advice
from hyrise_advisor.results.check import Check, Finding, Limits, Mend, QueryChange, growth


def check(
    schema: Schema,
    workload: Workload,
    layout_path: FilePath,
    *,
    machine: Machine = DEFAULT_MACHINE,
    max_regression: float = 0.05,
    max_query_regression: float = 0.25,
    max_regret: float = 0.10,
) -> Check:
    """Check a layout file for drift, regressions and regret, priced as its baseline was."""
    limits = Limits(max_regression, max_query_regression, max_regret)
    if not all(limit >= 0 for limit in (max_regression, max_query_regression, max_regret)):
        raise InputError("a limit is not a number of 0 or more", "Give a share, such as 0.05.")
    committed = read_committed(layout_path, schema)
    found = list(committed.drift)
    if unusable := findings.unusable_baseline(committed, machine):
        found.append(unusable)

    regression = regret = None
    queries: dict[str, QueryChange] = {}
    ours = committed.priced(schema, workload, machine)
    if ours and committed.baseline and not unusable:
        queries = compare(committed.baseline, record(ours), ours)
        regression = rounded(math.fsum(query.of_total for query in queries.values()))
        locations = {q.name: q.location or committed.location("baseline") for q in workload.queries}
        if exceeds(regression, max_regression):
            found.append(findings.total_regression(regression, max_regression, queries, locations))
        found += findings.query_regressions(
            max_query_regression, queries, locations, ours.objective
        )
    budget = None if committed.budget is None else str(committed.budget)
    if ours:
        best, smallest = _best(ours)
        budget = smallest or budget
        if ours.memory and committed.budget is not None and ours.memory.used > committed.budget:
            where = committed.location("rules")
            found.append(findings.over_budget(ours.memory.used, committed.budget, smallest, where))
        least, cost = (each.cost.recommended.of(ours.objective) for each in (best, ours))
        regret = max(0.0, round(growth(least, cost), 6))
        if exceeds(regret, max_regret):
            where = committed.location("tables")
            found.append(findings.regret(regret, max_regret, ours, best, where))

    today = datetime.datetime.now(datetime.UTC).date()
    judged, notes = waive(found, committed.waivers, today)
    notes += tuple(line.strip() for line in unused_input(workload))
    if regression is not None and exceeds(-regression, max_regression):
        notes += (
            f"The workload costs {percent(-regression)} less than its baseline, which leaves room "
            "for an unseen regression. Record the gain with --update-baseline.",
        )
    return Check(
        layout_file=committed.file,
        objective=committed.objective,
        model=committed.model,
        rules=committed.rules,
        limits=limits,
        findings=judged,
        mend=_mend(judged, regret),
        regression=regression,
        regret=regret,
        queries=queries,
        notes=notes,
        memory_budget=budget,
        warnings=ours.warnings if ours else (*schema.warnings, *workload.warnings),
    )


def _best(ours: Advice) -> tuple[Advice, str | None]:
    """What `recommend` would advise in its place; and the least budget, if its own is too small."""
    try:
        return recommend(
            ours.schema,
            ours.workload,
            machine=ours.machine,
            objective=ours.objective,
            model=ours.model,
            rules=ours.rules,
            memory_budget=ours.layout.budget,
        ), None
    except BudgetTooSmall as error:
        return ours, error.smallest


def _mend(found: Sequence[Finding], regret: float | None) -> Mend:
    """Moving data is advised only if it gains something that the team has not declined."""
    for finding in found:
        if finding.kind == "budget" and not finding.waived_because:
            return "recommend"
        if finding.kind == "regret":
            return "update-baseline" if finding.waived_because else "recommend"
    return "recommend" if regret is None or 1 + regret >= MATERIAL_GAIN else "update-baseline"
