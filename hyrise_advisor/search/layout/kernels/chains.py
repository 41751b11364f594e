"""A layout as linked lists of units, and the greedy merge of its containers."""

from __future__ import annotations

from typing import NamedTuple

from hyrise_advisor.search.layout.kernels.pricing import (
    FORBIDDEN,
    PADDING,
    TIE,
    WORK,
    Floats,
    Ints,
    Space,
    arranged_cost,
)


class Chains(NamedTuple):
    """A container is known by its first unit."""

    heads: Ints  # of each unit's container
    following: Ints  # -1 after the last
    paddings: Ints
    costs: Floats
    one: Ints  # scratch: two containers being tried
    other: Ints


def unroll(chains: Chains, head: int, into: Ints, at: int) -> int:
    while head >= 0:
        into[at] = head
        head = chains.following[head]
        at += 1
    return at


def link(chains: Chains, order: Ints, count: int, padding: int, cost: float) -> None:
    for place in range(count):
        chains.heads[order[place]] = order[0]
        chains.following[order[place]] = order[place + 1] if place + 1 < count else -1
    if count:
        chains.paddings[order[0]], chains.costs[order[0]] = padding, cost


def reverse(order: Ints, start: int, stop: int) -> None:
    for step in range((stop - start) // 2):
        order[start + step], order[stop - 1 - step] = order[stop - 1 - step], order[start + step]


def joined(chains: Chains, first: int, second: int) -> int:
    return unroll(chains, second, chains.one, unroll(chains, first, chains.one, 0))


def find_partner(
    space: Space, chains: Chains, head: int, padding: int, partners: Ints, gains: Floats
) -> None:
    partners[head], gains[head] = -1, -FORBIDDEN / 2
    for other in range(len(chains.heads)):
        if other != head and chains.heads[other] == other:
            cost = arranged_cost(space, chains.one, joined(chains, head, other), padding)
            gain = (chains.costs[head] + chains.costs[other]) * (1 - TIE) - cost
            if gain > gains[head]:
                partners[head], gains[head] = other, gain


def merge_greedily(
    space: Space, chains: Chains, padding: int, most: int, work: int, partners: Ints, gains: Floats
) -> None:
    """Join the two containers that save most, until none do and at most `most` are left.

    A container's best partner is kept until it comes to the front, and checked only then.
    """
    units, count, limit = len(chains.heads), 0, space.state[WORK] + work
    for head in range(units):
        partners[head], gains[head] = -1, -FORBIDDEN
        count += chains.heads[head] == head
    for head in range(units):
        if chains.heads[head] == head and (space.state[WORK] < limit or count > most):
            find_partner(space, chains, head, padding, partners, gains)
    fresh = -1  # the container whose partner is known to be right
    while space.state[WORK] < limit or count > most:
        best = -1
        for head in range(units):
            is_open = chains.heads[head] == head and partners[head] >= 0
            if is_open and (best < 0 or gains[head] > gains[best]):
                best = head
        if best < 0 or (gains[best] <= 0 and count <= most):
            return
        if best == fresh:
            size = joined(chains, best, partners[best])
            cost = arranged_cost(space, chains.one, size, padding)
            link(chains, chains.one, size, space.state[PADDING] if padding < 0 else padding, cost)
            count -= 1
        find_partner(space, chains, best, padding, partners, gains)
        fresh = best
