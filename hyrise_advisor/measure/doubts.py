"""Warnings that say why measured figures may be far from the predicted ones."""

from __future__ import annotations

from collections.abc import Sequence

from hyrise_advisor.catalog import Access, Machine
from hyrise_advisor.measure import host

# Estimated and actual rows are far apart if the larger exceeds the smaller times this factor plus
# this many rows.
_FAR_OFF_FACTOR, _FAR_OFF_ROWS = 2.0, 20


def profile_warning(machine: Machine) -> str | None:
    """A warning if the profile that made the predictions does not describe this computer."""
    differences = host.differences(machine)
    if not differences:
        return None
    return (
        f"this computer is not that of the profile '{machine.name}': {'; '.join(differences)}. "
        "For closer times, run 'hyrise-advise calibrate' and give --machine machine.yml"
    )


def misestimate(query: str, accesses: Sequence[Access], actual_rows: Sequence[float]) -> str | None:
    """A warning for the query's first access whose actual rows are far from the estimate, if any.

    `query` is the query's name, and `actual_rows` has a count for each access. The warning names
    the statistic to supply. A filter just before the access is taken to be the cause.
    """
    previous = None
    for access, rows in zip(accesses, actual_rows, strict=True):
        if max(rows, access.rows) > _FAR_OFF_FACTOR * min(rows, access.rows) + _FAR_OFF_ROWS:
            filtered = ""
            if previous and previous.purpose == "filter":
                filtered = ", ".join(f"{previous.table}.{name}" for name in previous.columns)
            supply = f"a `selectivity` for {filtered or 'its predicates'}"
            if access.guesses:
                supply += f", or the {access.guesses[-1]}"
            return (
                f"query '{query}' read {rows:,.0f} rows of {access.table} where "
                f"{access.rows:,.0f} were expected: supply {supply}"
            )
        previous = access
    return None
