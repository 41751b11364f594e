"""Prices an access on a container; an access on a layout is the sum over its containers."""

from __future__ import annotations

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
from hyrise_advisor.model import append, exact, paper, timing
from hyrise_advisor.model.selection import Selection
from hyrise_advisor.model.spans import Extents, Spans, bridge_gaps, wanted_spans


class LineCount(Protocol):
    def lines(self, selection: Selection, stride: int, extents: Extents, line: int) -> float: ...

    def least_lines(self, selection: Selection, stride: int, wanted: int, line: int) -> float: ...

    def most_of_scan(self, selection: Selection, stride: int, line: int) -> float: ...


_LINE_COUNTS: dict[str, LineCount] = {"exact": exact, "paper": paper}
MODELS = tuple(_LINE_COUNTS)


class AccessModel(Protocol):
    """The rows of one access, ready to be priced for any columns in any container."""

    def cost(self, stride: int, spans: Spans) -> Cost:
        """One run over the wanted `spans` of one container."""

    def least_cost(self, stride: int, width: int, columns: int) -> Cost:
        """No containers of `stride` or more serve columns of this total width for less."""


@dataclass(frozen=True)
class CostModel:
    machine: Machine
    kind: str = "exact"  # one of MODELS

    def __post_init__(self) -> None:
        if self.kind not in MODELS:
            raise InputError(f"unknown cost model '{self.kind}'", did_you_mean(self.kind, MODELS))

    def access_cost(self, table: Table, containers: TableLayout, access: Access) -> Cost:
        """One run of one access over all containers of its table."""
        model = self.for_access(table, access)
        wanted = frozenset(access.columns)
        return total(
            model.cost(container.stride(table), wanted_spans(table, container, wanted))
            for container in containers
            if not wanted.isdisjoint(container.columns)
        )

    def least_cost(self, table: Table, access: Access) -> Cost:
        """No layout serves the access for less."""
        widths = [table.by_name[name].width for name in access.columns]
        if not widths:
            return Cost()
        return self.for_access(table, access).least_cost(min(widths), sum(widths), len(widths))

    def for_access(self, table: Table, access: Access) -> AccessModel:
        if access.write == "append":
            return _Append(self.machine, access.rows)
        return _Read(self.machine, _LINE_COUNTS[self.kind], table, access)


class _Read:
    """A read, or an update in place."""

    def __init__(self, machine: Machine, count: LineCount, table: Table, access: Access) -> None:
        self._machine = machine
        self._count = count
        self._prices = timing.resident_prices(machine, table.rows * table.width)
        self._selection = Selection.of(access, table.rows)
        self._whole_runs = self._selection._replace(density=1.0)
        self._scan = Selection(table.rows)

    def cost(self, stride: int, spans: Spans) -> Cost:
        selection, line, count = self._selection, self._machine.line, self._count.lines
        extents = bridge_gaps(spans, line)
        lines = count(selection, stride, extents, line)
        if not lines:
            return Cost()
        thinned = selection.density < 1
        scan_lines = count(self._scan, stride, extents, line)
        traffic = timing.Traffic(
            lines=lines,
            run_lines=count(self._whole_runs, stride, extents, line) if thinned else lines,
            scan_lines=scan_lines,
            container_lines=selection.table_rows * stride / line,
            lines_per_run=(selection.run - 1) * scan_lines / selection.table_rows,
            values=0 if self._is_vectorized(stride, spans) else selection.rows * _values(spans),
        )
        return Cost(lines, timing.read_ns(self._machine, self._prices, traffic))

    def least_cost(self, stride: int, width: int, columns: int) -> Cost:
        selection, machine = self._selection, self._machine
        lines = self._count.least_lines(selection, stride, width, machine.line)
        of_scan = self._count.most_of_scan(selection, stride, machine.line)
        values = 0 if selection.share >= 1 else selection.rows * timing.span_values(columns)
        ns = timing.least_read_ns(machine, self._prices, lines, values, of_scan, selection.run)
        return Cost(lines, ns)

    def _is_vectorized(self, stride: int, spans: Spans) -> bool:
        """A scan of a lone, unpadded column works on many values at once."""
        return self._selection.share >= 1 and spans == ((0, stride, 1),)


@dataclass(frozen=True)
class _Append:
    machine: Machine
    rows: float

    def cost(self, stride: int, spans: Spans) -> Cost:
        line = self.machine.line
        extents = bridge_gaps(spans, line)
        fresh_lines = append.fresh_lines(stride, extents, line)
        return Cost(
            append.lines(self.rows, stride, extents, line),
            timing.append_ns(self.machine, self.rows, fresh_lines, _values(spans)),
        )

    def least_cost(self, stride: int, width: int, columns: int) -> Cost:
        line = self.machine.line
        return Cost(
            append.least_lines(self.rows, width, line),
            timing.append_ns(self.machine, self.rows, width / line, timing.span_values(columns)),
        )


def _values(spans: Spans) -> float:
    return sum(timing.span_values(columns) for _, _, columns in spans)
