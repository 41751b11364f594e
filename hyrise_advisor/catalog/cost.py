"""What an access, a query or a workload costs."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from math import fsum
from typing import Literal

Objective = Literal["time", "lines"]


@dataclass(frozen=True)
class Cost:
    lines: float = 0.0  # distinct cache lines of table storage, each access from a cold cache
    ns: float = 0.0

    def __add__(self, other: Cost) -> Cost:
        return Cost(self.lines + other.lines, self.ns + other.ns)

    def __mul__(self, factor: float) -> Cost:
        return Cost(self.lines * factor, self.ns * factor)

    def of(self, objective: Objective) -> float:
        return self.ns if objective == "time" else self.lines


def total(costs: Iterable[Cost]) -> Cost:
    """A sum that does not depend on the order of its terms."""
    terms = list(costs)
    return Cost(fsum(cost.lines for cost in terms), fsum(cost.ns for cost in terms))
