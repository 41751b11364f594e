"""A table's containers, and the passes that read and write them."""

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
from hyrise_advisor.engine.storage.codec import Codec
from hyrise_advisor.engine.storage.memory import allocate
from hyrise_advisor.engine.storage.meter import UNMETERED, Meter, Pass
from hyrise_advisor.engine.tuning import DEFAULT_TUNING, Tuning
from hyrise_advisor.engine.vector import Vector

Rows = Ints | range  # positions in a table

_PAGE_BYTES = 64 * 2**10  # of PAX, at most
_BULK_ROWS = 4096
_scratch = threading.local()
_SPAN_COLUMNS = 4  # this many wanted neighbours are copied as one stretch


class Pax:
    """The layout PAX: pages of rows, within which each column lies by itself.

    It is only a baseline for measurements, so no layout file can ask for it. Pass `PAX`.
    """


PAX = Pax()


@dataclass(frozen=True)
class Place:
    """Where a column's values lie in some bytes."""

    buffer: Array
    offset: int
    stride: int

    def values(self, rows: int, dtype: Any) -> Array:
        return np.ndarray((rows,), dtype, self.buffer, self.offset if rows else 0, (self.stride,))


@dataclass(frozen=True)
class _Route:
    """The pieces that some columns make, before a buffer is chosen for them."""

    containers: Ints  # of each piece
    offsets: Ints
    lengths: Ints
    groups: Ints
    columns: Mapping[str, tuple[int, int]]  # the piece, and the offset in it


@dataclass(frozen=True)
class Staging:
    """A buffer that holds some columns of some rows, piece after piece."""

    route: _Route
    buffer: Array
    starts: Ints

    def places(self) -> dict[str, Place]:
        starts, lengths = self.starts.tolist(), self.route.lengths.tolist()
        return {
            name: Place(self.buffer, starts[piece] + offset, lengths[piece])
            for name, (piece, offset) in self.route.columns.items()
        }


class Containers:
    """The memory that holds some rows of a table in one layout."""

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
        page_rows = max(LANES, _PAGE_BYTES // table.width)
        self._page_shift = page_rows.bit_length() - 1 if self.is_pax else 0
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
        return int(self._strides.sum())

    @property
    def filter_switches(self) -> kernels.Switches:
        return self.tuning.simd, self.tuning.prefetch_filter

    def reserve(self, capacity: int) -> None:
        shift = self._page_shift
        sizes = (
            [-(-capacity >> shift) * self.table.width << shift]
            if shift
            else capacity * self._strides
        )
        grown = [allocate(int(size), self.line, number) for number, size in enumerate(sizes)]
        for new, old in zip(grown, self._buffers, strict=False):
            new[: len(old)] = old
        self._buffers, self.capacity = grown, capacity
        self._addresses = np.array([address_of(buffer) for buffer in grown], np.int64)
        if shift:
            self._addresses = self._addresses + (
                (np.cumsum(self._strides) - self._strides) << shift
            )

    def touch(self, step: int = 0) -> None:
        """Read every line, which brings a small table into the cache; or one every `step` bytes."""
        for buffer in self._buffers:
            buffer[:: step or self.line].sum()

    def place(self, column: str) -> Place:
        number, offset = self._homes[column]
        return Place(self._buffers[number], offset, int(self._strides[number]))

    def fill(self, codec: Codec, vector: Vector) -> None:
        """Set a column's first rows."""
        name = codec.column.name
        staging = self.stage([name], len(vector)) if self.is_pax else None
        place = staging.places()[name] if staging else self.place(name)
        codec.write(vector, place.buffer, place.offset, place.stride)
        if staging:
            self.write(staging, range(len(vector)), UNMETERED)

    def stage(self, columns: Iterable[str], rows: int, span: int = _SPAN_COLUMNS) -> Staging:
        key = frozenset(columns), span
        if key not in self._routes:
            self._routes[key] = self._route(*key)
        route = self._routes[key]
        # An odd number of lines apart, the pieces do not meet in one cache set.
        sizes = (-(-route.lengths * rows // self.line) | 1) * self.line
        ends = np.cumsum(sizes)
        # A load of eight bytes may start at the last value.
        return Staging(route, np.empty(int(sizes.sum()) + 8, np.uint8), ends - sizes)

    def fetch(self, columns: Iterable[str], rows: Rows, meter: Meter) -> dict[str, Place]:
        staging = self.stage(columns, len(rows))
        self.read(staging, rows, meter)
        return staging.places()

    def read(self, staging: Staging, rows: Rows, meter: Meter) -> None:
        pieces, where = self._pieces(staging, rows), self._where(rows)
        run = partial(
            kernels.gather, pieces, staging.route.groups, *where, self.tuning.prefetch_fetch
        )
        meter.run(Pass(run, len(rows), len(pieces), staging.buffer))

    def write(self, staging: Staging, rows: Rows, meter: Meter, bulk: bool = False) -> None:
        pieces = self._pieces(staging, rows)
        run = partial(kernels.write_rows, pieces, *self._where(rows))
        gapless = not self.is_pax and (pieces[:, kernels.LENGTH] == pieces[:, kernels.STRIDE]).all()
        if bulk and gapless and isinstance(rows, range) and len(rows) >= _BULK_ROWS:
            run = partial(kernels.write_bulk, pieces, self.tuning.streaming_stores)
        meter.run(Pass(run, len(rows), len(pieces)))

    def select(self, column: str, low: int, high: int, rows: Rows, meter: Meter) -> Ints:
        """The indexes into `rows` whose stored value is in [low, high]."""
        number, offset = self._homes[column]
        stride = int(self._strides[number])
        base = int(self._addresses[number]) + offset + self._skipped(rows) * stride
        width = self.table.by_name[column].width
        reach = (high - low + 2**63) % 2**64 - 2**63  # as an unsigned number
        test = partial(
            kernels.select_range,
            (base, stride, low, reach),
            width,
            *self._where(rows),
            self.filter_switches,
        )
        return matches_of(test, len(rows), meter)

    def _skipped(self, rows: Rows) -> int:
        return rows.start if isinstance(rows, range) and not self.is_pax else 0

    def _where(self, rows: Rows) -> tuple[Ints | None, kernels.Pages]:
        first, positions = first_or_positions(rows)
        shift = self._page_shift
        return positions, (shift, self.table.width << shift, first) if shift else None

    def _pieces(self, staging: Staging, rows: Rows) -> Ints:
        route = staging.route
        strides = self._strides[route.containers]
        pieces = np.empty((len(strides), 4), np.int64)
        starts = self._addresses[route.containers] + route.offsets
        pieces[:, kernels.ADDRESS] = starts + self._skipped(rows) * strides
        pieces[:, kernels.STRIDE] = strides
        pieces[:, kernels.LENGTH] = route.lengths
        pieces[:, kernels.BUFFER] = address_of(staging.buffer) + staging.starts
        return pieces

    def _route(self, wanted: frozenset[str], span: int) -> _Route:
        pieces: list[tuple[int, int, int]] = []
        groups, columns = [0], {}
        for number in sorted({self._homes[name][0] for name in wanted}):
            for stretch in _stretches(self.layout[number].columns, wanted, span):
                start = self._homes[stretch[0]][1]
                columns.update({n: (len(pieces), self._homes[n][1] - start) for n in stretch})
                pieces.append((number, start, sum(self.table.by_name[n].width for n in stretch)))
            groups.append(len(pieces))
        containers, offsets, lengths = np.array(pieces, np.int64).reshape(-1, 3).T
        return _Route(containers, offsets, lengths, np.array(groups, np.int64), columns)


def first_or_positions(rows: Rows) -> tuple[int, Ints | None]:
    return (rows.start, None) if isinstance(rows, range) else (0, np.ascontiguousarray(rows))


def as_positions(rows: Rows) -> Ints:
    return np.arange(rows.start, rows.stop) if isinstance(rows, range) else rows


def matches_of(test: Callable[..., None], count: int, meter: Meter) -> Ints:
    """Runs a kernel that takes an array for its matches and one for their number."""
    # Kept for each thread: a new array would bring its page faults into every scan.
    if len(getattr(_scratch, "matches", ())) <= count:
        _scratch.matches = np.empty(count + 1, np.int64)
    matches, found = _scratch.matches, np.zeros(1, np.int64)
    meter.run(Pass(partial(test, matches, found), count, 1))
    return np.array(matches[: found[0]])


def _stretches(order: tuple[str, ...], wanted: frozenset[str], span: int) -> list[list[str]]:
    neighbours: list[list[str]] = [[]]
    for name in order:
        if name in wanted:
            neighbours[-1].append(name)
        elif neighbours[-1]:
            neighbours.append([])
    return [
        stretch
        for names in neighbours
        for stretch in ([names] if len(names) >= span else [[name] for name in names])
    ]
