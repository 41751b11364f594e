"""Greedy merges: again and again, the two containers that save most become one.

A container's *partner* is the one that it would best be followed by, and its *gain* is what that
merge would save.
"""

from __future__ import annotations

from hyrise_advisor.search.layout.kernels.flat_problem import WORK_DONE, FlatProblem, Floats, Ints
from hyrise_advisor.search.layout.kernels.linked_layout import (
    NO_UNIT,
    LinkedLayout,
    copy_units,
    count_containers,
    set_container,
)
from hyrise_advisor.search.layout.kernels.pricing import FORBIDDEN, TIE, price_container


def merge_greedily(
    flat: FlatProblem,
    layout: LinkedLayout,
    padding: int,
    max_containers: int,
    work: int,
    partners: Ints,
    gains: Floats,
) -> None:
    """Merge until no merge saves anything or the `work` is spent.

    While there are more than `max_containers`, merging goes on even at a loss. A merged container
    gets `padding`, which may be BEST_PADDING. `partners` and `gains` are room to work in, with an
    entry for each unit.
    """
    count, work_limit = count_containers(layout), flat.counters[WORK_DONE] + work
    for unit in range(len(layout.heads)):
        partners[unit], gains[unit] = NO_UNIT, -FORBIDDEN
        may_go_on = flat.counters[WORK_DONE] < work_limit or count > max_containers
        if layout.heads[unit] == unit and may_go_on:
            find_partner(flat, layout, unit, padding, partners, gains)
    # A merge outdates the gains of other containers. To save work, a container's partner is
    # looked for again only when its gain leads, and it is merged only if it then still leads.
    up_to_date = NO_UNIT
    while flat.counters[WORK_DONE] < work_limit or count > max_containers:
        leader = head_with_most_gain(layout, partners, gains)
        if leader == NO_UNIT or (gains[leader] <= 0 and count <= max_containers):
            return
        if leader == up_to_date:
            size = join_in_trial(layout, leader, partners[leader])
            cost, chosen_padding = price_container(flat, layout.trial, size, padding)
            set_container(layout, layout.trial, size, chosen_padding, cost)
            count -= 1
        find_partner(flat, layout, leader, padding, partners, gains)
        up_to_date = leader


def find_partner(
    flat: FlatProblem, layout: LinkedLayout, head: int, padding: int, partners: Ints, gains: Floats
) -> None:
    """Note the best partner of `head`'s container in `partners[head]`, and its gain in `gains`.

    The partner is NO_UNIT if the rules allow no merge. The gain may be negative.
    """
    partners[head], gains[head] = NO_UNIT, -FORBIDDEN / 2
    for other in range(len(layout.heads)):
        if other != head and layout.heads[other] == other:
            size = join_in_trial(layout, head, other)
            cost, _ = price_container(flat, layout.trial, size, padding)
            gain = (layout.costs[head] + layout.costs[other]) * (1 - TIE) - cost
            if gain > gains[head]:
                partners[head], gains[head] = other, gain


def head_with_most_gain(layout: LinkedLayout, partners: Ints, gains: Floats) -> int:
    """The head of the container with the largest gain, or NO_UNIT if none has a partner."""
    best = NO_UNIT
    for unit in range(len(layout.heads)):
        can_merge = layout.heads[unit] == unit and partners[unit] != NO_UNIT
        if can_merge and (best == NO_UNIT or gains[unit] > gains[best]):
            best = unit
    return best


def join_in_trial(layout: LinkedLayout, head: int, other_head: int) -> int:
    """Write two containers' units one after the other into `layout.trial`; return their number."""
    size = copy_units(layout, head, layout.trial, 0)
    return copy_units(layout, other_head, layout.trial, size)
