"""Reads the processor's performance counters through Linux's perf_event_open.

The constants and structures are those of the manual page perf_event_open(2).
"""

from __future__ import annotations

import contextlib
import ctypes
import errno
import os
import platform
import struct
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from hyrise_advisor.catalog import InputError
from hyrise_advisor.catalog.options import Counters
from hyrise_advisor.measure import host
from hyrise_advisor.measure.events import Event, events_for

_SYSCALL_NUMBERS = {"x86_64": 298, "aarch64": 241, "riscv64": 241, "ppc64le": 319, "s390x": 331}
_ATTRIBUTES = struct.Struct("=IIQQQQQ16x")  # the first published size of perf_event_attr
_READ_GROUP_WITH_TIMES = 1 | 2 | 8  # the read format: time enabled, time running, whole group
_EXCLUDE_KERNEL_AND_HYPERVISOR = 1 << 5 | 1 << 6  # flags of the attributes
_DISABLED = 1  # the flag by which a counter starts switched off
_ENABLE_COUNTERS = 32  # an option of prctl
_CLOSE_ON_EXEC = 8  # a flag of the system call
_NO_LEADER = -1  # in place of a descriptor, for the event that starts a group

# For each error number of the system call, its cause and how to mend it.
_NO_UNIT = ("this machine exposes no hardware counters, as is usual in a VM", "Run on bare metal")
_CAUSES = {
    errno.ENOENT: _NO_UNIT,
    errno.ENODEV: _NO_UNIT,
    errno.EOPNOTSUPP: _NO_UNIT,
    errno.EACCES: ("the kernel forbids counters", "Set kernel.perf_event_paranoid to 2 or less"),
    errno.EPERM: ("perf_event_open is blocked, often by seccomp", "Allow it for the container"),
    errno.ENOSYS: ("this system has no perf_event_open", "Run on Linux"),
}


class CountersUnavailable(InputError):
    """The system refused to open a counter. `code` is the `errno`, which picks the message."""

    def __init__(self, code: int) -> None:
        cause, mend = _CAUSES.get(code, (f"perf_event_open failed: {os.strerror(code)}", "Retry"))
        super().__init__(cause, f"{mend}, or use --counters simulated.")


@dataclass(frozen=True)
class Reading:
    """A group's totals since it was opened.

    A group runs for less time than it is enabled if it has to share the counters with others.
    """

    enabled_ns: int
    running_ns: int
    counts: tuple[int, ...]

    def since(self, start: Reading) -> list[float] | None:
        """The count of each event since `start`, or None if the group never ran in between.

        If it ran for only a part of that time, the counts are scaled up to the whole.
        """
        running = self.running_ns - start.running_ns
        if not running:
            return None
        factor = (self.enabled_ns - start.enabled_ns) / running
        return [(now - then) * factor for now, then in zip(self.counts, start.counts, strict=True)]


class CounterGroup:
    """Counts events of the calling thread together, in user space.

    The first event must exist. Any other that the processor lacks is left out.
    """

    def __init__(self, events: Sequence[Event]) -> None:
        self._descriptors = [_open(events[0], _NO_LEADER)]
        self.events = [events[0]]
        for event in events[1:]:
            with contextlib.suppress(CountersUnavailable):
                self._descriptors.append(_open(event, self._descriptors[0]))
                self.events.append(event)
        # An event that joins a running group may not count until the thread is next scheduled.
        ctypes.CDLL(None).prctl(_ENABLE_COUNTERS, 0, 0, 0, 0)

    def read(self) -> Reading:
        words = 3 + len(self.events)  # the number of events and the two times come first
        _, enabled, running, *counts = struct.unpack(
            f"={words}Q", os.read(self._descriptors[0], 8 * words)
        )
        return Reading(enabled, running, tuple(counts))

    def close(self) -> None:
        for descriptor in reversed(self._descriptors):
            os.close(descriptor)


@contextlib.contextmanager
def hardware_counters() -> Iterator[CounterGroup]:
    """Open the group of events that suits this processor, with the one for cache lines first.

    On a hybrid Intel only the performance cores count these events, so the thread is pinned to
    those cores until the context ends. Raises `CountersUnavailable` if the system refuses.
    """
    unit, cores = host.performance_cores()
    facts = host.processor_facts()
    vendor, family = facts.get("vendor_id", ""), int(facts.get("cpu family", 0))
    events = events_for(vendor, family, platform.machine(), unit)
    with contextlib.closing(CounterGroup(events)) as group, contextlib.ExitStack() as stack:
        if cores and (allowed := os.sched_getaffinity(0)) & cores:
            os.sched_setaffinity(0, allowed & cores)
            stack.callback(os.sched_setaffinity, 0, allowed)
        yield group


class LineSource(NamedTuple):
    """What counts the cache lines of a measurement."""

    counters: CounterGroup | None  # None for the simulator
    note: str  # the event that is counted, or why the simulator stands in


@contextlib.contextmanager
def line_source(choice: Counters) -> Iterator[LineSource]:
    """Open what counts cache lines: the hardware counters, unless `choice` is "simulated".

    If they are unavailable, "auto" falls back to the simulator, and "hardware" raises the error.
    """
    with contextlib.ExitStack() as stack:
        source = LineSource(None, "as asked")
        if choice != "simulated":
            try:
                group = stack.enter_context(hardware_counters())
                source = LineSource(group, group.events[0].name)
            except CountersUnavailable as error:
                if choice == "hardware":
                    raise
                source = LineSource(None, error.cause)
        yield source


def _open(event: Event, leader: int) -> int:
    """Open a counter of `event` for this thread, and return its file descriptor.

    `leader` is the descriptor of the first counter of the group to join. `_NO_LEADER` starts a new
    group, which is disabled at first.
    """
    number = _SYSCALL_NUMBERS.get(platform.machine())
    if not sys.platform.startswith("linux") or number is None:
        raise CountersUnavailable(errno.ENOSYS)
    attributes = _ATTRIBUTES.pack(
        event.type,
        _ATTRIBUTES.size,
        event.config,
        0,  # no sampling period
        0,  # and nothing to sample
        _READ_GROUP_WITH_TIMES,
        _EXCLUDE_KERNEL_AND_HYPERVISOR | (_DISABLED if leader == _NO_LEADER else 0),
    )
    this_thread, any_cpu = 0, -1
    arguments = map(ctypes.c_long, (this_thread, any_cpu, leader, _CLOSE_ON_EXEC))
    libc = ctypes.CDLL(None, use_errno=True)
    buffer = ctypes.create_string_buffer(attributes, len(attributes))
    descriptor: int = libc.syscall(ctypes.c_long(number), buffer, *arguments)
    if descriptor < 0:
        raise CountersUnavailable(ctypes.get_errno())
    return descriptor
