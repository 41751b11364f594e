"""The meters on made-up passes, with a clock and counters that the test moves."""

from types import SimpleNamespace

import pytest

from hyrise_advisor.catalog import InputError
from hyrise_advisor.engine.storage.meter import Pass
from hyrise_advisor.measure.counters import Reading
from hyrise_advisor.measure.meters import HardwareLines, Stopwatch
from tests.measure.fakes import CALL_NS


def idle_pass(rows, counted=True):
    return Pass(lambda start, stop, trace: None, rows, pieces=1, counted=counted)


@pytest.mark.parametrize(("rows", "ns_a_row"), [(0, 5), (1000, 3), (40, 11)])
def test_a_stopwatch_times_the_rows_and_not_the_call(clock, rows, ns_a_row):
    watch = Stopwatch()
    watch.begin("read", 1)
    watch.run(clock.charging(idle_pass(rows), ns_a_row))
    assert watch.figures == {"read": rows * ns_a_row}


def test_figures_add_up_by_access_and_are_for_one_run(clock):
    watch = Stopwatch()
    watch.begin("first", 10)
    watch.run(clock.charging(idle_pass(100), 2))
    watch.run(clock.charging(idle_pass(100, counted=False), 3))
    watch.begin("second", 1)
    watch.run(clock.charging(idle_pass(7), 1))
    assert watch.figures == {"first": 50, "second": 7}
    assert watch.rows == {"first": 10, "second": 7}


def test_all_but_the_one_real_call_is_overhead(clock):
    watch = Stopwatch(cool=lambda: clock.advance(50_000))
    watch.cool()
    watch.run(clock.charging(idle_pass(100), 2))
    assert clock.ns - watch.overhead_ns == CALL_NS + 200


def test_a_pass_that_seems_quicker_than_an_empty_one_takes_no_time(clock):
    watch = Stopwatch()
    watch.run(clock.charging(idle_pass(100), -1))
    assert watch.figures == {None: 0}


def counters_that_read(*readings):
    events = [SimpleNamespace(name="misses"), SimpleNamespace(name="cycles")]
    return SimpleNamespace(events=events, read=iter(readings).__next__)


def test_hardware_lines_are_the_first_event_of_the_group():
    counters = counters_that_read(Reading(0, 0, (5, 100)), Reading(9, 9, (45, 900)))
    meter = HardwareLines(counters, cool=lambda: None)
    meter.begin("read", 4)
    meter.run(idle_pass(4))
    assert meter.figures == {"read": 10}
    assert meter.events == {"misses": {"read": 10}, "cycles": {"read": 200}}


def test_a_counter_that_never_ran_is_an_error():
    counters = counters_that_read(Reading(0, 0, (0, 0)), Reading(9, 0, (0, 0)))
    with pytest.raises(InputError, match="never ran"):
        HardwareLines(counters, cool=lambda: None).run(idle_pass(4))
