"""The hardware events to count on each family of processors, named for what they really count."""

from __future__ import annotations

from dataclasses import dataclass, replace

_HARDWARE, _SOFTWARE, _CACHE, _RAW = 0, 1, 3, 4  # the types of event in perf_event_open(2)
_CACHE_MISSES = 3  # a generic hardware event, whose meaning Linux picks for each processor
_DATA_TLB, _READ, _MISS = 3, 0 << 8, 1 << 16  # the parts of a cache event
_UNIT_SHIFT = 32  # on a hybrid processor, the upper half of `config` names the counting unit
_ZEN_3 = 0x19  # its family number


@dataclass(frozen=True)
class Event:
    """Something to count. `type` and `config` select it in perf_event_open(2)."""

    name: str
    type: int
    config: int


# Linux counts these itself, so they can test the system call where no hardware counts.
PAGE_FAULTS = Event("page faults", _SOFTWARE, 2)
TASK_CLOCK = Event("task clock", _SOFTWARE, 1)

_BESIDE_LINES = (
    Event("cycles", _HARDWARE, 0),
    Event("instructions", _HARDWARE, 1),
    Event("data TLB misses of loads", _CACHE, _DATA_TLB | _READ | _MISS),
)


def events_for(vendor: str, family: int, architecture: str, unit: int = 0) -> tuple[Event, ...]:
    """The events to count on a processor. The first stands for the cache lines that are loaded.

    `vendor` and `family` are as in /proc/cpuinfo. `unit` is the perf event type of a hybrid
    Intel's performance cores (see `host.performance_cores`), and 0 on any other processor.
    """
    if vendor == "GenuineIntel":
        lines = Event("last-level cache misses", _HARDWARE, _CACHE_MISSES)
    elif vendor == "AuthenticAMD" and family >= _ZEN_3:
        unit_mask, event_select = 0x48, 0x44
        lines = Event("first-level cache fills from memory", _RAW, unit_mask << 8 | event_select)
    elif vendor == "AuthenticAMD":
        lines = Event("second-level cache misses, without prefetches", _HARDWARE, _CACHE_MISSES)
    elif architecture == "aarch64":
        lines = Event("last-level cache misses of reads", _RAW, 0x37)
    else:
        lines = Event("the kernel's generic cache misses", _HARDWARE, _CACHE_MISSES)
    return tuple(
        replace(event, config=event.config | unit << _UNIT_SHIFT)
        for event in (lines, *_BESIDE_LINES)
    )
