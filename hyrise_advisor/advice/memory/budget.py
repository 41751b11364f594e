"""The fastest design within a memory budget, and the reasons for it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from hyrise_advisor.advice.memory.pricing import advice_for, problems_of
from hyrise_advisor.catalog import Layout, Schema, Storage
from hyrise_advisor.catalog.baseline import Start
from hyrise_advisor.catalog.errors import BudgetTooSmall
from hyrise_advisor.catalog.layout import fitted_to
from hyrise_advisor.catalog.listing import first_few
from hyrise_advisor.catalog.storage import EVICTED, columns_by_form
from hyrise_advisor.model import PricedLayout, Pricer
from hyrise_advisor.model.sizes import sizes_of
from hyrise_advisor.results.advice import Advice
from hyrise_advisor.results.memory import GIGABYTE, Choice, ChoiceKind, CurvePoint, Memory
from hyrise_advisor.search.budget.design_search import DesignSearch
from hyrise_advisor.search.budget.frontier import Frontier, Point, within

_NOT_WORTH_A_MOVE = 0.01  # a design in use is kept if it costs at most this share above the best
# The budgets for which the report shows a cost, as shares of the unconstrained layout's bytes.
_CURVE_SHARES = (0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0)


def within_budget(unconstrained: Advice, pricer: Pricer, start: Start | None) -> Advice:
    """The advice for the budget in the options. `unconstrained` is the advice without one.

    The design of `start` is kept if it fits and is nearly the best. Raises `BudgetTooSmall` if no
    design fits.
    """
    budget, cost = pricer.options.memory_budget, unconstrained.objective_cost
    assert budget is not None
    search = DesignSearch(pricer, problems_of(pricer), unconstrained.layout, cost)
    frontier, whole = search.frontier(), search.unconstrained.size
    size = budget.in_bytes(whole)
    if (point := within(frontier, size)) is None:
        raise BudgetTooSmall(size, frontier[0].size, whole)
    priced = pricer.on(search.layout(point, size))
    if start and _is_worth_keeping(old := replace(start.layout, budget=size), pricer, point.cost):
        priced = pricer.on(old)

    advice = advice_for(priced)
    assert advice.memory is not None
    memory = _with_curve(advice.memory, frontier, point, CurvePoint(whole, cost))
    return replace(
        advice,
        tables={
            name: replace(table, algorithm=unconstrained.tables[name].algorithm)
            for name, table in advice.tables.items()
        },
        memory=replace(memory, choices=tuple(_choices(priced))),
        warnings=(*advice.warnings, *_size_warnings(pricer.schema)),
    )


def _is_worth_keeping(old: Layout, pricer: Pricer, best_cost: float) -> bool:
    """Whether a design in use fits the schema, the rules and its budget, and is nearly the best."""
    schema, rules = pricer.schema, pricer.options.rules
    if fitted_to(schema, old).tables != old.tables:
        return False
    advice = advice_for(pricer.on(old))
    return (
        all(rules.allow(schema.tables[name], each) for name, each in old.tables.items())
        and advice.objective_cost <= best_cost * (1 + _NOT_WORTH_A_MOVE)
        and advice.memory is not None
        and not advice.memory.over_budget
    )


def _with_curve(
    memory: Memory, frontier: Frontier, chosen: Point, unconstrained: CurvePoint
) -> Memory:
    """`memory` with the cost at some other budgets, for the report to draw cost against memory.

    `chosen` is the point of the frontier that the budget allows.
    """
    assert memory.budget is not None
    budgets = [frontier[-1].size, *(int(share * unconstrained.memory) for share in _CURVE_SHARES)]
    others = (within(frontier, size) for size in budgets)
    points = {CurvePoint(*each[:2]) for each in others if each and each is not chosen}
    # The advice may take more than its point, since spare room goes to leaving columns plain.
    points |= {CurvePoint(*frontier[0][:2]), CurvePoint(max(memory.used, chosen.size), chosen.cost)}
    more = within(frontier, memory.budget + GIGABYTE) or chosen
    return replace(
        memory,
        unconstrained=unconstrained,
        curve=tuple(sorted(points)),
        next_gigabyte=CurvePoint(*more[:2]),
    )


def _choices(priced: PricedLayout) -> Iterator[Choice]:
    """What each decision of the design adds in bytes and in cost, found by undoing it alone."""
    pricer = priced.pricer
    schema, replanner, objective = pricer.schema, pricer.replanner, pricer.options.objective
    for table, storage in priced.layout.storage.items():
        sizes, containers = sizes_of(schema, table), priced.layout.tables[table]
        costs = {q: priced.query_cost(q).of(objective) for q in replanner.queries_on[table]}
        for kind, name, columns, without in _undone(storage, schema.tables[table].indexes):
            other = priced.with_storage(table, without)
            added = {
                q: replanner.queries[q].weight * (cost - other.query_cost(q).of(objective))
                for q, cost in costs.items()
            }
            memory = sizes.total(containers, storage) - sizes.total(containers, without)
            most = max((q for q in added if added[q]), key=lambda q: abs(added[q]), default=None)
            yield Choice(table, kind, name, columns, memory, sum(added.values()), most)


def _size_warnings(schema: Schema) -> Iterator[str]:
    """Warnings that say which sizes rest on a guess."""
    unknown, guessed_text = [], False
    for name, table in schema.tables.items():
        sizes = sizes_of(schema, name)
        for column in table.column_names:
            contents = sizes.contents(column)
            if contents.unknown:
                unknown.append(f"{name}.{column}")
            guessed_text |= bool(contents.dictionary) and not contents.measured
    if unknown:
        listed = first_few(unknown, 3, count_format=",")
        yield (
            f"no statistic says how far {listed} can be compressed, so none "
            "is assumed; give `distinct`, or `min` and `max`, or --data DIR"
        )
    if guessed_text:
        yield "the lengths of strings are guessed from their types; --data DIR measures them"


def _undone(
    storage: Storage, declared: Sequence[tuple[str, ...]]
) -> Iterator[tuple[ChoiceKind, str, tuple[str, ...], Storage]]:
    """Each decision of a table's storage: its kind, name and columns, and the storage without it.

    The name is that of the encoding, filter or dictionary form, and empty for an index. `declared`
    are the schema's indexes.
    """
    indexes = tuple(declared if storage.indexes is None else storage.indexes)
    for path in (path for path in indexes if path not in declared):
        yield "index", "", path, replace(storage, indexes=tuple(i for i in indexes if i != path))
    for path in (path for path in declared if path not in indexes):
        yield "dropped-index", "", path, replace(storage, indexes=(*indexes, path))
    for each in storage.filters:
        rest = tuple(other for other in storage.filters if other != each)
        yield "filter", each.kind, each.columns, replace(storage, filters=rest)
    for name, columns in columns_by_form(storage.encodings).items():
        others = {column: e for column, e in storage.encodings.items() if e != name}
        kind: ChoiceKind = "evicted" if name == EVICTED else "encoding"
        yield kind, name, tuple(columns), replace(storage, encodings=others)
    for name, columns in columns_by_form(storage.dictionaries).items():
        others = {column: form for column, form in storage.dictionaries.items() if form != name}
        yield "dictionary", name, tuple(columns), replace(storage, dictionaries=others)
