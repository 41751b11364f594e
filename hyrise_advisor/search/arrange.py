"""Chooses the order and the padding inside one container."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import permutations, takewhile
from math import gcd, inf

from hyrise_advisor.search.pricer import Arrangement, Order, Pricer
from hyrise_advisor.search.problem import cheaper

EXHAUSTIVE_PARTITIONS = 5  # up to here, every order is tried
_CLIMB_ORDERS = 400  # beyond, at most this many: it keeps a very wide container affordable


@lru_cache(maxsize=4096)
def paddings(width: int, line: int) -> tuple[int, ...]:
    """The least padding for each way in which rows can be aligned to lines.

    Strides with the same greatest common divisor with the line put rows at the same places
    in a line, and the larger only shares fewer lines between rows.

    >>> paddings(52, line=64)
    (0, 1, 2, 4, 12, 28, 44)
    """
    least: dict[int, int] = {}
    for padding in range(line):
        least.setdefault(gcd(width + padding, line), padding)
    return tuple(least.values())


def arrange(pricer: Pricer, start: Order, limit: float = inf) -> Arrangement | None:
    """The best container found for some partitions, or None if none costs less than `limit`."""
    choices = _promising_paddings(pricer, start, limit)
    if not choices:
        return None
    if len(start) <= EXHAUSTIVE_PARTITIONS:
        best = _cheapest(pricer, permutations(sorted(start)), choices)
    else:
        best = _climb(pricer, start, choices)
    return best if cheaper(best.cost, limit) else None


def join(pricer: Pricer, first: Arrangement, second: Arrangement) -> Arrangement | None:
    """Two containers end to end, or None if that does not pay. Far quicker than `arrange`."""
    limit = first.cost + second.cost
    left, right = first.order, second.order
    choices = _promising_paddings(pricer, left + right, limit)
    if not choices:
        return None
    orders = (left + right, right + left, left + right[::-1], left[::-1] + right)
    best = _cheapest(pricer, dict.fromkeys(orders), choices)
    return best if cheaper(best.cost, limit) else None


def _promising_paddings(pricer: Pricer, members: Order, limit: float) -> list[int]:
    return list(
        takewhile(
            lambda padding: cheaper(pricer.least_cost(members, padding), limit),
            paddings(pricer.width(members), pricer.line),
        )
    )


def _cheapest(pricer: Pricer, orders: Iterable[Order], choices: Sequence[int]) -> Arrangement:
    best = Arrangement(inf, (), 0)
    for order in orders:
        other = pricer.best_padding(order, choices)
        tied = not cheaper(best.cost, other.cost)
        if cheaper(other.cost, best.cost) or (tied and other.padding < best.padding):
            best = other
    return best


def _climb(pricer: Pricer, start: Order, choices: Sequence[int]) -> Arrangement:
    """Move one partition at a time to its best place, until no move pays."""
    best = pricer.best_padding(start, choices)
    unmoved = 0
    for step in range(max(1, _CLIMB_ORDERS // len(start))):
        moved = _cheapest(pricer, _moves(best.order, start[step % len(start)]), [best.padding])
        if cheaper(moved.cost, best.cost):
            best, unmoved = pricer.best_padding(moved.order, choices), 0
        unmoved += 1
        if unmoved == len(start):
            break
    return best


def _moves(order: Order, member: int) -> Iterator[Order]:
    rest = tuple(other for other in order if other != member)
    return ((*rest[:place], member, *rest[place:]) for place in range(len(order)))
