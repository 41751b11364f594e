"""Each price of a machine profile is paid by just the accesses that docs/model.md names."""

import random
from dataclasses import replace

import pytest

from hyrise_advisor.catalog import Access, CacheLevel, Container, LinePrices, as_columns, as_rows
from hyrise_advisor.model import CostModel
from tests.model.cases import machine_with, table_of

ROWS = 64_000
PATTERNS = {"sequential": 1, "strided": 2, "scattered": 4}


def ns(machine, widths, wanted=1, layout=as_rows, rows=ROWS, table_rows=ROWS, **access):
    """The time to read the first `wanted` columns of a table."""
    table = table_of(table_rows, *widths)
    access = Access("t", table.column_names[:wanted], rows, **access)
    return CostModel(machine).access_cost(table, layout(table), access).ns


def about(figure, rel=1e-6):
    return pytest.approx(figure, rel=rel, abs=1e-3)


@pytest.mark.parametrize(
    ("widths", "wanted", "rows", "expected"),
    [
        pytest.param([4, 60], 1, 10, 10 * 7, id="a lookup of one value"),
        pytest.param([4, 4, 4, 52], 3, 10, 30 * 7, id="three neighbours are three values"),
        pytest.param([4] * 16, 9, 10, 40 * 7, id="nine neighbours count as four"),
        pytest.param([4, 60], 1, ROWS, ROWS * 7, id="a scan of rows as wide as a line"),
        pytest.param([4, 59], 1, ROWS, ROWS * 2, id="a scan of narrower rows"),
        pytest.param([4] * 5, 5, ROWS, 0, id="a scan of a whole container is one copy"),
        pytest.param([4] * 5, 4, ROWS, 4 * ROWS * 2, id="but not of most of it"),
        pytest.param([4], 1, 10, 10 * 7, id="a lookup in a lone column"),
    ],
)
def test_values(widths, wanted, rows, expected):
    assert ns(machine_with(value=7, dense_value=2), widths, wanted, rows=rows) == about(expected)


def test_a_dense_value_never_costs_more_than_another():
    assert ns(machine_with(value=1, dense_value=5), [4, 4]) == about(ROWS)


@pytest.mark.parametrize(("widths", "rows"), [([12], ROWS), ([12, 4], ROWS), ([12, 4], 5)])
def test_every_byte_of_output_is_paid(widths, rows):
    assert ns(machine_with(byte=3), widths, rows=rows) == about(rows * 12 * 3)


@pytest.mark.parametrize(
    ("widths", "rows", "expected"),
    [
        pytest.param([4], ROWS, 0, id="a scan of a lone column uses SIMD"),
        pytest.param([4, 4], ROWS, ROWS * 3, id="a scan among other columns"),
        pytest.param([4], 100, 100 * 3, id="the rows that an earlier test left"),
    ],
)
def test_a_range_test_is_paid_for_each_row_and_copies_nothing(widths, rows, expected):
    machine = machine_with(test=3, value=100, dense_value=100, byte=100)
    assert ns(machine, widths, rows=rows, tested=True) == about(expected)


def test_a_range_test_overlaps_the_wait_for_its_lines():
    machine = machine_with(test=3, sequential=4, strided=4, scattered=4)
    assert ns(machine, [4, 60], tested=True) == about(ROWS * 5)  # between 4 and 3 + 4


@pytest.mark.parametrize("layout", [as_rows, as_columns])
def test_each_match_is_listed_in_any_layout(layout):
    assert ns(machine_with(match=2), [4, 4], layout=layout, tested=True, passing=90) == about(180)


@pytest.mark.parametrize("passing", [100, 1000, 20_000])
def test_a_branch_is_paid_for_each_group_of_64_rows_with_a_match(passing):
    groups = len({row // 64 for row in random.Random(1).sample(range(ROWS), passing)})
    paid = ns(machine_with(branch=5), [4], tested=True, passing=passing)
    assert paid == about(5 * groups, rel=0.04)


def test_an_update_writes_its_lines_and_its_values():
    machine = machine_with(written_line=3, value=5, byte=100)
    assert ns(machine, [64, 64, 64], 2, rows=10, write="update") == about(10 * (2 * 3 + 2 * 5))


def test_an_append_pays_for_each_container_and_each_fresh_line():
    machine = machine_with(appended_container=2, appended_line=8, value=100)
    append = {"rows": 10, "write": "append"}
    assert ns(machine, [16, 16], 2, **append) == about(10 * (2 + 8 / 2))
    assert ns(machine, [16, 16], 2, as_columns, **append) == about(2 * 10 * (2 + 8 / 4))


def test_each_appended_row_pays_for_the_streams_too_many():
    machine = machine_with(extra_stream=3, streams=2)
    assert ns(machine, [4] * 6, 6, as_columns, rows=10, write="append") == about(10 * 4 * 3)


@pytest.mark.parametrize(
    ("widths", "access", "lines", "rate"),
    [
        pytest.param([4, 124], {}, ROWS, (1 + 1 / 2) / 2, id="every other line"),
        pytest.param([64], {"rows": ROWS / 4}, ROWS / 4, 1 / 4 + 3 / 4 / 4, id="a fourth of rows"),
        pytest.param([64], {"rows": 9, "run": 9}, 9, (1 + 1 / 4) / 2, id="a run of 8 more lines"),
        pytest.param(
            [64], {"rows": 3, "run": 9, "density": 0.5}, 3, 1 / 4 + 3 / 4 / 4, id="half of that run"
        ),
        pytest.param(
            [16],
            {"rows": 1e-3, "run": 33, "density": 0.25},
            None,
            (1 + 1 / 4) / 2,
            id="a thinned run that still has a row in each line",
        ),
    ],
)
def test_between_two_patterns_the_lines_a_nanosecond_are_mixed(widths, access, lines, rate):
    table = table_of(ROWS, *widths)
    access = Access("t", ("a1",), **{"rows": ROWS, **access})
    cost = CostModel(machine_with(**PATTERNS)).access_cost(table, as_rows(table), access)
    assert cost.lines == about(lines or cost.lines)
    assert cost.lines / cost.ns == pytest.approx(rate, rel=1e-3)


@pytest.mark.parametrize(
    ("width", "access", "pages"),
    [
        pytest.param(64, {"rows": 3}, 3, id="each lookup has its page"),
        pytest.param(64, {"rows": 129, "run": 129}, 3, id="a run of two pages starts anywhere"),
        pytest.param(64, {"rows": 64.5, "run": 129, "density": 0.5}, 3, id="thinned too"),
        pytest.param(8192, {"rows": 5, "run": 5}, 5, id="a page at most for each row"),
        pytest.param(64, {"rows": 10**9}, 10**9 / 64, id="a scan has all pages"),
    ],
)
def test_page_walks(width, access, pages):
    machine = machine_with(page_walk=2, reach=1)
    assert ns(machine, [width], table_rows=10**9, **access) == about(2 * pages, rel=1e-3)


def cached(*sizes, **prices):
    """Caches of these sizes, of which the nth gives a line in n ns. Memory takes 10 ns."""
    caches = tuple(
        CacheLevel(f"L{n}", size, 8, LinePrices(n, n, n, n)) for n, size in enumerate(sizes, 1)
    )
    return replace(machine_with(sequential=10, strided=10, scattered=10, **prices), caches=caches)


@pytest.mark.parametrize(
    ("lines", "price"),
    [(50, 1), (75, (1 + 2) / 2), (100, 2), (500, 2), (750, (2 + 10) / 2), (1000, 10), (9000, 10)],
)
@pytest.mark.parametrize("share", [1, 0.02])
def test_a_cache_holds_all_of_half_its_size_and_nothing_of_its_whole(lines, price, share):
    paid = ns(cached(100 * 64, 1000 * 64), [64], rows=lines * share, table_rows=lines)
    assert paid == about(lines * share * price)


def test_only_the_part_outside_the_caches_walks_pages_and_writes_back():
    def paid(lines, **price):
        update = {"rows": 1, "table_rows": lines, "write": "update"}
        return ns(cached(64 * ROWS, reach=1, **price), [64], **update) - ns(
            cached(64 * ROWS), [64], **update
        )

    for price in ("page_walk", "written_line"):
        figures = [paid(lines, **{price: 8}) for lines in (ROWS // 2, 3 * ROWS // 4, ROWS)]
        assert figures == about([0, 4, 8], rel=1e-3)


def test_no_pattern_is_cheaper_than_a_more_regular_one():
    machine = machine_with(sequential=3, strided=2, scattered=1)
    assert ns(machine, [64], rows=10) == about(30)
    assert ns(machine, [4, 636]) == about(ROWS * 3)


@pytest.mark.parametrize(
    ("widths", "earlier_rows", "price"),
    [
        pytest.param([4, 4, 56], 1, 2, id="the same line comes from the last cache"),
        pytest.param([64, 64], 1, 10, id="another line does not"),
        pytest.param([4, 4, 120], 500, 2, id="half the cache holds the lines read between"),
        pytest.param([4, 4, 120], 2000, 10 - 8 / 4, id="or a fourth of them"),
    ],
)
def test_a_repeated_access(widths, earlier_rows, price):
    earlier = {"earlier": ("a2",), "earlier_rows": earlier_rows}
    paid = ns(cached(64, 1000 * 64), widths, rows=3, table_rows=10**6, **earlier)
    assert paid == about(3 * price)


def test_only_the_lines_that_both_accesses_want_are_repeated():
    table = table_of(10**6, 64, 32, 32)
    access = Access("t", ("a1", "a2"), 1, earlier=("a3",), earlier_rows=1)
    assert CostModel(cached(64_000)).access_cost(table, as_rows(table), access).ns == about(10 + 1)


def test_a_long_scan_takes_turns_with_the_next_step_so_its_lines_stay_cached():
    earlier = {"earlier": ("a2",), "earlier_rows": 10**9}
    paid = ns(cached(64 * 2**20), [4, 60], rows=1, table_rows=10**9, **earlier)
    assert paid == about((10 + 1) / 2)  # half the cache holds half of the 2**20 lines between


@pytest.mark.parametrize(
    ("caches", "layout", "width", "again"),
    [
        pytest.param((128, 256), as_columns, 128, 2, id="from the second cache"),
        pytest.param((128,), as_columns, 128, 10, id="from memory if there is none"),
        pytest.param((256, 512), as_columns, 128, 0, id="not if it fits the first"),
        pytest.param((128, 256), as_rows, 128, 0, id="not from one container"),
    ],
)
def test_a_wide_row_is_read_again(caches, layout, width, again):
    assert ns(cached(*caches), [width] * 2, 2, layout, rows=3) == about(3 * 4 * (10 + again))


def test_columns_outside_the_containers_cost_nothing():
    access = Access("t", ("a1",), ROWS, tested=True, passing=5)
    cost = CostModel(machine_with(match=1)).access_cost(
        table_of(ROWS, 4, 4), (Container(("a2",)),), access
    )
    assert (cost.lines, cost.ns) == (0, 0)


@pytest.mark.parametrize("model", ["exact", "paper"])
@pytest.mark.parametrize(
    ("widths", "access"),
    [
        pytest.param([4], {"rows": ROWS}, id="scan"),
        pytest.param([4], {"rows": ROWS, "tested": True, "passing": 70}, id="test"),
        pytest.param([64, 64], {"rows": 64}, id="lookup"),
        pytest.param([64], {"rows": 7, "write": "append"}, id="append"),
        pytest.param([64, 64], {"rows": 0.5, "write": "append"}, id="rare append"),
    ],
)
def test_the_lower_bound_is_met_on_the_best_layout(model, widths, access):
    work = dict.fromkeys(("value", "byte", "match", "appended_line", "appended_container"), 3)
    model = CostModel(machine_with(sequential=2, strided=2, scattered=2, **work), model)
    table = table_of(ROWS, *widths)
    access = Access("t", table.column_names, **access)
    least, cost = model.least_cost(table, access), model.access_cost(table, as_rows(table), access)
    assert (least.lines, least.ns) == about((cost.lines, cost.ns), rel=1e-3)


@pytest.mark.parametrize(
    ("access", "price"),
    [
        pytest.param({"rows": 1}, 4, id="a lookup is scattered"),
        pytest.param({"rows": 1, "earlier": ("a1",)}, 0.5, id="unless it may be cached"),
        pytest.param({"rows": 2, "run": 2}, 1, id="a run may be sequential"),
    ],
)
def test_the_lower_bound_takes_the_cheapest_pattern_possible(access, price):
    cache = CacheLevel("L1", 1024, 8, LinePrices(0.5, 0.5, 0.5, 0.5))
    model = CostModel(replace(machine_with(**PATTERNS), caches=(cache,)))
    least = model.least_cost(table_of(10**6, 64), Access("t", ("a1",), **access))
    assert least.ns / least.lines == pytest.approx(price, rel=1e-3)
