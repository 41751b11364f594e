"""A logarithmic axis for a plot, from one power of ten to another."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import NamedTuple

_MOST_INTERVALS = 6  # between ticks


class LogAxis(NamedTuple):
    """An axis that runs from 10 ** low to 10 ** high."""

    low: int
    high: int

    @classmethod
    def covering(cls, values: Iterable[float]) -> LogAxis:
        """The shortest axis that holds these values, which must be above 0."""
        powers = [math.log10(value) for value in values]
        low = math.floor(min(powers))
        return cls(low, max(math.ceil(max(powers)), low + 1))

    def ticks(self) -> list[float]:
        """The values to label: evenly spaced powers of ten, from the lowest."""
        step = math.ceil((self.high - self.low) / _MOST_INTERVALS)
        return [10.0**power for power in range(self.low, self.high + 1, step)]

    def from_low(self, value: float, length: float) -> float:
        """How far the value lies from the low end, on an axis that is `length` pixels long."""
        return length * (math.log10(value) - self.low) / (self.high - self.low)

    def from_high(self, value: float, length: float) -> float:
        """How far the value lies from the high end, which is its y on an upright axis."""
        return length * (self.high - math.log10(value)) / (self.high - self.low)
