"""Exact search: dynamic programming over the subsets of some units, as bit masks."""

from __future__ import annotations

from typing import NamedTuple

from hyrise_advisor.search.layout.kernels.chains import Chains, link, reverse
from hyrise_advisor.search.layout.kernels.pricing import (
    FORBIDDEN,
    PADDING,
    TIE,
    WIDTH,
    WORK,
    Floats,
    Ints,
    Space,
    aligned,
    best_price,
    gather,
    price,
)

MOST_EXACT_UNITS = 16


class Tables(NamedTuple):
    """An entry for each subset."""

    floors: Floats  # no one container of it costs less
    least: Floats  # no containers of it cost less
    single: Floats  # its best container, if that can be part of the optimum
    orders: Ints  # that container's order, as digits of four bits
    best: Floats
    parts: Ints  # the first container of its best layout


def fill(members: Ints, subset: int, order: Ints) -> int:
    count = 0
    for bit in range(len(members)):
        if subset >> bit & 1:
            order[count] = members[bit]
            count += 1
    return count


def cheapest_split(single: Floats, best: Floats, subset: int) -> tuple[float, int]:
    """Over each proper part that holds the lowest member."""
    lowest = subset & -subset
    others = part = subset ^ lowest
    cost, chosen = FORBIDDEN, 0
    while part:
        part = (part - 1) & others
        if single[part | lowest] + best[others ^ part] < cost:
            cost, chosen = single[part | lowest] + best[others ^ part], part | lowest
    return cost, chosen


def next_order(order: Ints, count: int) -> bool:
    """Step to the next permutation in lexical order."""
    pivot = count - 2
    while pivot >= 0 and order[pivot] > order[pivot + 1]:
        pivot -= 1
    if pivot < 0:
        return False
    larger = count - 1
    while order[larger] < order[pivot]:
        larger -= 1
    order[pivot], order[larger] = order[larger], order[pivot]
    reverse(order, pivot + 1, count)
    return True


def try_orders(
    space: Space,
    chains: Chains,
    members: Ints,
    tables: Tables,
    subset: int,
    limit: float,
    stop: int,
) -> bool:
    """Find the subset's best container below `limit`. False if the work ran out first."""
    order, count = chains.one, fill(members, subset, chains.one)
    gather(space, order, count, True)
    width, alignment, promising = space.state[WIDTH], 1, 0
    while alignment <= space.line:
        if space.paper or price(space, aligned(width, alignment, space.line)) < limit:
            promising |= alignment
        alignment *= 2
    more = True
    while more and limit > tables.floors[subset] * (1 + TIE):
        if space.state[WORK] > stop:
            return False
        gather(space, order, count, False)
        alignment = 1
        while alignment <= promising:
            if alignment & promising:
                cost = price(space, aligned(width, alignment, space.line))
                if cost < limit:
                    limit, tables.single[subset], tables.orders[subset] = cost * (1 - TIE), cost, 0
                    for place in range(count - 1):  # the last one follows from the others
                        bit = 0
                        while members[bit] != order[place]:
                            bit += 1
                        tables.orders[subset] |= bit << 4 * place
            alignment *= 2
        more = next_order(order, count)
    return True


def solve_subsets(
    space: Space, chains: Chains, members: Ints, tables: Tables, known: float, work: int
) -> bool:
    """Lay out `members`, which ascend, if that can beat the cost `known`. True if all was tried.

    An access costs least when its bytes lie together at the start of the row. That floor, free
    of order, rules out most subsets before their orders are tried.
    """
    whole, proved, stop = (1 << len(members)) - 1, True, space.state[WORK] + work
    tables.least[0] = tables.best[0] = 0.0
    for subset in range(1, whole + 1):
        gather(space, chains.one, fill(members, subset, chains.one), True)
        tables.floors[subset] = 0.0 if space.paper else best_price(space)
        tables.least[subset] = min(
            tables.floors[subset], cheapest_split(tables.floors, tables.least, subset)[0]
        )
    for subset in range(1, whole + 1):
        tables.single[subset] = FORBIDDEN
        split, part = cheapest_split(tables.single, tables.best, subset)
        limit = min(split, known * (1 - TIE) - tables.least[whole ^ subset])
        if tables.floors[subset] < limit:
            share = space.state[WORK] + max(0, stop - space.state[WORK]) // 2
            proved &= try_orders(space, chains, members, tables, subset, limit, share)
        is_one = tables.single[subset] <= split
        tables.best[subset] = tables.single[subset] if is_one else split
        tables.parts[subset] = subset if is_one else part
    left = whole if tables.best[whole] < known * (1 - TIE) else 0
    while left:
        part = rest = tables.parts[left]
        count = fill(members, part, chains.one)
        for place in range(count - 1):
            bit = tables.orders[part] >> 4 * place & 15
            chains.other[place], rest = members[bit], rest ^ 1 << bit
        fill(members, rest, chains.one)
        chains.other[count - 1] = chains.one[0]
        gather(space, chains.other, count, False)
        cost = best_price(space)
        link(chains, chains.other, count, space.state[PADDING], cost)
        left ^= part
    return proved
