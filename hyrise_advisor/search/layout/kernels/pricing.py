"""The weighted cost of one container: the twin of `model.CostModel` that numba can compile.

A search prices millions of containers, far more than the model could. This twin counts lines in
closed form, and shares the time formula of `model/timing.py`. It equals the model on a table whose
rows fill whole lines, but leaves out the time that is no sum over containers and accesses: the
discount for lines just read, the listing of a test's matches, and `across_containers_ns`.
`test_the_kernels_price_a_container_as_the_model_does` in tests/search/test_kernels.py holds the
two equal, so a change to the model's lines must be made here too.

Pricing takes two steps, so that many paddings can be tried on one order. `gather` notes what each
access wants of the container, and `price` gives the cost of that at one padding.

The *alignment* of a stride is gcd(stride, line). Rows start equally often at each multiple of it
within a line. So between two offsets of a row there lie, on average, as many line boundaries as
their distance in lines, after each is rounded down to the alignment.
"""

from __future__ import annotations

from hyrise_advisor.model.timing import APPEND, append_ns, read_ns, span_values
from hyrise_advisor.search.layout.kernels.flat_problem import (
    ACCESS_COUNT,
    BROKEN_PINS,
    EXTENT_ENTRIES,
    STAMP,
    WIDTH,
    WORK_DONE,
    FlatProblem,
    Footprint,
    Ints,
    Settings,
)

FORBIDDEN = 1e200  # the cost of a container that breaks a rule
TIE = 1e-10  # costs that differ by less than this share differ only by rounding
BEST_PADDING = -1  # in place of a number of bytes, asks for the cheapest padding
_WORK_TO_PRICE_AN_ACCESS = 4  # where gathering one span is 1


def price_container(flat: FlatProblem, order: Ints, count: int, padding: int) -> tuple[float, int]:
    """The cost of a container, and its padding: the given one, or for BEST_PADDING the cheapest."""
    gather(flat, order, count, packed=False)
    if padding == BEST_PADDING:
        return price_best_padding(flat)
    return price(flat, padding), padding


def gather(flat: FlatProblem, order: Ints, count: int, packed: bool) -> None:
    """Note in `flat.footprint` what each access wants of the container of these units.

    If `packed`, each access is taken to find all its bytes together at the start of the row. No
    order is better than that, so the price is then a lower bound for all orders of the units.
    """
    units, spans, footprint = flat.units, flat.spans, flat.footprint
    totals, ends = footprint.totals, footprint.ends
    stamp = totals[STAMP] + 1
    access_count = extent_entries = offset = apart_bits = broken_pins = work = 0
    for place in range(count):
        unit = order[place]
        broken_pins |= apart_bits & units.apart_bits[unit]
        apart_bits |= units.apart_bits[unit]
        first_span, end_span = units.span_starts[unit], units.span_starts[unit + 1]
        work += end_span - first_span + 1
        for span in range(first_span, end_span):
            access, start = spans.accesses[span], offset + spans.offsets[span]
            if footprint.stamps[access] != stamp:  # the access's first span in this container
                start = 0 if packed else start
                footprint.stamps[access] = stamp
                footprint.accesses[access_count] = access
                access_count += 1
                footprint.starts[access] = footprint.last_extent_starts[access] = start
                footprint.wanted_bytes[access] = footprint.last_span_columns[access] = 0
                footprint.earlier_values[access] = 0.0
            elif packed:
                start = ends[access]
            elif start > ends[access]:  # a gap ends the access's last span
                footprint.earlier_values[access] += span_values(footprint.last_span_columns[access])
                footprint.last_span_columns[access] = 0
                if start - ends[access] >= flat.settings.line:  # and a wide gap ends its extent
                    extents = footprint.earlier_extents
                    extents[extent_entries] = access
                    extents[extent_entries + 1] = footprint.last_extent_starts[access]
                    extents[extent_entries + 2] = ends[access]
                    extent_entries += 3
                    footprint.last_extent_starts[access] = start
            ends[access] = start + spans.widths[span]
            footprint.wanted_bytes[access] += spans.widths[span]
            footprint.last_span_columns[access] += spans.columns[span]
        offset += units.widths[unit]
    flat.counters[WORK_DONE] += work
    totals[STAMP] = stamp
    totals[ACCESS_COUNT] = access_count
    totals[EXTENT_ENTRIES] = extent_entries
    totals[WIDTH] = offset
    totals[BROKEN_PINS] = broken_pins


def price(flat: FlatProblem, padding: int) -> float:
    """The weighted cost of the container last gathered, or FORBIDDEN if it breaks a rule."""
    settings, accesses, footprint = flat.settings, flat.accesses, flat.footprint
    totals, prices = footprint.totals, settings.prices
    if totals[BROKEN_PINS] or padding > settings.max_padding * totals[WIDTH]:
        return FORBIDDEN
    flat.counters[WORK_DONE] += _WORK_TO_PRICE_AN_ACCESS * totals[ACCESS_COUNT]
    table_rows, lines_per_byte = prices.table_rows, 1.0 / settings.line
    stride = totals[WIDTH] + padding
    round_down = -alignment_of(stride, settings.line)  # a mask
    count_row_lines(footprint, round_down, lines_per_byte)
    total = 0.0
    for place in range(totals[ACCESS_COUNT]):
        access = footprint.accesses[place]
        kind, rows = accesses.kinds[access], accesses.rows[access]
        row_lines = footprint.row_lines[access]
        last_byte = (footprint.ends[access] - 1) & round_down
        first_byte_of_next_row = (stride + footprint.starts[access]) & round_down
        # How often two neighbouring rows meet in a line, and the lines that a row then adds.
        shared = max(0.0, 1 - (first_byte_of_next_row - last_byte) * lines_per_byte)
        fresh_lines = row_lines - shared
        if kind == APPEND:
            if settings.prices_time:
                cost = append_ns(prices, rows, fresh_lines)
            else:
                cost = min(rows, 1.0) * row_lines + max(rows - 1, 0.0) * fresh_lines
            total += accesses.weights[access] * cost
            continue
        scan_lines = table_rows * fresh_lines
        if rows >= table_rows:
            lines = scan_lines
        elif settings.paper_model:
            lines = paper_selection_lines(settings, footprint, access, rows, stride)
        else:
            # Sum over k = 1, 2, ... how often k neighbouring rows meet in a line, times its weight.
            at = accesses.sharing_starts[access]
            lines = row_lines * accesses.sharing_weights[at]
            while shared > 0:
                at += 1
                lines += shared * accesses.sharing_weights[at]
                shared -= stride * lines_per_byte
            lines *= table_rows
        cost = lines
        if settings.prices_time:
            run, density = accesses.runs[access], accesses.densities[access]
            last_values = span_values(footprint.last_span_columns[access])
            values = footprint.earlier_values[access] + last_values
            wanted = footprint.wanted_bytes[access]
            cost = read_ns(
                prices, kind, rows, run, density, stride, lines, scan_lines, values, wanted
            )
        total += accesses.weights[access] * cost
    return total


def count_row_lines(footprint: Footprint, round_down: int, lines_per_byte: float) -> None:
    """Fill `footprint.row_lines`: each extent takes one line, and one for each boundary in it.

    `round_down` is the mask that rounds an offset down to the stride's alignment.
    """
    row_lines, extents = footprint.row_lines, footprint.earlier_extents
    for place in range(footprint.totals[ACCESS_COUNT]):
        access = footprint.accesses[place]
        first_byte = footprint.last_extent_starts[access] & round_down
        last_byte = (footprint.ends[access] - 1) & round_down
        row_lines[access] = 1 + (last_byte - first_byte) * lines_per_byte
    for at in range(0, footprint.totals[EXTENT_ENTRIES], 3):
        first_byte = extents[at + 1] & round_down
        last_byte = (extents[at + 2] - 1) & round_down
        row_lines[extents[at]] += 1 + (last_byte - first_byte) * lines_per_byte


def paper_selection_lines(
    settings: Settings, footprint: Footprint, access: int, rows: float, stride: int
) -> float:
    """The lines of an access that reads `rows` rows and not all, by the paper's equations 12 to 14.

    Rows count as independent, unless the access has one extent and skips less than a line a row.
    """
    independent = rows * footprint.row_lines[access]
    start = footprint.starts[access]
    skipped = stride - (footprint.ends[access] - start)
    if start != footprint.last_extent_starts[access] or skipped - 1 >= settings.line:
        return float(independent)
    share = rows / settings.prices.table_rows
    return float(independent / (1 + share * (settings.line / stride - 1)))


def price_best_padding(flat: FlatProblem) -> tuple[float, int]:
    """The least cost of the container last gathered, and the smallest padding that reaches it."""
    width, line = flat.footprint.totals[WIDTH], flat.settings.line
    best_cost, best_padding = price(flat, 0), 0
    alignment = 1
    while alignment <= line:
        padding = padding_for(width, alignment, line)
        if padding:
            cost = price(flat, padding)
            ties_with_less = cost <= best_cost * (1 + TIE) and padding < best_padding
            if cost < best_cost * (1 - TIE) or ties_with_less:
                best_cost, best_padding = cost, padding
        alignment *= 2
    return best_cost, best_padding


def alignment_of(stride: int, line: int) -> int:
    """gcd(stride, line). As `line` is a power of two, it is the stride's lowest bit, or `line`."""
    return min(stride & -stride, line)


def padding_for(width: int, alignment: int, line: int) -> int:
    """The least padding that gives a row of `width` bytes exactly this alignment.

    More padding of the same alignment is never better: it puts rows at the same offsets within
    lines, and fewer rows share a line.

    >>> [padding_for(60, alignment, 64) for alignment in (1, 2, 4, 8, 16, 32, 64)]
    [1, 2, 0, 12, 20, 36, 4]
    """
    padding = -width % alignment
    too_aligned = alignment < line and not (width + padding) & alignment
    return padding + alignment if too_aligned else padding
