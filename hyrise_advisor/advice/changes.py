"""Sets each query beside its baseline, and finds why it costs more or less."""

from __future__ import annotations

import math
import statistics
from collections.abc import Iterator, Mapping

from hyrise_advisor.catalog.baseline import Baseline, QueryRecord
from hyrise_advisor.results.advice import Advice
from hyrise_advisor.results.check import Cause, QueryChange

_ROUNDING = 2e-5  # recorded figures have six digits, so those this close are equal


def compare(before: Baseline, after: Baseline, advice: Advice) -> dict[str, QueryChange]:
    """How each query has changed, by name: first today's in their order, then the removed ones.

    `before` is the saved baseline, and `after` the one that `record` makes of today's `advice`.
    """
    former = _former_names(before.queries, after.queries)
    scale = _weight_scale(before.queries, after.queries, former)
    whole = math.fsum(query.weight * query.cost for query in before.queries.values())

    def of_total(added: float) -> float:
        """A weighted cost as a share of the baseline's whole cost."""
        if not whole:
            return math.inf if added > 0 else 0.0
        return added / whole

    changes = {}
    for name, new in after.queries.items():
        weight = new.weight / scale
        if name not in former:
            cause = Cause("new-query", "new query")
            changes[name] = QueryChange(None, new.cost, of_total(weight * new.cost), (cause,))
            continue
        old = before.queries[former[name]]
        causes = []
        if new.cost != old.cost:
            tables = [access.table for access in advice.queries[name].accesses]
            causes += _cost_causes(old, new, tables, before, after)
        if math.isclose(weight, old.weight, rel_tol=1e-9):
            weight = old.weight
        else:
            causes.append(_weight_cause(old.weight * scale, new.weight, scale))
        added = weight * new.cost - old.weight * old.cost
        changes[name] = QueryChange(old.cost, new.cost, of_total(added), tuple(causes))
    kept = set(former.values())
    for name, old in before.queries.items():
        if name not in kept:
            cause = Cause("removed-query", "removed query")
            changes[name] = QueryChange(old.cost, None, of_total(-old.weight * old.cost), (cause,))
    return changes


def _former_names(
    before: Mapping[str, QueryRecord], after: Mapping[str, QueryRecord]
) -> dict[str, str]:
    """Map today's name of each query to its name in the baseline. New queries are left out.

    A renamed query is recognized by its hash, so that it is still held to its own cost.
    """
    gone: dict[str, list[str]] = {}
    for name, query in before.items():
        if name not in after:
            gone.setdefault(query.hash, []).append(name)
    former = {}
    for name, query in after.items():
        if name in before:
            former[name] = name
        elif gone.get(query.hash):
            former[name] = gone[query.hash].pop(0)
    return former


def _weight_scale(
    before: Mapping[str, QueryRecord], after: Mapping[str, QueryRecord], former: Mapping[str, str]
) -> float:
    """The median factor by which weights moved. Weights are relative, so that factor is no change.

    `former` maps today's names to the baseline's. If no query has a weight in both, the ratio of
    the sums serves. Always using that would let a frequent, cheap query hide any regression.
    """
    pairs = [(after[new].weight, before[old].weight) for new, old in former.items()]
    if factors := [new / old for new, old in pairs if new and old]:
        return statistics.median_low(factors)
    old_sum, new_sum = (math.fsum(q.weight for q in side.values()) for side in (before, after))
    return new_sum / old_sum if old_sum and new_sum else 1.0


def _weight_cause(old: float, new: float, scale: float) -> Cause:
    """A change of weight, in words. `old` is already multiplied by `scale`, the common factor."""
    rescaled = "" if scale == 1 else f", after all weights were scaled by {scale:.3g}"
    return Cause("changed-weight", f"weight changed from {old:,.10g} to {new:,.10g}{rescaled}")


def _cost_causes(
    old: QueryRecord, new: QueryRecord, tables: list[str], before: Baseline, after: Baseline
) -> list[Cause]:
    """Why one execution of a query has another cost than in the baseline; at least one cause.

    `tables` has the table of each of the query's accesses, in their order.
    """
    causes = []
    if old.hash != new.hash or not _same_rows(old, new, tables, before, after):
        causes.append(Cause("changed-query", "changed query"))
    for name in dict.fromkeys(tables):
        causes += _table_causes(name, before, after)
    if not causes:
        # An estimate may rest on a table that is never read, such as one joined by index alone.
        others = (cause for name in after.tables for cause in _table_causes(name, before, after))
        causes = [cause for cause in others if cause.kind != "edited-layout"]
    return causes or [Cause("unknown", "same inputs, so the baseline or the program changed")]


def _same_rows(
    old: QueryRecord, new: QueryRecord, tables: list[str], before: Baseline, after: Baseline
) -> bool:
    """Whether each explicit access reads as many rows as it did, or the same share of its table.

    `tables` has the table of each access, in their order.
    """
    for was, now, name in zip(old.rows, new.rows, tables, strict=False):
        table = before.tables.get(name)
        growth = after.tables[name].rows / table.rows if table and table.rows else 1.0
        if was != now and not math.isclose(was * growth, now, rel_tol=_ROUNDING):
            return False
    return True


def _table_causes(name: str, before: Baseline, after: Baseline) -> Iterator[Cause]:
    """The ways in which a table differs between the two baselines."""
    old, new = before.tables.get(name), after.tables[name]
    if old is None:
        yield Cause("changed-schema", f"new table '{name}'")
        return
    if old.rows != new.rows:
        verb = "grew" if new.rows > old.rows else "shrank"
        yield Cause("table-growth", f"table '{name}' {verb} from {old.rows:,} to {new.rows:,} rows")
    if old.schema_hash != new.schema_hash:
        yield Cause("changed-schema", f"columns, statistics or indexes of '{name}' changed")
    if old.layout_hash != new.layout_hash:
        yield Cause("edited-layout", f"edited layout of '{name}'")
