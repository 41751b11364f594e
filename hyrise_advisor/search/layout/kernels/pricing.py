"""The cost of one container of units, in closed form.

It equals the model's on a table whose rows fill whole lines. Over one period of rows, each
multiple of gcd(stride, line) occurs once as a row's offset, so line crossings are a division.
"""

from __future__ import annotations

from typing import Any, NamedTuple

from hyrise_advisor.model.timing import APPEND, Prices, append_ns, read_ns, span_values

Ints = Any  # a list or a numpy array
Floats = Any

FORBIDDEN = 1e200  # the cost of a container that breaks a rule
TIE = 1e-10  # costs that differ by less than this share differ only by rounding
WORK, READERS, EXTENTS, WIDTH, STAMP, RANDOM, CLASH, PADDING = range(8)  # places in `state`


class Space(NamedTuple):
    """A table's problem, and room to work in. A unit is some columns that stay side by side."""

    line: int
    timed: bool
    paper: bool
    max_padding: float
    prices: Prices
    # For each unit. Its pieces are the stretches that readers want.
    widths: Ints
    apart: Ints  # two units that share a bit must not share a container
    piece_starts: Ints
    piece_readers: Ints
    piece_offsets: Ints
    piece_widths: Ints
    piece_columns: Ints
    # For each reader, which is an access.
    weights: Floats
    rows: Floats
    runs: Floats
    densities: Floats
    kinds: Ints
    curve_starts: Ints  # where its second differences of the chance to touch a line begin
    curves: Floats
    unit_starts: Ints
    reader_units: Ints
    # Scratch, for the container last gathered.
    state: Ints
    stamps: Ints
    readers: Ints
    firsts: Ints
    opens: Ints  # where a reader's last extent starts
    ends: Ints
    wanted: Ints
    columns: Ints  # of its last span
    values: Floats
    crossings: Floats
    extents: Ints  # reader, start and end of each extent but a reader's last


def gather(space: Space, order: Ints, count: int, packed: bool) -> None:
    """Note what each reader wants of these units; if `packed`, as if it all lay at the start."""
    state = space.state
    state[STAMP] += 1
    stamp, seen, closed, offset, bits, clash = state[STAMP], 0, 0, 0, 0, 0
    for place in range(count):
        unit = order[place]
        clash |= bits & space.apart[unit]
        bits |= space.apart[unit]
        state[WORK] += space.piece_starts[unit + 1] - space.piece_starts[unit] + 1
        for piece in range(space.piece_starts[unit], space.piece_starts[unit + 1]):
            reader, start = space.piece_readers[piece], offset + space.piece_offsets[piece]
            if space.stamps[reader] != stamp:
                start = 0 if packed else start
                space.stamps[reader], space.readers[seen] = stamp, reader
                seen += 1
                space.firsts[reader] = space.opens[reader] = start
                space.wanted[reader] = space.columns[reader] = 0
                space.values[reader] = 0.0
            elif packed:
                start = space.ends[reader]
            elif start > space.ends[reader]:
                space.values[reader] += span_values(space.columns[reader])
                space.columns[reader] = 0
                if start - space.ends[reader] >= space.line:
                    space.extents[closed] = reader
                    space.extents[closed + 1] = space.opens[reader]
                    space.extents[closed + 2] = space.ends[reader]
                    closed += 3
                    space.opens[reader] = start
            space.ends[reader] = start + space.piece_widths[piece]
            space.wanted[reader] += space.piece_widths[piece]
            space.columns[reader] += space.piece_columns[piece]
        offset += space.widths[unit]
    state[READERS], state[EXTENTS], state[WIDTH], state[CLASH] = seen, closed, offset, clash


def price(space: Space, padding: int) -> float:
    """The weighted cost of the container last gathered."""
    state, line, table_rows = space.state, space.line, space.prices.table_rows
    if state[CLASH] or padding > space.max_padding * state[WIDTH]:
        return FORBIDDEN
    stride = state[WIDTH] + padding
    mask, per_line = -min(stride & -stride, line), 1.0 / line
    state[WORK] += 4 * state[READERS]
    for place in range(state[READERS]):
        reader = space.readers[place]
        reach = ((space.ends[reader] - 1) & mask) - (space.opens[reader] & mask)
        space.crossings[reader] = 1 + reach * per_line
    for at in range(0, state[EXTENTS], 3):
        reach = ((space.extents[at + 2] - 1) & mask) - (space.extents[at + 1] & mask)
        space.crossings[space.extents[at]] += 1 + reach * per_line
    total = 0.0
    for place in range(state[READERS]):
        reader = space.readers[place]
        alone, rows = space.crossings[reader], space.rows[reader]  # lines of one row by itself
        gap = ((stride + space.firsts[reader]) & mask) - ((space.ends[reader] - 1) & mask)
        shared = max(0.0, 1 - gap * per_line)  # how often two neighbouring rows meet in a line
        values = space.values[reader] + span_values(space.columns[reader])
        if space.kinds[reader] == APPEND:
            cost = min(rows, 1.0) * alone + max(rows - 1, 0.0) * (alone - shared)
            if space.timed:
                cost = append_ns(space.prices, rows, alone - shared)
        else:
            scan = alone - shared
            if space.paper:
                cost = paper_lines(space, reader, stride, alone, scan)
            elif rows >= table_rows:
                cost = table_rows * scan
            else:
                at = space.curve_starts[reader]
                cost = alone * space.curves[at]
                while shared > 0:
                    at += 1
                    cost += shared * space.curves[at]
                    shared -= stride * per_line
                cost *= table_rows
            if space.timed:
                run, density = space.runs[reader], space.densities[reader]
                cost = read_ns(
                    space.prices,
                    space.kinds[reader],
                    rows,
                    run,
                    density,
                    stride,
                    cost,
                    table_rows * scan,
                    values,
                    space.wanted[reader],
                )
        total += space.weights[reader] * cost
    return total


def paper_lines(space: Space, reader: int, stride: int, alone: float, scan: float) -> float:
    """Equation 14 applies to one extent whose rows lie less than a line apart."""
    rows, table_rows = space.rows[reader], space.prices.table_rows
    if rows >= table_rows:
        return float(table_rows * scan)
    width = space.ends[reader] - space.firsts[reader]
    if space.firsts[reader] != space.opens[reader] or stride - width - 1 >= space.line:
        return float(rows * alone)
    return float(rows * alone / (1 + rows / table_rows * (space.line / stride - 1)))


def aligned(width: int, alignment: int, line: int) -> int:
    """The least padding after which gcd(stride, line) is `alignment`.

    A longer stride of the same gcd puts rows at the same offsets, and only shares fewer lines.
    """
    padding = -width % alignment
    return (
        padding + alignment if alignment < line and not (width + padding) & alignment else padding
    )


def best_price(space: Space) -> float:
    """The cheapest padding for the container last gathered, which it leaves in the state."""
    best, width, alignment = price(space, 0), space.state[WIDTH], 1
    space.state[PADDING] = 0
    while alignment <= space.line:
        padding = aligned(width, alignment, space.line)
        cost = price(space, padding) if padding else best
        tied = cost <= best * (1 + TIE) and padding < space.state[PADDING]
        if cost < best * (1 - TIE) or tied:
            best, space.state[PADDING] = cost, padding
        alignment *= 2
    return best


def arranged_cost(space: Space, order: Ints, count: int, padding: int) -> float:
    """With this padding; with -1, the best."""
    gather(space, order, count, False)
    return best_price(space) if padding < 0 else price(space, padding)


def draw(space: Space, below: int) -> int:
    """A seeded number in [0, below). The generator stays within 63 bits in both modes."""
    space.state[RANDOM] = space.state[RANDOM] * 48271 % 2147483647
    return int(space.state[RANDOM] * below >> 31)
