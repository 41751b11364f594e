import errno
import mmap
from contextlib import ExitStack, closing

import pytest

from hyrise_advisor.measure.counters import (
    CounterGroup,
    CountersUnavailable,
    Reading,
    hardware_counters,
)
from hyrise_advisor.measure.events import PAGE_FAULTS, TASK_CLOCK, Event, events_for
from hyrise_advisor.measure.host import CacheSweeper, sweep_size


def test_the_system_call_counts_a_group_of_software_events_and_leaves_out_an_unknown_one():
    try:
        group = CounterGroup([PAGE_FAULTS, Event("unknown", PAGE_FAULTS.type, 9999), TASK_CLOCK])
    except CountersUnavailable as error:
        pytest.skip(error.cause)
    with closing(group), mmap.mmap(-1, 200 * mmap.PAGESIZE) as pages:
        start = group.read()
        pages[:: mmap.PAGESIZE] = bytes(200)
        faults, nanoseconds = group.read().since(start)
    assert group.events == [PAGE_FAULTS, TASK_CLOCK]
    assert faults == pytest.approx(200, abs=20)
    assert nanoseconds > 0


def test_hardware_counters_see_a_sweep():
    with ExitStack() as stack:
        try:
            group = stack.enter_context(hardware_counters())
        except CountersUnavailable as error:
            pytest.skip(error.cause)
        sweep = CacheSweeper()
        start = group.read()
        sweep()
        if (counts := group.read().since(start)) is None:
            pytest.skip("another program holds the counters")
    by_name = dict(zip((event.name for event in group.events), counts, strict=True))
    if "instructions" not in by_name:
        pytest.skip("this processor does not count instructions beside its misses")
    assert by_name["instructions"] > sweep_size() / 64 / 16


def test_a_shared_counter_is_scaled_and_one_that_never_ran_has_no_figure():
    start = Reading(200, 100, (10, 1))
    assert Reading(400, 150, (110, 2)).since(start) == [400, 4]
    assert Reading(400, 100, (10, 1)).since(start) is None


def test_each_family_counts_lines_by_an_event_of_its_own_name():
    families = [("GenuineIntel", 6, "x86_64"), ("AuthenticAMD", 23, "x86_64")]
    families += [("AuthenticAMD", 25, "x86_64"), ("", 0, "aarch64")]
    assert len({events_for(*family)[0].name for family in families}) == 4
    assert events_for("GenuineIntel", 6, "x86_64", unit=4)[0].config == 0x4_0000_0003


@pytest.mark.parametrize(
    ("code", "words"),
    [(errno.ENOENT, "bare metal"), (errno.EACCES, "perf_event_paranoid"), (errno.EPERM, "seccomp")],
)
def test_a_refusal_names_its_cause_and_mend(code, words):
    assert words in str(CountersUnavailable(code))
