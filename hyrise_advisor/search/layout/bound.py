"""A cost that no layout undercuts, whatever its grouping, order and padding."""

from __future__ import annotations

from collections import Counter
from itertools import pairwise

from hyrise_advisor.catalog import Cost, total
from hyrise_advisor.search.layout.problem import Problem

# A container's stride lies in one of the ranges between these.
_STRIDES = (1, 2, 3, 5, 9, 13, 17, 25, 33, 49, 65, 129, 2**40)
_COARSE_STRIDES = (1, 5, 9, 17, 33, 65, 2**40)


def lower_bound(problem: Problem) -> Cost:
    alone = total(
        problem.model.least_cost(problem.table, access) * weight
        for access, weight in problem.distinct_demands
    )
    shared = _one_stride_a_column(problem)
    return Cost(max(alone.lines, shared.lines), max(alone.ns, shared.ns))


def _one_stride_a_column(problem: Problem) -> Cost:
    """A column lies in one container, whose stride cannot suit both its scans and its lookups.

    Each access's cost is shared among the bytes that it wants. A column pays the least that its
    readers together charge a byte at any one stride.
    """
    table, line = problem.table, problem.model.machine.line
    strides = _COARSE_STRIDES if problem.is_small else _STRIDES
    ranges = list(pairwise(strides))
    charges, bound = [], Cost()
    for access, weight in problem.distinct_demands:
        model = problem.model.most_favourable(table, access)
        widths = [table.by_name[name].width for name in access.columns]
        if access.write == "append":
            bound += problem.model.least_cost(table, access) * weight
            charges.append([Cost()] * len(ranges))
            continue
        wanted, narrowest = sum(widths), min(widths)
        values = (
            model.least_cost(narrowest, wanted, len(widths)).ns
            - model.least_cost(narrowest, wanted, 0).ns
        )
        bound += (Cost(0.0, values) + problem.model.fixed_cost(access)) * weight
        most = [min(wanted, high - 1, line) for _, high in ranges]
        charges.append(
            [
                model.least_cost(low, size, 0) * (weight / size)
                for (low, _), size in zip(ranges, most, strict=True)
            ]
        )
    alike = Counter((problem.readers[column.name], column.width) for column in table.columns)
    for (readers, width), count in alike.items():
        possible = [number for number, (_, high) in enumerate(ranges) if high > width]
        lines = min(sum(charges[reader][n].lines for reader in readers) for n in possible)
        ns = min(sum(charges[reader][n].ns for reader in readers) for n in possible)
        bound += Cost(lines, ns) * (width * count)
    return bound
