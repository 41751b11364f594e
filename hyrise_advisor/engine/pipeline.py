"""Finds the stretches of a plan through which rows can flow a morsel at a time."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass

from hyrise_advisor.engine.operators.frame import Position
from hyrise_advisor.planner import plan as p
from hyrise_advisor.planner.expressions import refs

_ROW_BY_ROW = (p.TableFilter, p.Fetch, p.Filter, p.Project)


@dataclass(frozen=True)
class Pipeline:
    source: p.Node  # runs whole
    steps: tuple[tuple[p.Node, int], ...]  # each node, and the input through which rows come


def pipeline_to(node: p.Node, size: Callable[[p.Node], int]) -> Pipeline:
    """A join streams the side with the larger source, and builds on the other."""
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
    """The columns and positions that anything outside `node`'s subtree uses."""
    inside = set(p.nodes(node))

    def uses(other: p.Node) -> Iterator[Hashable]:
        yield from refs(*p.expressions(other))
        if isinstance(other, p.TableFilter | p.Fetch | p.Update | p.Delete):
            yield Position(other.source)

    return {
        *plan.outputs,
        *(key for other in p.nodes(plan.root) if other not in inside for key in uses(other)),
    }
