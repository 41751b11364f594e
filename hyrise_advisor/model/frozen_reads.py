"""The cost of reading frozen columns that are in Data Blocks or in the evicted file."""

from __future__ import annotations

from math import exp, expm1
from typing import NamedTuple

from hyrise_advisor.catalog import Access, Cost, Machine, Table
from hyrise_advisor.catalog.chunks import DENSE_STEP, FILE_PAGE
from hyrise_advisor.model import timing
from hyrise_advisor.model.lines.selection import Selection, touch_chance

_MOST_ROWS_IN_A_LINE = 512  # one bit each; run-length codes may take less, but are no faster


class Blocks(NamedTuple):
    """A column in Data Blocks, averaged over its rows."""

    code_bytes: float  # for each row
    dictionary_bytes: float  # for each row
    packed_share: float  # the share of the rows whose codes are not whole bytes


def blocks_cost(machine: Machine, table: Table, access: Access, blocks: Blocks) -> Cost:
    """A read of one column in Data Blocks: its codes, their dictionary entries, and decoding.

    Listing the rows that pass a test is priced apart, by `CostModel.fixed_cost`.
    """
    selection, work = Selection.of(access, table.rows), machine.budget_work
    if not (rows := selection.rows):
        return Cost()
    prices = timing.table_prices(machine, table.rows, table.rows * table.width)
    stride = max(blocks.code_bytes, machine.line / _MOST_ROWS_IN_A_LINE)
    scan_lines = table.rows * stride / machine.line
    lines = scan_lines * touch_chance(selection, max(1, round(machine.line / stride)))

    # Sparse rows are each located in their chunk, and dense ones are decoded in one loop. The
    # share that is located falls smoothly from 1 to 0 around one row in DENSE_STEP.
    located_share = 1 / (1 + (selection.share * DENSE_STEP) ** 4)
    # A test of dense codes of whole bytes compares them as they are.
    decoded_share = 1 - access.tested * (1 - located_share) * (1 - blocks.packed_share)
    all_entry_lines = table.rows * blocks.dictionary_bytes / machine.line
    entry_lines = 0.0
    if all_entry_lines:  # the expected number of lines that random lookups hit
        entry_lines = -all_entry_lines * expm1(-rows * decoded_share / all_entry_lines)

    kind = timing.TEST if access.tested else timing.READ
    pattern = rows, selection.run, selection.density
    ns = timing.read_ns(
        prices, kind, *pattern, stride, lines, scan_lines, values=1.0, wanted=stride
    )
    ns += entry_lines * prices.scattered + rows * located_share * work.located
    ns += rows * (decoded_share * work.decoded + blocks.packed_share * work.unpacked)
    return Cost(lines + entry_lines, ns)


def file_cost(machine: Machine, table: Table, access: Access, stride: int, wanted: int) -> Cost:
    """A read of `wanted` bytes from each selected row of the file, whose rows have `stride` bytes.

    It reads whole pages, none of which is in the page cache. Neighbouring pages take one call.
    """
    table_rows, _, run, density = selection = Selection.of(access, table.rows)
    if not (rows := selection.rows):
        return Cost()
    if density * FILE_PAGE < stride:
        run = 1.0  # the rows read in a run are a page or more apart, so each stands alone
    runs = rows / (density * run) if run > 1 else rows
    all_pages = table_rows * stride / FILE_PAGE
    pages_if_apart = runs * (1 + ((run - 1) * stride + wanted) / FILE_PAGE)
    if rows >= table_rows:
        pages, calls = all_pages, 0.0
    else:
        # Runs fall at random. One takes a call of its own if no other has covered its start.
        pages = all_pages * -expm1(-pages_if_apart / all_pages)
        calls = runs * exp(-pages_if_apart / all_pages)
    pages, calls = max(pages, min(1.0, rows)), max(calls, min(1.0, rows))
    work = machine.budget_work
    ns = calls * work.file_read + pages * FILE_PAGE * work.file_byte + rows * machine.work.value
    return Cost(pages * FILE_PAGE / machine.line, ns)
