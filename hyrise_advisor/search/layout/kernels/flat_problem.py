"""A table's problem as flat sequences of numbers, which is the form that numba can compile.

Units and accesses are known by their numbers. Where each of them has a list of its own, the lists
lie end to end in one sequence, and the list of number n runs from `starts[n]` to `starts[n + 1]`.
`flattening.py` builds all this from a `Problem`.
"""

from __future__ import annotations

from typing import Any, NamedTuple

from hyrise_advisor.model.timing import Prices

Ints = Any  # a list, or a numpy array for the compiled kernels
Floats = Any

# A compiled tuple cannot change, so single numbers that do change are kept in small sequences.
# The places in `FlatProblem.counters`:
WORK_DONE = 0  # by all kernels so far
RANDOM_STATE = 1  # of the generator that annealing draws from
COUNTER_PLACES = 2

# The places in `Footprint.totals`:
STAMP = 0  # a number that is new for each container
ACCESS_COUNT = 1  # the entries in use of `Footprint.accesses`
EXTENT_ENTRIES = 2  # the entries in use of `Footprint.earlier_extents`
WIDTH = 3  # the bytes of the container's row, without padding
BROKEN_PINS = 4  # not 0 if it holds two units that are pinned apart
TOTAL_PLACES = 5


class Settings(NamedTuple):
    """What a container's price depends on, apart from its columns and their accesses."""

    line: int  # the bytes of a cache line, a power of two
    prices_time: bool  # the cost is in nanoseconds; otherwise it is in lines
    paper_model: bool  # lines are counted by the paper's equations; otherwise exactly
    max_padding: float  # as a share of a container's width; infinite if there is no such rule
    prices: Prices


class Units(NamedTuple):
    """An entry for each unit."""

    widths: Ints  # bytes
    apart_bits: Ints  # a bit for each pin apart; units with a common bit must not share a container
    span_starts: Ints  # where its entries in `Spans` begin


class Spans(NamedTuple):
    """An entry for each stretch of neighbouring columns that one access wants of one unit."""

    accesses: Ints  # the access that wants it
    offsets: Ints  # bytes from the start of the unit
    widths: Ints  # bytes
    columns: Ints  # how many it has


class Accesses(NamedTuple):
    """An entry for each access. `rows`, `runs` and `densities` are those of its `Selection`."""

    weights: Floats
    kinds: Ints  # READ, APPEND, TEST or UPDATE of `model.timing`
    rows: Floats
    runs: Floats
    densities: Floats
    # Its list in `sharing_weights` begins here. Accesses of the same rows share one list.
    sharing_starts: Ints
    sharing_weights: Floats  # see `flattening._sharing_weights`
    unit_starts: Ints  # where its list in `wanted_units` begins
    wanted_units: Ints


class Footprint(NamedTuple):
    """What each access wants of one container, as `pricing.gather` notes it for `pricing.price`.

    Spans and extents are as in `model/lines/spans.py`. Offsets are bytes from the start of the row.
    """

    totals: Ints  # of the whole container, at the places named above
    accesses: Ints  # those that want any of it
    earlier_extents: Ints  # access, start and end of each extent that is not its access's last
    # The rest has an entry for each access of the table.
    stamps: Ints  # equal to totals[STAMP] if the entries below are about this container
    starts: Ints  # the offset of its first byte
    last_extent_starts: Ints
    ends: Ints  # the offset after its last byte
    wanted_bytes: Ints
    last_span_columns: Ints
    earlier_values: Floats  # the work of copying its spans but the last, counted in single values
    row_lines: Floats  # the lines that it touches in one row, on average; `price` works it out


class FlatProblem(NamedTuple):
    """All that the kernels know of a table. Only `footprint` and `counters` ever change."""

    settings: Settings
    units: Units
    spans: Spans
    accesses: Accesses
    footprint: Footprint
    counters: Ints  # at the places named above
