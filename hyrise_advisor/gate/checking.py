"""Runs the gate's checks on a committed layout."""

from __future__ import annotations

import datetime
import math
from collections.abc import Sequence
from typing import NamedTuple

from hyrise_advisor.advice import price, recommend
from hyrise_advisor.advice.changes import compare
from hyrise_advisor.advice.recording import record, rounded
from hyrise_advisor.catalog import Options, Schema, Workload
from hyrise_advisor.catalog.errors import BudgetTooSmall
from hyrise_advisor.formats import FilePath
from hyrise_advisor.formats.layout import LayoutFile, read_layout_file
from hyrise_advisor.gate import findings
from hyrise_advisor.gate.findings import exceeds
from hyrise_advisor.gate.waiving import waive
from hyrise_advisor.report.check_wording import percent
from hyrise_advisor.report.wording import unused_input
from hyrise_advisor.results.advice import MATERIAL_GAIN, Advice
from hyrise_advisor.results.check import Check, Finding, Mend, QueryChange, growth


class _AgainstBaseline(NamedTuple):
    regression: float | None  # as a share of the baseline's cost; None if it could not be checked
    queries: dict[str, QueryChange]
    findings: list[Finding]


class _AgainstBest(NamedTuple):
    regret: float | None  # as a share of the best cost; None if it could not be checked
    smallest_budget: str | None  # the least that a design needs, if the file's is too small
    findings: list[Finding]


def check(schema: Schema, workload: Workload, layout_path: FilePath, options: Options) -> Check:
    """Check a layout file, priced with the objective and the model that its baseline records."""
    saved = read_layout_file(layout_path, schema)
    options = saved.recorded_options(options)
    found = [findings.drift(each) for each in saved.drift]
    if unusable := findings.unusable_baseline(saved, options.machine):
        found.append(unusable)

    ours = saved.layout and price(schema, workload, saved.layout, options)
    past = (
        _against_baseline(ours, saved) if ours and not unusable else _AgainstBaseline(None, {}, [])
    )
    best = _against_best(ours, saved) if ours else _AgainstBest(None, None, [])

    today = datetime.datetime.now(datetime.UTC).date()
    judged, notes = waive([*found, *past.findings, *best.findings], saved.waivers, today)
    notes += tuple(line.strip() for line in unused_input(workload))
    if past.regression is not None and exceeds(-past.regression, options.limits.regression):
        notes += (
            f"The workload costs {percent(-past.regression)} less than its baseline, which leaves "
            "room for an unseen regression. Record the gain with --update-baseline.",
        )
    return Check(
        layout_file=saved.file,
        options=options,
        findings=judged,
        mend=_mend(judged, best.regret),
        regression=past.regression,
        regret=best.regret,
        queries=past.queries,
        notes=notes,
        memory_budget=best.smallest_budget or (None if saved.budget is None else str(saved.budget)),
        warnings=ours.warnings if ours else (*schema.warnings, *workload.warnings),
    )


def _against_baseline(ours: Advice, saved: LayoutFile) -> _AgainstBaseline:
    """The regression of the workload and of each query since the baseline, with any findings."""
    assert saved.baseline is not None
    limits, found = ours.options.limits, []
    queries = compare(saved.baseline, record(ours), ours)
    regression = rounded(math.fsum(query.of_total for query in queries.values()))
    locations = {q.name: q.location or saved.location("baseline") for q in ours.workload.queries}
    if exceeds(regression, limits.regression):
        found.append(findings.total_regression(regression, limits.regression, queries, locations))
    found += findings.query_regressions(limits.query_regression, queries, locations, ours.objective)
    return _AgainstBaseline(regression, queries, found)


def _against_best(ours: Advice, saved: LayoutFile) -> _AgainstBest:
    """The layout's regret against what `recommend` finds today.

    The findings say if that regret is over its limit, or the layout over its budget.
    """
    best, smallest, found = ours, None, []
    try:
        best = recommend(ours.schema, ours.workload, ours.options)
    except BudgetTooSmall as error:
        smallest = error.smallest
    if ours.memory and saved.budget is not None and ours.memory.over_budget:
        where = saved.location("rules")
        found.append(findings.over_budget(ours.memory.used, saved.budget, smallest, where))
    regret = max(0.0, round(growth(best.objective_cost, ours.objective_cost), 6))
    if exceeds(regret, limit := ours.options.limits.regret):
        found.append(findings.regret(regret, limit, ours, best, saved.location("tables")))
    return _AgainstBest(regret, smallest, found)


def _mend(found: Sequence[Finding], regret: float | None) -> Mend:
    """Which command clears the findings: a new layout, or only a new baseline.

    A new layout means moving data. So it is advised only where the old one no longer fits, or
    where it gains something that the team has not declined with a waiver.
    """
    for finding in found:
        if finding.kind == "budget" and not finding.waived_because:
            return "recommend"
        if finding.kind == "regret":
            return "update-baseline" if finding.waived_because else "recommend"
    return "recommend" if regret is None or 1 + regret >= MATERIAL_GAIN else "update-baseline"
