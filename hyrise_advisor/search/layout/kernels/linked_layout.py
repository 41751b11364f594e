"""A layout in progress, with each container as a linked list of its units."""

from __future__ import annotations

from typing import NamedTuple

from hyrise_advisor.search.layout.kernels.flat_problem import Floats, Ints

NO_UNIT = -1


class LinkedLayout(NamedTuple):
    """An entry for each unit. A container is known by its first unit, its *head*."""

    heads: Ints  # the head of the unit's container
    following: Ints  # the next unit in its container, or NO_UNIT after the last
    paddings: Ints  # of the container, valid at its head only
    costs: Floats  # of the container, valid at its head only
    # Two spare orders, in which the kernels put together the containers that they try.
    trial: Ints
    other_trial: Ints


def count_containers(layout: LinkedLayout) -> int:
    count = 0
    for unit in range(len(layout.heads)):
        if layout.heads[unit] == unit:
            count += 1
    return count


def copy_units(layout: LinkedLayout, head: int, order: Ints, at: int) -> int:
    """Write the units of `head`'s container into `order` from place `at`; return the next place."""
    unit = head
    while unit != NO_UNIT:
        order[at] = unit
        unit = layout.following[unit]
        at += 1
    return at


def set_container(layout: LinkedLayout, order: Ints, count: int, padding: int, cost: float) -> None:
    """Make the first `count` units of `order` one container. A `count` of 0 changes nothing.

    The caller must also give a new container to every unit that they leave behind.
    """
    for place in range(count):
        layout.heads[order[place]] = order[0]
        layout.following[order[place]] = order[place + 1] if place + 1 < count else NO_UNIT
    if count:
        layout.paddings[order[0]] = padding
        layout.costs[order[0]] = cost


def reverse(order: Ints, start: int, stop: int) -> None:
    """Reverse `order[start:stop]` in place."""
    for step in range((stop - start) // 2):
        order[start + step], order[stop - 1 - step] = order[stop - 1 - step], order[start + step]
