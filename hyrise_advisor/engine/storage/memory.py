"""Memory for containers."""

from __future__ import annotations

import contextlib
import mmap

import numpy as np

from hyrise_advisor.engine.native import Array, address_of

_HUGE_PAGE = 2 * 2**20
_SETS = 1024  # a shift repeats after this many lines, which covers the sets of L1 and L2


def keep_freed_memory() -> None:
    """Make glibc reuse the vectors of a morsel, instead of returning them to the system.

    It raises its thresholds to the largest block that it has seen freed, up to 32 MiB. Below them,
    every intermediate result would be paged in anew.
    """
    np.empty(31 * 2**20, np.uint8)


def allocate(size: int, line: int, number: int) -> Array:
    """Zeroed bytes that start on a cache line, in huge pages where the system offers them.

    Container `number` starts that many lines past a page boundary. Unshifted, the same row of
    many equally wide containers would fall into one cache set.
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
