"""Allocates the memory of containers, and asks the system how much is free."""

from __future__ import annotations

import contextlib
import mmap
import os
from pathlib import Path

import numpy as np

from hyrise_advisor.engine.native import Array, address_of

_HUGE_PAGE = 2 * 2**20  # bytes
_SETS = 1024  # a shift repeats after this many lines, which covers the sets of L1 and L2
_CONTROL_GROUP_LIMITS = ("memory.max", "memory/memory.limit_in_bytes")  # cgroup v2, v1


def free_memory() -> int | None:
    """The bytes that may still be allocated, or None if the system does not tell.

    It is the least of the available memory, the control group's limit and all physical memory.
    """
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


def keep_freed_memory() -> None:
    """Make glibc reuse the arrays of a morsel, instead of returning them to the system.

    Once it has seen a block of up to 32 MiB freed, glibc keeps freed blocks up to that size. So
    this allocates and frees one. Otherwise every intermediate result would be paged in anew.
    """
    np.empty(31 * 2**20, np.uint8)


def allocate(size: int, line: int, number: int) -> Array:
    """`size` zeroed bytes that start on a cache line; in huge pages, if large and on offer.

    `line` is the bytes of a cache line. The start lies `number` lines past a page boundary, and
    wraps around for large numbers. Give each container of a table its own number, or the same row
    of many equally wide containers would fall into one cache set.
    """
    shift = number % _SETS * line
    if size < _HUGE_PAGE:
        shift, boundary = shift % mmap.PAGESIZE, mmap.PAGESIZE
        block = np.zeros(size + shift + boundary, np.uint8)
    else:
        boundary = _HUGE_PAGE
        private = {"flags": mmap.MAP_PRIVATE} if hasattr(mmap, "MAP_PRIVATE") else {}
        mapping = mmap.mmap(-1, size + shift + 2 * boundary, **private)
        with contextlib.suppress(AttributeError, OSError):
            mapping.madvise(mmap.MADV_HUGEPAGE)
        block = np.frombuffer(mapping, np.uint8)
    start = -address_of(block) % boundary + shift
    return block[start : start + size]
