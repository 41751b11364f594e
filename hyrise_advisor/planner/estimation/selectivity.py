"""The share of rows for which a predicate holds."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from hyrise_advisor.catalog import ColumnName, Schema, Table
from hyrise_advisor.planner.estimation.facts import Facts, column_facts, on_axis, step
from hyrise_advisor.planner.expressions import (
    Call,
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

GUESSED_BOUND = 1 / 3
GUESSED_RANGE = 0.05
GUESSED_PATTERN = 0.05
GUESSED_EQUALITY = 0.05
GUESSED_TEST = 0.5
GUESSED_NULLS = 0.01
GUESSED_ARRAY_LENGTH = 10

LOWER_BOUNDS, UPPER_BOUNDS = (">", ">="), ("<", "<=")


@dataclass(frozen=True)
class Share:
    value: float
    guesses: tuple[str, ...] = ()

    def __mul__(self, other: Share) -> Share:
        return Share(self.value * other.value, merged(self.guesses, other.guesses))

    def complement(self) -> Share:
        return Share(1 - self.value, self.guesses)


def merged(*guesses: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(guess for group in guesses for guess in group))


def by_column(conjuncts: Iterable[Expr]) -> list[list[Expr]]:
    """Conjuncts on one and the same column are tested together; any other stands alone."""
    groups: dict[object, list[Expr]] = {}
    for conjunct in conjuncts:
        used = refs(conjunct)
        alone = len(used) != 1 or contains(conjunct, Outer, Subquery)
        groups.setdefault((conjunct,) if alone else used[0], []).append(conjunct)
    return list(groups.values())


@dataclass
class Statistics:
    """What is known about the columns that one statement names."""

    schema: Schema
    tables: Mapping[str, str]
    lineage: Mapping[Expr, Expr]
    overrides: Mapping[ColumnName, float]
    _facts: dict[ColumnName, Facts] = field(default_factory=dict)

    def table(self, source: str) -> Table:
        return self.schema.tables[self.tables[source]]

    def origin(self, expr: Expr) -> ColumnName | None:
        """The table column whose values `expr` holds."""
        while expr in self.lineage:
            expr = self.lineage[expr]
        if isinstance(expr, Ref) and expr.source in self.tables:
            return ColumnName(self.tables[expr.source], expr.name)
        return None

    def facts(self, name: ColumnName) -> Facts:
        if name not in self._facts:
            self._facts[name] = column_facts(self.schema, name)
        return self._facts[name]

    def share(self, conjuncts: Sequence[Expr]) -> Share:
        groups = by_column(term for conjunct in conjuncts for term in terms(conjunct, "and"))
        whole_key = self._whole_key(groups)
        rest = [self._group(group) for group in groups if not (whole_key and group in whole_key[1])]
        return math.prod(rest, start=whole_key[0] if whole_key else Share(1.0))

    def _whole_key(self, groups: list[list[Expr]]) -> tuple[Share, list[list[Expr]]] | None:
        """Equality on every column of a composite key finds one row."""
        equal = {
            test[0]: group
            for group in groups
            if (test := column_test(group[0])) and test[1] == "=" and test[0].source in self.tables
        }
        for column in equal:
            table = self.table(column.source)
            key = [Ref(column.source, name) for name in table.key]
            overridden = any(self.origin(part) in self.overrides for part in key)
            if len(key) > 1 and all(part in equal for part in key) and not overridden:
                return Share(1 / max(table.rows, 1)), [equal[part] for part in key]
        return None

    def _group(self, group: list[Expr]) -> Share:
        used = refs(*group)
        name = self.origin(used[0]) if len(used) == 1 else None
        if name is None:
            return math.prod((self._test(test, None) for test in group), start=Share(1.0))
        if name in self.overrides:
            return Share(self.overrides[name])
        tests = [(conjunct, column_test(conjunct)) for conjunct in group]
        bounds = [(t[1], t[2][0]) for _, t in tests if t and t[1] in LOWER_BOUNDS + UPPER_BOUNDS]
        others = [c for c, t in tests if not (t and t[1] in LOWER_BOUNDS + UPPER_BOUNDS)]
        start = self._range(name, bounds) * self._present(name) if bounds else Share(1.0)
        return math.prod((self._test(test, name) for test in others), start=start)

    def _present(self, name: ColumnName) -> Share:
        return Share(1 - self.schema.column(name).nulls)

    def _test(self, test: Expr, name: ColumnName | None) -> Share:
        if isinstance(test, Literal):
            return Share(float(bool(test.value)))
        if not refs(test) and not contains(test, Outer):
            return Share(1.0)  # a test of parameters alone switches the query on or off
        if isinstance(test, Ref) and name:
            return self._equal(name, 1)
        op, args = (test.op, test.args) if isinstance(test, Call) else ("", ())
        if op == "not":
            holds = self.share(args)
            if name and (isinstance(args[0], Ref) or column_test(args[0])):
                return Share(max(0.0, self._present(name).value - holds.value), holds.guesses)
            return holds.complement()
        if op == "or":
            shares = [self.share([branch]) for branch in args]
            if name:  # tests of one column rarely overlap
                guesses = merged(*(share.guesses for share in shares))
                return Share(min(1.0, sum(share.value for share in shares)), guesses)
            return math.prod((s.complement() for s in shares), start=Share(1.0)).complement()
        if op == "is_null" and name:
            nulls = self.schema.column(name).nulls
            return Share(nulls) if nulls else _guess(GUESSED_NULLS, f"share of NULLs in {name}")
        if name and (parts := column_test(test)):
            return self._column_test(name, op, parts[2])
        return self._opaque(test, op)

    def _column_test(self, name: ColumnName, op: str, operands: tuple[Expr, ...]) -> Share:
        if op in ("=", "same", "in"):
            return self._equal(name, len(set(operands)))
        if op == "in_array":
            length = Share(1.0, (f"length of the array compared with {name}",))
            return self._equal(name, GUESSED_ARRAY_LENGTH) * length
        if op == "<>":
            equal = self._equal(name, 1)
            return Share(self._present(name).value - equal.value, equal.guesses)
        if op in ("like", "ilike"):
            pattern = operands[0]
            if isinstance(pattern, Literal) and not {"%", "_"} & set(str(pattern.value)):
                return self._equal(name, 1)
            share = max(GUESSED_PATTERN, 1 / self.facts(name).distinct)
            return _guess(share, f"selectivity of a pattern on {name}")
        return _guess(GUESSED_TEST, f"selectivity of {op} on {name}")

    def _opaque(self, test: Expr, op: str) -> Share:
        names = [name for ref in refs(test) if (name := self.origin(ref))]
        for name in names:
            if name in self.overrides:
                return Share(self.overrides[name])
        subject = ", ".join(map(str, dict.fromkeys(names))) or "computed values"
        share = GUESSED_BOUND if op in LOWER_BOUNDS + UPPER_BOUNDS else GUESSED_TEST
        if op in ("=", "in", "same", "like", "ilike", "is_null"):
            share = GUESSED_EQUALITY
        elif op == "<>":
            share = 1 - GUESSED_EQUALITY
        return _guess(share, f"selectivity of a test on {subject}")

    def _equal(self, name: ColumnName, values: int) -> Share:
        facts = self.facts(name)
        guesses = (f"distinct values of {name}",) if facts.guessed else ()
        return Share(min(1.0, values / facts.distinct), guesses) * self._present(name)

    def _range(self, name: ColumnName, bounds: list[tuple[str, Expr]]) -> Share:
        facts, gap = self.facts(name), step(self.schema.column(name))
        first, last = on_axis(facts.minimum), on_axis(facts.maximum)
        points = [on_axis(v.value) if isinstance(v, Literal) else None for _, v in bounds]
        if first is None or last is None or None in points:
            two_sided = len({op in LOWER_BOUNDS for op, _ in bounds}) == 2
            return _guess(GUESSED_RANGE if two_sided else GUESSED_BOUND, f"range on {name}")
        low, high = first, last
        for (op, _), point in zip(bounds, points, strict=True):
            assert point is not None
            if op in LOWER_BOUNDS:
                low = max(low, point + (gap if op == ">" else 0))
            else:
                high = min(high, point - (gap if op == "<" else 0))
        if high < low:
            return Share(0.0)
        return Share((high - low + gap) / (last - first + gap) if last > first else 1.0)


def _guess(value: float, what: str) -> Share:
    return Share(value, (what,))
