"""Small tables, layouts and accesses for the tests of the model and the search."""

import random
from dataclasses import fields

from hyrise_advisor.catalog import (
    Access,
    Column,
    Container,
    LinePrices,
    Machine,
    Table,
    Work,
    untyped,
)
from hyrise_advisor.catalog.machine import BudgetWork

WIDTHS = (1, 2, 3, 4, 4, 4, 8, 8, 16, 24, 70, 130)


def table_of(rows, *widths):
    """A table `t` of the columns a1, a2 and so on."""
    columns = (Column(f"a{n}", untyped(width), width) for n, width in enumerate(widths, 1))
    return Table("t", rows, tuple(columns))


def random_table(rng: random.Random, rows, most_columns=8, widths=WIDTHS):
    return table_of(rows, *rng.choices(widths, k=rng.randint(1, most_columns)))


def random_columns(rng: random.Random, table):
    chosen = rng.sample(table.column_names, rng.randint(1, len(table.columns)))
    return tuple(name for name in table.column_names if name in chosen)


def random_layout(rng: random.Random, table):
    groups = [[] for _ in range(rng.randint(1, 3))]
    for name in rng.sample(table.column_names, len(table.columns)):
        rng.choice(groups).append(name)
    return tuple(
        Container(tuple(group), rng.choice([0, rng.randrange(80)])) for group in groups if group
    )


def random_access(rng: random.Random, table):
    columns = random_columns(rng, table)
    some = table.rows * rng.choice([1e-5, 0.001, 0.03, 0.4])
    return rng.choice(
        [
            Access("t", columns, table.rows),
            Access("t", columns, some),
            Access("t", columns, some, write="update"),
            Access("t", columns, some, run=rng.choice([2.5, 30, 1000])),
            Access("t", columns, some, run=rng.choice([4, 100]), density=0.5),
            Access("t", columns, rng.choice([0.5, 1, 4, 5000]), write="append"),
        ]
    )


def machine_with(**prices):
    """A machine without caches on which everything is free but the prices named."""

    def only(kind, free=0.0):
        return kind(**{each.name: prices.pop(each.name, free) for each in fields(kind)})

    # Lines are mixed as rates, so their price cannot be 0.
    memory, work, budget_work = only(LinePrices, 1e-12), only(Work), only(BudgetWork)
    return Machine("test", 64, (), memory, work, budget_work=budget_work, **prices)
