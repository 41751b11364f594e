"""The accesses of a plan: what the cost model prices."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from hyrise_advisor.catalog import Access, ColumnName, Kind, Schema, Table
from hyrise_advisor.planner import plan as p
from hyrise_advisor.planner.estimation.estimator import Estimator
from hyrise_advisor.planner.estimation.selectivity import Statistics
from hyrise_advisor.planner.expressions import Expr, column_test, refs, terms


def plan_accesses(
    plan: p.Plan, schema: Schema, overrides: Mapping[ColumnName, float]
) -> tuple[Access, ...]:
    """One access for each of the plan's storage nodes, in their order."""
    estimator = estimated(plan, schema, overrides)
    accesses, by_source = [], dict[str, list[Access]]()
    for node in p.storage_nodes(plan.root):
        access, before = _access(node, estimator), by_source.setdefault(node.source, [])
        if before and not access.write:
            columns = tuple(sorted({name for each in before for name in each.columns}))
            access = replace(access, earlier=columns, earlier_rows=before[-1].rows)
        accesses.append(access)
        before += [] if access.write else [access]
    return tuple(accesses)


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
            purpose="insert" if is_insert else "new version",
            guesses=estimate.guesses,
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
    tested = isinstance(node, p.TableFilter) and _is_range(node.predicate, table)
    return Access(
        table.name,
        tuple(name for name in table.column_names if name in wanted),
        rows,
        float(f"{reach.run:.12g}") if clustered else 1.0,
        reach.density if clustered else 1.0,
        tested=tested,
        passing=min(rows, float(f"{estimator(node).reach[node.source].rows:.6g}"))
        if tested
        else 0.0,
        purpose=purpose,
        guesses=estimate.guesses,
    )


def _is_range(predicate: Expr, table: Table) -> bool:
    """Whether it bounds one column that is stored as an integer of a machine's width."""
    tests = [column_test(term) for term in terms(predicate, "and")]
    if len(refs(predicate)) != 1 or not all(
        test and test[1] in ("=", "<", "<=", ">", ">=") for test in tests
    ):
        return False
    column = table.by_name[refs(predicate)[0].name]
    return column.width in (1, 2, 4, 8) and column.type.kind is not Kind.FLOAT
