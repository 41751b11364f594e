"""What a read costs of a column in Data Blocks, or of columns in the file."""

from __future__ import annotations

from math import exp, expm1
from typing import NamedTuple

from hyrise_advisor.catalog import Access, Cost, Machine, Table
from hyrise_advisor.catalog.chunks import DENSE_STEP, FILE_PAGE
from hyrise_advisor.model import timing
from hyrise_advisor.model.selection import Selection, touch_chance

_MOST_SHARERS = 512  # of a line


class Blocks(NamedTuple):
    """A column's segments, as bytes a row and shares of its rows."""

    codes: float
    dictionaries: float
    packed: float  # whose codes are not whole bytes


def blocks_cost(machine: Machine, table: Table, access: Access, blocks: Blocks) -> Cost:
    """Without listing the rows that pass a test."""
    selection, work = Selection.of(access, table.rows), machine.budget_work
    if not (rows := selection.rows):
        return Cost()
    prices = timing.table_prices(machine, table.rows, table.rows * table.width)
    stride = max(blocks.codes, machine.line / _MOST_SHARERS)
    scan_lines = table.rows * stride / machine.line
    lines = scan_lines * touch_chance(selection, max(1, round(machine.line / stride)))
    # Few rows of a chunk are read one by one, and many in a loop of their own.
    alone = 1 / (1 + (selection.share * DENSE_STEP) ** 4)
    on_codes = access.tested * (1 - alone) * (1 - blocks.packed)
    entries = table.rows * blocks.dictionaries / machine.line
    entry_lines = -entries * expm1(-rows * (1 - on_codes) / entries) if entries else 0.0

    kind = timing.TEST if access.tested else timing.READ
    how = rows, selection.run, selection.density
    ns = timing.read_ns(prices, kind, *how, stride, lines, scan_lines, 1.0, stride)
    ns += entry_lines * prices.scattered + rows * alone * work.located
    ns += rows * ((1 - on_codes) * work.decoded + blocks.packed * work.unpacked)
    return Cost(lines + entry_lines, ns)


def file_cost(machine: Machine, table: Table, access: Access, stride: int, wanted: int) -> Cost:
    """Whole pages, none of which is in the page cache. Neighbouring ones take one call."""
    rows, _, run, density = selection = Selection.of(access, table.rows)
    if not (read := selection.rows):
        return Cost()
    run = 1.0 if density * FILE_PAGE < stride else run  # gaps of a page or more
    runs = read / (density * run) if run > 1 else read
    every = rows * stride / FILE_PAGE
    apart = runs * (1 + ((run - 1) * stride + wanted) / FILE_PAGE)
    covered = 1.0 if read >= rows else -expm1(-apart / every)
    calls = max(min(1.0, read), 0.0 if read >= rows else runs * exp(-apart / every))
    pages, work = max(every * covered, min(1.0, read)), machine.budget_work
    ns = calls * work.file_read + pages * FILE_PAGE * work.file_byte + read * machine.work.value
    return Cost(pages * FILE_PAGE / machine.line, ns)
