"""Generates tables column by column. The same input always gives the same data.

A column's domain is its distinct values in order, and its picks are, for each row, the position of
the row's value in the domain. A demand is a predicate of the workload on one column, with the
share of rows that the planner expects to pass. Each value is picked so often that about this share
does pass. A demand is overridden if the query gives the share itself, as its `selectivity`.
"""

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
from hyrise_advisor.measure.data.domains import (
    MOST_POSITIONS,
    literals,
    own_domain,
    planted,
    spread,
)
from hyrise_advisor.measure.data.references import reference_roots
from hyrise_advisor.planner.demands import Demand
from hyrise_advisor.planner.estimation.facts import column_facts
from hyrise_advisor.planner.expressions import Call, is_call

_MOST_FITTING_ROUNDS = 30
_FITTING_TOLERANCE = 0.01  # the relative error that may remain in a demand's share
_MOST_FAVOURED_SHARE = 0.25  # of the rows, and of the values, that one override may claim


class Generator:
    """Makes the columns of a schema's tables, so that they meet the `demands`.

    `schema` has the sizes to generate, and `declared` is the schema as the user wrote it.
    """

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
        self._roots = reference_roots(schema)
        self._domains: dict[ColumnName, Vector] = {}  # a cache, for parents and tested columns only

    def columns(self, table: Table) -> Iterator[tuple[str, Vector]]:
        """The name and the values of each column, one at a time so that few are in memory."""
        joint_picks = self._joint_picks(table)
        for column in table.columns:
            name = ColumnName(table.name, column.name)
            domain = self.domain(name)
            picks = joint_picks.pop(column.name, None)
            vector = domain.take(self._picks(name, domain) if picks is None else picks)
            if column.nulls and column.name not in (*table.key, *table.sorted_by):
                nulls = self._random(name, "nulls").random(table.rows) < column.nulls
                vector = replace(vector, nulls=nulls)
            yield column.name, vector

    def domain(self, name: ColumnName) -> Vector:
        """The column's distinct values in order: made up, or from the column it references."""
        if name in self._domains:
            return self._domains[name]
        column = self.schema.column(name)
        count = round(column_facts(self.schema, name).distinct)
        if column.references and self._roots[name] != name:
            parent_domain = as_column(self.domain(column.references), column)
            domain = self._inherited_domain(name, parent_domain, count)
        else:
            # A root must hold the literals of all the columns that take their values from it.
            demands = [
                demand
                for tested, its_demands in self._demands.items()
                if self._roots[tested] == name
                for demand in its_demands
            ]
            domain = own_domain(column, self._declared.column(name), count, demands)
        if name in self._parents or name in self._demands:
            self._domains[name] = domain
        return domain

    def favoured(self, demand: Demand) -> Ints | None:
        """The positions in the domain of the values to use for the parameter of `column = ?`.

        If the user gave a `selectivity` for such a test (or for an `IN`), not every value can
        match that share of the rows. So a few are favoured: each of them does, and parameters are
        drawn from them alone. For any other demand the result is None.
        """
        test = demand.conjuncts[0]
        if not (demand.overridden and demand.has_parameters and is_call(test, "=", "in")):
            return None
        size, share = len(self.domain(demand.column)), _share_per_value(demand)
        values_to_fill_all_rows = 1 / max(share, 1e-12)
        count = max(1, int(_MOST_FAVOURED_SHARE * min(size, values_to_fill_all_rows)))
        return self._random(demand.column, f"favoured {share}").choice(size, count, replace=False)

    def _inherited_domain(self, name: ColumnName, parent_domain: Vector, count: int) -> Vector:
        """The domain of a column that references another: about `count` of that parent's values.

        They are spread evenly over the parent's values within the column's range, or over all if
        none is within it, and are fewer if those do not suffice. Each literal that the workload
        tests the column with is then put in, provided that the parent has it.
        """
        column = self.schema.column(name)
        in_range = np.ones(len(parent_domain), np.bool_)
        for op, bound in ((">=", column.minimum), ("<=", column.maximum)):
            if bound is not None:
                in_range &= compare(op, parent_domain, from_python([bound])).values
        allowed = np.flatnonzero(in_range) if in_range.any() else np.arange(len(parent_domain))
        wanted = [
            position
            for demand in self._demands.get(name, [])
            for _, value in literals(column, demand)
            for position in np.flatnonzero(compare("=", parent_domain, value).values)
        ]
        chosen = allowed[spread(min(count, len(allowed)), len(allowed))]
        return parent_domain.take(planted(chosen, np.array(wanted, np.int64)))

    def _random(self, name: tuple[str, str], purpose: str) -> np.random.Generator:
        """A random generator for one table, column and purpose, independent of all the others.

        `name` is the table's and the column's. The column's is empty for a whole table.
        """
        hashes = (zlib.crc32(text.encode()) for text in (*name, purpose))
        return np.random.default_rng([self._seed, *hashes])

    def _picks(self, name: ColumnName, domain: Vector) -> Array:
        """For each row, the position of its value in the domain, in random order."""
        table, random = self.schema.tables[name.table], self._random(name, "rows")
        rows, size = table.rows, len(domain)
        has_repeats = size < rows
        frequencies_matter = (
            name in self._demands
            or name in self._parents
            or self.schema.column(name).references
            or any(name.column in index for index in table.access_paths)
        )
        if has_repeats and not frequencies_matter:
            picks = random.integers(size, size=rows, dtype=np.int32)  # a shuffle costs much more
            picks[spread(size, rows)] = random.permutation(size)  # so that every value occurs
            return picks
        is_overridden = any(demand.overridden for demand in self._demands.get(name, []))
        must_be_unique = table.key == (name.column,) or name in self._parents
        if has_repeats or (is_overridden and not must_be_unique):
            # Rounding the running sum, and not each count, keeps the total at `rows`.
            running = np.cumsum(self._frequencies(name, domain))
            counts = np.diff(np.rint(running / running[-1] * rows).astype(np.int64), prepend=0)
            return random.permutation(np.repeat(np.arange(size), counts))
        return random.permutation(spread(rows, size))

    def _frequencies(self, name: ColumnName, domain: Vector) -> Array:
        """For each value of the domain, its share of the rows that are not NULL."""
        not_null = max(1 - self.schema.column(name).nulls, 1e-9)
        targets = [
            (passing, min(share / not_null, 1.0))
            for passing, share in self._targets(self._demands.get(name, []), domain)
            if passing.any() and not passing.all()  # otherwise no frequencies change its share
        ]
        return _fitted_frequencies(len(domain), targets)

    def _targets(self, demands: Sequence[Demand], domain: Vector) -> Iterator[tuple[Flags, float]]:
        """What the demands ask for: masks over the domain, each with a share of the rows.

        The masked values together should fill that share. A demand with parameters gives a target
        only if it has favoured values; otherwise `Parameters` draws values that suit the data.
        """
        for demand in demands:
            passing = np.zeros(len(domain), np.bool_)
            if (favoured := self.favoured(demand)) is not None:
                passing[favoured] = True
                yield passing, _share_per_value(demand) * len(favoured)
            elif not demand.has_parameters:
                # If the engine cannot run the test, the query is replayed, and the report says why.
                with contextlib.suppress(CannotRun):
                    frame = Frame(len(domain)).adding({demand.ref: domain})
                    passing[Batch().passing(demand.predicate, frame)] = True
                    yield passing, demand.share

    def _joint_picks(self, table: Table) -> dict[str, Array]:
        """The picks, by column name, of the columns of a compound key and of the sort order.

        These columns depend on each other, so they are made together. A table may have none.
        """
        picks = self._compound_key_picks(table) if len(table.key) > 1 else {}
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
        return {column: unordered[order] for column, unordered in picks.items()}

    def _compound_key_picks(self, table: Table) -> dict[str, Array]:
        """Picks for the columns of a compound key, such that no two rows agree in all of them.

        The first column's values share the rows evenly. The rows of one such value step through
        the combinations of the other columns, from a random start and in equal steps.
        """
        first_size, *other_sizes = (
            len(self.domain(ColumnName(table.name, name))) for name in table.key
        )
        combinations = min(math.prod(other_sizes), MOST_POSITIONS)
        if first_size * combinations < table.rows:
            cause = f"the key of '{table.name}' has too few distinct values for its rows"
            raise InputError(cause, "Raise `distinct` for its columns.")
        first_picks = np.arange(table.rows) * first_size // max(table.rows, 1)
        rank_in_group = np.arange(table.rows) - np.searchsorted(first_picks, first_picks)
        step = combinations // max(1, math.ceil(table.rows / first_size))
        starts = self._random((table.name, ""), "key").integers(combinations, size=first_size)
        combination = (starts[first_picks] + rank_in_group * step) % combinations
        picks: dict[str, Array] = {table.key[0]: first_picks}
        for name, size in zip(table.key[1:], other_sizes, strict=True):
            combination, picks[name] = np.divmod(combination, size)
        return picks


def _fitted_frequencies(size: int, targets: Sequence[tuple[Flags, float]]) -> Array:
    """A share of the rows for each of `size` values. The shares sum to 1 and meet `targets`.

    A target is a mask over the values, and the share that those values should have together. This
    is iterative proportional fitting: each target in turn rescales the values inside and outside
    its mask. Targets that contradict each other are not all met.
    """
    frequencies = np.full(size, 1 / size)
    for _ in range(_MOST_FITTING_ROUNDS):
        settled = True
        for mask, wanted in targets:
            held = frequencies[mask].sum()
            if abs(held - wanted) > _FITTING_TOLERANCE * wanted and 0 < held < 1:
                frequencies *= np.where(mask, wanted / held, (1 - wanted) / (1 - held))
                settled = False
        if settled:
            break
    return frequencies


def _share_per_value(demand: Demand) -> float:
    """The share of rows that each value of an equality, or of an `IN` list, should match."""
    test = demand.conjuncts[0]
    values = len(test.args) - 1 if isinstance(test, Call) else 1
    return demand.share / values
