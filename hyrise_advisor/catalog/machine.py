"""The hardware that a layout is priced for. All prices are in nanoseconds."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal


@dataclass(frozen=True)
class LinePrices:
    """The time to get one cache line from a cache or from memory, by access pattern."""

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
    """What an access pays beside its cache lines."""

    value: float = 0.65  # for each value copied out of a row
    dense_value: float = 0.2  # the same in a scan of rows narrower than a line
    test: float = 0.9  # for each value compared in place, without SIMD
    match: float = 0.5  # for each row that passes a test
    branch: float = 13.0  # for each group of 64 tested rows of which any passes
    byte: float = 0.01  # for each byte of output
    page_walk: float = 15.0  # for each page touched, in a container far beyond `Machine.reach`
    written_line: float = 4.0  # for each line updated in place, beside reading it
    appended_line: float = 3.5  # for each line that new rows start
    appended_container: float = 1.7  # for each container of each new row
    extra_stream: float = 1.0  # for each new row and each container beyond `Machine.streams`


@dataclass(frozen=True)
class BudgetWork:
    """What encodings, indexes and the file of evicted columns cost."""

    decoded: float = 0.4  # for each value decoded from a code of whole bytes
    unpacked: float = 0.5  # added to that for packed bits, run lengths or narrowed columns
    located: float = 4.0  # for each value that is read alone from its chunk
    file_read: float = 60_000.0  # for each read of the file that misses the page cache
    file_byte: float = 0.9  # for each byte read from the file
    probe: float = 35.0  # for each lookup in an index
    index_entry: float = 90.0  # for each new row in each index
    joined_row: float = 6.0  # for each row on either side of a hash join


@dataclass(frozen=True)
class Machine:
    name: str
    line: int  # bytes
    caches: tuple[CacheLevel, ...]  # nearest first
    memory: LinePrices
    work: Work = field(default_factory=Work)
    page: int = 4096  # bytes
    reach: int = 2**28  # bytes of a container at which half of its pages need a walk
    streams: int = 32  # containers that can be appended to at once at full speed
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
