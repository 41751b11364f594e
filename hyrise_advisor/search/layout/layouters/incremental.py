"""The incremental layouter (Grund et al. 2012): it changes a layout in use only where that pays.

It anneals from the old layout, `Problem.start`, and begins its moves only in the containers that a
change to the schema or the workload has touched. Of the result it keeps those parts whose gain is
worth copying their data.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby

from hyrise_advisor.catalog import Container, TableLayout
from hyrise_advisor.catalog.layout import carried_over
from hyrise_advisor.search.layout.draft import Arrangement, Draft
from hyrise_advisor.search.layout.phases.local_search import HEAT, annealing_work, search_locally
from hyrise_advisor.search.layout.problem import Found, Problem
from hyrise_advisor.search.layout.units import units_of

_LEAST_GAIN = 0.001  # as a share of the table's cost: no container is rebuilt for less

# The start is already good, so a large table is annealed briefly and cool. These are shares of
# the work and the heat of a search from nothing.
_SHARE_OF_WORK = 0.02
_SHARE_OF_WORK_IF_CHANGE_UNKNOWN = 0.1  # then the start may be far from good
_SHARE_OF_HEAT = 0.15


def lay_out(problem: Problem) -> Found:
    """The changed layout. A move to plain rows or columns must also gain `_LEAST_GAIN`."""
    return Found(_changed_layout(problem), plain_margin=-_LEAST_GAIN)


def _changed_layout(problem: Problem) -> TableLayout:
    """`problem.start` with its worthwhile changes.

    If there is no start, or it breaks a rule, a layout is searched from nothing.
    """
    table = problem.table
    if problem.start is None:
        return search_locally(problem).layout
    start = carried_over(table, problem.start)
    if not problem.rules.allow(table, start):
        return search_locally(problem).layout
    new_columns = set(table.column_names) - _columns_of(problem.start)
    touched = new_columns.union(table.column_names if problem.touched is None else problem.touched)
    if not touched or not problem.distinct_demands:
        return start
    annealed = _annealed(problem, start, touched, new_columns)
    return _with_worthwhile_changes(problem, start, annealed, new_columns)


def _annealed(
    problem: Problem, start: TableLayout, touched: set[str], new_columns: set[str]
) -> TableLayout:
    """The layout that annealing reaches by moves from the containers with a `touched` column."""
    # A unit is a stretch of neighbours that are used alike, so that units can express the start.
    stretches = (
        list(names)
        for container in start
        for _, names in groupby(
            container.columns, lambda name: (problem.wanted_by[name], name in new_columns)
        )
    )
    draft = Draft(problem, units_of(problem, stretches))
    unit_of = {name: number for number, unit in enumerate(draft.units) for name in unit}
    focus: list[int] = []
    for container in start:
        order = tuple(dict.fromkeys(unit_of[name] for name in container.columns))
        draft.arrange([Arrangement(order, container.padding)])
        if not touched.isdisjoint(container.columns):
            focus += order
    work, heat = annealing_work(draft), HEAT
    if not problem.is_small:
        work *= _SHARE_OF_WORK_IF_CHANGE_UNKNOWN if problem.touched is None else _SHARE_OF_WORK
        heat *= _SHARE_OF_HEAT
    draft.anneal(work, heat, focus)
    return draft.layout


def _with_worthwhile_changes(
    problem: Problem, start: TableLayout, found: TableLayout, new_columns: set[str]
) -> TableLayout:
    """`start`, with those of the changes in `found` that gain enough to be worth a rebuild.

    Containers of new columns alone have no data to copy, so for them any gain is enough. If the
    mix of the two layouts breaks a rule, the result is `found`.
    """
    if set(found) == set(start):
        return start
    least_gain = _LEAST_GAIN * problem.objective_cost(start)
    kept: list[Container] = []
    for before, after in _rebuilt_together(start, found):
        if before == after:
            kept += before
            continue
        gain = problem.objective_cost(before) - problem.objective_cost(after)
        needed = 0 if _columns_of(before) <= new_columns else least_gain
        kept += after if gain > needed else before
    return tuple(kept) if problem.rules.allow(problem.table, tuple(kept)) else found


def _rebuilt_together(
    old: TableLayout, new: TableLayout
) -> Iterator[tuple[TableLayout, TableLayout]]:
    """The independent changes between two layouts, as pairs of old and new containers.

    Both sides of a pair hold the same columns, so each change can be made without the others. They
    are the connected components of the graph that links containers with a column in common.
    """
    import networkx as nx  # slow to import

    layouts = {"old": old, "new": new}
    # Each link is added from both ends, so that a container's neighbours come in the order of its
    # columns. That fixes the order of the containers in the result.
    graph: nx.DiGraph[tuple[str, int]] = nx.DiGraph()
    for side, other_side in (("old", "new"), ("new", "old")):
        home = {name: n for n, each in enumerate(layouts[other_side]) for name in each.columns}
        for number, container in enumerate(layouts[side]):
            for name in container.columns:
                graph.add_edge((side, number), (other_side, home[name]))
    seen: set[tuple[str, int]] = set()
    for number in range(len(old)):
        if ("old", number) not in seen:
            component = list(nx.bfs_tree(graph, ("old", number)))
            seen.update(component)
            yield (
                tuple(old[n] for side, n in component if side == "old"),
                tuple(new[n] for side, n in component if side == "new"),
            )


def _columns_of(containers: TableLayout) -> set[str]:
    return {name for container in containers for name in container.columns}
