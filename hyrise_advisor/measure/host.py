"""The computer that runs the measurement: its caches and processor, as Linux reports them, and a
way to empty those caches.
"""

from __future__ import annotations

import contextlib
import platform
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hyrise_advisor.catalog import DEFAULT_MACHINE, Machine
from hyrise_advisor.engine.native import Ints, kernel
from hyrise_advisor.engine.storage.memory import allocate

_CACHES = Path("/sys/devices/system/cpu/cpu0/cache")
_CACHE_FACTS = ("type", "level", "size", "coherency_line_size", "ways_of_associativity")
_PERFORMANCE_CORES = Path("/sys/bus/event_source/devices/cpu_core")
_ASSUMED_WAYS = 16  # of a cache that reports none
_LARGEST_SWEEP = 512 * 2**20  # bytes
# Emptying the caches also evicts the page table, which a running database has cached. One read in
# this many bytes brings it back, since a line holds the entries of eight pages. The step is one
# line short of eight pages, so that the reads spread over the cache's sets.
PAGE_TABLE_STEP = 8 * 4096 - 64


class HostCache(NamedTuple):
    name: str  # such as "L2"
    size: int  # bytes
    ways: int


def cache_geometry() -> tuple[int, list[HostCache]]:
    """The bytes of a cache line, and the data caches from the nearest on.

    If the system does not report them, the list is empty and the line is the default profile's.
    """
    line, caches = DEFAULT_MACHINE.line, []
    for folder in sorted(_CACHES.glob("index*")):
        with contextlib.suppress(OSError, ValueError):
            facts = {name: (folder / name).read_text().strip() for name in _CACHE_FACTS}
            if facts["type"] != "Instruction":
                size = int(facts["size"].removesuffix("K")) * 2**10
                line = int(facts["coherency_line_size"])
                ways = int(facts["ways_of_associativity"]) or _ASSUMED_WAYS
                caches.append(HostCache(f"L{facts['level']}", size, ways))
    return line, caches


def last_cache_size() -> int:
    """The bytes of the largest cache, or of the default profile's if the system does not tell."""
    _, caches = cache_geometry()
    return max((cache.size for cache in caches), default=DEFAULT_MACHINE.caches[-1].size)


def processor_facts() -> dict[str, str]:
    """The first processor's entries in /proc/cpuinfo; empty if that cannot be read."""
    with contextlib.suppress(OSError):
        lines = Path("/proc/cpuinfo").read_text().partition("\n\n")[0].splitlines()
        return {
            key.strip(): value.strip() for key, _, value in (each.partition(":") for each in lines)
        }
    return {}


def processor() -> str:
    """The processor's name, as a machine profile records it."""
    facts = processor_facts()
    family = f", family {facts['cpu family']}" if "cpu family" in facts else ""
    return facts.get("model name", platform.machine()) + family


def performance_cores() -> tuple[int, set[int]]:
    """The perf event type of a hybrid Intel's performance cores, and the numbers of those cores.

    The type identifies their counting unit (PMU). On any other processor the result is 0 and an
    empty set.
    """
    with contextlib.suppress(OSError, ValueError):
        spans = [span.split("-") for span in (_PERFORMANCE_CORES / "cpus").read_text().split(",")]
        cores = {core for span in spans for core in range(int(span[0]), int(span[-1]) + 1)}
        return int((_PERFORMANCE_CORES / "type").read_text()), cores
    return 0, set()


def differences(machine: Machine) -> list[str]:
    """A phrase for each way in which this computer is known to differ from a profile."""

    def in_kib(sizes: list[int]) -> str:
        return " + ".join(f"{size // 2**10:,}" for size in sizes)

    line, caches = cache_geometry()
    here, profiled = [cache.size for cache in caches], [cache.size for cache in machine.caches]
    found = []
    if caches and line != machine.line:
        found.append(f"its lines have {line} bytes, not {machine.line}")
    if caches and here != profiled:
        found.append(f"its caches have {in_kib(here)} KiB, not {in_kib(profiled)}")
    if machine.processor and machine.processor != processor():
        found.append(f"its processor is {processor()}, not {machine.processor}")
    return found


def sweep_size() -> int:
    """The bytes that a `CacheSweeper` reads to push everything else out of the caches."""
    return min(3 * last_cache_size(), _LARGEST_SWEEP)


class CacheSweeper:
    """Each call pushes table data out of the caches, by reading other memory."""

    def __init__(self) -> None:
        self._words = allocate(sweep_size(), line=64, number=0).view(np.int64)
        self._words[:] = np.arange(len(self._words))  # a host may merge equal pages into one

    def __call__(self) -> None:
        _read_lines(self._words)


@kernel
def _read_lines(words: Ints) -> int:
    """Read one word of every 64 bytes. The sum is returned so that the compiler keeps the loads."""
    total = 0
    for index in range(0, len(words), 8):
        total += words[index]
    return total
