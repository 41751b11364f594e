"""How many distinct values some expressions have in an intermediate result.

That is the number of groups of a GROUP BY, of bindings of a correlated subquery, and of keys on one
side of a join.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from hyrise_advisor.planner.estimation.facts import GUESSED_DISTINCT
from hyrise_advisor.planner.estimation.reach import Estimate
from hyrise_advisor.planner.estimation.selectivity import Statistics
from hyrise_advisor.planner.expressions import Expr, Ref, is_constant, refs


def distinct_combinations(
    statistics: Statistics, estimate: Estimate, exprs: Sequence[Expr]
) -> float:
    """The expected number of distinct combinations of `exprs` among the estimate's rows.

    An expression counts as the columns that it uses, and a constant not at all. The columns'
    numbers of distinct values are multiplied. The product for one table is capped at the number of
    its rows that are reached, and the whole product at the estimate's rows.
    """
    by_source: dict[str, float] = {}
    for expr in exprs:
        if is_constant(expr):
            continue
        for part in refs(expr) or [expr]:
            source = part.source if isinstance(part, Ref) else ""
            count = by_source.get(source, 1.0) * _distinct_values(statistics, estimate, part)
            reach = estimate.reach.get(source)
            by_source[source] = min(count, reach.rows if reach else estimate.rows)
    return min(estimate.rows, math.prod(by_source.values()))


def _distinct_values(statistics: Statistics, estimate: Estimate, column: Expr) -> float:
    """The expected number of distinct values of `column` in the rows that the estimate reaches.

    For a computed value, which has no statistics, it is a guess.
    """
    if (name := statistics.origin(column)) is None:
        return estimate.rows if estimate.correlated else min(estimate.rows, GUESSED_DISTINCT)
    values = statistics.facts(name).distinct
    if not isinstance(column, Ref) or column.source not in estimate.reach:
        return values  # it comes from a derived table or an outer query
    reach = estimate.reach[column.source]
    table_rows = max(statistics.schema.tables[name.table].rows, 1)
    if reach.run > 1 and statistics.is_sort_column(column):
        # Runs that span a tenth of a sorted table hold a tenth of its values.
        spanned = min(1.0, reach.rows / reach.density / table_rows)
        return max(min(1.0, reach.rows), values * spanned)
    # Among scattered rows, a value is missing only if each of the rows that hold it is.
    row_is_missing = 1 - min(1.0, reach.rows / table_rows)
    return float(values * (1 - row_is_missing ** (table_rows / values)))
