"""Early materialization: each table's columns are read at once, before any row is filtered out.

The optimizer does the opposite, and reads a column as late as it can. This module exists so that
the two ways can be compared.
"""

from __future__ import annotations

from dataclasses import replace

from hyrise_advisor.planner import plan as p
from hyrise_advisor.planner.expressions import refs


def materialized_early(plan: p.Plan) -> p.Plan:
    """A copy of the plan that reads all it needs of a table right after the scan or lookup.

    A plan that writes stays as it is, since it may read its own rows back.
    """
    wanted: dict[str, list[str]] = {}  # the columns read of each source
    for node in p.nodes(plan.root):
        match node:
            case p.Insert() | p.Update() | p.Delete():
                return plan
            case p.Fetch():
                wanted.setdefault(node.source, []).extend(node.columns)
            case p.TableFilter():
                wanted.setdefault(node.source, []).extend(ref.name for ref in refs(node.predicate))

    def early(node: p.Node) -> p.Node:
        """The node's replacement, in which only the Fetch after a scan or lookup reads."""
        match node:
            case p.Scan() | p.Lookup() if node.source in wanted:
                columns = tuple(dict.fromkeys(wanted[node.source]))
                return p.Fetch((node,), node.source, columns, "early")
            case p.TableFilter():
                return p.Filter(node.inputs, node.predicate)
            case p.Fetch():
                return node.inputs[0]
        return node

    return replace(plan, root=p.rewrite(plan.root, early))
