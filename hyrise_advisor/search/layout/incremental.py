"""The incremental layouter (Grund et al. 2012): re-solves only what a change touches."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby

from hyrise_advisor.catalog import Container, TableLayout
from hyrise_advisor.catalog.layout import carried_over
from hyrise_advisor.search.layout.layouter import Found
from hyrise_advisor.search.layout.local_search import HEAT, full_work, improved
from hyrise_advisor.search.layout.problem import Problem
from hyrise_advisor.search.layout.workbench import Arrangement, Workbench, units_of

NEGLIGIBLE = 0.001  # of the table's cost: no container is rebuilt for less
_SHARE_OF_WORK = 0.02
_SHARE_OF_HEAT = 0.15


def lay_out(problem: Problem) -> Found:
    if problem.start is None:
        return Found(improved(problem).layout)
    start = carried_over(problem.table, problem.start)
    if not problem.rules.allow(problem.table, start):
        return Found(improved(problem).layout)
    old = {name for container in problem.start for name in container.columns}
    touched = set(problem.table.column_names) if problem.touched is None else set(problem.touched)
    touched |= {name for name in problem.table.column_names if name not in old}
    if not touched or not problem.distinct_demands:
        return Found(start)

    stretches = (
        list(names)
        for container in start
        for _, names in groupby(
            container.columns, lambda name: (problem.readers[name], name in old)
        )
    )
    bench = Workbench(problem, units_of(problem, stretches))
    unit_of = {name: number for number, unit in enumerate(bench.units) for name in unit}
    orders = [tuple(dict.fromkeys(unit_of[name] for name in each.columns)) for each in start]
    bench.arrange(
        Arrangement(order, each.padding) for order, each in zip(orders, start, strict=True)
    )
    focus = [
        u for order, c in zip(orders, start, strict=True) if touched & {*c.columns} for u in order
    ]
    if problem.is_small:
        bench.anneal(full_work(bench), HEAT, focus)
    else:
        # Where nothing says what changed, the start may be far from good.
        share = _SHARE_OF_WORK if problem.touched is not None else 5 * _SHARE_OF_WORK
        bench.anneal(full_work(bench) * share, HEAT * _SHARE_OF_HEAT, focus)
    return Found(_worthwhile(problem, start, bench.layout, old))


def _worthwhile(
    problem: Problem, start: TableLayout, found: TableLayout, old: set[str]
) -> TableLayout:
    least = NEGLIGIBLE * problem.cost(start).of(problem.objective)
    kept: list[Container] = []
    for before, after in _rebuilt_together(start, found):
        gain = 0.0
        if before != after:
            gain = problem.cost(before).of(problem.objective) - problem.cost(after).of(
                problem.objective
            )
        all_new = old.isdisjoint(name for container in before for name in container.columns)
        kept += after if gain > (0 if all_new else least) else before
    return tuple(kept) if problem.rules.allow(problem.table, tuple(kept)) else found


def _rebuilt_together(
    old: TableLayout, new: TableLayout
) -> Iterator[tuple[TableLayout, TableLayout]]:
    """The smallest sets of old containers that hold the same columns as sets of new ones."""
    homes = [{name: c for c in layout for name in c.columns} for layout in (old, new)]
    done: set[str] = set()
    for container in old:
        pending = [name for name in container.columns if name not in done]
        sides: list[dict[Container, None]] = [{}, {}]
        for name in pending:
            done.add(name)
            for side, home in zip(sides, homes, strict=True):
                if home[name] not in side:
                    side[home[name]] = None
                    pending += (other for other in home[name].columns if other not in done)
        if pending:
            yield tuple(sides[0]), tuple(sides[1])
