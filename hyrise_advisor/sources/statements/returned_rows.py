"""Learns a query's selectivities from the number of rows that a server saw it return."""

from __future__ import annotations

from dataclasses import replace

from hyrise_advisor.catalog import ColumnName, Query, Schema
from hyrise_advisor.planner import plan as p
from hyrise_advisor.planner.demands import demands_of
from hyrise_advisor.planner.estimation.accesses import estimated
from hyrise_advisor.planner.workload import PlannedQuery

_AGREEMENT = 1.25  # an estimate within this factor of the returned rows stays as it is
# After one of these steps, the rows that come out are no longer those that passed the predicates.
_HIDING_STEPS = (p.Aggregate, p.SetOp, p.Apply, p.KeepUnmatched, p.Insert, p.Unsupported)


def fitted_to_returned_rows(planned: PlannedQuery, schema: Schema) -> Query:
    """The query, with selectivities that bring its estimated rows to its `returned_rows`.

    It is unchanged if that number is unknown or close to the estimate, or if a step such as a
    grouping hides how many rows passed. Each corrected selectivity is multiplied by one common
    factor, up to a share of 1.
    """
    query, plan = planned.query, planned.plans[-1]
    if query.returned_rows is None or _hides_passing_rows(plan):
        return query
    expected = estimated(plan, schema, {})(plan.root).rows
    if not expected or 1 / _AGREEMENT < query.returned_rows / expected < _AGREEMENT:
        return query
    shares = _adjustable_shares(plan, schema)
    factor = (query.returned_rows / expected) ** (1 / max(len(shares), 1))
    overrides = {name: float(f"{min(1.0, share * factor):.3g}") for name, share in shares.items()}
    return replace(query, selectivity=overrides)


def _hides_passing_rows(plan: p.Plan) -> bool:
    """Whether a step, such as a grouping or a LIMIT, changes the number of rows that passed."""
    return any(
        isinstance(node, _HIDING_STEPS) or getattr(node, "limit", None)
        for node in p.nodes(plan.root)
    )


def _adjustable_shares(plan: p.Plan, schema: Schema) -> dict[ColumnName, float]:
    """The estimated selectivities to correct: the guessed ones if there are any, and else all."""
    demands = demands_of(plan, schema, {})
    guessed = [demand for demand in demands if demand.guessed]
    return {demand.column: demand.share for demand in guessed or demands}
