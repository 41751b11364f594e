"""A file that is read by position, with a checksum in memory for each page."""

from __future__ import annotations

import contextlib
import ctypes
import mmap
import os
import tempfile
import weakref
from collections.abc import Iterator

import numpy as np

from hyrise_advisor.catalog import InputError, Location
from hyrise_advisor.catalog.chunks import FILE_PAGE
from hyrise_advisor.engine.native import Array, Ints, address_of, kernel
from hyrise_advisor.engine.storage.index import expand

_FREE_SOME_SPACE = "Free some space there, or set TMPDIR to a folder on another disk."
_NEARLY_NONE = 0.01  # with less than this share of its pages cached, a file counts as dropped
_LONGEST_READ = 2**30  # bytes; the system cuts a much longer read short


class PagedFile:
    """A temporary file of at least `size` bytes. Write it through `mapped`, `seal` it, then `read`.

    It has no name in the temporary folder, so it is gone however the program ends.
    """

    def __init__(self, size: int) -> None:
        self._size = max(1, -(-size // FILE_PAGE)) * FILE_PAGE
        self._checksums: Array = np.zeros(0, np.uint32)
        with _reported(f"cannot make a file of {self._size:,} bytes for evicted columns"):
            self._file = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
            self.close = weakref.finalize(self, self._file.close)
            try:
                self._reserve()
            except OSError:
                self.close()
                raise

    @property
    def descriptor(self) -> int:
        return self._file.fileno()

    @property
    def nbytes(self) -> int:
        """The bytes that it takes in memory, which are its checksums."""
        return self._checksums.nbytes

    def _reserve(self) -> None:
        """Claim the file's space, since a write to a mapping cannot report a full disk."""
        if hasattr(os, "posix_fallocate"):
            os.posix_fallocate(self.descriptor, 0, self._size)
        else:
            for start in range(0, self._size, 2**20):
                self._file.write(bytes(min(2**20, self._size - start)))

    def mapped(self) -> Array:
        """The whole file as an array of bytes. After writing to it, call `seal`."""
        return np.frombuffer(mmap.mmap(self.descriptor, self._size), np.uint8)

    def seal(self) -> None:
        """Record the checksum of each page, and write the file through to the disk."""
        self._checksums = _checksums(self.mapped().view(np.uint64))
        with _reported("cannot write the file of evicted columns"):
            os.fsync(self.descriptor)

    def forget(self) -> None:
        """Ask the system to drop the file from its page cache, and not to read ahead in it."""
        if hasattr(os, "posix_fadvise"):
            os.posix_fadvise(self.descriptor, 0, 0, os.POSIX_FADV_RANDOM)
            os.posix_fadvise(self.descriptor, 0, 0, os.POSIX_FADV_DONTNEED)

    def can_leave_cache(self) -> bool:
        """Call `forget`, and tell whether the file left the page cache. On a RAM disk it cannot."""
        self.forget()
        return hasattr(os, "posix_fadvise") and self.cached_share() < _NEARLY_NONE

    def cached_share(self) -> float:
        """The share of the file's pages that are in the page cache.

        It asks `mincore`, because even a read that refuses to wait would load the page.
        """
        mapped, flags = self.mapped(), np.ones(-(-self._size // mmap.PAGESIZE), np.uint8)
        start, out = (ctypes.c_void_p(address_of(each)) for each in (mapped, flags))
        ctypes.CDLL(None).mincore(start, ctypes.c_size_t(self._size), out)
        return float((flags & 1).mean())

    def read(self, starts: Ints, stops: Ints) -> tuple[Array, Ints, Ints]:
        """Read and check the pages that hold some spans of bytes, each from a start to its stop.

        Gives a buffer with those pages, where each span starts in that buffer, and the pages'
        numbers.
        """
        firsts = starts // FILE_PAGE
        pages = np.unique(expand(firsts, (stops - 1) // FILE_PAGE + 1)[1])
        buffer = np.empty(len(pages) * FILE_PAGE, np.uint8)
        # Neighbouring pages are read in one call. The -2 is no page's neighbour.
        starts_a_read = (np.diff(pages, prepend=-2) != 1) | (
            pages % (_LONGEST_READ // FILE_PAGE) == 0
        )
        begins = np.flatnonzero(starts_a_read)
        places = [*(begins * FILE_PAGE).tolist(), len(buffer)]
        view, descriptor, read = buffer.data, self.descriptor, 0
        with _reported("cannot read the file of evicted columns", "Check that disk."):
            for number, offset in enumerate((pages[begins] * FILE_PAGE).tolist()):
                read += os.preadv(descriptor, [view[places[number] : places[number + 1]]], offset)
        if (
            read < len(buffer)
            or (_checksums(buffer.view(np.uint64)) != self._checksums[pages]).any()
        ):
            raise InputError(
                "the file of evicted columns is damaged",
                "Check that disk, and run again; the data files are untouched.",
                Location(tempfile.gettempdir()),
            )
        return buffer, np.searchsorted(pages, firsts) * FILE_PAGE + starts % FILE_PAGE, pages


@contextlib.contextmanager
def _reported(what: str, mend: str = _FREE_SOME_SPACE) -> Iterator[None]:
    """Turn an OSError within the context into an InputError for the user.

    `what` says what failed, and `mend` what the user can do about it.
    """
    try:
        yield
    except OSError as error:
        where = Location(tempfile.tempdir or "TMPDIR")
        raise InputError(f"{what}: {error.strerror}", mend, where) from None


@kernel
def _checksums(words: Array) -> Array:
    """A 32-bit checksum of each page, given as 64-bit words. It depends on their order too."""
    sums = np.empty(len(words) * 8 // FILE_PAGE, np.uint32)
    for page in range(len(sums)):
        own, total = words[page * (FILE_PAGE // 8) : (page + 1) * (FILE_PAGE // 8)], np.uint64(1)
        for at in range(len(own)):
            mixed = own[at] * (np.uint64(2 * at + 1) * np.uint64(0x9E3779B97F4A7C15))
            total += mixed ^ mixed >> np.uint64(32)
        sums[page] = total & np.uint64(0xFFFFFFFF)
    return sums
