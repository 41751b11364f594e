"""The random moves of annealing.

A move starts from a `unit` and a `mate`, which is a second unit that it may do well to lie beside.
It is written into the layout's two trial orders, and does not change the layout itself: `trial`
gets what becomes of the unit's container, and `other_trial` what becomes of the mate's, or the
part that is split off. Each move returns the number of units in these two, and either may be 0.
"""

from __future__ import annotations

from typing import NamedTuple

from hyrise_advisor.search.layout.kernels.flat_problem import RANDOM_STATE, FlatProblem, Ints
from hyrise_advisor.search.layout.kernels.linked_layout import LinkedLayout, copy_units, reverse

NO_ACCESS = -1

# A roll from 0 to 99 picks the first move whose limit is above it.
# If the unit and its mate share a container:
_SHIFT_BELOW = 40
_SWAP_WITHIN_BELOW = 55
_REVERSE_BELOW = 70
_SPLIT_STRETCH_BELOW = 80
_SPLIT_TAIL_BELOW = 90  # higher rolls split off what an access wants
# If they do not:
_SWAP_BETWEEN_BELOW = 20
_MOVE_WANTED_BELOW = 30
_MERGE_BELOW = 42  # higher rolls move a stretch

_LONGEST_STRETCH = 4  # units
_LONG_STRETCH_ONE_IN = 3  # otherwise a stretch is the unit alone
_AT_AN_END_ONE_IN = 3  # otherwise moved units land beside the mate
_UNRELATED_MATE_ONE_IN = 8


class Move(NamedTuple):
    """What has been drawn for a move, once the unit's container is in `layout.trial`."""

    roll: int  # from 0 to 99: picks the kind of move
    size: int  # the units in that container
    start: int  # the unit's place in it
    stop: int  # the end of the stretch that begins with the unit and moves with it
    mate: int
    access: int  # wants both the unit and the mate, or is NO_ACCESS


def draw(counters: Ints, below: int) -> int:
    """A seeded random whole number from 0 to `below` - 1.

    This is Park and Miller's generator. Its products fit into 63 bits, so Python's integers and the
    compiled ones give the same numbers.
    """
    state = counters[RANDOM_STATE] * 48271 % 2147483647
    counters[RANDOM_STATE] = state
    return int(state * below >> 31)


def pick_mate(flat: FlatProblem, unit: int) -> tuple[int, int]:
    """A random mate for the unit, and an access that wants both. The mate may be the unit itself.

    Now and then, and if no access wants the unit, the mate is any unit and the access NO_ACCESS.
    """
    counters, accesses = flat.counters, flat.accesses
    any_unit = draw(counters, len(flat.units.widths))
    first_span = flat.units.span_starts[unit]
    span_count = flat.units.span_starts[unit + 1] - first_span
    if not span_count or draw(counters, _UNRELATED_MATE_ONE_IN) == 0:
        return any_unit, NO_ACCESS
    access = flat.spans.accesses[first_span + draw(counters, span_count)]
    first_unit = accesses.unit_starts[access]
    unit_count = accesses.unit_starts[access + 1] - first_unit
    return accesses.wanted_units[first_unit + draw(counters, unit_count)], access


def propose_move(
    flat: FlatProblem, layout: LinkedLayout, unit: int, mate: int, access: int
) -> tuple[int, int]:
    """Write a random move into the trial orders, and return their sizes."""
    roll = draw(flat.counters, 100)
    size = copy_units(layout, layout.heads[unit], layout.trial, 0)
    start = index_of(layout.trial, unit)
    stop = start + 1
    if draw(flat.counters, _LONG_STRETCH_ONE_IN) == 0:
        stop = min(size, stop + draw(flat.counters, _LONGEST_STRETCH))
    move = Move(roll, size, start, stop, mate, access)
    if layout.heads[mate] == layout.heads[unit]:
        return move_within(flat, layout, move)
    return move_between(flat, layout, move)


def move_within(flat: FlatProblem, layout: LinkedLayout, move: Move) -> tuple[int, int]:
    """Reorder or split the container of the unit and its mate; return the two trial sizes."""
    roll, size, start, stop, mate, access = move
    order, split_off = layout.trial, layout.other_trial
    mate_at, length = index_of(order, mate), stop - start
    if roll < _SHIFT_BELOW:  # take the stretch out, and put it back where the mate was
        transfer(order, size, start, stop, split_off, 0, 0)
        at = min(mate_at + draw(flat.counters, 2), size - length)
        transfer(split_off, length, 0, length, order, size - length, at)
        return size, 0
    if roll < _SWAP_WITHIN_BELOW:
        order[start], order[mate_at] = order[mate_at], order[start]
        return size, 0
    if roll < _REVERSE_BELOW:  # everything from the unit to the mate
        reverse(order, min(start, mate_at), max(start, mate_at) + 1)
        return size, 0
    if roll < _SPLIT_STRETCH_BELOW:
        return transfer(order, size, start, stop, split_off, 0, 0)
    if roll < _SPLIT_TAIL_BELOW:  # the unit and all that follow it
        return transfer(order, size, start, size, split_off, 0, 0)
    return transfer_wanted(flat, access, order, size, split_off, 0, 0)


def move_between(flat: FlatProblem, layout: LinkedLayout, move: Move) -> tuple[int, int]:
    """Propose a move between two containers, where the unit and its mate are in different ones.

    The unit swaps places with one in the mate's container. Or some units move there: a stretch,
    those that an access wants, or all, which merges the two. Returns the two trial sizes.
    """
    roll, size, start, stop, mate, access = move
    source, target, counters = layout.trial, layout.other_trial, flat.counters
    target_size = copy_units(layout, layout.heads[mate], target, 0)
    mate_at = index_of(target, mate)
    if roll < _SWAP_BETWEEN_BELOW:  # the unit with the mate, or with a neighbour of the mate
        at = min(max(mate_at + draw(counters, 3) - 1, 0), target_size - 1)
        source[start], target[at] = target[at], source[start]
        return size, target_size
    if draw(counters, _AT_AN_END_ONE_IN) == 0:
        at = target_size * draw(counters, 2)  # the front or the back
    else:
        at = mate_at + draw(counters, 2)  # before or after the mate
    if roll < _MOVE_WANTED_BELOW:
        return transfer_wanted(flat, access, source, size, target, target_size, at)
    if roll < _MERGE_BELOW:  # the whole container, half of the time reversed
        if draw(counters, 2):
            reverse(source, 0, size)
        return transfer(source, size, 0, size, target, target_size, at)
    return transfer(source, size, start, stop, target, target_size, at)


def transfer(
    source: Ints, size: int, start: int, stop: int, target: Ints, target_size: int, at: int
) -> tuple[int, int]:
    """Move `source[start:stop]` to the place `at` of `target`, and return the two new sizes.

    Both orders change in place. `size` and `target_size` are the entries in use of each.

    >>> source, target = [1, 2, 3, 4], [8, 9, 0, 0]
    >>> transfer(source, 4, 1, 3, target, 2, 1), source[:2], target
    ((2, 4), [1, 4], [8, 2, 3, 9])
    """
    length = stop - start
    for place in range(target_size - 1, at - 1, -1):
        target[place + length] = target[place]
    for step in range(length):
        target[at + step] = source[start + step]
    for place in range(stop, size):
        source[place - length] = source[place]
    return size - length, target_size + length


def transfer_wanted(
    flat: FlatProblem, access: int, source: Ints, size: int, target: Ints, target_size: int, at: int
) -> tuple[int, int]:
    """Like `transfer`, for all units of `source` that the access wants. They keep their order."""
    for place in range(size - 1, -1, -1):
        if wants(flat, access, source[place]):
            size, target_size = transfer(source, size, place, place + 1, target, target_size, at)
    return size, target_size


def wants(flat: FlatProblem, access: int, unit: int) -> bool:
    """Whether the access wants any column of the unit."""
    span, end_span = flat.units.span_starts[unit], flat.units.span_starts[unit + 1]
    while span < end_span and flat.spans.accesses[span] != access:
        span += 1
    return bool(span < end_span)


def index_of(order: Ints, unit: int) -> int:
    """The place of a unit that is known to be in the order."""
    place = 0
    while order[place] != unit:
        place += 1
    return place
