"""From lines and values to nanoseconds: the whole time formula.

The search compiles these functions, so they use only numbers and tuples. Its proofs rely on
time never falling, at one stride, with more lines, more lines in a scan, or more values.
"""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

from hyrise_advisor.catalog import Machine

SPAN_COLUMNS = 8  # from this many adjacent columns on, a kernel copies them in one piece
SPAN_COLUMN_VALUES = 0.125  # the work for each further column of such a piece, in values
APPEND_CONTAINER_VALUES = 4.0  # the work of finding one container's tail, in values
PREFETCH_LINES = 8.0  # a run of this many lines is half way from scattered to streamed


class Prices(NamedTuple):
    """A machine's prices for one table, in nanoseconds."""

    line: float  # bytes
    table_rows: float
    sequential: float
    strided: float
    scattered: float
    value: float
    fresh_line: float


@lru_cache(maxsize=256)
def table_prices(machine: Machine, rows: int, width: int) -> Prices:
    """Each level holds as much of the table as it has room for.

    The table's size counts, not a container's: else a layout could claim a cache for each of
    its containers at once.
    """
    held = 0.0
    shares = []
    for cache in machine.caches:
        fits = max(held, min(1.0, cache.size / max(rows * width, 1)))
        shares.append((fits - held, cache.prices))
        held = fits
    shares.append((1 - held, machine.memory))
    sequential = sum(share * prices.sequential for share, prices in shares)
    strided = max(sequential, sum(share * prices.strided for share, prices in shares))
    scattered = max(strided, sum(share * prices.scattered for share, prices in shares))
    figures = (sequential, strided, scattered, machine.value_ns, machine.memory.sequential)
    return Prices(float(machine.line), float(rows), *map(float, figures))


def span_values(columns: int) -> float:
    """The work for one row of some adjacent columns, in values."""
    return min(columns, SPAN_COLUMNS) + max(columns - SPAN_COLUMNS, 0) * SPAN_COLUMN_VALUES


def read_ns(
    prices: Prices,
    rows: float,
    run: float,
    density: float,
    stride: int,
    lines: float,
    scan_lines: float,
    values: float,
    wanted: int,
) -> float:
    """One pass over a container that wants `wanted` bytes and `values` values of each row."""
    of_scan = min(1.0, lines / scan_lines)
    run_lines = (run - 1) * wanted / prices.line
    of_runs = min(1.0, density * max(1.0, prices.line / stride))
    regular = of_scan + (1 - of_scan) * of_runs * run_lines / (run_lines + PREFETCH_LINES)
    gapless = min(1.0, scan_lines * prices.line / (prices.table_rows * stride))
    price = blend(regular, blend(gapless, prices.sequential, prices.strided), prices.scattered)
    vectorized = rows >= prices.table_rows and values == 1 and wanted == stride
    return lines * price + (0.0 if vectorized else rows * values * prices.value)


def least_read_ns(
    prices: Prices, rows: float, run: float, lines: float, values: float, of_scan: float
) -> float:
    """A bound on `read_ns` for at least `lines` and `values`, and at most `of_scan`."""
    price = blend(of_scan if run <= 1 else 1.0, prices.sequential, prices.scattered)
    return lines * price + (0.0 if rows >= prices.table_rows else rows * values * prices.value)


def append_ns(prices: Prices, rows: float, fresh_lines: float, values: float) -> float:
    """A container's tail stays in the cache, so only each row's fresh lines are fetched."""
    return rows * (
        (APPEND_CONTAINER_VALUES + values) * prices.value + fresh_lines * prices.fresh_line
    )


def blend(share: float, price: float, other_price: float) -> float:
    """Mix rates, not prices, so that touching more of a container is never cheaper."""
    return price * other_price / max(share * other_price + (1 - share) * price, 1e-30)
