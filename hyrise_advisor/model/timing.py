"""From lines and values to nanoseconds: the whole time formula.

The search compiles these functions, so they use only numbers and tuples. Its proofs rely on
time never falling with more lines, more lines in a scan, more values or more padding.

Here a `run` is a number of neighbouring rows, and a `kind` is READ, APPEND, TEST or UPDATE. A test
compares one column with a range in place, where a read copies values out.
"""

from __future__ import annotations

from functools import lru_cache
from math import expm1, sqrt
from typing import NamedTuple

from hyrise_advisor.catalog import Access, Machine

READ, APPEND, TEST, UPDATE = range(4)
SPAN_COLUMNS = 4  # from this many adjacent columns on, a kernel copies them in one piece
TESTED_AT_ONCE = 64  # rows whose results a test gathers before it lists those that pass
PREFETCH_LINES = 8.0  # a run of this many lines is half way from scattered to streamed


class Prices(NamedTuple):
    """A machine's prices for one table, in nanoseconds. `catalog/machine.py` explains each.

    The first four fields are sizes and no prices: three in bytes, and the table's number of rows.
    """

    line: float
    page: float
    reach: float
    table_rows: float
    sequential: float
    strided: float
    scattered: float
    page_walk: float
    value: float
    dense_value: float
    test: float
    byte: float
    written_line: float
    appended_line: float
    appended_container: float


def kind_of(write: str | None, tested: bool) -> int:
    """READ, APPEND, TEST or UPDATE, for these two fields of an access."""
    return {"append": APPEND, "update": UPDATE}.get(write or "", TEST if tested else READ)


@lru_cache(maxsize=256)
def table_prices(machine: Machine, rows: int, size: float) -> Prices:
    """The prices for a table of `size` bytes, mixed by the share of it that each cache holds.

    A cache holds all of a table of up to half its size, and none of one larger than itself. The
    whole table's size counts: else a layout could claim a cache for each of its containers.
    """
    held = 0.0  # the share of the table that the caches so far hold
    shares = []
    for cache in machine.caches:
        fits = max(held, min(1.0, 2 - 2 * size / cache.size))
        shares.append((fits - held, cache.prices))
        held = fits
    shares.append((1 - held, machine.memory))
    sequential = sum(share * prices.sequential for share, prices in shares)
    strided = max(sequential, sum(share * prices.strided for share, prices in shares))
    scattered = max(strided, sum(share * prices.scattered for share, prices in shares))
    work = machine.work
    prices = Prices(
        machine.line,
        machine.page,
        machine.reach,
        rows,
        sequential,
        strided,
        scattered,
        (1 - held) * work.page_walk,
        work.value,
        min(work.dense_value, work.value),
        work.test,
        work.byte,
        (1 - held) * work.written_line,
        work.appended_line,
        work.appended_container,
    )
    return Prices._make(map(float, prices))  # all floats, so that numba compiles only once


def span_values(columns: int) -> float:
    """The work of copying this many adjacent columns out of a row, counted in single values."""
    return float(min(columns, SPAN_COLUMNS))


def read_ns(
    prices: Prices,
    kind: int,
    rows: float,
    run: float,
    density: float,
    stride: float,
    lines: float,
    scan_lines: float,
    values: float,
    wanted: float,
) -> float:
    """The time of one pass over one container: its lines, its page walks and its values.

    It reads `rows` rows, which lie in runs as `run` and `density` say. Of each it wants `wanted`
    bytes, which make `values` values. It touches `lines` lines, where a scan of the same columns
    would touch `scan_lines`.
    """
    # The price of a line. The pattern is regular as far as it comes near a scan or has long runs,
    # and a regular pattern is sequential as far as it skips no lines.
    of_scan = min(1.0, lines / scan_lines)
    run_lines = (run - 1) * wanted / prices.line
    of_runs = min(1.0, density * max(1.0, prices.line / stride))
    regular = of_scan + (1 - of_scan) * of_runs * run_lines / (run_lines + PREFETCH_LINES)
    gapless = min(1.0, scan_lines * prices.line / (prices.table_rows * stride))
    price = blend(regular, blend(gapless, prices.sequential, prices.strided), prices.scattered)

    # The pages: as many as the runs would touch if none shared one, levelling off at all pages.
    apart = rows / density / run * (1 + (run - 1) * min(1.0, stride / prices.page))
    size = prices.table_rows * stride
    crowding = min(apart, rows) * prices.page / size
    pages = min(apart, rows) / sqrt(1 + crowding * crowding)
    ns = lines * price + pages * prices.page_walk * size / (size + prices.reach)
    scan = rows >= prices.table_rows
    if kind == UPDATE:
        return ns + lines * prices.written_line + rows * values * prices.value
    if kind == TEST:
        # A scan of a lone column uses SIMD, and pays for its lines alone. Any other test writes
        # nothing, so its work partly overlaps the wait for memory.
        return ns if scan and wanted == stride else sqrt(ns * ns + (rows * prices.test) ** 2)
    if scan and wanted == stride and (values == 1 or values == SPAN_COLUMNS):  # one long copy
        return ns + rows * wanted * prices.byte
    each = prices.dense_value if scan and stride < prices.line else prices.value
    return ns + rows * (values * each + wanted * prices.byte)


def least_read_ns(
    prices: Prices,
    kind: int,
    rows: float,
    run: float,
    lines: float,
    values: float,
    wanted: int,
    of_scan: float,
) -> float:
    """A lower bound on `read_ns`, whose parameters of the same names mean the same.

    It holds for any pass that touches at least `lines` lines, copies at least `values` values a
    row, and touches at most the share `of_scan` of a scan's lines.
    """
    price = blend(of_scan if run <= 1 else 1.0, prices.sequential, prices.scattered)
    each = 0.0 if rows >= prices.table_rows or kind == TEST else prices.value
    return lines * price + rows * (values * each + (wanted * prices.byte if kind == READ else 0.0))


def append_ns(prices: Prices, rows: float, fresh_lines: float) -> float:
    """The time to append `rows` rows to one container, each of which adds `fresh_lines` lines.

    The container's tail is cached, so the lines that an earlier row touched are free.
    """
    return rows * (prices.appended_container + fresh_lines * prices.appended_line)


def blend(share: float, price: float, other_price: float) -> float:
    """A price between two, with the weight `share` on the first.

    It averages lines a nanosecond, not nanoseconds a line. Otherwise touching more of a container
    could come out cheaper.
    """
    return price * other_price / max(share * other_price + (1 - share) * price, 1e-30)


def matches_ns(machine: Machine, access: Access) -> float:
    """The time to list the rows that pass a test, which is the same in every layout."""
    if not access.passing:
        return 0.0
    groups = access.rows / TESTED_AT_ONCE
    with_a_match = -groups * expm1(-access.passing / groups)
    return access.passing * machine.work.match + with_a_match * machine.work.branch


def across_containers_ns(machine: Machine, access: Access, containers: int, wanted: int) -> float:
    """The time that an access pays for touching many containers, beyond the sum over them.

    `containers` is how many it touches, and `wanted` the bytes that it wants of a row in all.
    """
    if access.write == "append":
        return access.rows * max(0, containers - machine.streams) * machine.work.extra_stream
    if containers < 2 or not machine.caches or wanted <= machine.caches[0].size:
        return 0.0
    # A row wider than the first cache has left it before its last piece arrives.
    again = machine.caches[1].prices if machine.caches[1:] else machine.memory
    return access.rows * wanted / machine.line * again.sequential
