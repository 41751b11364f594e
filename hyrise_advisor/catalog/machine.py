"""The hardware that a layout is priced for."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class LinePrices:
    """Nanoseconds for one line from a level, by access pattern."""

    sequential: float  # each line follows the last
    strided: float  # lines are skipped at a fixed distance
    scattered: float  # independent random positions


@dataclass(frozen=True)
class CacheLevel:
    name: str
    size: int  # bytes
    ways: int
    prices: LinePrices


@dataclass(frozen=True)
class Machine:
    name: str
    line: int  # bytes
    caches: tuple[CacheLevel, ...]  # nearest first
    memory: LinePrices
    value_ns: float  # work for each value that a kernel handles


DEFAULT_MACHINE = Machine(
    name="default",
    line=64,
    caches=(
        CacheLevel("L1", 32 * 2**10, 8, LinePrices(0.5, 0.5, 0.6)),
        CacheLevel("L2", 2**20, 8, LinePrices(0.8, 1.0, 1.5)),
        CacheLevel("L3", 32 * 2**20, 16, LinePrices(1.2, 2.0, 4.0)),
    ),
    memory=LinePrices(2.2, 4.0, 10.0),
    value_ns=0.5,
)
