"""Turns a `Problem` and its units into the `FlatProblem` that the kernels work on.

An access's number there is its place in `Problem.distinct_demands`.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence, Sized
from dataclasses import dataclass
from itertools import accumulate
from math import inf

from hyrise_advisor.model.lines.selection import Selection, touch_chance
from hyrise_advisor.model.timing import kind_of, table_prices
from hyrise_advisor.search.layout.kernels.flat_problem import (
    COUNTER_PLACES,
    RANDOM_STATE,
    TOTAL_PLACES,
    Accesses,
    FlatProblem,
    Footprint,
    Settings,
    Spans,
    Units,
)
from hyrise_advisor.search.layout.kernels.runtime import Runtime
from hyrise_advisor.search.layout.problem import Problem
from hyrise_advisor.search.layout.units import Unit

_SEED_SPREAD = 1_000_003  # from a small state, the generator's first numbers would be small too


@dataclass(slots=True)
class _Span:
    """Neighbouring columns of one unit that one access wants."""

    access: int  # its number
    offset: int  # bytes from the start of the unit
    width: int = 0
    columns: int = 0  # how many there are


def flatten(problem: Problem, units: Sequence[Unit], seed: int, runtime: Runtime) -> FlatProblem:
    """The problem as the lists or arrays that `runtime` takes. `seed` starts annealing's moves."""
    spans_by_unit = [_spans_of(problem, unit) for unit in units]
    spans = [span for of_unit in spans_by_unit for span in of_unit]
    counters = [0] * COUNTER_PLACES
    counters[RANDOM_STATE] = seed * _SEED_SPREAD
    return FlatProblem(
        settings=_settings(problem),
        units=_units(problem, units, spans_by_unit, runtime),
        spans=Spans(
            accesses=runtime.ints([span.access for span in spans]),
            offsets=runtime.ints([span.offset for span in spans]),
            widths=runtime.ints([span.width for span in spans]),
            columns=runtime.ints([span.columns for span in spans]),
        ),
        accesses=_accesses(problem, spans_by_unit, runtime),
        footprint=_empty_footprint(len(problem.distinct_demands), len(spans), runtime),
        counters=runtime.ints(counters),
    )


def _spans_of(problem: Problem, unit: Unit) -> list[_Span]:
    """The spans of the unit that each access wants, in one list by ascending offset."""
    spans: list[_Span] = []
    latest: dict[int, _Span] = {}  # of each access
    offset = 0
    for name in unit:
        width = problem.table.by_name[name].width
        for access in problem.wanted_by[name]:
            span = latest.get(access)
            if span is None or span.offset + span.width < offset:
                span = latest[access] = _Span(access, offset)
                spans.append(span)
            span.width += width
            span.columns += 1
        offset += width
    return spans


def _settings(problem: Problem) -> Settings:
    """The machine's prices for this table, the objective, the line model and the padding rule."""
    table, machine, max_padding = problem.table, problem.model.machine, problem.rules.max_padding
    return Settings(
        line=machine.line,
        prices_time=problem.objective == "time",
        paper_model=problem.model.kind == "paper",
        max_padding=inf if max_padding is None else float(max_padding),
        prices=table_prices(machine, table.rows, table.rows * table.width),
    )


def _units(
    problem: Problem, units: Sequence[Unit], spans_by_unit: list[list[_Span]], runtime: Runtime
) -> Units:
    """Each unit's width, a bit for each pin apart that names it, and where its spans begin."""
    columns = problem.table.by_name
    _, apart = problem.rules.groups(problem.table)
    apart_bits = [
        sum(1 << bit for bit, pin in enumerate(apart) if not pin.isdisjoint(unit)) for unit in units
    ]
    return Units(
        widths=runtime.ints([sum(columns[name].width for name in unit) for unit in units]),
        apart_bits=runtime.ints(apart_bits),
        span_starts=runtime.ints(_starts(spans_by_unit)),
    )


def _accesses(problem: Problem, spans_by_unit: list[list[_Span]], runtime: Runtime) -> Accesses:
    """Each access's weight, kind and rows, its sharing weights, and the units that it wants."""
    table, line = problem.table, problem.model.machine.line
    accesses = [demand.access for demand in problem.distinct_demands]
    selections = [Selection.of(access, table.rows) for access in accesses]
    rows = [
        access.rows if access.write == "append" else selection.rows  # appends may outgrow the table
        for access, selection in zip(accesses, selections, strict=True)
    ]
    narrowest = min(column.width for column in table.columns)
    sharing_starts: dict[Selection, int] = {}
    sharing_weights: list[float] = []
    for selection in dict.fromkeys(selections):
        sharing_starts[selection] = len(sharing_weights)
        sharing_weights += _sharing_weights(selection, line, narrowest)
    wanted_units: list[list[int]] = [[] for _ in accesses]
    for unit, spans in enumerate(spans_by_unit):
        for access in {span.access for span in spans}:
            wanted_units[access].append(unit)
    return Accesses(
        weights=runtime.floats([demand.weight for demand in problem.distinct_demands]),
        kinds=runtime.ints([kind_of(access.write, access.tested) for access in accesses]),
        rows=runtime.floats(rows),
        runs=runtime.floats([selection.run for selection in selections]),
        densities=runtime.floats([selection.density for selection in selections]),
        sharing_starts=runtime.ints([sharing_starts[selection] for selection in selections]),
        sharing_weights=runtime.floats(sharing_weights),
        unit_starts=runtime.ints(_starts(wanted_units)),
        wanted_units=runtime.ints([unit for units in wanted_units for unit in units]),
    )


def _sharing_weights(selection: Selection, line: int, narrowest: int) -> list[float]:
    """For k = 1, 2, ...: the lines to count each time that k neighbouring rows meet in a line.

    A line that n rows share is touched with `touch_chance(selection, n)`, and holds n - k + 1
    groups of k neighbours. The second differences of that chance are the weights with which those
    groups add up to it. No row is narrower than `narrowest` bytes, which limits k. The list
    has `line + 1` weights, and those beyond that limit are 0.
    """
    most_rows = min(line // narrowest + 2, line + 1)
    chances = [0.0, 0.0, *(touch_chance(selection, rows) for rows in range(1, most_rows + 1))]
    weights = [chances[k + 2] - 2 * chances[k + 1] + chances[k] for k in range(most_rows)]
    return weights + [0.0] * (line + 1 - most_rows)


def _empty_footprint(access_count: int, span_count: int, runtime: Runtime) -> Footprint:
    """A footprint with room for any container."""
    return Footprint(
        totals=runtime.ints([0] * TOTAL_PLACES),
        accesses=runtime.ints([0] * access_count),
        earlier_extents=runtime.ints([0] * 3 * span_count),  # an extent takes three entries
        stamps=runtime.ints([0] * access_count),
        starts=runtime.ints([0] * access_count),
        last_extent_starts=runtime.ints([0] * access_count),
        ends=runtime.ints([0] * access_count),
        wanted_bytes=runtime.ints([0] * access_count),
        last_span_columns=runtime.ints([0] * access_count),
        earlier_values=runtime.floats([0.0] * access_count),
        row_lines=runtime.floats([0.0] * access_count),
    )


def _starts(lists: Iterable[Sized]) -> list[int]:
    """Where each list begins if they lie end to end, and where the last one ends."""
    return [0, *accumulate(map(len, lists))]
