"""The accesses of a plan: what the cost model prices."""

from __future__ import annotations

from collections.abc import Mapping

from hyrise_advisor.catalog import Access, ColumnName, Schema
from hyrise_advisor.planner import plan as p
from hyrise_advisor.planner.estimation.estimator import Estimator
from hyrise_advisor.planner.estimation.selectivity import Statistics
from hyrise_advisor.planner.expressions import refs


def plan_accesses(
    plan: p.Plan, schema: Schema, overrides: Mapping[ColumnName, float]
) -> tuple[Access, ...]:
    """One access for each of the plan's storage nodes, in their order."""
    estimator = estimated(plan, schema, overrides)
    return tuple(_access(node, estimator) for node in p.storage_nodes(plan.root))


def estimated(plan: p.Plan, schema: Schema, overrides: Mapping[ColumnName, float]) -> Estimator:
    """An estimator that knows every node. A subquery's can only be worked out from the root."""
    estimator = Estimator(Statistics(schema, plan.tables, plan.lineage, overrides))
    estimator(plan.root)
    return estimator


def _access(node: p.TableFilter | p.Fetch | p.Insert | p.Update, estimator: Estimator) -> Access:
    table = estimator.statistics.table(node.source)
    estimate = estimator(node.inputs[0])
    if isinstance(node, p.Insert | p.Update):
        is_insert = isinstance(node, p.Insert)
        rows = float(f"{estimate.rows if is_insert else estimate.reach[node.source].rows:.12g}")
        return Access(
            table.name,
            table.column_names,
            rows,
            max(rows, 1.0),
            1.0,
            "append",
            "insert" if is_insert else "new version",
            estimate.guesses,
        )
    match node:
        case p.TableFilter():
            wanted, purpose = {ref.name for ref in refs(node.predicate)}, "filter"
        case p.Fetch():
            wanted, purpose = set(node.columns), node.purpose
    reach = estimate.reach[node.source]
    # Twelve digits hide the rounding of products such as rows * (1 / rows).
    rows = min(float(f"{reach.rows:.12g}"), table.rows)
    clustered = reach.run > 1 and 0 < rows / reach.density < table.rows
    return Access(
        table.name,
        tuple(name for name in table.column_names if name in wanted),
        rows,
        float(f"{reach.run:.12g}") if clustered else 1.0,
        reach.density if clustered else 1.0,
        None,
        purpose,
        estimate.guesses,
    )
