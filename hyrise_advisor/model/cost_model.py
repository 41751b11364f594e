"""Prices an access on plain containers.

On a layout, an access costs the sum over the containers that hold a column which it wants, plus a
few effects that depend on their number. Each cost here is unweighted: it is that of making the
access once. A parameter `line` is the bytes of a cache line.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Protocol

from hyrise_advisor.catalog import (
    Access,
    Cost,
    InputError,
    Machine,
    Table,
    TableLayout,
    did_you_mean,
    total,
)
from hyrise_advisor.model import timing
from hyrise_advisor.model.lines import append, exact, paper
from hyrise_advisor.model.lines.selection import Selection
from hyrise_advisor.model.lines.spans import Extents, Span, Spans, bridge_gaps, join_adjacent


class LineCount(Protocol):
    """A way to count cache lines. The modules `exact` and `paper` each are one."""

    def lines(self, selection: Selection, stride: int, extents: Extents, line: int) -> float:
        """The lines that are touched in one container to read `extents` of each selected row."""

    def least_lines(self, selection: Selection, stride: int, wanted: int, line: int) -> float:
        """A lower bound on `lines`, to read `wanted` bytes a row at this stride or a larger one."""

    def most_of_scan(self, selection: Selection, stride: int, line: int) -> float:
        """An upper bound on `lines` as a share of a full scan's, at this stride or a larger one."""


_LINE_COUNTS: dict[str, LineCount] = {"exact": exact, "paper": paper}
MODELS = tuple(_LINE_COUNTS)
_ROWS_AT_A_TIME = 2**20  # the most rows that one step of a query reads before the next step starts


class AccessModel(Protocol):
    """The rows of one access, ready to be priced for any columns in any container."""

    def cost(self, stride: int, spans: Spans) -> Cost:
        """The cost of the access in one container, of whose rows it wants the bytes `spans`."""

    def least_cost(self, stride: int, width: int, columns: int) -> Cost:
        """A lower bound on the access's cost, in any containers whose stride is at least `stride`.

        `width` is the total bytes that it wants of each row, and `columns` the number of columns
        that they make up. With `columns=0`, the work for each value is left out.
        """


@dataclass(frozen=True)
class CostModel:
    """The price of accesses on one machine."""

    machine: Machine
    kind: str = "exact"  # how lines are counted: one of MODELS

    def __post_init__(self) -> None:
        if self.kind not in MODELS:
            raise InputError(f"unknown cost model '{self.kind}'", did_you_mean(self.kind, MODELS))

    def access_cost(self, table: Table, containers: TableLayout, access: Access) -> Cost:
        """The cost of making one access once, summed over these containers of its table."""
        return self.on(table, containers)(access)

    def on(self, table: Table, containers: TableLayout) -> Callable[[Access], Cost]:
        """A function that prices any access on these containers.

        Columns that are in none of them cost nothing, so a part of a layout can be priced alone.
        """
        strides = [container.stride(table) for container in containers]
        places = {  # for each column, the number of its container and its span there
            name: (number, (offset, offset + table.by_name[name].width, 1))
            for number, container in enumerate(containers)
            for name, offset in container.offsets(table).items()
        }

        def spans_of(names: Iterable[str]) -> dict[int, Spans]:
            """The bytes that these columns take in a row, for each container that holds any."""
            spans: dict[int, list[Span]] = {}
            for number, span in sorted(places[name] for name in names if name in places):
                spans.setdefault(number, []).append(span)
            return {number: join_adjacent(some) for number, some in spans.items()}

        def cost(access: Access) -> Cost:
            own, model = spans_of(access.columns), self.for_access(table, access)
            # Containers with the same stride and spans cost the same, so each shape is priced once.
            shapes = Counter((strides[number], spans) for number, spans in own.items())
            costs = [model.cost(*shape) * count for shape, count in shapes.items()]
            if access.earlier:
                earlier, both = (
                    spans_of(access.earlier),
                    spans_of({*access.columns, *access.earlier}),
                )
                costs += (
                    self.earlier_discount(table, access, strides[n], (own[n], earlier[n], both[n]))
                    for n in own.keys() & earlier.keys()
                )
            wanted = sum(end - start for spans in own.values() for start, end, _ in spans)
            extra_ns = timing.across_containers_ns(self.machine, access, len(own), wanted)
            extra_ns += timing.matches_ns(self.machine, access) if own else 0.0
            return total([*costs, Cost(0.0, extra_ns)])

        return cost

    def earlier_discount(
        self, table: Table, access: Access, stride: int, spans: tuple[Spans, Spans, Spans]
    ) -> Cost:
        """The time saved because lines that the query has just read are in the last-level cache.

        It is returned as a cost of no lines and of zero or fewer nanoseconds.

        `spans` has three entries for one container: the bytes that this access wants, those that
        the query's earlier accesses wanted, and the union of the two.
        """
        cold = self.for_access(table, access)
        own, earlier, both = (cold.cost(stride, each) for each in spans)
        if not own.lines or not self.machine.caches:
            return Cost()
        # The bytes read between the two accesses must fit the cache for a line to survive.
        between = min(access.earlier_rows, _ROWS_AT_A_TIME) * min(stride, self.machine.line)
        held = min(1.0, self._cached_size / max(between, 1.0))
        share = held * max(0.0, own.lines + earlier.lines - both.lines) / own.lines
        warm = self.for_access(table, access, cached=True).cost(stride, spans[0])
        return Cost(0.0, min(share, 1.0) * min(0.0, warm.ns - own.ns))

    @property
    def _cached_size(self) -> float:
        """The bytes that the last cache is trusted to keep."""
        return self.machine.caches[-1].size / 2 if self.machine.caches else 0.0

    def least_cost(self, table: Table, access: Access) -> Cost:
        """A lower bound: no layout serves the access for less."""
        widths = [table.by_name[name].width for name in access.columns]
        if not widths:
            return Cost()
        least = self.most_favourable(table, access).least_cost(
            min(widths), sum(widths), len(widths)
        )
        return least + self.fixed_cost(access)

    def fixed_cost(self, access: Access) -> Cost:
        """The part of an access that costs the same in every layout."""
        return Cost(0.0, timing.matches_ns(self.machine, access))

    def most_favourable(self, table: Table, access: Access) -> AccessModel:
        """The access for lower bounds: all cached, if the query has read its rows before."""
        return self.for_access(table, access, cached=bool(access.earlier))

    def for_access(self, table: Table, access: Access, cached: bool = False) -> AccessModel:
        """The access, ready to price. With `cached`, its lines come from the last cache."""
        size = table.rows * table.width
        prices = timing.table_prices(
            self.machine, table.rows, min(size, self._cached_size) if cached else size
        )
        if access.write == "append":
            return _Append(prices, access.rows)
        access_kind = timing.kind_of(access.write, access.tested)
        return _Read(prices, access_kind, _LINE_COUNTS[self.kind], Selection.of(access, table.rows))


@dataclass(frozen=True)
class _Read:
    """A read, or an update in place."""

    prices: timing.Prices
    kind: int  # READ, TEST or UPDATE of `timing`
    count: LineCount
    selection: Selection

    def cost(self, stride: int, spans: Spans) -> Cost:
        selection, line = self.selection, int(self.prices.line)
        extents = bridge_gaps(spans, line)
        lines = self.count.lines(selection, stride, extents, line)
        if not lines:
            return Cost()
        scan_lines = self.count.lines(Selection(selection.table_rows), stride, extents, line)
        rows = selection.rows, selection.run, selection.density
        work = _values(spans), sum(end - start for start, end, _ in spans)
        return Cost(
            lines, timing.read_ns(self.prices, self.kind, *rows, stride, lines, scan_lines, *work)
        )

    def least_cost(self, stride: int, width: int, columns: int) -> Cost:
        selection, line = self.selection, int(self.prices.line)
        lines = self.count.least_lines(selection, stride, width, line)
        of_scan = self.count.most_of_scan(selection, stride, line)
        values = timing.span_values(columns)
        return Cost(
            lines,
            timing.least_read_ns(
                self.prices, self.kind, selection.rows, selection.run, lines, values, width, of_scan
            ),
        )


@dataclass(frozen=True)
class _Append:
    """A write of `rows` new rows at the end of the table."""

    prices: timing.Prices
    rows: float

    def cost(self, stride: int, spans: Spans) -> Cost:
        line = int(self.prices.line)
        extents = bridge_gaps(spans, line)
        fresh_lines = append.fresh_lines(stride, extents, line)
        return Cost(
            append.lines(self.rows, stride, extents, line),
            timing.append_ns(self.prices, self.rows, fresh_lines),
        )

    def least_cost(self, stride: int, width: int, columns: int) -> Cost:
        line = int(self.prices.line)
        return Cost(
            append.least_lines(self.rows, width, line),
            timing.append_ns(self.prices, self.rows, width / line),
        )


def _values(spans: Spans) -> float:
    """The work of copying these spans out of one row, counted in single values."""
    return sum(timing.span_values(columns) for _, _, columns in spans)
