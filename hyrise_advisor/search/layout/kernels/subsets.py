"""The exact search: dynamic programming over the subsets of a few units, the `members`.

A subset is a bit mask, in which bit n stands for `members[n]`. Cost adds up over containers. So the
best layout of a subset is either one container, or a container that holds its lowest member beside
the best layout of the rest. Counting upwards reaches every subset after all of its parts.

The costly step is to find a subset's best single container, which means trying every order. A
subset's *floor* avoids most of that. It is the cost if each access found its bytes together at the
start of the row, which no order undercuts. Orders are tried only where the floor is low enough for
the container to be part of a layout that beats the best one known.
"""

from __future__ import annotations

from typing import NamedTuple

from hyrise_advisor.search.layout.kernels.flat_problem import (
    WIDTH,
    WORK_DONE,
    FlatProblem,
    Floats,
    Ints,
)
from hyrise_advisor.search.layout.kernels.linked_layout import LinkedLayout, reverse, set_container
from hyrise_advisor.search.layout.kernels.moves import index_of
from hyrise_advisor.search.layout.kernels.pricing import (
    FORBIDDEN,
    TIE,
    gather,
    padding_for,
    price,
    price_best_padding,
)

_DIGIT_BITS = 4  # an order is packed into one number, with a digit of this size for each member
MOST_EXACT_UNITS = 1 << _DIGIT_BITS


class SubsetResults(NamedTuple):
    """What the search has found out, with an entry for each subset. All start at 0."""

    container_floors: Floats  # it costs no less as one container
    layout_floors: Floats  # it costs no less in any number of containers
    container_costs: Floats  # of its best single container; FORBIDDEN if that is of no use
    container_orders: Ints  # that container's order, from `pack_order`
    layout_costs: Floats  # of its best layout
    first_containers: Ints  # the subset that holds its lowest member in that layout


def solve_subsets(
    flat: FlatProblem,
    layout: LinkedLayout,
    members: Ints,
    results: SubsetResults,
    cost_to_beat: float,
    work: int,
) -> bool:
    """Give the units `members` their best containers in `layout`, if that beats `cost_to_beat`.

    `members` must ascend, and `results` is room to work in. Returns whether the search was
    complete. If the `work` ran out, some orders were not tried.
    """
    everything, complete = (1 << len(members)) - 1, True
    work_limit = flat.counters[WORK_DONE] + work
    to_beat = cost_to_beat * (1 - TIE)
    find_floors(flat, members, results, layout.trial)
    for subset in range(1, everything + 1):
        results.container_costs[subset] = FORBIDDEN
        split_cost, first = cheapest_split(results.container_costs, results.layout_costs, subset)
        # One container is of use only if it beats the split, and leaves room for the other members.
        useful_below = min(split_cost, to_beat - results.layout_floors[everything ^ subset])
        if results.container_floors[subset] < useful_below:
            done = flat.counters[WORK_DONE]
            own_limit = done + max(0, work_limit - done) // 2  # half is kept for later subsets
            complete &= try_orders(
                flat, members, results, subset, useful_below, own_limit, layout.trial
            )
        if results.container_costs[subset] <= split_cost:
            results.layout_costs[subset] = results.container_costs[subset]
            results.first_containers[subset] = subset
        else:
            results.layout_costs[subset] = split_cost
            results.first_containers[subset] = first
    if results.layout_costs[everything] < to_beat:
        adopt_best_layout(flat, layout, members, results)
    return complete


def find_floors(flat: FlatProblem, members: Ints, results: SubsetResults, order: Ints) -> None:
    """Fill in both floors of every subset. `order` is room to work in.

    Packed bytes are known to be cheapest only for the exact count, so the paper's floors are 0.
    """
    for subset in range(1, 1 << len(members)):
        gather(flat, order, list_members(members, subset, order), packed=True)
        floor = 0.0
        if not flat.settings.paper_model:
            floor, _ = price_best_padding(flat)
        results.container_floors[subset] = floor
        split_floor, _ = cheapest_split(results.container_floors, results.layout_floors, subset)
        results.layout_floors[subset] = min(floor, split_floor)


def cheapest_split(container_costs: Floats, layout_costs: Floats, subset: int) -> tuple[float, int]:
    """The least cost of a subset in two or more containers, and the subset in the first of them.

    The first is priced by `container_costs` and the rest by `layout_costs`. It always holds the
    lowest member, so that no layout is tried twice. A single member has no split: FORBIDDEN.
    """
    lowest = subset & -subset
    others = subset ^ lowest
    best_cost, best_first = FORBIDDEN, 0
    mates = others
    while mates:
        mates = (mates - 1) & others  # the next smaller subset of the others, down to none
        cost = container_costs[lowest | mates] + layout_costs[others ^ mates]
        if cost < best_cost:
            best_cost, best_first = cost, lowest | mates
    return best_cost, best_first


def try_orders(
    flat: FlatProblem,
    members: Ints,
    results: SubsetResults,
    subset: int,
    below: float,
    work_limit: int,
    order: Ints,
) -> bool:
    """Note in `results` the subset's best single container, if one costs less than `below`.

    Returns False if the work done passed `work_limit` first. `order` is room to work in.
    """
    count, line = list_members(members, subset, order), flat.settings.line
    alignments = promising_alignments(flat, order, count, below)
    width = flat.footprint.totals[WIDTH]
    has_order = True
    while has_order and below > results.container_floors[subset] * (1 + TIE):
        if flat.counters[WORK_DONE] > work_limit:
            return False
        gather(flat, order, count, packed=False)
        alignment = 1
        while alignment <= alignments:
            if alignment & alignments:
                cost = price(flat, padding_for(width, alignment, line))
                if cost < below:
                    below = cost * (1 - TIE)
                    results.container_costs[subset] = cost
                    results.container_orders[subset] = pack_order(members, order, count)
            alignment *= 2
        has_order = next_order(order, count)
    return True


def promising_alignments(flat: FlatProblem, order: Ints, count: int, below: float) -> int:
    """The alignments at which the floor of these units is less than `below`.

    Each is a power of two, so they are returned as the bits of one number. The paper's model has no
    floors, so there all alignments count. The units are left gathered in `flat.footprint`.
    """
    gather(flat, order, count, packed=True)
    width, line = flat.footprint.totals[WIDTH], flat.settings.line
    alignments, alignment = 0, 1
    while alignment <= line:
        if flat.settings.paper_model or price(flat, padding_for(width, alignment, line)) < below:
            alignments |= alignment
        alignment *= 2
    return alignments


def adopt_best_layout(
    flat: FlatProblem, layout: LinkedLayout, members: Ints, results: SubsetResults
) -> None:
    """Put the best containers in `results` for all the members into the layout."""
    left = (1 << len(members)) - 1
    while left:
        subset = results.first_containers[left]
        count = unpack_order(members, subset, results.container_orders[subset], layout.trial)
        gather(flat, layout.trial, count, packed=False)
        cost, padding = price_best_padding(flat)
        set_container(layout, layout.trial, count, padding, cost)
        left ^= subset


def list_members(members: Ints, subset: int, order: Ints) -> int:
    """Write the subset's units into `order`, ascending, and return their number."""
    count = 0
    for bit in range(len(members)):
        if subset >> bit & 1:
            order[count] = members[bit]
            count += 1
    return count


def next_order(order: Ints, count: int) -> bool:
    """Permute the first `count` units of `order` to the lexically next; False if there is none."""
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


def pack_order(members: Ints, order: Ints, count: int) -> int:
    """An order as one number, whose digits are its units' places in `members`, the first lowest.

    The last unit is left out: it follows from the others, and 16 digits would not fit into 63 bits.

    >>> hex(pack_order([10, 20, 30], [30, 20, 10], 3))
    '0x12'
    """
    digits = 0
    for place in range(count - 1):
        digits |= index_of(members, order[place]) << (_DIGIT_BITS * place)
    return digits


def unpack_order(members: Ints, subset: int, digits: int, order: Ints) -> int:
    """Write into `order` the subset's units as `pack_order` packed them; return their number."""
    count = 0
    while subset & (subset - 1):  # more than one member is left
        bit = digits & (MOST_EXACT_UNITS - 1)
        order[count] = members[bit]
        subset ^= 1 << bit
        digits >>= _DIGIT_BITS
        count += 1
    for bit in range(len(members)):
        if subset == 1 << bit:
            order[count] = members[bit]
    return count + 1
