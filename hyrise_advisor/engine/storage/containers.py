"""A table's containers, and the passes that read and write them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from hyrise_advisor.catalog import Table, TableLayout
from hyrise_advisor.engine.native import Array, Ints, address_of
from hyrise_advisor.engine.storage import kernels
from hyrise_advisor.engine.storage.memory import allocate
from hyrise_advisor.engine.storage.meter import Meter, Pass

Rows = Ints | range  # positions in a table

_SPAN_COLUMNS = 8  # this many wanted neighbours are copied as one stretch


@dataclass(frozen=True)
class Place:
    """Where a column's values lie in some bytes."""

    buffer: Array
    offset: int
    stride: int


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
    def __init__(self, table: Table, layout: TableLayout, capacity: int, line: int) -> None:
        self.table = table
        self.layout = layout
        self.line = line
        self.capacity = 0
        self._strides = np.array([container.stride(table) for container in layout], np.int64)
        self._homes = {
            name: (number, offset)
            for number, container in enumerate(layout)
            for name, offset in container.offsets(table).items()
        }
        self._buffers: list[Array] = []
        self._routes: dict[tuple[frozenset[str], int], _Route] = {}
        self._matches = np.empty(0, np.int64)
        self.reserve(capacity)

    @property
    def nbytes(self) -> int:
        return sum(buffer.nbytes for buffer in self._buffers)

    def reserve(self, capacity: int) -> None:
        grown = [
            allocate(capacity * stride, self.line, number)
            for number, stride in enumerate(self._strides.tolist())
        ]
        for new, old in zip(grown, self._buffers, strict=False):
            new[: len(old)] = old
        self._buffers, self.capacity = grown, capacity
        self._addresses = np.array([address_of(buffer) for buffer in grown], np.int64)

    def place(self, column: str) -> Place:
        number, offset = self._homes[column]
        return Place(self._buffers[number], offset, int(self._strides[number]))

    def stage(self, columns: Iterable[str], rows: int, span: int = _SPAN_COLUMNS) -> Staging:
        key = frozenset(columns), span
        if key not in self._routes:
            self._routes[key] = self._route(*key)
        route = self._routes[key]
        # An odd number of lines apart, the pieces do not meet in one cache set.
        sizes = (-(-route.lengths * rows // self.line) | 1) * self.line
        ends = np.cumsum(sizes)
        return Staging(route, np.empty(int(sizes.sum()), np.uint8), ends - sizes)

    def transfer(self, staging: Staging, rows: Rows, write: bool, meter: Meter) -> None:
        first, positions = (rows.start, None) if isinstance(rows, range) else (0, rows)
        pieces = self._pieces(staging, first)
        run = partial(kernels.transfer, pieces, staging.route.groups, positions, write)
        meter.run(Pass(run, len(rows), len(pieces), None if write else staging.buffer))

    def append(self, staging: Staging, rows: range, meter: Meter) -> None:
        pieces = self._pieces(staging, rows.start)
        meter.run(Pass(partial(kernels.append_rows, pieces), len(rows), len(pieces)))

    def select(self, column: str, low: int, high: int, rows: Rows, meter: Meter) -> Ints:
        """The indexes into `rows` whose stored value is in [low, high]."""
        first, positions = (rows.start, None) if isinstance(rows, range) else (0, rows)
        place, width = self.place(column), self.table.by_name[column].width
        if len(self._matches) <= len(rows):
            self._matches = np.empty(len(rows) + 1, np.int64)
        found = np.zeros(1, np.int64)
        base = address_of(place.buffer) + place.offset + first * place.stride
        arguments = (base, place.stride, width, low, high, positions, self._matches, found)
        meter.run(Pass(partial(kernels.select_range, *arguments), len(rows), 1))
        return self._matches[: found[0]].copy()

    def _pieces(self, staging: Staging, first_row: int) -> Ints:
        route = staging.route
        strides = self._strides[route.containers]
        pieces = np.empty((len(strides), 4), np.int64)
        pieces[:, kernels.ADDRESS] = self._addresses[route.containers] + route.offsets
        pieces[:, kernels.ADDRESS] += first_row * strides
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
