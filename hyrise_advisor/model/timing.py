"""From lines and values to nanoseconds: the whole time formula.

The search prunes by `least_read_ns`, so it must never exceed `read_ns`. It also relies on
`append_ns` rising with its arguments, and on `span_values` being concave.
"""

from __future__ import annotations

from typing import NamedTuple

from hyrise_advisor.catalog import LinePrices, Machine

SPAN_COLUMNS = 8  # from this many adjacent columns on, a kernel copies them in one piece
SPAN_COLUMN_VALUES = 0.125  # the work for each further column of such a piece, in values
APPEND_CONTAINER_VALUES = 4.0  # the work of finding one container's tail, in values
PREFETCH_LINES = 8.0  # a run of this many lines is half way from scattered to streamed


class Traffic(NamedTuple):
    """What one read or update does to one container."""

    lines: float  # touched
    run_lines: float  # touched if every row of its runs were read
    scan_lines: float  # touched if every row of the table were read
    container_lines: float
    lines_per_run: float  # beyond the run's first row
    values: float


def resident_prices(machine: Machine, table_bytes: int) -> LinePrices:
    """The prices for a table, of which each level holds as much as it has room for.

    The table's size counts, not a container's: else a layout could claim a cache for each of
    its containers at once.
    """
    held = 0.0
    shares = []
    for cache in machine.caches:
        fits = max(held, min(1.0, cache.size / max(table_bytes, 1)))
        shares.append((fits - held, cache.prices))
        held = fits
    shares.append((1 - held, machine.memory))
    return LinePrices(
        sequential=sum(share * prices.sequential for share, prices in shares),
        strided=sum(share * prices.strided for share, prices in shares),
        scattered=sum(share * prices.scattered for share, prices in shares),
    )


def span_values(columns: int) -> float:
    """The work for one row of some adjacent columns, in values."""
    return min(columns, SPAN_COLUMNS) + max(columns - SPAN_COLUMNS, 0) * SPAN_COLUMN_VALUES


def read_ns(machine: Machine, prices: LinePrices, traffic: Traffic) -> float:
    of_scan = min(1.0, traffic.lines / traffic.scan_lines)
    of_runs = min(1.0, traffic.lines / traffic.run_lines)
    streamed = traffic.lines_per_run / (traffic.lines_per_run + PREFETCH_LINES)
    regular = of_scan + (1 - of_scan) * streamed * of_runs
    gapless = min(1.0, traffic.scan_lines / traffic.container_lines)
    scan_price = _blend(gapless, prices.sequential, prices.strided)
    price = _blend(regular, scan_price, prices.scattered)
    return traffic.lines * price + traffic.values * machine.value_ns


def least_read_ns(
    machine: Machine, prices: LinePrices, lines: float, values: float, of_scan: float, run: float
) -> float:
    """A bound on `read_ns` for at least `lines` and `values`, and at most `of_scan`."""
    regular = of_scan if run <= 1 else 1.0
    price = _blend(regular, min(prices.sequential, prices.strided), prices.scattered)
    return lines * min(price, prices.scattered) + values * machine.value_ns


def append_ns(machine: Machine, rows: float, fresh_lines: float, values: float) -> float:
    """A container's tail stays in the cache, so only each row's fresh lines are fetched."""
    work = (APPEND_CONTAINER_VALUES + values) * machine.value_ns
    return rows * (work + fresh_lines * machine.memory.sequential)


def _blend(share: float, price: float, other_price: float) -> float:
    """Mix rates, not prices, so that touching more of a container is never cheaper."""
    return price * other_price / ((share * other_price + (1 - share) * price) or 1.0)
