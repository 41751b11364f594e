"""The hardware that a layout is priced for. All prices are in nanoseconds."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal


@dataclass(frozen=True)
class LinePrices:
    """One line from a level, by access pattern."""

    sequential: float  # each line follows the last
    strided: float  # lines are skipped at a fixed distance
    scattered: float  # independent random positions
    dependent: float  # each load waits for the last: the level's latency


@dataclass(frozen=True)
class CacheLevel:
    name: str
    size: int  # bytes
    ways: int
    prices: LinePrices


@dataclass(frozen=True)
class Work:
    """What an access pays beside its lines."""

    value: float = 0.65  # copied out of a row
    dense_value: float = 0.2  # the same in a scan of rows that share their lines
    test: float = 0.9  # of a value that is compared where it lies, without SIMD
    match: float = 0.5  # for each row that passes a test
    branch: float = 13.0  # for each group of 64 tested rows of which any passes
    byte: float = 0.01  # of output
    page_walk: float = 15.0  # for each page touched, in a container far beyond `Machine.reach`
    written_line: float = 4.0  # of an update in place, beside reading it
    appended_line: float = 3.5
    appended_container: float = 1.7  # for each row
    extra_stream: float = 1.0  # for each row and each container beyond `Machine.streams`


@dataclass(frozen=True)
class BudgetWork:
    """What encodings, indexes and the file of evicted columns cost."""

    decoded: float = 0.4  # value, from a code of whole bytes
    unpacked: float = 0.5  # more for packed bits, runs, or codes among other columns
    located: float = 4.0  # value that is read alone from its chunk
    file_read: float = 60_000.0  # call that misses the page cache
    file_byte: float = 0.9
    probe: float = 35.0  # of an index
    index_entry: float = 90.0  # for each new row
    joined_row: float = 6.0  # on either side of a hash join


@dataclass(frozen=True)
class Machine:
    name: str
    line: int  # bytes
    caches: tuple[CacheLevel, ...]  # nearest first
    memory: LinePrices
    work: Work = field(default_factory=Work)
    page: int = 4096  # bytes
    reach: int = 2**28  # bytes of a container at which half of its pages need a walk
    streams: int = 32  # that can be written at once at full speed
    origin: Literal["measured", "derived"] = "derived"
    processor: str = ""  # as the system names it, where the profile is of one model
    budget_work: BudgetWork = field(default_factory=BudgetWork)


DEFAULT_MACHINE = Machine(
    name="default",
    line=64,
    caches=(
        CacheLevel("L1", 32 * 2**10, 8, LinePrices(0.3, 0.3, 0.3, 1.2)),
        CacheLevel("L2", 2**20, 8, LinePrices(0.6, 0.6, 0.6, 4.0)),
        CacheLevel("L3", 32 * 2**20, 16, LinePrices(1.0, 1.2, 1.5, 15.0)),
    ),
    memory=LinePrices(1.8, 2.2, 3.0, 130.0),
)
