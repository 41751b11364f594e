"""The fully frozen designs of one table, held so that they are quick to change and to price.

A form is one of the ways to store a column in `column_forms.py`. Here a unit is a group of columns
that are used alike and compress alike, and that change their form together. Units, uses and base
layouts are known by their numbers.

A design's size and cost are sums of parts that the model gives: for each unit, each container, the
file and the filters. The parts are cached, so pricing a neighbour of a known design is cheap.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import combinations, groupby
from math import ceil
from typing import NamedTuple

import numpy as np

from hyrise_advisor.catalog import Container, Cost, Objective, Storage, TableLayout
from hyrise_advisor.catalog.storage import (
    EVICTED,
    FILTER_KINDS,
    WIDEST_ENCODED,
    Filter,
    is_in_blocks,
)
from hyrise_advisor.model import CostModel
from hyrise_advisor.model.frozen_use import FrozenUse, Piece, piece_of
from hyrise_advisor.model.sizes import TableSizes, checksum_bytes
from hyrise_advisor.model.uses import Use
from hyrise_advisor.search.budget.column_forms import FORMS, ON_DISK, SMALL, ColumnForms

_UNITS = 16  # about this many for a table; more if its columns are used in more different ways
_LEAST_PRUNED = 0.02  # a filter must skip this share of the rows that a scan would read

# A part of a design: its bytes, and its unweighted cost for each use (None if no use reads it).
Part = tuple[int, np.ndarray | None]


class Design(NamedTuple):
    base: int  # the number of the layout that it starts from
    forms: tuple[int, ...]  # one of FORMS for each unit
    filters: frozenset[Filter] = frozenset()


class TableDesigns:
    """Sizes and prices the designs of one table. The sizes leave the indexes out.

    `uses` maps each use of the table to its weight. `columns` says what each form means for each
    column. `bases` are the layouts that a design may start from.
    """

    def __init__(
        self,
        model: CostModel,
        objective: Objective,
        sizes: TableSizes,
        uses: Mapping[Use, float],
        columns: ColumnForms,
        bases: Sequence[TableLayout],
    ) -> None:
        self.bases, self.columns = bases, columns
        self._objective, self._sizes, self._table = objective, sizes, sizes.table
        self._weights = np.array(list(uses.values()))
        self._uses = [FrozenUse(model, sizes, use) for use in uses]
        readers: dict[str, list[int]] = {name: [] for name in self._table.column_names}
        for number, use in enumerate(self._uses):
            for name in use.columns:
                readers[name].append(number)
        alike = _used_alike(readers, uses)
        self.units = [unit for names in alike for unit in self._units_of(names)]
        self._unit_of = {name: number for number, unit in enumerate(self.units) for name in unit}
        # For each unit, the numbers of the uses that want it.
        self.readers = [frozenset(readers[unit[0]]) for unit in self.units]
        self.filters = list(dict.fromkeys(self._useful_filters(list(uses))))
        # For each base, its containers by the units that they hold.
        self.groups = [self._containers_by_units(base) for base in bases]
        self._evicted_widths = list(map(self._evicted_width, self.units))
        self._write_costs = [self._cost_of_writes(model, base, uses.values()) for base in bases]
        self._cached_part_of_unit = cache(self._part_of_unit)
        self._cached_part_of_containers = cache(self._part_of_containers)
        self._cached_part_of_file = cache(self._part_of_file)
        self._cached_effect_of_filters = cache(self._effect_of_filters)
        self._cached_piece_of_stretch = cache(self._piece_of_stretch)
        self._cached_stretches_of = cache(self._stretches_of)

    def plainest_equal(self, unit: int, form: int) -> int:
        """The first of FORMS that stores the unit just as `form` does."""
        meanings = [[self.columns.of(name)[each] for name in self.units[unit]] for each in FORMS]
        return meanings.index(meanings[form])

    def size_and_cost(self, design: Design) -> tuple[int, float]:
        """The bytes and the weighted cost of a design, with all rows frozen."""
        base, forms, filters = design
        size, weights, cost = self._cached_effect_of_filters(filters)
        parts = [
            self._cached_part_of_file(
                tuple(unit for unit, form in enumerate(forms) if form == ON_DISK)
            )
        ]
        parts += (self._cached_part_of_unit(unit, form) for unit, form in enumerate(forms))
        parts += (
            self._cached_part_of_containers(base, units, tuple([forms[unit] for unit in units]))
            for units in self.groups[base]
        )
        costs = [each for _, each in parts if each is not None]
        cost += self._write_costs[base] + (float((sum(costs) * weights).sum()) if costs else 0.0)
        return size + self._sizes.recodings + sum(each for each, _ in parts), cost

    def storage(self, design: Design, frozen: float = 1.0) -> Storage:
        """The design as a `Storage`, with the share `frozen` of the rows frozen."""
        forms = {
            n: self.columns.of(n)[design.forms[self._unit_of[n]]] for n in self._table.column_names
        }
        return Storage(
            frozen,
            {name: form.encoding for name, form in forms.items() if form.encoding},
            {name: form.dictionary for name, form in forms.items() if form.dictionary},
            tuple(sorted(design.filters)),
        )

    def _units_of(self, names: list[str]) -> Iterator[tuple[str, ...]]:
        """Cut columns that are used alike into units, in the order of how far they compress."""
        sizes, table = self._sizes, self._table

        def share_left(name: str) -> float:
            smallest = sizes.column(name, self.columns.of(name)[SMALL].encoding, table.rows)
            return round(smallest / sizes.column(name, None, table.rows), 1)

        ordered, count = (
            sorted(names, key=share_left),
            min(len(names), ceil(_UNITS * len(names) / len(table.columns))),
        )
        for part in range(count):
            yield tuple(ordered[part * len(names) // count : (part + 1) * len(names) // count])

    def _evicted_width(self, unit: tuple[str, ...]) -> int:
        """The bytes that the unit adds to a row of the file when it is ON_DISK."""
        evicted = (name for name in unit if self.columns.of(name)[ON_DISK].encoding == EVICTED)
        return sum(self._table.by_name[name].width for name in evicted)

    def _cost_of_writes(
        self, model: CostModel, base: TableLayout, weights: Iterable[float]
    ) -> float:
        """The weighted cost of appending to the hot rows, which no form of a column changes.

        `weights` has the weight of each use, in their order.
        """
        cost = model.on(self._table, base)
        return sum(
            weight * cost(use.hot_write).of(self._objective)
            for use, weight in zip(self._uses, weights, strict=True)
            if use.hot_write
        )

    def _useful_filters(self, uses: Sequence[Use]) -> Iterator[Filter]:
        """The filters that would let some scan skip enough rows, possibly with repeats."""
        for use, frozen in zip(uses, self._uses, strict=True):
            names = [
                n
                for n in (use.pruning.columns if use.pruning else ())
                if self._table.by_name[n].width <= WIDEST_ENCODED
            ]
            candidates = [Filter(kind, (name,)) for name in names for kind in FILTER_KINDS]
            candidates += [Filter("histogram", pair) for pair in combinations(sorted(names[:3]), 2)]
            for each in candidates:
                if frozen.unpruned([each]) < frozen.unpruned([]) * (1 - _LEAST_PRUNED):
                    yield each

    def _containers_by_units(self, base: TableLayout) -> dict[tuple[int, ...], list[Container]]:
        """A layout's containers, grouped by the units that they hold columns of."""
        groups: dict[tuple[int, ...], list[Container]] = {}
        for container in base:
            units = tuple(sorted({self._unit_of[name] for name in container.columns}))
            groups.setdefault(units, []).append(container)
        return groups

    def _cost_by_use(self, costs: Mapping[int, Cost]) -> np.ndarray | None:
        """Costs by the number of their use, as an array over all uses. None if there are none."""
        if not costs:
            return None
        vector = np.zeros(len(self._uses))
        vector[list(costs)] = [cost.of(self._objective) for cost in costs.values()]
        return vector

    def _part_of_unit(self, unit: int, form: int) -> Part:
        """The unit's bytes in this form, and the cost of reading its columns that are in blocks."""
        sizes, size, costs = self._sizes, 0, dict[int, Cost]()
        for name in self.units[unit]:
            encoding, dictionary = self.columns.of(name)[form]
            size += sizes.column(name, encoding, self._table.rows) + sizes.dictionary(
                name, dictionary
            )
            if not encoding or not is_in_blocks(encoding):
                continue
            for number in self.readers[unit]:
                cost = self._uses[number].in_blocks(sizes.blocks(name, encoding))
                costs[number] = costs.get(number, Cost()) + cost
        return size, self._cost_by_use(costs)

    def _stretches_of(self, container: Container) -> list[tuple[int, tuple[str, ...]]]:
        """The container's row, cut where the unit changes: each unit with its columns there."""
        stretches = groupby(container.columns, self._unit_of.__getitem__)
        return [(unit, tuple(names)) for unit, names in stretches]

    def _piece_of_stretch(self, names: tuple[str, ...], form: int) -> Piece | None:
        """What these neighbouring columns leave in their container in this form, if anything."""
        return piece_of(
            self._sizes, ((name, self.columns.of(name)[form].encoding) for name in names)
        )

    def _part_of_containers(
        self, base: int, units: tuple[int, ...], forms: tuple[int, ...]
    ) -> Part:
        """The bytes of padding and the cost of reading, for one group of a base's containers.

        The group is `self.groups[base][units]`. `forms` has the form of each of those units.
        """
        form_of, padding, costs = dict(zip(units, forms, strict=True)), 0, dict[int, Cost]()
        for container in self.groups[base][units]:
            pieces = [
                piece
                for unit, names in self._cached_stretches_of(container)
                if (piece := self._cached_piece_of_stretch(names, form_of[unit]))
            ]
            padding += container.padding if pieces else 0
            present = (self.readers[self._unit_of[piece.column]] for piece in pieces)
            for number in frozenset[int]().union(*present):
                cost = self._uses[number].in_container(pieces, container.padding)
                costs[number] = costs[number] + cost if number in costs else cost
        return padding * self._table.rows, self._cost_by_use(costs)

    def _part_of_file(self, units: tuple[int, ...]) -> Part:
        """The bytes of checksums and the cost of reading, for a file that holds these units."""
        stride, wanted = 0, dict[int, int]()
        for unit in units:
            stride += (width := self._evicted_widths[unit])
            for number in self.readers[unit]:
                wanted[number] = wanted.get(number, 0) + width
        costs = {
            number: self._uses[number].in_file(stride, width) for number, width in wanted.items()
        }
        return checksum_bytes(stride * self._table.rows), self._cost_by_use(costs)

    def _effect_of_filters(self, filters: frozenset[Filter]) -> tuple[int, np.ndarray, float]:
        """Three figures for a set of filters.

        They are the filters' bytes, each use's weight times the share of rows that it still reads,
        and the sum of the uses' weighted `overhead`.
        """
        overhead = np.array([use.overhead(filters).of(self._objective) for use in self._uses])
        return (
            sum(self._sizes.filter(each, self._table.rows) for each in filters),
            self._weights * [use.unpruned(filters) for use in self._uses],
            float((self._weights * overhead).sum()),
        )


def _used_alike(readers: Mapping[str, list[int]], uses: Iterable[Use]) -> list[list[str]]:
    """Group the columns that the same uses want, and that the same uses have read before.

    `readers` has, for each column, the numbers of the uses that want it.
    """
    earlier = list(dict.fromkeys(frozenset(use.access.earlier) for use in uses))
    groups: dict[object, list[str]] = {}
    for name, numbers in readers.items():
        key = tuple(numbers), tuple(name in each for each in earlier)
        groups.setdefault(key, []).append(name)
    return list(groups.values())
