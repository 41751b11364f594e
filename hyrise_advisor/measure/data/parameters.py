"""Draws fresh parameter values for a batch of runs (executions) of a query.

They come from the stored rows, so that a lookup finds its row and a range holds the share of rows
that the planner expects. A demand is a predicate on one column, together with that share.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hyrise_advisor.catalog import ColumnName, Kind, Schema
from hyrise_advisor.engine import Batch, Database, Vector, from_python
from hyrise_advisor.engine.native import Array, Ints
from hyrise_advisor.engine.operators.frame import Frame
from hyrise_advisor.engine.storage.index import ordered_keys
from hyrise_advisor.planner import plan as p
from hyrise_advisor.planner.demands import Demand
from hyrise_advisor.planner.estimation.estimator import GUESSED_LIMIT
from hyrise_advisor.planner.estimation.facts import column_facts
from hyrise_advisor.planner.estimation.selectivity import LOWER_BOUNDS, UPPER_BOUNDS
from hyrise_advisor.planner.expressions import Expr, Literal, Param, column_test, refs, walk

_QUANTILE_SAMPLE_ROWS = 200_000  # from which the bounds of ranges are taken


def with_lookup_parameters(plan: p.Plan, fixed: frozenset[ColumnName], label: str) -> p.Plan:
    """The plan with a parameter in place of each literal that an index lookup tests for equality.

    `id = 7` stands for any id: run many times with 7, it would measure a hot cache. The `fixed`
    columns keep their literals. `label` starts the new parameters' names, to keep them apart from
    those of other plans.
    """

    def with_parameters(node: p.Node) -> p.Node:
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

    return replace(plan, root=p.rewrite(plan.root, with_parameters))


class _ColumnUse(NamedTuple):
    """The column that a parameter takes values from, as it is written to it or used beside it."""

    column: ColumnName
    is_inserted: bool = False


class Parameters:
    """The source of values for all the parameters in the plans of one query.

    `favoured` gives the only values that a demand's parameters may take, or None if any stored
    value will do: see `Generator.favoured`.
    """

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
        """For each parameter, a value for each of `runs` runs, or one value for them all.

        A parameter that is used in several places gets the values that suit the first of them,
        and predicates come before all other uses.
        """
        values: dict[Expr, Vector] = {}
        stored = _RandomRows(self._database, random, runs)
        for demand, favoured in self._demands:
            for parameter, pattern in demand.patterns.items():
                values.setdefault(parameter, Batch().evaluate(pattern, Frame(1)))
            values = self._range_bounds(demand, random, runs) | values
            for conjunct in demand.conjuncts:
                for number, parameter in enumerate(_parameters_in(conjunct)):
                    if parameter in values:
                        continue
                    if favoured is None:
                        values[parameter] = stored.values(demand.column, demand.ref.source, number)
                    else:
                        values[parameter] = favoured.take(random.integers(len(favoured), size=runs))
        for plan in self._plans:
            for parameter, use in _fallback_uses(plan):
                if parameter in values:
                    continue
                if isinstance(use, int):
                    values[parameter] = from_python([use])
                else:
                    new_keys = self._new_keys(use.column, runs) if use.is_inserted else None
                    values[parameter] = stored.values(use.column) if new_keys is None else new_keys
        return values

    def _range_bounds(
        self, demand: Demand, random: np.random.Generator, runs: int
    ) -> dict[Expr, Vector]:
        """A value in each run for the demand's parameters that bound a range, as in `a < ?`.

        The values are quantiles of the column, so that the range holds the demand's share of the
        rows. A range with two bounds is placed at random. The result is empty if there are no such
        parameters, or if the column has no values.
        """
        is_lower_bound = {
            operands[0]: op in LOWER_BOUNDS
            for _, op, operands in filter(None, map(column_test, demand.conjuncts))
            if op in LOWER_BOUNDS + UPPER_BOUNDS and isinstance(operands[0], Param)
        }
        if not is_lower_bound:
            return {}
        sample = self._sorted_sample(demand.column, random)
        if not len(sample):
            return {}
        if all(is_lower_bound.values()):
            share_below = np.full(runs, 1 - demand.share)
        elif any(is_lower_bound.values()):
            share_below = random.uniform(0, 1 - demand.share, runs)
        else:
            share_below = np.zeros(runs)

        def quantiles(shares: Array) -> Vector:
            return sample.take(np.minimum(shares * len(sample), len(sample) - 1).astype(np.int64))

        return {
            parameter: quantiles(share_below if is_lower else share_below + demand.share)
            for parameter, is_lower in is_lower_bound.items()
        }

    def _sorted_sample(self, name: ColumnName, random: np.random.Generator) -> Vector:
        """The column's values in some random rows, sorted and without NULLs. It is cached."""
        if name not in self._sorted_samples:
            table = self._database.tables[name.table]
            rows = random.choice(table.rows, min(table.rows, _QUANTILE_SAMPLE_ROWS), replace=False)
            sample = table.fetch([name.column], rows)[name.column]
            sample = sample.take(np.flatnonzero(~sample.null_flags()))
            self._sorted_samples[name] = sample.take(np.argsort(ordered_keys(sample)))
        return self._sorted_samples[name]

    def _new_keys(self, name: ColumnName, runs: int) -> Vector | None:
        """Keys to insert into a unique integer column: `runs` numbers that follow its highest.

        The result is None for any other column, and for one whose highest value is unknown.
        """
        codec = self._database.tables[name.table].codecs[name.column]
        unique = column_facts(self._schema, name).distinct >= self._schema.tables[name.table].rows
        if not unique or codec.column.type.kind is not Kind.INTEGER or codec.bounds is None:
            return None
        _, highest = codec.bounds
        return Vector(highest + 1 + np.arange(runs), Kind.INTEGER)


class _RandomRows:
    """Stored rows that are chosen at random, one for each run, to copy parameter values from."""

    def __init__(self, database: Database, random: np.random.Generator, runs: int) -> None:
        self._database, self._random, self._runs = database, random, runs
        self._chosen: dict[tuple[str, str, int], Ints] = {}

    def values(self, name: ColumnName, source: str = "", number: int = 0) -> Vector:
        """The column's value for each run, or NULL if its table is empty.

        Calls with the same table, `source` (the table's alias) and `number` (the parameter's
        position in its predicate) use the same rows. So `a = ? AND b = ?` finds a row, and the
        parameters of `a IN (?, ?)` come from different draws.
        """
        table = self._database.tables[name.table]
        if not table.rows:
            return from_python([None])
        key = name.table, source, number
        if key not in self._chosen:
            must_repeat = self._runs > table.rows
            self._chosen[key] = self._random.choice(table.rows, self._runs, replace=must_repeat)
        return table.fetch([name.column], self._chosen[key])[name.column]


def _parameters_in(expr: Expr) -> list[Expr]:
    return [node for node in walk(expr) if isinstance(node, Param)]


def _fallback_uses(plan: p.Plan) -> Iterator[tuple[Expr, int | _ColumnUse]]:
    """Each of the plan's parameters with what to give it: a constant, or a column's values.

    These serve the parameters that no demand covers. A parameter may be yielded several times,
    with its best use first.
    """
    nodes = list(p.nodes(plan.root))
    # For each column of a VALUES list, its expression in every row.
    cells: dict[Expr, list[Expr]] = {
        ref: [row[index] for row in node.rows]
        for node in nodes
        if isinstance(node, p.Values)
        for index, ref in enumerate(node.outputs)
    }
    for node in nodes:
        if isinstance(node, p.Insert | p.Update):
            for column, value in node.values:
                name = ColumnName(plan.tables[node.source], column)
                written = _ColumnUse(name, is_inserted=isinstance(node, p.Insert))
                for cell in cells.get(value) or [plan.lineage.get(value, value)]:
                    yield from ((parameter, written) for parameter in _parameters_in(cell))
        if isinstance(node, p.Sort) and node.offset:
            yield from ((parameter, 0) for parameter in _parameters_in(node.offset))
    for node in nodes:
        if isinstance(node, p.Sort | p.Lookup) and node.limit:
            yield from ((parameter, GUESSED_LIMIT) for parameter in _parameters_in(node.limit))
    # Any other parameter copies the nearest column in its expression, or else is 1.
    expressions = [expr for node in nodes for expr in p.expressions(node)]
    for expr in reversed(list(walk(*expressions))):  # the innermost first
        columns = [ref for ref in refs(expr) if ref.source in plan.tables]
        if columns:
            nearest = _ColumnUse(ColumnName(plan.tables[columns[0].source], columns[0].name))
            yield from ((parameter, nearest) for parameter in _parameters_in(expr))
    yield from ((parameter, 1) for expr in expressions for parameter in _parameters_in(expr))
