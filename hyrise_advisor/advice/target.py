"""What a kind of store must offer, for the commands and the gate to work on it."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Protocol

from hyrise_advisor.advice import memory
from hyrise_advisor.catalog import DEFAULT_OPTIONS, Layout, Options, Schema, Workload
from hyrise_advisor.catalog.baseline import Start
from hyrise_advisor.results.advice import Advice
from hyrise_advisor.results.explanation import Explanation


class Target(Protocol):
    """A package with these functions. Those of the same names below say what each does.

    `explain` takes finished advice here, and `given` says whether the user gave its layout.
    """

    def recommend(
        self, schema: Schema, workload: Workload, options: Options, start: Start | None
    ) -> Advice: ...

    def price(
        self, schema: Schema, workload: Workload, layout: Layout, options: Options
    ) -> Advice: ...

    def with_lower_bounds(self, advice: Advice) -> Advice: ...

    def explain(self, advice: Advice, given: bool, queries: Collection[str]) -> Explanation: ...


TARGETS: Mapping[str, Target] = {"memory": memory}


def recommend(
    schema: Schema,
    workload: Workload,
    options: Options = DEFAULT_OPTIONS,
    start: Start | None = None,
) -> Advice:
    """Find the best layout. With a `start`, change that layout only where it pays."""
    return TARGETS[options.target].recommend(schema, workload, options, start)


def price(
    schema: Schema, workload: Workload, layout: Layout, options: Options = DEFAULT_OPTIONS
) -> Advice:
    """Price a given layout, as if it had been recommended under its own rules and budget."""
    options = options.constrained_like(layout)
    return TARGETS[options.target].price(schema, workload, layout, options)


def with_lower_bounds(advice: Advice) -> Advice:
    """The advice with the costs that no layout undercuts. `price` omits them, as they take time."""
    return TARGETS[advice.options.target].with_lower_bounds(advice)


def explain(
    schema: Schema,
    workload: Workload,
    layout: Layout | None,
    options: Options = DEFAULT_OPTIONS,
    queries: Collection[str] = (),
) -> Explanation:
    """Explain `layout`, or the recommended layout if it is None.

    `queries` names the queries to explain; if it is empty, all are.
    """
    if layout is None:
        advice = recommend(schema, workload, options)
    else:
        advice = with_lower_bounds(price(schema, workload, layout, options))
    return TARGETS[options.target].explain(advice, layout is not None, queries)
