"""Performance counters through Linux's perf_event_open."""

from __future__ import annotations

import ctypes
import errno
import os
import platform
import struct
import sys
from dataclasses import dataclass

from hyrise_advisor.catalog import InputError

_SYSCALL_NUMBERS = {"x86_64": 298, "aarch64": 241, "riscv64": 241, "ppc64le": 319, "s390x": 331}
_ATTRIBUTES = struct.Struct("=IIQQQQQ16x")  # the first published size of perf_event_attr
_READ_TIME_ENABLED_AND_RUNNING = 1 | 2
_EXCLUDE_KERNEL_AND_HYPERVISOR = 1 << 5 | 1 << 6
_CLOSE_ON_EXEC = 8
_HARDWARE, _SOFTWARE = 0, 1

_NO_UNIT = ("this machine exposes no hardware counters, as is usual in a VM", "Run on bare metal")
_CAUSES = {
    errno.ENOENT: _NO_UNIT,
    errno.ENODEV: _NO_UNIT,
    errno.EOPNOTSUPP: _NO_UNIT,
    errno.EACCES: ("the kernel forbids counters", "Set kernel.perf_event_paranoid to 2 or less"),
    errno.EPERM: ("perf_event_open is blocked, often by seccomp", "Allow it for the container"),
    errno.ENOSYS: ("this system has no perf_event_open", "Run on Linux"),
}


@dataclass(frozen=True)
class Event:
    name: str
    type: int
    config: int


CACHE_MISSES = Event("cache-misses", _HARDWARE, 3)
PAGE_FAULTS = Event("page-faults", _SOFTWARE, 2)


class CountersUnavailable(InputError):
    def __init__(self, code: int) -> None:
        cause, mend = _CAUSES.get(code, (f"perf_event_open failed: {os.strerror(code)}", "Retry"))
        super().__init__(cause, f"{mend}, or use --counters simulated.")


@dataclass(frozen=True)
class Reading:
    count: int
    enabled_ns: int
    running_ns: int

    def since(self, start: Reading) -> float | None:
        """The events in between, scaled up if the counter was shared; None if it never ran."""
        running = self.running_ns - start.running_ns
        if not running:
            return None
        return (self.count - start.count) * (self.enabled_ns - start.enabled_ns) / running


class Counter:
    """Counts an event of the calling thread, in user space."""

    def __init__(self, event: Event) -> None:
        number = _SYSCALL_NUMBERS.get(platform.machine())
        if not sys.platform.startswith("linux") or number is None:
            raise CountersUnavailable(errno.ENOSYS)
        attributes = _ATTRIBUTES.pack(
            event.type,
            _ATTRIBUTES.size,
            event.config,
            0,
            0,
            _READ_TIME_ENABLED_AND_RUNNING,
            _EXCLUDE_KERNEL_AND_HYPERVISOR,
        )
        this_thread, any_cpu, no_group = 0, -1, -1
        arguments = map(ctypes.c_long, (this_thread, any_cpu, no_group, _CLOSE_ON_EXEC))
        libc = ctypes.CDLL(None, use_errno=True)
        buffer = ctypes.create_string_buffer(attributes, len(attributes))
        self._descriptor = libc.syscall(ctypes.c_long(number), buffer, *arguments)
        if self._descriptor < 0:
            raise CountersUnavailable(ctypes.get_errno())

    def read(self) -> Reading:
        return Reading(*struct.unpack("=QQQ", os.read(self._descriptor, 24)))

    def close(self) -> None:
        os.close(self._descriptor)
