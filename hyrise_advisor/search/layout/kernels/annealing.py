"""Simulated annealing over containers, their order and their padding.

It tries random moves (`moves.py`). A move that saves cost is taken. One that adds cost is taken by
chance, more readily at a higher temperature, so that the search can leave a local optimum. The
temperature falls in stages of equal work.
"""

from __future__ import annotations

from hyrise_advisor.search.layout.kernels.flat_problem import WIDTH, WORK_DONE, FlatProblem, Ints
from hyrise_advisor.search.layout.kernels.linked_layout import (
    NO_UNIT,
    LinkedLayout,
    count_containers,
    set_container,
)
from hyrise_advisor.search.layout.kernels.moves import draw, pick_mate, propose_move
from hyrise_advisor.search.layout.kernels.pricing import (
    alignment_of,
    gather,
    price,
    price_best_padding,
)

_STAGES = 60
_COOLING = 0.9  # each stage's temperature, as a share of the one before
_WORK_PER_MOVE = 100  # beside that of pricing it
_ALL_PADDINGS_ONE_IN = 16


def anneal(
    flat: FlatProblem,
    layout: LinkedLayout,
    focus: Ints,
    max_containers: int,
    work: int,
    temperature: float,
) -> None:
    """Change the layout by random moves until the `work` is spent. It may end dearer than it began.

    Every move starts from a unit in `focus`, and none adds a container beyond `max_containers`.
    `temperature` is the starting one, in units of cost. The last stage takes no loss at all.
    """
    counters, count = flat.counters, count_containers(layout)
    for stage in range(_STAGES):
        work_limit = counters[WORK_DONE] + max(work // _STAGES, 1)
        temperature = temperature * _COOLING if stage < _STAGES - 1 else 0.0
        while counters[WORK_DONE] < work_limit:
            counters[WORK_DONE] += _WORK_PER_MOVE
            unit = focus[draw(counters, len(focus))]
            mate, access = pick_mate(flat, unit)
            head, other_head = layout.heads[unit], layout.heads[mate]
            old_cost, old_containers = layout.costs[head], 1
            if other_head != head:
                old_cost += layout.costs[other_head]
                old_containers = 2
            size, other_size = propose_move(flat, layout, unit, mate, access)
            new_count = count - old_containers + (size > 0) + (other_size > 0)
            if new_count > max(max_containers, count):
                continue
            alignment = padded_alignment(flat, layout, head)
            cost, padding = price_likely_paddings(flat, layout.trial, size, alignment)
            alignment = padded_alignment(flat, layout, other_head)
            other_cost, other_padding = price_likely_paddings(
                flat, layout.other_trial, other_size, alignment
            )
            if cost + other_cost - old_cost <= tolerated_loss(counters, temperature):
                set_container(layout, layout.trial, size, padding, cost)
                set_container(layout, layout.other_trial, other_size, other_padding, other_cost)
                count = new_count


def tolerated_loss(counters: Ints, temperature: float) -> float:
    """A random cost that the next move may add: mostly below the temperature, at most 6.6 times it.

    It has about the shape of the usual exponential draw, but needs no logarithm, whose last digits
    vary between maths libraries.
    """
    chance = draw(counters, 1000)
    return temperature * chance / (1150 - chance)


def padded_alignment(flat: FlatProblem, layout: LinkedLayout, head: int) -> int:
    """The alignment of the stride of `head`'s container; 1 if the container has no padding."""
    stride, unit = layout.paddings[head], head
    if not stride:
        return 1
    while unit != NO_UNIT:
        stride += flat.units.widths[unit]
        unit = layout.following[unit]
    return alignment_of(stride, flat.settings.line)


def price_likely_paddings(
    flat: FlatProblem, order: Ints, count: int, old_alignment: int
) -> tuple[float, int]:
    """The cost and the padding of a container that a move proposes. An empty one is free.

    To save work, only three paddings are tried: none, up to whole lines, and up to the alignment
    that the container had before the move. Now and then, at random, all are tried.
    """
    if not count:
        return 0.0, 0
    gather(flat, order, count, packed=False)
    if draw(flat.counters, _ALL_PADDINGS_ONE_IN) == 0:
        return price_best_padding(flat)
    best_cost, best_padding = price(flat, 0), 0
    width = flat.footprint.totals[WIDTH]
    tried = 0
    for padding in (-width % flat.settings.line, -width % old_alignment):
        if padding and padding != tried:
            cost, tried = price(flat, padding), padding
            if cost < best_cost:
                best_cost, best_padding = cost, padding
    return best_cost, best_padding
