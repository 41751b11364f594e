"""A plan's predicates on single columns, with the share of rows that each should pass.

They are called demands because generated data and parameters have to meet them: only then does a
measurement read as many rows as the model priced. Given real data, they are the predicates whose
true shares are worth counting.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from hyrise_advisor.catalog import ColumnName, Schema
from hyrise_advisor.planner import plan as p
from hyrise_advisor.planner.estimation.selectivity import Statistics, by_column
from hyrise_advisor.planner.expressions import (
    Call,
    Expr,
    Literal,
    Outer,
    Param,
    Ref,
    column_test,
    combine,
    contains,
    refs,
    substitute,
    terms,
)


@dataclass(frozen=True)
class Demand:
    """The planner expects `share` of the rows to pass `conjuncts`, which test one column."""

    column: ColumnName
    ref: Ref  # how the conjuncts name the column
    conjuncts: tuple[Expr, ...]
    share: float
    overridden: bool  # `share` is the query's own `selectivity`
    guessed: bool  # `share` rests on a guess

    @property
    def patterns(self) -> dict[Expr, Expr]:
        """Map the parameter of each `LIKE ?` among the conjuncts to a made-up literal pattern.

        No sample of the column's values gives a pattern that passes the right share. So the pattern
        is a marker such as `%#0.05#%`, and the data generator writes its text into that share of
        the rows.
        """
        tests = (column_test(conjunct) for conjunct in self.conjuncts)
        return {
            test.operands[0]: Literal(f"%#{self.share:.3g}#%")
            for test in tests
            if test and test.op in ("like", "ilike") and isinstance(test.operands[0], Param)
        }

    @property
    def predicate(self) -> Expr:
        """The conjuncts joined by AND, with each LIKE's parameter replaced as in `patterns`."""
        return substitute(combine("and", self.conjuncts), self.patterns.get)

    @property
    def has_parameters(self) -> bool:
        """Whether a parameter still needs a value once the LIKE patterns are filled in."""
        return contains(self.predicate, Param)


def demands_of(plan: p.Plan, schema: Schema, overrides: Mapping[ColumnName, float]) -> list[Demand]:
    """The demands of the plan's lookups and filters. `overrides` is the query's `selectivity`."""
    statistics = Statistics(schema, plan.tables, plan.lineage, overrides)
    found = []
    for node in p.nodes(plan.root):
        conjuncts: Sequence[Expr] = ()
        if isinstance(node, p.Lookup):
            conjuncts = node.conditions
        elif isinstance(node, p.TableFilter | p.Filter):
            conjuncts = terms(node.predicate, "and")
        for group in _single_column_tests(conjuncts):
            ref = refs(*group)[0]
            if name := statistics.origin(ref):
                share = statistics.share(group)
                overridden, guessed = name in overrides, bool(share.guesses)
                found.append(Demand(name, ref, tuple(group), share.value, overridden, guessed))
    return found


def agreed_overrides(
    demands: Iterable[Demand], measure: Callable[[Demand], float | None]
) -> dict[ColumnName, float]:
    """The measured selectivity of each column, to be used as a query's `selectivity` overrides.

    `demands` are those of one query. `measure` gives the share of rows that really pass a demand,
    or None if it cannot tell. An override holds for all of the query's predicates on a column, so a
    column gets one only if all its demands were measured and gave the same share.
    """
    measured: dict[ColumnName, set[float | None]] = {}
    for demand in demands:
        measured.setdefault(demand.column, set()).add(measure(demand))
    return {
        column: share
        for column, (share, *others) in measured.items()
        if share is not None and not others
    }


def _single_column_tests(conjuncts: Iterable[Expr]) -> Iterator[list[Expr]]:
    """Group the conjuncts by the one column that they test, and leave out all others.

    An OR or NOT over several columns is searched for such groups too. Tests against an outer value
    are left out.
    """
    for group in by_column(conjuncts):
        first = group[0]
        if len(refs(*group)) == 1 and not contains(first, Outer):
            yield group
        elif isinstance(first, Call) and first.op in ("or", "not"):
            for branch in first.args:
                yield from _single_column_tests(terms(branch, "and"))
