"""A plan under construction, which knows the columns that it has read so far."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from hyrise_advisor.planner import plan as p
from hyrise_advisor.planner.expressions import Expr, Outer, Ref, contains, refs

BINDINGS = "outer query"  # the source that a correlated subquery's Outer values belong to


def sources_in(expr: Expr) -> frozenset[str]:
    """The sources that must be joined before `expr` can be evaluated; BINDINGS for an Outer."""
    found = {ref.source for ref in refs(expr)}
    if contains(expr, Outer):
        found.add(BINDINGS)
    return frozenset(found)


@dataclass(frozen=True)
class PartialPlan:
    """The lower part of a plan. Its methods give a new one, so that choices can be compared."""

    node: p.Node  # the topmost so far
    sources: frozenset[str] = frozenset()  # that have been joined
    loaded: frozenset[Ref] = frozenset()  # table columns and subquery results that the rows carry

    def then(self, kind: Callable[..., p.Node], *arguments: Any, **named: Any) -> PartialPlan:
        """This plan with a node of class `kind` on top, given the node's fields after `inputs`."""
        return replace(self, node=kind((self.node,), *arguments, **named))

    def fetching(
        self, exprs: Iterable[Expr], purpose: str, tables: Mapping[str, str]
    ) -> PartialPlan:
        """This plan with Fetch nodes on top for the table columns that `exprs` use and it lacks.

        There is one Fetch for each source, labelled with `purpose`. The keys of `tables` are the
        sources that are stored tables; columns of other sources need no read.
        """
        missing: dict[str, list[Ref]] = {}
        for ref in refs(*exprs):
            if ref.source in tables and ref not in self.loaded:
                missing.setdefault(ref.source, []).append(ref)
        result = self
        for source, columns in missing.items():
            names = tuple(column.name for column in columns)
            result = result.then(p.Fetch, source, names, purpose)
            result = replace(result, loaded=result.loaded.union(columns))
        return result
