"""From lines and values to nanoseconds: the whole time formula.

The search compiles these functions, so they use only numbers and tuples. Its proofs rely on
time never falling with more lines, more lines in a scan, more values or more padding.
"""

from __future__ import annotations

from functools import lru_cache
from math import expm1, sqrt
from typing import NamedTuple

from hyrise_advisor.catalog import Access, Machine

READ, APPEND, TEST, UPDATE = range(4)
SPAN_COLUMNS = 4  # from this many adjacent columns on, a kernel copies them in one piece
TESTED_AT_ONCE = 64
PREFETCH_LINES = 8.0  # a run of this many lines is half way from scattered to streamed


class Prices(NamedTuple):
    """A machine's prices for one table."""

    line: float  # bytes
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
    return {"append": APPEND, "update": UPDATE}.get(write or "", TEST if tested else READ)


@lru_cache(maxsize=256)
def table_prices(machine: Machine, rows: int, size: float) -> Prices:
    """A level holds a table of up to half its `size` in bytes, and none of one larger than itself.

    The table's size counts, not a container's: else a layout could claim a cache for each of
    its containers at once.
    """
    held = 0.0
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
    return Prices._make(map(float, prices))  # one compiled signature


def span_values(columns: int) -> float:
    """The work for one row of some adjacent columns, in values."""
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
    """One pass over a container that wants `wanted` bytes and `values` values of each row."""
    of_scan = min(1.0, lines / scan_lines)
    run_lines = (run - 1) * wanted / prices.line
    of_runs = min(1.0, density * max(1.0, prices.line / stride))
    regular = of_scan + (1 - of_scan) * of_runs * run_lines / (run_lines + PREFETCH_LINES)
    gapless = min(1.0, scan_lines * prices.line / (prices.table_rows * stride))
    price = blend(regular, blend(gapless, prices.sequential, prices.strided), prices.scattered)

    # The pages that the runs would touch if none shared one, levelling off at all of them.
    apart = rows / density / run * (1 + (run - 1) * min(1.0, stride / prices.page))
    size = prices.table_rows * stride
    crowding = min(apart, rows) * prices.page / size
    pages = min(apart, rows) / sqrt(1 + crowding * crowding)
    ns = lines * price + pages * prices.page_walk * size / (size + prices.reach)
    scan = rows >= prices.table_rows
    if kind == UPDATE:
        return ns + lines * prices.written_line + rows * values * prices.value
    if kind == TEST:
        # A test writes nothing, so its work overlaps the wait for memory.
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
    """A bound on `read_ns` for at least `lines` and `values`, and at most `of_scan`."""
    price = blend(of_scan if run <= 1 else 1.0, prices.sequential, prices.scattered)
    each = 0.0 if rows >= prices.table_rows or kind == TEST else prices.value
    return lines * price + rows * (values * each + (wanted * prices.byte if kind == READ else 0.0))


def append_ns(prices: Prices, rows: float, fresh_lines: float) -> float:
    """A container's tail stays in the cache, so only each row's fresh lines are fetched."""
    return rows * (prices.appended_container + fresh_lines * prices.appended_line)


def blend(share: float, price: float, other_price: float) -> float:
    """Mix rates, not prices, so that touching more of a container is never cheaper."""
    return price * other_price / max(share * other_price + (1 - share) * price, 1e-30)


def matches_ns(machine: Machine, access: Access) -> float:
    """Listing the rows that pass a test, which is the same in every layout."""
    if not access.passing:
        return 0.0
    groups = access.rows / TESTED_AT_ONCE
    with_a_match = -groups * expm1(-access.passing / groups)
    return access.passing * machine.work.match + with_a_match * machine.work.branch


def across_containers_ns(machine: Machine, access: Access, containers: int, wanted: int) -> float:
    """What an access pays for the number of its containers, beyond the sum over them."""
    if access.write == "append":
        return access.rows * max(0, containers - machine.streams) * machine.work.extra_stream
    if containers < 2 or not machine.caches or wanted <= machine.caches[0].size:
        return 0.0
    # A row wider than the first cache has left it before its last piece arrives.
    again = machine.caches[1].prices if machine.caches[1:] else machine.memory
    return access.rows * wanted / machine.line * again.sequential
