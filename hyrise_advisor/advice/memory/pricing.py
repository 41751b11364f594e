"""Makes advice of a layout: its prices from the model, with those of rows and columns."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import chain

from hyrise_advisor.catalog import Cost, InputError, Layout, Options, Schema, Workload, total
from hyrise_advisor.model import PricedLayout, Pricer
from hyrise_advisor.results.advice import Advice, PerLayout, QueryAdvice, TableAdvice
from hyrise_advisor.results.memory import Memory
from hyrise_advisor.search.layout.problem import Demand, Problem
from hyrise_advisor.search.layout.solve import Solution

Weighted = tuple[PerLayout[Cost], float]  # costs, and the weight by which to multiply them


def price(schema: Schema, workload: Workload, layout: Layout, options: Options) -> Advice:
    """Advice that holds the given layout, without lower bounds."""
    pricer = Pricer(schema, workload, options)
    for name, table in schema.tables.items():
        stored = [column for each in layout.tables.get(name, ()) for column in each.columns]
        if sorted(stored) != sorted(table.column_names):  # a missing column would look free
            raise InputError(
                f"the layout does not match the columns of table '{name}'",
                "Put each of its columns, and no others, in exactly one container.",
            )
    return advice_for(pricer.on(layout))


def advice_for(priced: PricedLayout) -> Advice:
    """The cost of each query and each table on the layout, on rows and on columns."""
    pricer, layout = priced.pricer, priced.layout
    schema, workload = pricer.schema, pricer.workload
    # One layout after the other, so that what each caches of a large schema is freed in between.
    access_costs = [
        {query.name: each.access_costs(query.name) for query in workload.queries}
        for each in chain(priced.baselines(), [priced])
    ]
    queries, surcharges = {}, []
    by_table: dict[str, list[Weighted]] = {name: [] for name in schema.tables}
    for query in workload.queries:
        accesses = priced.uses(query.name).planned.accesses
        on_rows, on_columns, own = (each[query.name] for each in access_costs)
        costs = list(map(PerLayout, own, on_rows, on_columns))
        for access, cost in zip(accesses, costs, strict=True):
            by_table[access.table].append((cost, query.weight))
        surcharge = PerLayout(*[priced.index_surcharge(query.name)] * 3)  # the same on all three
        surcharges.append((surcharge, query.weight))
        one_execution = _weighted_sum((cost, 1.0) for cost in (*costs, surcharge))
        queries[query.name] = QueryAdvice(query.weight, accesses, one_execution)
    tables = {
        name: TableAdvice(
            layout.tables[name], _weighted_sum(costs), storage=layout.storage_of(name)
        )
        for name, costs in by_table.items()
    }
    memory = None
    if not layout.is_plain:
        memory = Memory(layout.budget, priced.bytes_by_table(), priced.bytes_on_disk())
    warnings = (*schema.warnings, *workload.warnings, *pricer.replanner.declared.warnings)
    return Advice(
        schema=schema,
        workload=workload,
        options=pricer.options,
        tables=tables,
        queries=queries,
        cost=_weighted_sum([*((table.cost, 1.0) for table in tables.values()), *surcharges]),
        warnings=tuple(dict.fromkeys(warnings)),
        memory=memory,
    )


def problems_of(pricer: Pricer) -> dict[str, Problem]:
    """What the layout search is given for each table, under the schema's own indexes."""
    schema, options = pricer.schema, pricer.options
    demands: dict[str, list[Demand]] = {name: [] for name in schema.tables}
    for planned in pricer.replanner.declared.queries:
        for access in planned.accesses:
            demands[access.table].append(Demand(access, planned.query.weight))
    return {
        name: Problem(
            table,
            tuple(demands[name]),
            pricer.model,
            options.objective,
            options.rules,
            options.effort,
        )
        for name, table in schema.tables.items()
    }


def with_solutions(advice: Advice, solutions: Mapping[str, Solution]) -> Advice:
    """The advice with what the search knows of each table: its layouter, bound and any proof."""
    tables = {
        name: replace(
            advice.tables[name],
            optimal=solution.optimal,
            algorithm=solution.algorithm,
            lower_bound=solution.lower_bound,
        )
        for name, solution in solutions.items()
    }
    return replace(advice, tables=tables, lower_bound=total(t.lower_bound for t in tables.values()))


def with_lower_bounds(advice: Advice) -> Advice:
    """Add to each table a cost that no layout undercuts, and call it optimal if it meets that.

    The bounds cover layouts of containers alone. Advice with a budget, frozen rows or other
    indexes has `memory` set, and is returned as it is.
    """
    if advice.memory:
        return advice
    problems = problems_of(Pricer(advice.schema, advice.workload, advice.options))
    solutions = {
        name: Solution.of(problems[name], table.containers, table.algorithm)
        for name, table in advice.tables.items()
    }
    return with_solutions(advice, solutions)


def _weighted_sum(weighted: Iterable[Weighted]) -> PerLayout[Cost]:
    terms = list(weighted)
    return PerLayout(
        recommended=total(term.recommended * weight for term, weight in terms),
        row=total(term.row * weight for term, weight in terms),
        column=total(term.column * weight for term, weight in terms),
    )
