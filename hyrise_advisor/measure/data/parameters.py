"""Fresh parameter values for a batch of runs, drawn from the stored rows."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from hyrise_advisor.catalog import ColumnName, Kind, Schema
from hyrise_advisor.engine import Batch, Database, Vector, from_python
from hyrise_advisor.engine.native import Ints
from hyrise_advisor.engine.operators.frame import Frame
from hyrise_advisor.engine.storage.index import ordered_keys
from hyrise_advisor.planner import plan as p
from hyrise_advisor.planner.demands import Demand
from hyrise_advisor.planner.estimation.estimator import GUESSED_LIMIT
from hyrise_advisor.planner.estimation.facts import column_facts
from hyrise_advisor.planner.estimation.selectivity import LOWER_BOUNDS, UPPER_BOUNDS
from hyrise_advisor.planner.expressions import Expr, Literal, Param, column_test, refs, walk

_QUANTILE_SAMPLE = 200_000


def with_open_lookups(plan: p.Plan, fixed: frozenset[ColumnName], label: str) -> p.Plan:
    """`id = 7` stands for any id. Run many times with 7, it would measure a hot cache."""

    def opened(node: p.Node) -> p.Node:
        if not isinstance(node, p.Lookup):
            return node
        equal = tuple(
            tuple(
                Param(f"{label} {node.source}.{column} {number}")
                if isinstance(value, Literal) and (plan.tables[node.source], column) not in fixed
                else value
                for number, value in enumerate(values)
            )
            for column, values in zip(node.path, node.equal, strict=False)
        )
        return replace(node, equal=equal)

    return replace(plan, root=p.rewrite(plan.root, opened))


class Parameters:
    """`favoured` gives the values that the generator set aside for an overridden equality."""

    def __init__(
        self,
        plans: Sequence[p.Plan],
        demands: Sequence[Demand],
        schema: Schema,
        database: Database,
        favoured: Callable[[Demand], Vector | None],
    ) -> None:
        self._plans = plans
        self._demands = [(demand, favoured(demand)) for demand in demands]
        self._schema = schema
        self._database = database
        self._sorted_samples: dict[ColumnName, Vector] = {}

    def draw(self, random: np.random.Generator, runs: int) -> dict[Expr, Vector]:
        chosen_rows: dict[tuple[str, str, int], Ints] = {}

        def sample(name: ColumnName, source: str = "", number: int = 0) -> Vector:
            """Values of one source come from one row, so that they match it together."""
            table = self._database.tables[name.table]
            if not table.rows:
                return from_python([None])
            key = name.table, source, number
            if key not in chosen_rows:
                chosen_rows[key] = random.choice(table.rows, runs, replace=runs > table.rows)
            return table.fetch([name.column], chosen_rows[key])[name.column]

        values: dict[Expr, Vector] = {}
        for demand, favoured in self._demands:
            for parameter, pattern in demand.patterns.items():
                values.setdefault(parameter, Batch().evaluate(pattern, Frame(1)))
            values = self._bounds(demand, random, runs) | values
            for conjunct in demand.conjuncts:
                for number, parameter in enumerate(_parameters(conjunct)):
                    if parameter not in values and favoured is not None:
                        values[parameter] = favoured.take(random.integers(len(favoured), size=runs))
                    elif parameter not in values:
                        values[parameter] = sample(demand.column, demand.ref.source, number)
        for plan in self._plans:
            for parameter, use in _other_uses(plan):
                if parameter not in values and isinstance(use, int):
                    values[parameter] = from_python([use])
                elif parameter not in values and not isinstance(use, int):
                    name, inserted = use
                    fresh = self._fresh_keys(name, runs) if inserted else None
                    values[parameter] = sample(name) if fresh is None else fresh
        return values

    def _bounds(self, demand: Demand, random: np.random.Generator, runs: int) -> dict[Expr, Vector]:
        """Quantiles between which the expected share of rows lies."""
        tests = [test for test in map(column_test, demand.conjuncts) if test]
        ops = {
            test[2][0]: test[1]
            for test in tests
            if test[1] in LOWER_BOUNDS + UPPER_BOUNDS and isinstance(test[2][0], Param)
        }
        ordered = self._sorted_sample(demand.column, random) if ops else ()
        if not isinstance(ordered, Vector) or not len(ordered):
            return {}
        lower = [op in LOWER_BOUNDS for op in ops.values()]
        slack = np.full(runs, (1 - demand.share) * all(lower))
        start = random.uniform(0, 1 - demand.share, runs) if any(lower) != all(lower) else slack
        return {
            parameter: ordered.take(
                np.minimum(
                    (start + (0 if is_lower else demand.share)) * len(ordered), len(ordered) - 1
                ).astype(np.int64)
            )
            for parameter, is_lower in zip(ops, lower, strict=True)
        }

    def _sorted_sample(self, name: ColumnName, random: np.random.Generator) -> Vector:
        if name not in self._sorted_samples:
            table = self._database.tables[name.table]
            rows = random.choice(table.rows, min(table.rows, _QUANTILE_SAMPLE), replace=False)
            sample = table.fetch([name.column], rows)[name.column]
            sample = sample.take(np.flatnonzero(~sample.null_flags()))
            self._sorted_samples[name] = sample.take(np.argsort(ordered_keys(sample)))
        return self._sorted_samples[name]

    def _fresh_keys(self, name: ColumnName, runs: int) -> Vector | None:
        codec = self._database.tables[name.table].codecs[name.column]
        unique = column_facts(self._schema, name).distinct >= self._schema.tables[name.table].rows
        if not unique or codec.column.type.kind is not Kind.INTEGER or codec.bounds is None:
            return None
        return Vector(codec.bounds[1] + 1 + np.arange(runs), Kind.INTEGER)


def _parameters(expr: Expr) -> list[Expr]:
    return [node for node in walk(expr) if isinstance(node, Param)]


def _other_uses(plan: p.Plan) -> Iterator[tuple[Expr, int | tuple[ColumnName, bool]]]:
    """Each parameter with a number for it, or a column to copy and whether it is inserted there."""
    nodes = list(p.nodes(plan.root))
    cells: dict[Expr, list[Expr]] = {
        ref: [row[index] for row in node.rows]
        for node in nodes
        if isinstance(node, p.Values)
        for index, ref in enumerate(node.outputs)
    }
    for node in nodes:
        if isinstance(node, p.Insert | p.Update):
            for column, value in node.values:
                use = ColumnName(plan.tables[node.source], column), isinstance(node, p.Insert)
                for cell in cells.get(value) or [plan.lineage.get(value, value)]:
                    yield from ((parameter, use) for parameter in _parameters(cell))
        if isinstance(node, p.Sort) and node.offset:
            yield from ((parameter, 0) for parameter in _parameters(node.offset))
    for node in nodes:
        if isinstance(node, p.Sort | p.Lookup) and node.limit:
            yield from ((parameter, GUESSED_LIMIT) for parameter in _parameters(node.limit))
    everything = [expr for node in nodes for expr in p.expressions(node)]
    for expr in reversed(list(walk(*everything))):  # the innermost first
        columns = [ref for ref in refs(expr) if ref.source in plan.tables]
        if columns:
            beside = ColumnName(plan.tables[columns[0].source], columns[0].name), False
            yield from ((parameter, beside) for parameter in _parameters(expr))
    yield from ((parameter, 1) for expr in everything for parameter in _parameters(expr))
