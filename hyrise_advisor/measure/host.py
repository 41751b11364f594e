"""What the computer that runs the measurement has."""

from __future__ import annotations

import contextlib
import os
from pathlib import Path

import numpy as np

from hyrise_advisor.catalog import DEFAULT_MACHINE
from hyrise_advisor.engine.native import Ints, kernel
from hyrise_advisor.engine.storage.memory import allocate

_CACHES = Path("/sys/devices/system/cpu/cpu0/cache")
_CONTROL_GROUP_LIMITS = ("memory.max", "memory/memory.limit_in_bytes")
_LARGEST_SWEEP = 512 * 2**20


def last_cache_size() -> int:
    sizes = []
    for path in _CACHES.glob("index*/size"):
        with contextlib.suppress(OSError, ValueError):
            sizes.append(int(path.read_text().strip().removesuffix("K")) * 2**10)
    return max(sizes, default=DEFAULT_MACHINE.caches[-1].size)


def free_memory() -> int | None:
    """Bytes that this process could still get, where the system says."""
    limits = []
    with contextlib.suppress(OSError, ValueError, KeyError):
        fields = dict(line.split(":") for line in Path("/proc/meminfo").read_text().splitlines())
        limits.append(int(fields["MemAvailable"].split()[0]) * 2**10)
    for name in _CONTROL_GROUP_LIMITS:
        with contextlib.suppress(OSError, ValueError):
            limits.append(int(Path("/sys/fs/cgroup", name).read_text()))
    with contextlib.suppress(OSError, ValueError, AttributeError):
        limits.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    return min(limits, default=None)


def sweep_size() -> int:
    return min(3 * last_cache_size(), _LARGEST_SWEEP)


class CacheSweeper:
    """Pushes table data out of the caches by reading other memory."""

    def __init__(self) -> None:
        self._words = allocate(sweep_size(), 64, 0).view(np.int64)
        self._words[:] = np.arange(len(self._words))  # equal pages might share their memory

    def __call__(self) -> None:
        _read_lines(self._words)


@kernel
def _read_lines(words: Ints) -> int:
    total = 0
    for index in range(0, len(words), 8):
        total += words[index]
    return total
