"""What any tuning of the time formula has to keep."""

import random
from dataclasses import asdict, replace
from itertools import pairwise

import pytest

from hyrise_advisor.catalog import (
    DEFAULT_MACHINE,
    Access,
    Container,
    Work,
    as_columns,
    as_rows,
    total,
)
from hyrise_advisor.model import MODELS, CostModel
from tests.model.cases import random_access, random_layout, random_table, table_of

MODEL = CostModel(DEFAULT_MACHINE)
MEMORY = DEFAULT_MACHINE.memory
NO_WORK = Work(**dict.fromkeys(asdict(Work()), 0.0))
BILLION = 10**9


def line_price(table, access, layout=None):
    model = CostModel(replace(DEFAULT_MACHINE, work=NO_WORK))
    cost = model.access_cost(table, layout or as_rows(table), access)
    return cost.ns / cost.lines


@pytest.mark.parametrize(
    ("widths", "rows", "run", "price"),
    [
        pytest.param([4], BILLION, 1, MEMORY.sequential, id="column scan"),
        pytest.param([4, 20_000], BILLION, 1, MEMORY.strided, id="scan of wide rows"),
        pytest.param([4], 100, 1, MEMORY.scattered, id="lookups"),
        pytest.param([4], 10**6, 10**6, MEMORY.sequential, id="long range"),
    ],
)
def test_pure_patterns_pay_their_own_price(widths, rows, run, price):
    access = Access("t", ("a1",), rows, run)
    assert line_price(table_of(BILLION, *widths), access) == pytest.approx(price, rel=0.02)


def test_a_small_table_is_priced_from_the_cache():
    price = line_price(table_of(1024, 4), Access("t", ("a1",), 1024))
    assert price == pytest.approx(DEFAULT_MACHINE.caches[0].prices.sequential)


def test_a_small_container_of_a_large_table_is_not():
    table = table_of(1024, 4, 10**8)
    price = line_price(table, Access("t", ("a1",), 1024), as_columns(table))
    assert price == pytest.approx(MEMORY.sequential, rel=0.01)


@pytest.mark.parametrize("widths", [[4], [4, 20], [4, 300], [100]])
@pytest.mark.parametrize("run", [1, 50])
def test_time_rises_with_the_rows_read_and_has_no_cliff(widths, run):
    table = table_of(10**8, *widths)
    accesses = [Access("t", ("a1",), table.rows / 1.05**n, run) for n in range(1, 250)]
    times = [MODEL.access_cost(table, as_rows(table), access).ns for access in accesses]
    assert all(1 <= more / fewer <= 1.06 for more, fewer in pairwise(times))


def cost_with(access, table, layout=None, **work):
    """The time that these prices add."""
    free, priced = (
        CostModel(replace(DEFAULT_MACHINE, work=each)).access_cost(
            table, layout or as_rows(table), access
        )
        for each in (NO_WORK, replace(NO_WORK, **work))
    )
    return priced.ns - free.ns


def test_only_a_scan_of_a_lone_column_pays_nothing_for_its_values():
    def paid(*widths):
        table = table_of(1000, *widths)
        return cost_with(Access("t", table.column_names, 1000), table, value=3, dense_value=1)

    assert (paid(8), paid(4, 4)) == pytest.approx((0, 2000))


def test_a_lookup_walks_pages_by_the_size_of_its_container():
    def paid(size):
        table = table_of(size // 64, 64, 10**4)
        return cost_with(Access("t", ("a1",), 1), table, as_columns(table), page_walk=1)

    reach = DEFAULT_MACHINE.reach
    assert [paid(size) for size in (reach // 9, reach, 9 * reach)] == pytest.approx(
        [0.1, 0.5, 0.9], rel=0.01
    )


def test_an_append_pays_for_each_stream_too_many():
    table = table_of(10**6, *[4] * (DEFAULT_MACHINE.streams + 5))
    append = Access("t", table.column_names, 1, write="append")
    assert cost_with(append, table, as_columns(table), extra_stream=2) == pytest.approx(10)
    assert cost_with(append, table, extra_stream=2) == 0


def test_a_line_that_the_query_has_just_read_is_cheaper_only_in_the_same_container():
    table = table_of(10**8, 4, 4, 56)
    cold = Access("t", ("a2",), 1)
    warm = replace(cold, earlier=("a1",), earlier_rows=1)
    rows, columns = MODEL.on(table, as_rows(table)), MODEL.on(table, as_columns(table))
    assert rows(warm).ns < 0.5 * rows(cold).ns
    assert (rows(warm).lines, columns(warm)) == (rows(cold).lines, columns(cold))


def test_a_row_wider_than_the_first_cache_costs_more_than_its_pieces():
    table = table_of(10**6, 40_000, 40_000)
    layout, access = as_columns(table), Access("t", table.column_names, 1)
    pieces = total(MODEL.access_cost(table, (each,), access) for each in layout)
    again = 80_000 / 64 * DEFAULT_MACHINE.caches[1].prices.sequential
    assert MODEL.access_cost(table, layout, access).ns - pieces.ns == pytest.approx(again)


def test_wide_lookups_and_appends_prefer_rows_and_narrow_scans_columns():
    table = table_of(10**7, *[4] * 100)

    def rows_over_columns(access):
        row, column = (
            MODEL.access_cost(table, lay(table), access) for lay in (as_rows, as_columns)
        )
        return row.ns / column.ns

    assert rows_over_columns(Access("t", table.column_names, 1)) < 0.5
    assert rows_over_columns(Access("t", table.column_names, 1, write="append")) < 0.5
    assert rows_over_columns(Access("t", ("a1",), table.rows)) > 2


def test_adjacent_columns_are_less_work_than_interleaved_ones():
    table = table_of(10**6, *[2] * 32)
    wanted, others = table.column_names[::2], table.column_names[1::2]
    scan = Access("t", wanted, table.rows)
    adjacent = MODEL.access_cost(table, (Container(wanted + others),), scan)
    interleaved = MODEL.access_cost(table, as_rows(table), scan)
    assert adjacent.lines == interleaved.lines
    assert adjacent.ns < interleaved.ns


@pytest.mark.parametrize("kind", MODELS)
def test_cost_adds_up_over_containers_and_never_undercuts_the_bound(kind):
    model, rng = CostModel(DEFAULT_MACHINE, kind), random.Random(1)
    for _ in range(1500):
        table = random_table(rng, rng.choice([1, 77, 10**5, 10**8 + 1]), most_columns=14)
        layout, access = random_layout(rng, table), random_access(rng, table)
        cost = model.access_cost(table, layout, access)
        assert cost == total(model.access_cost(table, (each,), access) for each in layout)
        bound = model.least_cost(table, access)
        assert 0 < bound.lines <= cost.lines * (1 + 1e-12)
        assert 0 < bound.ns <= cost.ns * (1 + 1e-12)
