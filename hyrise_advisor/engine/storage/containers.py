"""A table's containers, and the passes that read and write them.

Values move between containers and a staging buffer in pieces. A piece is a stretch of bytes in each
row of a container: one column, or several neighbours that are copied together.
"""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from hyrise_advisor.catalog import Table, TableLayout, as_columns
from hyrise_advisor.engine.native import LANES, Array, Ints, address_of
from hyrise_advisor.engine.storage import kernels
from hyrise_advisor.engine.storage.codec import Codec, strided
from hyrise_advisor.engine.storage.memory import allocate
from hyrise_advisor.engine.storage.meter import UNMETERED, Meter, Pass
from hyrise_advisor.engine.tuning import DEFAULT_TUNING, Tuning
from hyrise_advisor.engine.vector import Vector

Rows = Ints | range  # positions in a table

_PAX_PAGE_BYTES = 64 * 2**10  # at most, unless a page of LANES rows needs more
_BULK_ROWS = 4096  # from this many rows, one statement appends container by container
_NEIGHBOURS_IN_A_PIECE = 4  # from this many, wanted neighbours are copied as one piece
_scratch = threading.local()


class Pax:
    """The layout PAX: pages of rows, within which each column lies by itself.

    Measurements only compare other layouts with it, so no layout file can ask for it. Pass `PAX`.
    """


PAX = Pax()


@dataclass(frozen=True)
class Place:
    """Where a column's values lie in a buffer: from byte `offset` on, `stride` bytes apart."""

    buffer: Array
    offset: int
    stride: int

    def values(self, rows: int, dtype: Any) -> Array:
        """A view of the first `rows` values."""
        return strided(self.buffer, self.offset, self.stride, rows, dtype)


@dataclass(frozen=True)
class _Route:
    """The pieces in which some columns are copied. It depends on the layout, not on the rows."""

    containers: Ints  # the number of each piece's container
    offsets: Ints  # the byte at which each piece starts in a row of that container
    lengths: Ints  # the bytes of each piece
    groups: Ints  # the number of each container's first piece, and then the count of all
    columns: Mapping[str, tuple[int, int]]  # each column's piece, and its offset in that


@dataclass(frozen=True)
class Staging:
    """A buffer for some columns of some rows. All rows of one piece lie together."""

    route: _Route
    buffer: Array
    starts: Ints  # the byte of the buffer at which each piece's rows start

    def places(self) -> dict[str, Place]:
        """Where each column lies in the buffer."""
        starts, lengths = self.starts.tolist(), self.route.lengths.tolist()
        return {
            name: Place(self.buffer, starts[piece] + offset, lengths[piece])
            for name, (piece, offset) in self.route.columns.items()
        }


class Containers:
    """The memory for `capacity` rows of a table in one layout, aligned to lines of `line` bytes.

    It moves bytes and knows nothing of their meaning. Under PAX, `layout` has each column by
    itself.
    """

    def __init__(
        self,
        table: Table,
        layout: TableLayout | Pax,
        capacity: int,
        line: int,
        tuning: Tuning = DEFAULT_TUNING,
    ) -> None:
        self.table = table
        self.is_pax = isinstance(layout, Pax)
        self.layout = as_columns(table) if isinstance(layout, Pax) else layout
        self.line = line
        self.tuning = tuning
        self.capacity = 0
        self._strides = np.array([container.stride(table) for container in self.layout], np.int64)
        page_rows = max(LANES, _PAX_PAGE_BYTES // table.width)
        # A PAX page has 2**_page_shift rows.
        self._page_shift = page_rows.bit_length() - 1 if self.is_pax else 0
        # The number of each column's container, and its offset in a row there.
        self._homes = {
            name: (number, offset)
            for number, container in enumerate(self.layout)
            for name, offset in container.offsets(table).items()
        }
        self._buffers: list[Array] = []
        self._routes: dict[tuple[frozenset[str], int], _Route] = {}
        self.reserve(capacity)

    @property
    def row_bytes(self) -> int:
        """The bytes of one row in all containers together, with their padding."""
        return int(self._strides.sum())

    @property
    def filter_switches(self) -> kernels.Switches:
        """What the kernels that test a range need to know of the tuning."""
        return self.tuning.simd, self.tuning.prefetch_filter

    def reserve(self, capacity: int) -> None:
        """Allocate buffers with room for `capacity` rows, and copy the present rows into them."""
        shift = self._page_shift
        if self.is_pax:  # one buffer of whole pages
            pages = -(-capacity >> shift)
            sizes = [pages * self.table.width << shift]
        else:
            sizes = (capacity * self._strides).tolist()
        grown = [allocate(size, self.line, number) for number, size in enumerate(sizes)]
        for new, old in zip(grown, self._buffers, strict=False):
            new[: len(old)] = old
        self._buffers, self.capacity = grown, capacity
        self._addresses = np.array([address_of(buffer) for buffer in grown], np.int64)
        if self.is_pax:  # where each column starts in the first page
            self._addresses = self._addresses + (
                (np.cumsum(self._strides) - self._strides) << shift
            )

    def touch(self, step: int = 0) -> None:
        """Read one byte in every `step` bytes of each container, to warm the caches.

        A `step` of 0 reads one byte of every cache line.
        """
        for buffer in self._buffers:
            buffer[:: step or self.line].sum()

    def place(self, column: str) -> Place:
        """Where a column lies in its container. Not for PAX, whose rows are not evenly apart."""
        number, offset = self._homes[column]
        return Place(self._buffers[number], offset, int(self._strides[number]))

    def fill(self, codec: Codec, vector: Vector) -> None:
        """Write a vector into the codec's column, from row 0 on. No meter sees it."""
        name = codec.column.name
        staging = self.stage([name], len(vector)) if self.is_pax else None
        place = staging.places()[name] if staging else self.place(name)
        codec.write(vector, place.buffer, place.offset, place.stride)
        if staging:
            self.write(staging, range(len(vector)), UNMETERED)

    def stage(
        self, columns: Iterable[str], rows: int, together: int = _NEIGHBOURS_IN_A_PIECE
    ) -> Staging:
        """Make an empty buffer through which `read` and `write` can move rows of the columns.

        `rows` is the count of rows that it holds. Neighbouring columns form one piece if there are
        at least `together` of them.
        """
        key = frozenset(columns), together
        if key not in self._routes:
            self._routes[key] = self._route(*key)
        route = self._routes[key]
        # An odd number of lines apart, the pieces do not meet in one cache set.
        sizes = (-(-route.lengths * rows // self.line) | 1) * self.line
        ends = np.cumsum(sizes)
        # Eight bytes are spare, since a load of so many may start at the last value.
        return Staging(route, np.empty(int(sizes.sum()) + 8, np.uint8), ends - sizes)

    def fetch(self, columns: Iterable[str], rows: Rows, meter: Meter) -> dict[str, Place]:
        """Copy some rows of the columns out, and say where the copies are."""
        staging = self.stage(columns, len(rows))
        self.read(staging, rows, meter)
        return staging.places()

    def read(self, staging: Staging, rows: Rows, meter: Meter) -> None:
        """Copy some rows of the staging's columns into its buffer."""
        pieces, where = self._pieces(staging, rows), self._addressing(rows)
        run = partial(
            kernels.gather, pieces, staging.route.groups, *where, self.tuning.prefetch_fetch
        )
        meter.run(Pass(run, len(rows), len(pieces), staging.buffer))

    def write(self, staging: Staging, rows: Rows, meter: Meter, bulk: bool = False) -> None:
        """Copy the staging's buffer into some rows.

        `bulk` says that one statement writes all the rows, so they need not go one by one.
        """
        pieces = self._pieces(staging, rows)
        run = partial(kernels.write_rows, pieces, *self._addressing(rows))
        gapless = not self.is_pax and (pieces[:, kernels.LENGTH] == pieces[:, kernels.STRIDE]).all()
        if bulk and gapless and isinstance(rows, range) and len(rows) >= _BULK_ROWS:
            run = partial(kernels.write_bulk, pieces, self.tuning.streaming_stores)
        meter.run(Pass(run, len(rows), len(pieces)))

    def select(self, column: str, low: int, high: int, rows: Rows, meter: Meter) -> Ints:
        """The indexes into `rows` of those whose stored integer in `column` is in [low, high]."""
        number, offset = self._homes[column]
        stride = int(self._strides[number])
        base = int(self._addresses[number]) + offset + self._skipped_rows(rows) * stride
        width = self.table.by_name[column].width
        reach = (high - low + 2**63) % 2**64 - 2**63  # the unsigned difference, as an int64
        test = partial(
            kernels.select_range,
            (base, stride, low, reach),
            width,
            *self._addressing(rows),
            self.filter_switches,
        )
        return matches_of(test, len(rows), meter)

    def _skipped_rows(self, rows: Rows) -> int:
        """How many rows to add to the addresses that a kernel gets, so that a scan starts at 0.

        It is the first row of a range. Positions need none, and under PAX `pages` has that row.
        """
        return rows.start if isinstance(rows, range) and not self.is_pax else 0

    def _addressing(self, rows: Rows) -> tuple[Ints | None, kernels.Pages]:
        """The `positions` and `pages` by which a kernel finds these rows."""
        first, positions = first_or_positions(rows)
        shift = self._page_shift
        pages = (shift, self.table.width << shift, first) if self.is_pax else None
        return positions, pages

    def _pieces(self, staging: Staging, rows: Rows) -> Ints:
        """The `pieces` that a kernel takes, to move these rows to or from the staging buffer."""
        route = staging.route
        strides = self._strides[route.containers]
        pieces = np.empty((len(strides), 4), np.int64)
        starts = self._addresses[route.containers] + route.offsets
        pieces[:, kernels.ADDRESS] = starts + self._skipped_rows(rows) * strides
        pieces[:, kernels.STRIDE] = strides
        pieces[:, kernels.LENGTH] = route.lengths
        pieces[:, kernels.BUFFER] = address_of(staging.buffer) + staging.starts
        return pieces

    def _route(self, wanted: frozenset[str], together: int) -> _Route:
        """Cut the wanted columns of each container into pieces. `together` is as in `stage`."""
        pieces: list[tuple[int, int, int]] = []
        groups, columns = [0], {}
        for number in sorted({self._homes[name][0] for name in wanted}):
            for piece in _columns_by_piece(self.layout[number].columns, wanted, together):
                start = self._homes[piece[0]][1]
                columns.update({n: (len(pieces), self._homes[n][1] - start) for n in piece})
                pieces.append((number, start, sum(self.table.by_name[n].width for n in piece)))
            groups.append(len(pieces))
        containers, offsets, lengths = np.array(pieces, np.int64).reshape(-1, 3).T
        return _Route(containers, offsets, lengths, np.array(groups, np.int64), columns)


def first_or_positions(rows: Rows) -> tuple[int, Ints | None]:
    """Rows as kernels take them: (first row, None) for a range, and (0, the array) otherwise."""
    return (rows.start, None) if isinstance(rows, range) else (0, np.ascontiguousarray(rows))


def as_positions(rows: Rows) -> Ints:
    """Rows as an array, also if they are a range."""
    return np.arange(rows.start, rows.stop) if isinstance(rows, range) else rows


def matches_of(test: Callable[..., None], count: int, meter: Meter) -> Ints:
    """Run a kernel that tests `count` rows, and give the indexes of those that pass.

    `test` is the kernel with all arguments bound but `out`, `found`, `start`, `stop` and `trace`.
    """
    # Kept for each thread: a new array would bring its page faults into every scan.
    if len(getattr(_scratch, "matches", ())) <= count:
        _scratch.matches = np.empty(count + 1, np.int64)
    matches, found = _scratch.matches, np.zeros(1, np.int64)
    meter.run(Pass(partial(test, matches, found), count, 1))
    return np.array(matches[: found[0]])


def _columns_by_piece(
    order: tuple[str, ...], wanted: frozenset[str], together: int
) -> list[list[str]]:
    """Cut the wanted columns of one container into pieces, and list the columns of each piece.

    `order` has all the container's columns. Wanted neighbours form one piece if there are at least
    `together` of them. Every other wanted column is a piece by itself.
    """
    neighbours: list[list[str]] = [[]]
    for name in order:
        if name in wanted:
            neighbours[-1].append(name)
        elif neighbours[-1]:
            neighbours.append([])
    return [
        piece
        for names in neighbours
        for piece in ([names] if len(names) >= together else [[name] for name in names])
    ]
