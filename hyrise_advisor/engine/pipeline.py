"""Finds the pipelines of a plan: chains of nodes that can each work on a part of their rows.

Such a part is called a morsel. It goes through the whole chain while it is in the cache.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass

from hyrise_advisor.engine.operators.frame import Position
from hyrise_advisor.planner import plan as p
from hyrise_advisor.planner.expressions import refs

_ROW_BY_ROW = (p.TableFilter, p.Fetch, p.Filter, p.Project)


@dataclass(frozen=True)
class Pipeline:
    """A source of rows, and the nodes through which they then flow, first to last."""

    source: p.Node  # gives the rows, and must be run to its end first
    steps: tuple[tuple[p.Node, int], ...]  # each node, and which of its inputs streams: 0 or 1


def pipeline_to(node: p.Node, size: Callable[[p.Node], int]) -> Pipeline:
    """The longest pipeline that ends with `node`. It has no steps if `node` needs all its rows.

    `size` gives the row count of a node that feeds a pipeline. A join streams the side that is fed
    more rows, or the right one in a tie, and builds its hash table on the other.
    """
    if isinstance(node, _ROW_BY_ROW) or (isinstance(node, p.Lookup) and node.inputs):
        side, below = 0, pipeline_to(node.inputs[0], size)
    elif isinstance(node, p.Join):
        sides = [pipeline_to(each, size) for each in node.inputs]
        side = int(size(sides[1].source) >= size(sides[0].source))
        below = sides[side]
    else:
        return Pipeline(node, ())
    return Pipeline(below.source, (*below.steps, (node, side)))


def needed_after(node: p.Node, plan: p.Plan) -> set[Hashable]:
    """The keys of the frame columns that the plan uses outside the subtree of `node`."""
    inside = set(p.nodes(node))

    def uses(other: p.Node) -> Iterator[Hashable]:
        yield from refs(*p.expressions(other))
        if isinstance(other, p.TableFilter | p.Fetch | p.Update | p.Delete):
            yield Position(other.source)

    return {
        *plan.outputs,
        *(key for other in p.nodes(plan.root) if other not in inside for key in uses(other)),
    }
