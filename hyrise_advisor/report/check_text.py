"""The gate's verdict for a person: in a terminal, or as Markdown in a pull request.

Each `check_*` function checks nothing itself: it formats a `Check`, the result of the command
`check`, and returns the text. `command` is the shell command that would clear the failures.
"""

from __future__ import annotations

import re

from hyrise_advisor.report.check_wording import TITLES, headline, mend_introduction, percent, signed
from hyrise_advisor.report.markdown import MarkdownPage, escape
from hyrise_advisor.report.page import Page
from hyrise_advisor.report.wording import printable
from hyrise_advisor.results.check import Check, Finding, growth

_MOST_FINDINGS = 20  # of one kind: a growing table can push hundreds of queries over the limit


def check_text(check: Check, command: str, page: Page) -> str:
    """Write the gate's result on an empty page of plain text, and return the text.

    If the gate failed, the text ends with `command`.
    """
    page.paragraph(headline(check))
    shown, omitted = _findings_to_show(check)
    for finding in shown:
        page.section(f"{_title(finding)} at {finding.location}")
        for line in (finding.message, *_details(finding)):
            page.paragraph(f"  {line}")
    for line in omitted:
        page.section(line)
    page.section("Against the limits:")
    rows = [(name, change, f"limit {limit}") for name, change, limit in _against_limits(check)]
    page.table(None, rows)
    for note in check.notes:
        page.section(f"Note: {note}")
    if check.passed:
        return page.text()
    page.section(mend_introduction(check))
    return f"{page.text()}  {printable(command)}\n"  # unwrapped, so that it can be pasted


def check_markdown(check: Check, command: str) -> str:
    """The gate's result as a comment for a pull request. If it failed, `command` ends it."""
    shown, omitted = _findings_to_show(check)
    figures = MarkdownPage()
    figures.table(("Check", "Change", "Limit"), _against_limits(check))
    blocks = [f"### {escape(headline(check))}", figures.text().rstrip()]
    for finding in shown:
        where = escape(str(finding.location))
        lines = [f"**{_title(finding)}** at {where}. {escape(finding.message)}"]
        blocks.append("\n".join([*lines, *(f"- {escape(each)}" for each in _details(finding))]))
    blocks += [escape(line) for line in (*omitted, *(f"Note: {note}" for note in check.notes))]
    if not check.passed:
        most_backticks = max(map(len, re.findall("`+", command)), default=0)
        fence = "`" * max(3, most_backticks + 1)  # so that no backticks in the command can close it
        blocks += [escape(mend_introduction(check)), f"{fence}sh\n{printable(command)}\n{fence}"]
    return "\n\n".join(blocks) + "\n"


def _findings_to_show(check: Check) -> tuple[list[Finding], list[str]]:
    """The findings to show, and a line for each kind of which some are left out.

    Each kind shows at most `_MOST_FINDINGS`, with the largest change first and waived ones last.
    """
    shown, omitted = [], []
    for kind in TITLES:
        findings = [finding for finding in check.findings if finding.kind == kind]
        findings.sort(key=lambda each: (each.waived_because is not None, -(each.change or 0.0)))
        shown += findings[:_MOST_FINDINGS]
        if (more := len(findings) - _MOST_FINDINGS) > 0:
            omitted.append(f"{TITLES[kind]}: {more:,} more. --format json lists them all.")
    return shown, omitted


def _title(finding: Finding) -> str:
    return TITLES[finding.kind] + (" (waived)" if finding.waived_because else "")


def _details(finding: Finding) -> tuple[str, ...]:
    """The lines below a finding's message, ending with the reason for its waiver if it has one."""
    waiver = (f"Waived: {finding.waived_because}",) if finding.waived_because else ()
    return (*finding.details, *waiver)


def _against_limits(check: Check) -> list[tuple[str, str, str]]:
    """A row for each of the three limits: what it applies to, the change found, and the limit."""
    changes = [
        growth(query.before, query.after)
        for query in check.queries.values()
        if query.before is not None and query.after is not None
    ]
    limits = check.options.limits
    figures = (
        ("Workload over baseline", check.regression, limits.regression),
        ("Worst query over baseline", max(changes, default=None), limits.query_regression),
        ("Layout over the best found", check.regret, limits.regret),
    )
    return [
        (name, "not checked" if change is None else signed(change), percent(limit))
        for name, change, limit in figures
    ]
