"""The hardware events to count on each family of processors, named for what they really count."""

from __future__ import annotations

from dataclasses import dataclass, replace

_HARDWARE, _SOFTWARE, _CACHE, _RAW = 0, 1, 3, 4
_UNIT_SHIFT = 32  # a generic event names one unit of a hybrid processor in its upper half
_ZEN_3 = 0x19


@dataclass(frozen=True)
class Event:
    name: str
    type: int
    config: int


PAGE_FAULTS = Event("page faults", _SOFTWARE, 2)
TASK_CLOCK = Event("task clock", _SOFTWARE, 1)

_OTHERS = (
    Event("cycles", _HARDWARE, 0),
    Event("instructions", _HARDWARE, 1),
    Event("data TLB misses of loads", _CACHE, 3 | 0 << 8 | 1 << 16),
)


def events_for(vendor: str, family: int, architecture: str, unit: int = 0) -> tuple[Event, ...]:
    """The first one stands for lines. `unit` is the type of a hybrid Intel's performance cores."""
    if vendor == "GenuineIntel":
        lines = Event("last-level cache misses", _HARDWARE, 3)
    elif vendor == "AuthenticAMD" and family >= _ZEN_3:
        lines = Event("first-level cache fills from memory", _RAW, 0x48 << 8 | 0x44)
    elif vendor == "AuthenticAMD":
        lines = Event("second-level cache misses, without prefetches", _HARDWARE, 3)
    elif architecture == "aarch64":
        lines = Event("last-level cache misses of reads", _RAW, 0x37)
    else:
        lines = Event("the kernel's generic cache misses", _HARDWARE, 3)
    return tuple(replace(e, config=e.config | unit << _UNIT_SHIFT) for e in (lines, *_OTHERS))
