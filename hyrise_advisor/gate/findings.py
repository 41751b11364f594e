"""The gate's findings, each worded so that the author of a change can act on it.

A `change` and its `limit` are shares: 0.05 means 5% more.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping

from hyrise_advisor.advice.recording import machine_hash
from hyrise_advisor.catalog import Location, Machine, Objective
from hyrise_advisor.formats.layout import LayoutFile
from hyrise_advisor.formats.layout.tables import Drift
from hyrise_advisor.model import MODEL_VERSION
from hyrise_advisor.report.check_wording import percent, signed
from hyrise_advisor.report.wording import amount, size
from hyrise_advisor.results.advice import Advice
from hyrise_advisor.results.check import CauseKind, Finding, QueryChange, growth

_MOST_DETAILS = 5


def exceeds(change: float, limit: float) -> bool:
    """Whether a change is over its limit. One of exactly the limit passes, despite rounding."""
    return change > limit + 1e-9


def drift(found: Drift) -> Finding:
    """The finding for a table or a column that only one of schema and layout has."""
    other = "layout" if found.only_in == "schema" else "schema"
    message = f"The {found.noun} '{found.name}' is in the {found.only_in}, but not in the {other}."
    return Finding("drift", message, found.location, found.name)


def unusable_baseline(saved: LayoutFile, machine: Machine) -> Finding | None:
    """A finding if the baseline is missing, or its costs cannot be compared with today's."""
    baseline = saved.baseline
    hints = []
    if baseline is None:
        cause = "The layout file has no baseline"
    elif baseline.model_version != MODEL_VERSION:
        cause = (
            f"The baseline is from version {baseline.model_version} of the cost model and this "
            f"program has version {MODEL_VERSION}"
        )
    elif baseline.machine_hash != machine_hash(machine):
        cause = (
            f"The baseline is from the machine profile '{baseline.machine}', whose figures differ "
            f"from those of '{machine.name}' used now"
        )
        hints.append("If that is not intended, give the recorded profile with --machine.")
    else:
        return None
    message = f"{cause}, so regressions cannot be checked."
    return Finding("baseline", message, saved.location("baseline"), details=tuple(hints))


def total_regression(
    change: float,
    limit: float,
    queries: Mapping[str, QueryChange],
    locations: Mapping[str, Location],
) -> Finding:
    """The finding for a dearer workload. It points at the query that adds most."""
    dearer = sorted(
        (name for name, query in queries.items() if query.of_total > 0),
        key=lambda name: -queries[name].of_total,
    )
    details = [
        f"{signed(queries[name].of_total)} from query '{name}': {_why(queries[name])}"
        for name in dearer
    ]
    return Finding(
        "regression",
        f"The workload costs {percent(change)} more than its baseline (limit {percent(limit)}).",
        locations[dearer[0]],
        change=change,
        causes=_kinds(queries[name] for name in dearer),
        details=_shortened(details),
    )


def query_regressions(
    limit: float,
    queries: Mapping[str, QueryChange],
    locations: Mapping[str, Location],
    objective: Objective,
) -> Iterator[Finding]:
    """A finding for each query whose cost for one execution has grown by more than the limit."""
    for name, query in queries.items():
        if query.before is None or query.after is None:
            continue
        if exceeds(change := growth(query.before, query.after), limit):
            # A weight does not move the cost of one execution.
            causes = [cause for cause in query.causes if cause.kind != "changed-weight"]
            yield Finding(
                "query-regression",
                f"Query '{name}' costs {percent(change)} more (limit {percent(limit)}): "
                f"{amount(query.before, objective)} a run before, "
                f"{amount(query.after, objective)} now.",
                locations[name],
                name,
                change,
                tuple(dict.fromkeys(cause.kind for cause in causes)),
                tuple(f"Cause: {cause.text}" for cause in causes),
            )


def regret(change: float, limit: float, ours: Advice, best: Advice, location: Location) -> Finding:
    """The finding for a layout that is dearer than `best`, with the queries that would gain."""
    objective = ours.objective
    costs = {
        name: (
            query.cost.recommended.of(objective),
            best.queries[name].cost.recommended.of(objective),
        )
        for name, query in ours.queries.items()
    }
    gains = {
        name: ours.queries[name].weight * (own - least) for name, (own, least) in costs.items()
    }
    details = [
        f"Query '{name}' would cost {amount(costs[name][1], objective)} a run, "
        f"not {amount(costs[name][0], objective)}"
        for name in sorted(gains, key=lambda name: -gains[name])
        if gains[name] > 0
    ]
    message = (
        f"A better layout exists: this one costs {percent(change)} more (limit {percent(limit)})."
    )
    return Finding("regret", message, location, change=change, details=_shortened(details))


def over_budget(used: int, budget: int, smallest: str | None, location: Location) -> Finding:
    """The finding for a design that takes `used` bytes, which is more than its `budget`.

    If no design would fit, `smallest` is the least budget that one needs, as text; else it is None.
    """
    change = growth(budget, used)
    message = (
        f"The layout takes {size(used)}, {percent(change)} more than its budget of {size(budget)}."
    )
    details = (f"No design fits that budget; the smallest needs {smallest}.",) if smallest else ()
    return Finding("budget", message, location, change=change, details=details)


def _why(query: QueryChange) -> str:
    return "; ".join(cause.text for cause in query.causes)


def _kinds(queries: Iterable[QueryChange]) -> tuple[CauseKind, ...]:
    """The kinds of the causes of these queries' changes, each once."""
    return tuple(dict.fromkeys(cause.kind for query in queries for cause in query.causes))


def _shortened(details: list[str]) -> tuple[str, ...]:
    """The lines, each about one query; if they are many, the first few and a count of the rest."""
    if len(details) <= _MOST_DETAILS + 1:
        return tuple(details)
    return (*details[:_MOST_DETAILS], f"and {len(details) - _MOST_DETAILS:,} more queries")
