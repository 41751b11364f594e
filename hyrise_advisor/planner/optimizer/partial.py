"""A plan under construction, which knows the columns that it has read so far."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from hyrise_advisor.planner import plan as p
from hyrise_advisor.planner.expressions import Expr, Outer, Ref, contains, refs

BINDINGS = "outer query"  # the source that a correlated subquery's Outer values belong to


def sources_in(expr: Expr) -> frozenset[str]:
    found = {ref.source for ref in refs(expr)}
    return frozenset(found | {BINDINGS} if contains(expr, Outer) else found)


@dataclass(frozen=True)
class Partial:
    node: p.Node
    sources: frozenset[str] = frozenset()
    loaded: frozenset[Ref] = frozenset()

    def then(self, kind: Callable[..., p.Node], *arguments: Any) -> Partial:
        return replace(self, node=kind((self.node,), *arguments))

    def providing(self, columns: Iterable[Ref]) -> Partial:
        return replace(self, loaded=self.loaded | frozenset(columns))

    def fetching(self, exprs: Iterable[Expr], purpose: str, tables: Mapping[str, str]) -> Partial:
        """Read what `exprs` need and is not there yet, in one access a table."""
        missing: dict[str, list[Ref]] = {}
        for ref in refs(*exprs):
            if ref.source in tables and ref not in self.loaded:
                missing.setdefault(ref.source, []).append(ref)
        result = self
        for source, columns in missing.items():
            names = tuple(column.name for column in columns)
            result = result.then(p.Fetch, source, names, purpose).providing(columns)
        return result
