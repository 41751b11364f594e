"""Generates tables column by column."""

from __future__ import annotations

import contextlib
import math
import zlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from hyrise_advisor.catalog import ColumnName, InputError, Schema, Table
from hyrise_advisor.engine import Batch, CannotRun, Vector, from_python
from hyrise_advisor.engine.native import Array, Flags, Ints
from hyrise_advisor.engine.operators.frame import Frame
from hyrise_advisor.engine.scalars.coercion import as_column
from hyrise_advisor.engine.scalars.logic import compare
from hyrise_advisor.measure.data.domains import literals, own_domain, planted, spread
from hyrise_advisor.measure.data.scaling import referenced
from hyrise_advisor.planner.demands import Demand
from hyrise_advisor.planner.estimation.facts import column_facts
from hyrise_advisor.planner.expressions import Call, is_call

_FITTING_ROUNDS = 30
_CLOSE_ENOUGH = 0.01
_FAVOURED_SHARE = 0.25  # of the rows, and of the values, that one override may claim


class Generator:
    """`schema` has the sizes to generate, and `declared` is the one that the user wrote."""

    def __init__(
        self, schema: Schema, declared: Schema, demands: Iterable[Demand], seed: int = 0
    ) -> None:
        self.schema = schema
        self._declared = declared
        self._seed = seed
        self._demands: dict[ColumnName, list[Demand]] = {}
        for demand in demands:
            self._demands.setdefault(demand.column, []).append(demand)
        columns = (column for table in schema.tables.values() for column in table.columns)
        self._parents = {column.references for column in columns if column.references}
        self._domains: dict[ColumnName, Vector] = {}

    def columns(self, table: Table) -> Iterator[tuple[str, Vector]]:
        """The columns of `table`, one at a time."""
        arranged = self._arranged(table)
        for column in table.columns:
            name = ColumnName(table.name, column.name)
            domain = self.domain(name)
            picks = arranged.pop(column.name, None)
            vector = domain.take(self._picks(name, domain) if picks is None else picks)
            if column.nulls and column.name not in (*table.key, *table.sorted_by):
                vector = replace(
                    vector, nulls=self._random(name, "nulls").random(table.rows) < column.nulls
                )
            yield column.name, vector

    def domain(self, name: ColumnName) -> Vector:
        if name in self._domains:
            return self._domains[name]
        column, count = self.schema.column(name), round(column_facts(self.schema, name).distinct)
        if column.references and referenced(self.schema, name) != name:
            domain = self._subset(name, as_column(self.domain(column.references), column), count)
        else:
            demands = [
                demand
                for child, some in self._demands.items()
                if referenced(self.schema, child) == name
                for demand in some
            ]
            domain = own_domain(column, self._declared.column(name), count, demands)
        if name in self._parents or name in self._demands:
            self._domains[name] = domain
        return domain

    def favoured(self, demand: Demand) -> Ints | None:
        """The values that each hold the overridden share of an equality with a parameter."""
        test = demand.conjuncts[0]
        if not (demand.overridden and demand.has_parameters and is_call(test, "=", "in")):
            return None
        size, each = len(self.domain(demand.column)), _share_of_each(demand)
        count = max(1, int(_FAVOURED_SHARE * min(size, 1 / max(each, 1e-12))))
        return self._random(demand.column, f"favoured {each}").choice(size, count, replace=False)

    def _subset(self, name: ColumnName, parent: Vector, count: int) -> Vector:
        column = self.schema.column(name)
        allowed = np.ones(len(parent), np.bool_)
        for op, bound in ((">=", column.minimum), ("<=", column.maximum)):
            if bound is not None:
                allowed &= compare(op, parent, from_python([bound])).values
        places = np.flatnonzero(allowed) if allowed.any() else np.arange(len(parent))
        wanted = [
            np.flatnonzero(compare("=", parent, value).values)
            for demand in self._demands.get(name, [])
            for _, value in literals(column, demand)
        ]
        chosen = places[spread(min(count, len(places)), len(places))]
        return parent.take(planted(chosen, np.concatenate([chosen[:0], *wanted])))

    def _random(self, name: tuple[str, str], purpose: str) -> np.random.Generator:
        return np.random.default_rng(
            [self._seed, *(zlib.crc32(s.encode()) for s in (*name, purpose))]
        )

    def _picks(self, name: ColumnName, domain: Vector) -> Array:
        """For each row, the place of its value in the domain. Every value occurs if it can."""
        table, random = self.schema.tables[name.table], self._random(name, "rows")
        rows, size = table.rows, len(domain)
        searched = name in self._domains or self.schema.column(name).references
        if (
            not searched
            and not any(name.column in path for path in table.access_paths)
            and size < rows
        ):
            picks = random.integers(size, size=rows, dtype=np.int32)  # a shuffle costs much more
            picks[spread(size, rows)] = random.permutation(size)
            return picks
        overridden = any(demand.overridden for demand in self._demands.get(name, []))
        must_be_unique = table.key == (name.column,) or name in self._parents
        if size < rows or (overridden and not must_be_unique):
            shares = np.cumsum(self._weights(name, domain))
            counts = np.diff(np.rint(shares / shares[-1] * rows).astype(np.int64), prepend=0)
            return random.permutation(np.repeat(np.arange(size), counts))
        return random.permutation(spread(rows, size))

    def _weights(self, name: ColumnName, domain: Vector) -> Array:
        """How often each value occurs: fitted in turns to every predicate's selectivity."""
        present = max(1 - self.schema.column(name).nulls, 1e-9)
        targets = [
            (mask, min(share / present, 1.0))
            for mask, share in self._targets(self._demands.get(name, []), domain)
            if mask.any() and not mask.all()
        ]
        weights = np.full(len(domain), 1 / len(domain))
        for _ in range(_FITTING_ROUNDS):
            settled = True
            for mask, share in targets:
                now = weights[mask].sum()
                if abs(now - share) > _CLOSE_ENOUGH * share and 0 < now < 1:
                    weights *= np.where(mask, share / now, (1 - share) / (1 - now))
                    settled = False
            if settled:
                break
        return weights

    def _targets(self, demands: Sequence[Demand], domain: Vector) -> Iterator[tuple[Flags, float]]:
        for demand in demands:
            mask = np.zeros(len(domain), np.bool_)
            if (favoured := self.favoured(demand)) is not None:
                mask[favoured] = True
                yield mask, _share_of_each(demand) * len(favoured)
            elif not demand.has_parameters:
                with contextlib.suppress(CannotRun):  # the query is replayed, and says why
                    frame = Frame(len(domain)).adding({demand.ref: domain})
                    mask[Batch().passing(demand.predicate, frame)] = True
                    yield mask, demand.share

    def _arranged(self, table: Table) -> dict[str, Array]:
        """The picks of the columns that must be unique together, or in order."""
        picks = self._key(table) if len(table.key) > 1 else {}
        for column in table.sorted_by:
            if column not in picks:
                name = ColumnName(table.name, column)
                picks[column] = self._picks(name, self.domain(name))
        if not picks:
            return picks
        if table.sorted_by:
            order = np.lexsort([picks[column] for column in reversed(table.sorted_by)])
        else:
            order = self._random((table.name, ""), "order").permutation(table.rows)
        return {column: some[order] for column, some in picks.items()}

    def _key(self, table: Table) -> dict[str, Array]:
        """Rows that share the first column count through the combinations of the others."""
        first, *others = (len(self.domain(ColumnName(table.name, name))) for name in table.key)
        combinations = min(math.prod(others), 2**62)
        if first * combinations < table.rows:
            cause = f"the key of '{table.name}' has too few distinct values for its rows"
            raise InputError(cause, "Raise `distinct` for its columns.")
        leaders = np.arange(table.rows) * first // max(table.rows, 1)
        within = np.arange(table.rows) - np.searchsorted(leaders, leaders)
        gap = combinations // max(1, math.ceil(table.rows / first))
        starts = self._random((table.name, ""), "key").integers(combinations, size=first)
        rest = (starts[leaders] + within * gap) % combinations
        picks: dict[str, Array] = {table.key[0]: leaders}
        for name, size in zip(table.key[1:], others, strict=True):
            rest, picks[name] = np.divmod(rest, size)
        return picks


def _share_of_each(demand: Demand) -> float:
    test = demand.conjuncts[0]
    return demand.share / (len(test.args) - 1 if isinstance(test, Call) else 1)
