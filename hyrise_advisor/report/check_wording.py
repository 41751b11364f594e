"""The phrases that every form of the gate's report shares."""

from __future__ import annotations

import math

from hyrise_advisor.report.wording import plural
from hyrise_advisor.results.check import Check, FindingKind

# Reports for a person list the findings in this order.
TITLES: dict[FindingKind, str] = {
    "drift": "Drift",
    "baseline": "Baseline",
    "regression": "Regression",
    "query-regression": "Query regression",
    "regret": "Regret",
    "budget": "Over budget",
}


def percent(share: float) -> str:
    """A share as a percentage, to at most three digits below 100%, and in whole numbers above.

    >>> percent(0.05), percent(0.0504), percent(12.345), percent(math.inf)
    ('5%', '5.04%', '1,234%', 'infinitely')
    """
    if math.isinf(share):
        return "infinitely"
    return f"{share:,.0%}" if share >= 1 else f"{round(share * 100, 2):.3g}%"


def signed(share: float) -> str:
    """A change as a percentage with its sign. Infinite growth is "up from 0".

    >>> signed(0.25), signed(-0.1), signed(0)
    ('+25%', '-10%', '0%')
    """
    if math.isinf(share):
        return "up from 0"
    if share < 0:
        return f"-{percent(-share)}"
    return f"+{percent(share)}" if share > 0 else percent(abs(share))


def headline(check: Check) -> str:
    """The report's first sentence: whether the gate passed, and how many findings it has."""
    waived = len(check.findings) - len(check.failures)
    if check.passed:
        despite = f", with {plural(waived, 'finding')} waived" if waived else ""
        return f"Passed: {check.layout_file} fits the workload{despite}."
    more = f", and {waived:,} waived" if waived else ""
    return f"Failed: {check.layout_file} has {plural(len(check.failures), 'finding')}{more}."


def mend_introduction(check: Check) -> str:
    """The sentence that introduces the command which clears the failures."""
    if check.mend == "recommend":
        return "To mend it, write a new layout and baseline, and commit the file:"
    if any(finding.kind == "baseline" for finding in check.failures):
        return "To mend it, record a baseline and commit the file:"
    return "Undo the change or, to accept its cost on this layout, run this and commit the file:"
