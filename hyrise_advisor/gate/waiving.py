"""Applies waivers to findings, and says which of them did nothing."""

from __future__ import annotations

import datetime
from collections.abc import Sequence
from dataclasses import replace

from hyrise_advisor.catalog.baseline import Waiver
from hyrise_advisor.gate.findings import exceeds
from hyrise_advisor.report.check_wording import percent
from hyrise_advisor.results.check import Finding


def waive(
    findings: Sequence[Finding], waivers: Sequence[Waiver], today: datetime.date
) -> tuple[tuple[Finding, ...], tuple[str, ...]]:
    """Apply the waivers that hold `today`.

    Returns all findings, the waived ones with their reason set, and a note on each waiver that is
    expired, outgrown or unused.
    """
    result, notes = list(findings), []
    positions: dict[tuple[str, str | None], int] = {
        (finding.kind, finding.subject): at for at, finding in enumerate(findings)
    }
    # After drift or without a baseline some checks did not run, so no waiver is called unused.
    all_checked = not any(finding.kind in ("drift", "baseline") for finding in findings)
    for waiver in waivers:
        at = positions.get((waiver.finding, waiver.query))
        query = "" if waiver.query is None else f" for '{waiver.query}'"
        name = f"The waiver of {waiver.finding}{query} at {waiver.location}"
        if waiver.until and waiver.until < today:
            notes.append(f"{name} expired on {waiver.until}. Renew or remove it.")
        elif at is None:
            if all_checked:
                notes.append(f"{name} matches no finding. Remove it.")
        elif waiver.up_to is not None and _is_larger(result[at], waiver.up_to):
            notes.append(f"{name} covers only up to {percent(waiver.up_to)}.")
        else:
            result[at] = replace(result[at], waived_because=waiver.reason)
    return tuple(result), tuple(notes)


def _is_larger(finding: Finding, limit: float) -> bool:
    return finding.change is not None and exceeds(finding.change, limit)
