"""Early materialization: each table's columns are read at once, before any row is filtered out."""

from __future__ import annotations

from dataclasses import replace

from hyrise_advisor.planner import plan as p
from hyrise_advisor.planner.expressions import refs


def materialized_early(plan: p.Plan) -> p.Plan:
    """A plan that writes stays as it is, since it may read its own rows back."""
    wanted: dict[str, dict[str, None]] = {}
    for node in p.nodes(plan.root):
        if isinstance(node, p.Insert | p.Update | p.Delete):
            return plan
        if isinstance(node, p.Fetch | p.TableFilter):
            names = (
                node.columns
                if isinstance(node, p.Fetch)
                else [r.name for r in refs(node.predicate)]
            )
            wanted.setdefault(node.source, {}).update(dict.fromkeys(names))

    def early(node: p.Node) -> p.Node:
        match node:
            case p.Scan() | p.Lookup() if node.source in wanted:
                return p.Fetch((node,), node.source, tuple(wanted[node.source]), "early")
            case p.TableFilter():
                return p.Filter(node.inputs, node.predicate)
            case p.Fetch():
                return node.inputs[0]
        return node

    return replace(plan, root=p.rewrite(plan.root, early))
