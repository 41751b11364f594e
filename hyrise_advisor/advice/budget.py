"""The fastest design within a memory budget, and the reasons for it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from hyrise_advisor.advice.migration import Start, fitted_to
from hyrise_advisor.advice.pricing import with_design
from hyrise_advisor.catalog import Budget, Objective, Schema, Storage
from hyrise_advisor.catalog.errors import BudgetTooSmall
from hyrise_advisor.catalog.storage import EVICTED, by_value
from hyrise_advisor.footprint.design import DesignPricer
from hyrise_advisor.footprint.frontier import Frontier, Point, within
from hyrise_advisor.footprint.optimizer import Optimizer
from hyrise_advisor.footprint.sizes import sizes_of
from hyrise_advisor.footprint.uses import Replanner
from hyrise_advisor.results.advice import Advice
from hyrise_advisor.results.memory import GIGABYTE, Choice, ChoiceKind, CurvePoint, Memory
from hyrise_advisor.search import Problem

_NOT_WORTH_A_MOVE = 0.01
_CURVE_SHARES = (0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0)  # of the unconstrained


def within_budget(
    unconstrained: Advice, problems: Sequence[Problem], budget: Budget, start: Start | None
) -> Advice:
    schema, objective, model = unconstrained.schema, unconstrained.objective, problems[0].model
    replanner = Replanner(schema, unconstrained.workload, model.machine)
    cost = unconstrained.cost.recommended.of(objective)
    optimizer = Optimizer(replanner, problems, unconstrained.layout, cost)
    frontier, whole = optimizer.frontier(), optimizer.unconstrained.size
    size = budget.in_bytes(whole)
    if (point := within(frontier, size)) is None:
        raise BudgetTooSmall(size, frontier[0].size, whole)
    pricer = DesignPricer(replanner, model, optimizer.layout(point, size))
    advice = with_design(unconstrained, pricer)
    if start and (old := fitted_to(schema, start.layout)).tables == start.layout.tables:
        old_pricer = DesignPricer(replanner, model, replace(old, budget=size))
        kept = with_design(unconstrained, old_pricer)
        allowed = all(kept.rules.allow(schema.tables[n], each) for n, each in old.tables.items())
        as_good = kept.cost.recommended.of(objective) <= point.cost * (1 + _NOT_WORTH_A_MOVE)
        if allowed and as_good and kept.memory and kept.memory.used <= size:
            advice, pricer = kept, old_pricer
    assert advice.memory is not None
    memory = _with_curve(advice.memory, frontier, point, CurvePoint(whole, cost))
    return replace(
        advice,
        memory=replace(memory, choices=tuple(_choices(pricer, objective))),
        warnings=(*advice.warnings, *_size_warnings(schema)),
    )


def _with_curve(
    memory: Memory, frontier: Frontier, chosen: Point, unconstrained: CurvePoint
) -> Memory:
    assert memory.budget is not None
    budgets = [frontier[-1].size, *(int(share * unconstrained.memory) for share in _CURVE_SHARES)]
    others = (within(frontier, size) for size in budgets)
    points = {CurvePoint(*each[:2]) for each in others if each and each is not chosen}
    # The advice also takes room that buys no time.
    points |= {CurvePoint(*frontier[0][:2]), CurvePoint(max(memory.used, chosen.size), chosen.cost)}
    more = within(frontier, memory.budget + GIGABYTE) or chosen
    return replace(
        memory,
        unconstrained=unconstrained,
        curve=tuple(sorted(points)),
        next_gigabyte=CurvePoint(*more[:2]),
    )


def _choices(pricer: DesignPricer, objective: Objective) -> Iterator[Choice]:
    schema, replanner = pricer.replanner.schema, pricer.replanner
    for table, storage in pricer.layout.storage.items():
        sizes, containers = sizes_of(schema, table), pricer.layout.tables[table]
        costs = {name: pricer.query(name).of(objective) for name in replanner.queries_on[table]}
        for kind, name, columns, without in _undone(storage, schema.tables[table].indexes):
            other = pricer.with_storage(table, without)
            added = {
                query: replanner.queries[query].weight * (cost - other.query(query).of(objective))
                for query, cost in costs.items()
            }
            memory = sizes.total(containers, storage) - sizes.total(containers, without)
            most = max((q for q in added if added[q]), key=lambda q: abs(added[q]), default=None)
            yield Choice(table, kind, name, columns, memory, sum(added.values()), most)


def _size_warnings(schema: Schema) -> Iterator[str]:
    unknown, guessed_text = [], False
    for name, table in schema.tables.items():
        sizes = sizes_of(schema, name)
        for column in table.column_names:
            contents = sizes.contents(column)
            unknown += [f"{name}.{column}"] * contents.unknown
            guessed_text |= bool(contents.dictionary) and not contents.measured
    if unknown:
        more = f" and {len(unknown) - 3:,} more" if len(unknown) > 3 else ""
        yield (
            f"no statistic says how far {', '.join(unknown[:3])}{more} can be compressed, so none "
            "is assumed; give `distinct`, or `min` and `max`, or --data DIR"
        )
    if guessed_text:
        yield "the lengths of strings are guessed from their types; --data DIR measures them"


def _undone(
    storage: Storage, declared: Sequence[tuple[str, ...]]
) -> Iterator[tuple[ChoiceKind, str, tuple[str, ...], Storage]]:
    indexes = tuple(declared if storage.indexes is None else storage.indexes)
    for path in (path for path in indexes if path not in declared):
        yield "index", "", path, replace(storage, indexes=tuple(i for i in indexes if i != path))
    for path in (path for path in declared if path not in indexes):
        yield "dropped-index", "", path, replace(storage, indexes=(*indexes, path))
    for each in storage.filters:
        rest = tuple(other for other in storage.filters if other != each)
        yield "filter", each.kind, each.columns, replace(storage, filters=rest)
    for name, columns in by_value(storage.encodings).items():
        others = {column: e for column, e in storage.encodings.items() if e != name}
        kind: ChoiceKind = "evicted" if name == EVICTED else "encoding"
        yield kind, name, tuple(columns), replace(storage, encodings=others)
    for name, columns in by_value(storage.dictionaries).items():
        others = {column: form for column, form in storage.dictionaries.items() if form != name}
        yield "dictionary", name, tuple(columns), replace(storage, dictionaries=others)
