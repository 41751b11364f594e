"""Results with chosen figures, so that reports are tested apart from the model and the engine."""

import pytest

from hyrise_advisor.catalog import (
    DEFAULT_OPTIONS,
    Access,
    Column,
    Container,
    Cost,
    Schema,
    Table,
    Workload,
    untyped,
)
from hyrise_advisor.results.advice import Advice, PerLayout, QueryAdvice, TableAdvice
from hyrise_advisor.results.validation import Measurement, QueryValidation, Speedup, Validation


def costs(times):
    return PerLayout(*(Cost(lines=ns / 2, ns=ns) for ns in times))


@pytest.fixture
def advice_of():
    """Times are given in the order recommended, row, column."""

    def build(times=(100, 400, 200), containers=None, queries=None, name="t"):
        containers = containers or (Container(("a", "b"), 8), Container(("c",)))
        names = tuple(column for container in containers for column in container.columns)
        table = Table(name, 1000, tuple(Column(column, untyped(4), 4) for column in names))
        return Advice(
            workload=Workload(()),
            schema=Schema({name: table}),
            options=DEFAULT_OPTIONS,
            tables={name: TableAdvice(tuple(containers), costs(times), False, "candidate")},
            queries={
                query: QueryAdvice(1.0, (Access(name, names[:1], 10.0),), costs(each))
                for query, each in (queries or {"q": times}).items()
            },
            cost=costs(times),
            lower_bound=Cost(5, 10),
        )

    return build


@pytest.fixture
def validation_of():
    """Speedups are given as ratio, low, high."""

    def build(verdict="confirmed", row=(4, 3, 5), column=(2, 1.5, 2.5), same_as=None, **query):
        layouts = PerLayout(
            *(
                Measurement(Cost(123e3, 456e3), Cost(111e3, 222e3 * ratio), 999e3)
                for ratio in (1, row[0], column[0])
            )
        )
        name = query.pop("name", "q")
        fields = {"mode": "executed", "reason": "", "results_match": True, **query}
        run = QueryValidation(
            5.0, layouts=layouts, estimated_rows=30, actual_rows=28, pax=layouts.column, **fields
        )
        return Validation(
            verdict=verdict,
            counters="simulated",
            counters_note="no hardware counters",
            scale=0.1,
            repeats=7,
            layouts=layouts,
            over_row=Speedup(*row),
            over_column=Speedup(*column),
            same_as=same_as,
            pax=layouts.column,
            over_pax=Speedup(*column),
            queries={name: run},
        )

    return build
