import mmap
from contextlib import closing

import pytest

from hyrise_advisor.measure.counters import PAGE_FAULTS, Counter, CountersUnavailable, Reading


def test_the_system_call_counts_a_software_event():
    try:
        counter = Counter(PAGE_FAULTS)
    except CountersUnavailable as error:
        pytest.skip(error.cause)
    with closing(counter), mmap.mmap(-1, 200 * mmap.PAGESIZE) as pages:
        start = counter.read()
        pages[:: mmap.PAGESIZE] = bytes(200)
        assert counter.read().since(start) == pytest.approx(200, abs=20)


def test_a_shared_counter_is_scaled_and_one_that_never_ran_has_no_figure():
    assert Reading(110, 400, 150).since(Reading(10, 200, 100)) == 400
    assert Reading(10, 400, 100).since(Reading(10, 200, 100)) is None
