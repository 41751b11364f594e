"""The `waivers` of layout.yml: findings that a team knows and accepts."""

from __future__ import annotations

import datetime

from hyrise_advisor.catalog.baseline import Waiver
from hyrise_advisor.catalog.quantities import parse_limit
from hyrise_advisor.formats.document import Node

# Drift and a missing baseline leave nothing to compare, so waiving them would switch the gate off.
WAIVABLE = ("regression", "query-regression", "regret", "budget")


def read_waivers(node: Node | None) -> tuple[Waiver, ...]:
    """The waivers in the section `node`; none if the section is missing or blank."""
    if node is None or (node.is_text and not node.raw.value):
        return ()
    return tuple(_read_waiver(item) for item in node.items("a waiver", may_be_empty=True))


def _read_waiver(node: Node) -> Waiver:
    fields = node.fields(["finding", "reason"], ["query", "up_to", "until"])
    finding = fields["finding"].choice(WAIVABLE)
    if finding == "query-regression" and "query" not in fields:
        raise node.error("a waiver of 'query-regression' names no query", "Add 'query: NAME'.")
    if finding != "query-regression" and "query" in fields:
        mend = "Remove 'query', or write 'finding: query-regression'."
        raise fields["query"].error(f"'{finding}' is about the whole workload", mend)
    return Waiver(
        finding,
        fields["query"].text() if "query" in fields else None,
        " ".join(fields["reason"].text("a sentence that says why").split()),
        _read_limit(fields["up_to"]) if "up_to" in fields else None,
        _read_date(fields["until"]) if "until" in fields else None,
        node.location,
    )


def _read_limit(node: Node) -> float:
    if (limit := parse_limit(node.text("a percentage"))) is None:
        raise node.mismatch("a percentage", "Write it like 40%.")
    return limit


def _read_date(node: Node) -> datetime.date:
    try:
        return datetime.date.fromisoformat(node.text("a date"))
    except ValueError:
        raise node.mismatch("a date", "Write it like 2030-06-30.") from None
