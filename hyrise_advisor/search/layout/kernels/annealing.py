"""Simulated annealing over containers, their order and their padding."""

from __future__ import annotations

from hyrise_advisor.search.layout.kernels.chains import Chains, link, reverse, unroll
from hyrise_advisor.search.layout.kernels.pricing import (
    PADDING,
    WIDTH,
    WORK,
    Ints,
    Space,
    best_price,
    draw,
    gather,
    price,
)

STAGES = 60
_WORK_A_STEP = 100  # beside that of pricing


def index_of(order: Ints, unit: int) -> int:
    place = 0
    while order[place] != unit:
        place += 1
    return place


def transfer(
    source: Ints, size: int, start: int, stop: int, target: Ints, target_size: int, at: int
) -> None:
    """Take a stretch out of one order and insert it into another."""
    length = stop - start
    for place in range(target_size - 1, at - 1, -1):
        target[place + length] = target[place]
    for step in range(length):
        target[at + step] = source[start + step]
    for place in range(stop, size):
        source[place - length] = source[place]


def reads(space: Space, unit: int, reader: int) -> bool:
    piece = space.piece_starts[unit]
    while piece < space.piece_starts[unit + 1] and space.piece_readers[piece] != reader:
        piece += 1
    return bool(piece < space.piece_starts[unit + 1])


def quick_price(space: Space, order: Ints, count: int, old_stride: int) -> float:
    """The best of no padding, whole lines and the old alignment; now and then, of all."""
    space.state[PADDING] = 0
    if not count:
        return 0.0
    gather(space, order, count, False)
    if draw(space, 16) == 0:
        return best_price(space)
    best, width = price(space, 0), space.state[WIDTH]
    whole, kept = -width % space.line, -width % min(old_stride & -old_stride, space.line)
    for attempt in range(2):
        padding = kept if attempt else whole
        if padding and not (attempt and kept == whole):
            cost = price(space, padding)
            if cost < best:
                best, space.state[PADDING] = cost, padding
    return best


def stride_of(space: Space, chains: Chains, head: int) -> int:
    """1 for an unpadded container, whose alignment is an accident."""
    stride = chains.paddings[head]
    while head >= 0 and stride:
        stride += space.widths[head]
        head = chains.following[head]
    return int(max(stride, 1))


def propose(space: Space, chains: Chains, unit: int, mate: int, reader: int) -> tuple[int, int]:
    """Fill the two scratch orders with what a random move makes of one or two containers."""
    one, other, move = chains.one, chains.other, draw(space, 100)
    size = unroll(chains, chains.heads[unit], one, 0)
    at = index_of(one, unit)
    stop = min(size, at + 1 + (draw(space, 4) if draw(space, 3) == 0 else 0))
    if chains.heads[mate] == chains.heads[unit]:
        there = index_of(one, mate)
        if move < 40:  # reorder
            transfer(one, size, at, stop, other, 0, 0)
            transfer(
                other,
                stop - at,
                0,
                stop - at,
                one,
                size - stop + at,
                min(there + draw(space, 2), size - stop + at),
            )
        elif move < 55:
            one[at], one[there] = mate, unit
        elif move < 70:
            reverse(one, min(at, there), max(at, there) + 1)
        elif move < 90:  # split off a stretch
            stop = stop if move < 80 else size
            transfer(one, size, at, stop, other, 0, 0)
            return size - stop + at, stop - at
        else:
            return split_by_reader(space, chains, size, 0, 0, reader)
        return size, 0
    other_size = unroll(chains, chains.heads[mate], other, 0)
    there = index_of(other, mate)
    if move < 20:  # swap with the mate or its neighbour
        there = min(max(there + draw(space, 3) - 1, 0), other_size - 1)
        one[at], other[there] = other[there], unit
        return size, other_size
    there = there + draw(space, 2) if draw(space, 3) else other_size * draw(space, 2)
    if move < 30:
        return split_by_reader(space, chains, size, other_size, there, reader)
    if move < 42:  # merge
        at, stop = 0, size
        if draw(space, 2):
            reverse(one, 0, size)
    transfer(one, size, at, stop, other, other_size, there)
    return size - stop + at, other_size + stop - at


def split_by_reader(
    space: Space, chains: Chains, size: int, other_size: int, at: int, reader: int
) -> tuple[int, int]:
    """Move all that one reader wants."""
    for place in range(size - 1, -1, -1):
        if reads(space, chains.one[place], reader):
            transfer(chains.one, size, place, place + 1, chains.other, other_size, at)
            size, other_size = size - 1, other_size + 1
    return size, other_size


def anneal(
    space: Space, chains: Chains, focus: Ints, most: int, work: int, hottest: float, cooling: float
) -> None:
    """Every move starts from a unit in `focus`. The last stage takes only improvements."""
    units, count = len(chains.heads), 0
    for head in range(units):
        count += chains.heads[head] == head
    heat = hottest
    for stage in range(STAGES):
        limit = space.state[WORK] + work // STAGES
        heat = heat * cooling if stage < STAGES - 1 else 0.0
        while space.state[WORK] < limit:
            unit, mate, reader = focus[draw(space, len(focus))], draw(space, units), -1
            first, pieces = (
                space.piece_starts[unit],
                space.piece_starts[unit + 1] - space.piece_starts[unit],
            )
            if pieces and draw(space, 8):
                reader = space.piece_readers[first + draw(space, pieces)]
                start = space.unit_starts[reader]
                mate = space.reader_units[
                    start + draw(space, space.unit_starts[reader + 1] - start)
                ]
            head, mates = chains.heads[unit], chains.heads[mate]
            before = chains.costs[head] + (chains.costs[mates] if mates != head else 0.0)
            size, other_size = propose(space, chains, unit, mate, reader)
            after = count + (size > 0) + (other_size > 0) - 1 - (mates != head)
            space.state[WORK] += _WORK_A_STEP
            if after > max(most, count):
                continue
            cost = quick_price(space, chains.one, size, stride_of(space, chains, head))
            padding = space.state[PADDING]
            other_cost = quick_price(
                space, chains.other, other_size, stride_of(space, chains, mates)
            )
            # Like an exponential draw, but free of the maths library, whose last digits vary.
            chance = draw(space, 1000)
            if cost + other_cost - before <= heat * chance / (1150 - chance):
                link(chains, chains.one, size, padding, cost)
                link(chains, chains.other, other_size, space.state[PADDING], other_cost)
                count = after
