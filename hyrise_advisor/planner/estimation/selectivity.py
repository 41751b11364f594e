"""The share of rows for which a predicate holds, which is also called its selectivity."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from hyrise_advisor.catalog import ColumnName, Schema, Table
from hyrise_advisor.planner.estimation.facts import Facts, column_facts, on_axis, step
from hyrise_advisor.planner.expressions import (
    Call,
    ColumnTest,
    Expr,
    Literal,
    Outer,
    Ref,
    Subquery,
    column_test,
    contains,
    refs,
    terms,
)

# The share of rows that a test is taken to pass where the statistics do not tell.
GUESSED_BOUND = 1 / 3  # a < ?
GUESSED_RANGE = 0.05  # a BETWEEN ? AND ?
GUESSED_PATTERN = 0.05  # a LIKE 'x%'
GUESSED_EQUALITY = 0.05  # lower(a) = ?
GUESSED_NULLS = 0.01  # a IS NULL
GUESSED_TEST = 0.5  # any other

GUESSED_ARRAY_LENGTH = 10  # values in the array of `a = ANY(?)`

LOWER_BOUNDS = (">", ">=")
UPPER_BOUNDS = ("<", "<=")
BOUNDS = LOWER_BOUNDS + UPPER_BOUNDS


@dataclass(frozen=True)
class Share:
    """A share of rows, from 0 to 1. `guesses` names the missing statistics that it rests on."""

    value: float
    guesses: tuple[str, ...] = ()

    def __mul__(self, other: Share) -> Share:
        return Share(self.value * other.value, merged_guesses(self.guesses, other.guesses))

    def complement(self) -> Share:
        return Share(1 - self.value, self.guesses)


ALL_ROWS = Share(1.0)


def merged_guesses(*guesses: Iterable[str]) -> tuple[str, ...]:
    """The guesses of all the lists, each once, in their order."""
    return tuple(dict.fromkeys(guess for group in guesses for guess in group))


def by_column(conjuncts: Iterable[Expr]) -> list[list[Expr]]:
    """Group the conjuncts that test one and the same column.

    A conjunct with no column or several, an outer value or a subquery is a group of its own.
    """
    groups: dict[object, list[Expr]] = {}
    for conjunct in conjuncts:
        used = refs(conjunct)
        is_own_group = len(used) != 1 or contains(conjunct, Outer, Subquery)
        groups.setdefault((conjunct,) if is_own_group else used[0], []).append(conjunct)
    return list(groups.values())


@dataclass
class Statistics:
    """What is known about the columns of one statement, and what share its predicates pass."""

    schema: Schema
    tables: Mapping[str, str]  # the table's name for each source
    lineage: Mapping[Expr, Expr]  # what each computed column holds
    overrides: Mapping[ColumnName, float]  # the shares that the user gave as `selectivity`
    _facts: dict[ColumnName, Facts] = field(default_factory=dict)

    def table(self, source: str) -> Table:
        return self.schema.tables[self.tables[source]]

    def origin(self, expr: Expr) -> ColumnName | None:
        """The table column whose values `expr` holds unchanged, or None if it is computed."""
        while expr in self.lineage:
            expr = self.lineage[expr]
        if isinstance(expr, Ref) and expr.source in self.tables:
            return ColumnName(self.tables[expr.source], expr.name)
        return None

    def facts(self, name: ColumnName) -> Facts:
        """The column's number of distinct values and its range, known or guessed, and cached."""
        if name not in self._facts:
            self._facts[name] = column_facts(self.schema, name)
        return self._facts[name]

    def has_known_distinct(self, exprs: Iterable[Expr]) -> bool:
        """Whether each expression is a table column whose number of values is no guess."""
        names = map(self.origin, exprs)
        return all(name and not self.facts(name).guessed for name in names)

    def is_sort_column(self, column: Ref) -> bool:
        """Whether `column`, which must be a stored table's, is that table's first sort column."""
        return self.table(column.source).sorted_by[:1] == (column.name,)

    def share(self, conjuncts: Sequence[Expr]) -> Share:
        """The share of rows that pass all the conjuncts, with columns taken to be independent."""
        groups = by_column(term for conjunct in conjuncts for term in terms(conjunct, "and"))
        key_share, key_groups = self._composite_key_share(groups)
        others = [self._group_share(group) for group in groups if group not in key_groups]
        return math.prod(others, start=key_share)

    def _composite_key_share(self, groups: list[list[Expr]]) -> tuple[Share, list[list[Expr]]]:
        """Find groups of conjuncts that together fix a table's whole key of several columns.

        `groups` come from `by_column`. Equalities on the whole key select exactly one row, so the
        result is the share of one row, and the groups that it accounts for. It is ALL_ROWS and no
        groups if there is no such key, or if the query gives a selectivity for one of its columns.
        """
        equal = {
            test.column: group
            for group in groups
            if (test := column_test(group[0]))
            and test.op == "="
            and test.column.source in self.tables
        }
        for column in equal:
            table = self.table(column.source)
            key = [Ref(column.source, name) for name in table.key]
            overridden = any(self.origin(part) in self.overrides for part in key)
            if len(key) > 1 and all(part in equal for part in key) and not overridden:
                return Share(1 / max(table.rows, 1)), [equal[part] for part in key]
        return ALL_ROWS, []

    def _group_share(self, group: list[Expr]) -> Share:
        """The share of rows that pass one group of conjuncts from `by_column`.

        A selectivity that the query gives for the column stands for the whole group. Otherwise, the
        group's lower and upper bounds are taken together as one range.
        """
        used = refs(*group)
        name = self.origin(used[0]) if len(used) == 1 else None
        if name is None:
            return math.prod((self._conjunct_share(test, None) for test in group), start=ALL_ROWS)
        if name in self.overrides:
            return Share(self.overrides[name])
        bounds, others = [], []
        for conjunct in group:
            if (test := column_test(conjunct)) and test.op in BOUNDS:
                bounds.append(test)
            else:
                others.append(conjunct)
        in_range = (
            self._range_share(name, bounds) * self._not_null_share(name) if bounds else ALL_ROWS
        )
        return math.prod((self._conjunct_share(other, name) for other in others), start=in_range)

    def _not_null_share(self, name: ColumnName) -> Share:
        """The share of rows in which the column has a value."""
        return Share(1 - self.schema.column(name).nulls)

    def _conjunct_share(self, test: Expr, name: ColumnName | None) -> Share:
        """The share of rows that pass the conjunct `test`.

        `name` is the table column that it tests, or None if it tests several, none or a computed
        one.
        """
        if isinstance(test, Literal):
            return Share(float(bool(test.value)))
        if not refs(test) and not contains(test, Outer):
            return ALL_ROWS  # a test of parameters alone switches the query on or off
        if isinstance(test, Ref) and name:  # a boolean column by itself
            return self._equality_share(name, 1)
        op, args = (test.op, test.args) if isinstance(test, Call) else ("", ())
        if op == "not":
            holds = self.share(args)
            # A NULL passes neither a test of its column nor the opposite.
            if name and (isinstance(args[0], Ref) or column_test(args[0])):
                return Share(
                    max(0.0, self._not_null_share(name).value - holds.value), holds.guesses
                )
            return holds.complement()
        if op == "or":
            shares = [self.share([branch]) for branch in args]
            if name:  # tests of one column rarely overlap
                guesses = merged_guesses(*(share.guesses for share in shares))
                return Share(min(1.0, sum(share.value for share in shares)), guesses)
            return math.prod((each.complement() for each in shares), start=ALL_ROWS).complement()
        if op == "is_null" and name:
            nulls = self.schema.column(name).nulls
            return Share(nulls) if nulls else _guess(GUESSED_NULLS, f"share of NULLs in {name}")
        if name and (parts := column_test(test)):
            return self._column_test_share(name, op, parts.operands)
        return self._guessed_share(test, op)

    def _column_test_share(self, name: ColumnName, op: str, operands: tuple[Expr, ...]) -> Share:
        """The share of rows that pass `name op operands`, for any `op` but <, <=, > and >=."""
        if op in ("=", "same", "in"):  # "same" is IS NOT DISTINCT FROM
            return self._equality_share(name, len(set(operands)))
        if op == "in_array":
            note_of_guess = Share(1.0, (f"length of the array compared with {name}",))
            return self._equality_share(name, GUESSED_ARRAY_LENGTH) * note_of_guess
        if op == "<>":
            equal = self._equality_share(name, 1)
            return Share(self._not_null_share(name).value - equal.value, equal.guesses)
        if op in ("like", "ilike"):
            pattern = operands[0]
            if isinstance(pattern, Literal) and not {"%", "_"} & set(str(pattern.value)):
                return self._equality_share(name, 1)
            share = max(GUESSED_PATTERN, 1 / self.facts(name).distinct)
            return _guess(share, f"selectivity of a pattern on {name}")
        return _guess(GUESSED_TEST, f"selectivity of {op} on {name}")

    def _guessed_share(self, test: Expr, op: str) -> Share:
        """The share that passes a test of an expression or of several columns, guessed from `op`.

        A selectivity that the query gives for any of the columns goes before the guess.
        """
        names = [name for ref in refs(test) if (name := self.origin(ref))]
        for name in names:
            if name in self.overrides:
                return Share(self.overrides[name])
        subject = ", ".join(map(str, dict.fromkeys(names))) or "computed values"
        share = GUESSED_BOUND if op in BOUNDS else GUESSED_TEST
        if op in ("=", "in", "same", "like", "ilike", "is_null"):
            share = GUESSED_EQUALITY
        elif op == "<>":
            share = 1 - GUESSED_EQUALITY
        return _guess(share, f"selectivity of a test on {subject}")

    def _equality_share(self, name: ColumnName, value_count: int) -> Share:
        """The share of rows in which the column equals any of `value_count` different constants."""
        facts = self.facts(name)
        guesses = (f"distinct values of {name}",) if facts.guessed else ()
        return Share(min(1.0, value_count / facts.distinct), guesses) * self._not_null_share(name)

    def _range_share(self, name: ColumnName, bounds: list[ColumnTest]) -> Share:
        """The share of the column's values, NULLs aside, that lie within all `bounds`.

        It is a guess unless the column's minimum and maximum are known and every bound is a
        literal, and always for text.
        """
        facts, gap = self.facts(name), step(self.schema.column(name))
        first, last = on_axis(facts.minimum), on_axis(facts.maximum)
        two_sided = len({bound.op in LOWER_BOUNDS for bound in bounds}) == 2
        guess = _guess(GUESSED_RANGE if two_sided else GUESSED_BOUND, f"range on {name}")
        if first is None or last is None:
            return guess
        low, high = first, last
        for _, op, (value, *_) in bounds:
            point = on_axis(value.value) if isinstance(value, Literal) else None
            if point is None:
                return guess
            if op in LOWER_BOUNDS:
                low = max(low, point + gap if op == ">" else point)
            else:
                high = min(high, point - gap if op == "<" else point)
        if high < low:
            return Share(0.0)
        return Share((high - low + gap) / (last - first + gap)) if last > first else ALL_ROWS


def _guess(value: float, what: str) -> Share:
    """A guessed share. `what` names the missing statistic for the report."""
    return Share(value, (what,))
