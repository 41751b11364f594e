"""Turns a plan and its estimates into accesses, which are what the cost model prices."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from hyrise_advisor.catalog import Access, ColumnName, Kind, Schema, Table
from hyrise_advisor.planner import plan as p
from hyrise_advisor.planner.estimation.estimator import Estimator
from hyrise_advisor.planner.estimation.selectivity import BOUNDS, Statistics
from hyrise_advisor.planner.expressions import Expr, column_test, refs, terms


def plan_accesses(
    plan: p.Plan, schema: Schema, overrides: Mapping[ColumnName, float]
) -> tuple[Access, ...]:
    """One access for each of the plan's storage nodes, in their order.

    `overrides` is the query's `selectivity`. A read also notes what was read of the same source
    before it, since those cache lines may still be at hand.
    """
    estimator = estimated(plan, schema, overrides)
    accesses = []
    reads_of_source: dict[str, list[Access]] = {}
    for node in p.storage_nodes(plan.root):
        if isinstance(node, p.Insert | p.Update):
            accesses.append(_append_access(node, estimator))
            continue
        access = _read_access(node, estimator)
        earlier = reads_of_source.setdefault(node.source, [])
        if earlier:
            columns = tuple(sorted({name for each in earlier for name in each.columns}))
            access = replace(access, earlier=columns, earlier_rows=earlier[-1].rows)
        earlier.append(access)
        accesses.append(access)
    return tuple(accesses)


def estimated(plan: p.Plan, schema: Schema, overrides: Mapping[ColumnName, float]) -> Estimator:
    """An estimator that can be asked about any node of the plan.

    It has estimated the whole plan already, since a subquery's nodes come out right only when
    reached from the query around them. `overrides` is the query's `selectivity`.
    """
    estimator = Estimator(Statistics(schema, plan.tables, plan.lineage, overrides))
    estimator(plan.root)
    return estimator


def _append_access(node: p.Insert | p.Update, estimator: Estimator) -> Access:
    """The access that writes whole rows, new ones or new versions, at the table's end."""
    table = estimator.statistics.table(node.source)
    estimate = estimator(node)
    written = estimate.reach[node.source]
    return Access(
        table.name,
        table.column_names,
        rows=_rounded(written.rows),
        run=_rounded(written.run),
        write="append",
        purpose="insert" if isinstance(node, p.Insert) else "new version",
        guesses=estimate.guesses,
    )


def _read_access(node: p.TableFilter | p.Fetch, estimator: Estimator) -> Access:
    """The access that reads the node's columns for the rows of its table that reach the node."""
    table = estimator.statistics.table(node.source)
    estimate = estimator(node.inputs[0])
    if isinstance(node, p.TableFilter):
        wanted, purpose = {ref.name for ref in refs(node.predicate)}, "filter"
    else:
        wanted, purpose = set(node.columns), node.purpose
    reach = estimate.reach[node.source]
    rows = min(_rounded(reach.rows), table.rows)
    columns = tuple(name for name in table.column_names if name in wanted)
    access = Access(table.name, columns, rows, purpose=purpose, guesses=estimate.guesses)
    # Runs that span the whole table are no different from scattered rows.
    if reach.run > 1 and 0 < rows / reach.density < table.rows:
        access = replace(access, run=_rounded(reach.run), density=reach.density)
    if isinstance(node, p.TableFilter) and _is_integer_range(node.predicate, table):
        passing = _rounded(estimator(node).reach[node.source].rows, digits=6)
        access = replace(access, tested=True, passing=min(rows, passing))
    return access


def _rounded(rows: float, digits: int = 12) -> float:
    """Round to `digits` significant digits, which hides the error of products like n * (1 / n)."""
    return float(f"{rows:.{digits}g}")


def _is_integer_range(predicate: Expr, table: Table) -> bool:
    """Whether the predicate only tests one integer-like column for a constant value or range.

    Integer-like is any column of 1, 2, 4 or 8 bytes but a float. The engine tests such a column
    where it lies, without copying it.
    """
    tests = [column_test(term) for term in terms(predicate, "and")]
    if len(refs(predicate)) != 1 or not all(test and test.op in ("=", *BOUNDS) for test in tests):
        return False
    column = table.by_name[refs(predicate)[0].name]
    return column.width in (1, 2, 4, 8) and column.type.kind is not Kind.FLOAT
