"""What the computer that runs the measurement has."""

from __future__ import annotations

import contextlib
import platform
from pathlib import Path

import numpy as np

from hyrise_advisor.catalog import DEFAULT_MACHINE, Machine
from hyrise_advisor.engine.native import Ints, kernel
from hyrise_advisor.engine.storage.memory import allocate

_CACHES = Path("/sys/devices/system/cpu/cpu0/cache")
_CACHE_FACTS = ("type", "level", "size", "coherency_line_size", "ways_of_associativity")
_PERFORMANCE_CORES = Path("/sys/bus/event_source/devices/cpu_core")
_LARGEST_SWEEP = 512 * 2**20
# A sweep also evicts the page table, which a running database has cached. One read in this many
# bytes brings it back, since a line holds eight entries; the odd line spreads them over the sets.
PAGE_TABLE_STEP = 8 * 4096 - 64


def cache_geometry() -> tuple[int, list[tuple[str, int, int]]]:
    """The size of a line; and each data cache's name, bytes and ways, where the system tells."""
    line, levels = DEFAULT_MACHINE.line, []
    for folder in sorted(_CACHES.glob("index*")):
        with contextlib.suppress(OSError, ValueError):
            facts = {name: (folder / name).read_text().strip() for name in _CACHE_FACTS}
            if facts["type"] != "Instruction":
                size, line = (
                    int(facts["size"].removesuffix("K")) * 2**10,
                    int(facts["coherency_line_size"]),
                )
                levels.append(
                    (f"L{facts['level']}", size, int(facts["ways_of_associativity"]) or 16)
                )
    return line, levels


def last_cache_size() -> int:
    return max(
        (size for _, size, _ in cache_geometry()[1]), default=DEFAULT_MACHINE.caches[-1].size
    )


def processor_facts() -> dict[str, str]:
    with contextlib.suppress(OSError):
        lines = Path("/proc/cpuinfo").read_text().partition("\n\n")[0].splitlines()
        return {
            key.strip(): value.strip() for key, _, value in (each.partition(":") for each in lines)
        }
    return {}


def processor() -> str:
    facts = processor_facts()
    family = f", family {facts['cpu family']}" if "cpu family" in facts else ""
    return facts.get("model name", platform.machine()) + family


def performance_cores() -> tuple[int, set[int]]:
    """The counting unit and the numbers of a hybrid Intel's performance cores; else none."""
    with contextlib.suppress(OSError, ValueError):
        spans = [span.split("-") for span in (_PERFORMANCE_CORES / "cpus").read_text().split(",")]
        cores = {core for span in spans for core in range(int(span[0]), int(span[-1]) + 1)}
        return int((_PERFORMANCE_CORES / "type").read_text()), cores
    return 0, set()


def differences(machine: Machine) -> list[str]:
    """How this computer differs from a profile."""
    line, levels = cache_geometry()
    found = (
        [f"its lines have {line} bytes, not {machine.line}"]
        if levels and line != machine.line
        else []
    )
    ours, theirs = [size for _, size, _ in levels], [cache.size for cache in machine.caches]
    if ours and ours != theirs:
        ours_text, theirs_text = (
            " + ".join(f"{size // 2**10:,}" for size in each) for each in (ours, theirs)
        )
        found.append(f"its caches have {ours_text} KiB, not {theirs_text}")
    if machine.processor and machine.processor != processor():
        found.append(f"its processor is {processor()}, not {machine.processor}")
    return found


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
