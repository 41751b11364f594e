"""The phrases that every form of the gate's report shares."""

from __future__ import annotations

import math

from hyrise_advisor.catalog import Objective
from hyrise_advisor.report.wording import count, duration, plural
from hyrise_advisor.results.check import Check, FindingKind

TITLES: dict[FindingKind, str] = {
    "drift": "Drift",
    "baseline": "Baseline",
    "regression": "Regression",
    "query-regression": "Query regression",
    "regret": "Regret",
    "budget": "Over budget",
}


def percent(share: float) -> str:
    """
    >>> percent(0.05), percent(0.0504), percent(12.345), percent(math.inf)
    ('5%', '5.04%', '1,234%', 'infinitely')
    """
    if math.isinf(share):
        return "infinitely"
    return f"{share:,.0%}" if share >= 1 else f"{round(share * 100, 2):.3g}%"


def signed(share: float) -> str:
    """
    >>> signed(0.25), signed(-0.1), signed(0)
    ('+25%', '-10%', '0%')
    """
    if math.isinf(share):
        return "up from 0"
    return f"{'+' if share > 0 else '-' if share < 0 else ''}{percent(abs(share))}"


def amount(cost: float, objective: Objective) -> str:
    return duration(cost) if objective == "time" else f"{count(cost)} lines"


def headline(check: Check) -> str:
    waived = len(check.findings) - len(check.failures)
    if check.passed:
        despite = f", with {plural(waived, 'finding')} waived" if waived else ""
        return f"Passed: {check.layout_file} fits the workload{despite}."
    more = f", and {waived:,} waived" if waived else ""
    return f"Failed: {check.layout_file} has {plural(len(check.failures), 'finding')}{more}."


def mend_lead(check: Check) -> str:
    """What precedes the command that mends the failures."""
    if check.mend == "recommend":
        return "To mend it, write a new layout and baseline, and commit the file:"
    if any(finding.kind == "baseline" for finding in check.failures):
        return "To mend it, record a baseline and commit the file:"
    return "Undo the change or, to accept its cost on this layout, run this and commit the file:"
