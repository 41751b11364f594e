"""A cost that no layout undercuts, whatever its grouping, order and padding."""

from __future__ import annotations

from collections import Counter
from itertools import pairwise

from hyrise_advisor.catalog import Cost, total
from hyrise_advisor.search.layout.problem import Demand, Problem

# A container's stride, in bytes, lies in one of the ranges between these. More ranges give a
# tighter bound and take longer, so a small problem, which should be quick, gets the coarse ones.
_STRIDES = (1, 2, 3, 5, 9, 13, 17, 25, 33, 49, 65, 129, 2**40)
_COARSE_STRIDES = (1, 5, 9, 17, 33, 65, 2**40)


def lower_bound(problem: Problem) -> Cost:
    """A weighted cost that no layout undercuts: the larger of two bounds, in lines and in time."""
    by_access, by_column = _bound_by_access(problem), _bound_by_column(problem)
    return Cost(max(by_access.lines, by_column.lines), max(by_access.ns, by_column.ns))


def _bound_by_access(problem: Problem) -> Cost:
    """The cost if every access had a layout made for it alone."""
    return total(
        problem.model.least_cost(problem.table, access) * weight
        for access, weight in problem.distinct_demands
    )


def _bound_by_column(problem: Problem) -> Cost:
    """A bound from the fact that a column has one stride, which cannot suit scans and lookups both.

    Each access's least cost at a stride is spread over the bytes that it wants. A column then pays
    for its bytes at the stride where its accesses together charge least.
    """
    strides = _COARSE_STRIDES if problem.is_small else _STRIDES
    ranges = [range(low, high) for low, high in pairwise(strides)]
    bound = Cost()
    charges = []  # for each demand and each range of strides
    for demand in problem.distinct_demands:
        at_any_stride, per_byte = _least_charges(problem, demand, ranges)
        bound += at_any_stride
        charges.append(per_byte)
    columns = problem.table.columns
    alike = Counter((problem.wanted_by[column.name], column.width) for column in columns)
    for (demands, width), count in alike.items():
        wide_enough = [n for n, each in enumerate(ranges) if each.stop > width]
        lines = min(sum(charges[demand][n].lines for demand in demands) for n in wide_enough)
        ns = min(sum(charges[demand][n].ns for demand in demands) for n in wide_enough)
        bound += Cost(lines, ns) * (width * count)
    return bound


def _least_charges(
    problem: Problem, demand: Demand, ranges: list[range]
) -> tuple[Cost, list[Cost]]:
    """The least weighted cost of a demand, in two parts.

    The first is paid at any stride. The second is paid for each wanted byte, and has one entry for
    each of the `ranges` of strides.
    """
    table, (access, weight) = problem.table, demand
    if access.write == "append":
        return problem.model.least_cost(table, access) * weight, [Cost()] * len(ranges)
    model = problem.model.most_favourable(table, access)
    widths = [table.by_name[name].width for name in access.columns]
    wanted, narrowest = sum(widths), min(widths)
    # `columns=0` leaves out the work for each value, so the difference is that work alone.
    values_ns = (
        model.least_cost(narrowest, wanted, len(widths)).ns
        - model.least_cost(narrowest, wanted, columns=0).ns
    )
    per_byte = []
    for strides in ranges:
        # A byte is cheapest where as many wanted bytes as possible share its row and its line.
        sharing = min(wanted, strides.stop - 1, problem.model.machine.line)
        per_byte.append(model.least_cost(strides.start, sharing, columns=0) * (weight / sharing))
    return (Cost(0.0, values_ns) + problem.model.fixed_cost(access)) * weight, per_byte
