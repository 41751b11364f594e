"""The fully frozen designs of one table, in a form that is quick to change and to price.

Columns that are used alike and compress alike make a unit, and change their form together. A
design's size and cost are sums of parts that the model gives: for each unit, each container, the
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

Part = tuple[int, np.ndarray | None]  # its bytes, and its cost for each use if it has any


class Design(NamedTuple):
    base: int  # the number of the layout that it starts from
    forms: tuple[int, ...]  # one of FORMS for each unit
    filters: frozenset[Filter] = frozenset()


class TableDesigns:
    """`bases` are the layouts that a design may start from. Sizes leave the indexes out."""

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
        self.groups = [self._containers_by_units(base) for base in bases]
        self._evicted_widths = list(map(self._evicted_width, self.units))
        self._writes = [self._cost_of_writes(model, base, uses.values()) for base in bases]
        self._unit, self._containers = cache(self._part_of_unit), cache(self._part_of_containers)
        self._file, self._filtered = cache(self._part_of_file), cache(self._effect_of_filters)
        self._piece, self._stretches = cache(self._piece_of_stretch), cache(self._stretches_of)

    def plainest_equal(self, unit: int, form: int) -> int:
        """The first of FORMS that stores the unit just as `form` does."""
        meanings = [[self.columns.of(name)[each] for name in self.units[unit]] for each in FORMS]
        return meanings.index(meanings[form])

    def size_and_cost(self, design: Design) -> tuple[int, float]:
        """The bytes and the weighted cost of a design, with all rows frozen."""
        base, forms, filters = design
        size, weights, cost = self._filtered(filters)
        parts = [self._file(tuple(unit for unit, form in enumerate(forms) if form == ON_DISK))]
        parts += (self._unit(unit, form) for unit, form in enumerate(forms))
        parts += (
            self._containers(base, units, tuple([forms[unit] for unit in units]))
            for units in self.groups[base]
        )
        costs = [each for _, each in parts if each is not None]
        cost += self._writes[base] + (float((sum(costs) * weights).sum()) if costs else 0.0)
        return size + self._sizes.recodings + sum(each for each, _ in parts), cost

    def storage(self, design: Design, frozen: float = 1.0) -> Storage:
        """The design as a layout holds it, with this share of the rows frozen."""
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
        """The weighted cost of appending to the hot rows, which no form of a column changes."""
        cost = model.on(self._table, base)
        return sum(
            weight * cost(use.hot_write).of(self._objective)
            for use, weight in zip(self._uses, weights, strict=True)
            if use.hot_write
        )

    def _useful_filters(self, uses: Sequence[Use]) -> Iterator[Filter]:
        """The filters that would let some scan skip enough rows."""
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
        runs = groupby(container.columns, self._unit_of.__getitem__)
        return [(unit, tuple(names)) for unit, names in runs]

    def _piece_of_stretch(self, names: tuple[str, ...], form: int) -> Piece | None:
        """What stays in the container of neighbouring columns that have this form."""
        return piece_of(
            self._sizes, ((name, self.columns.of(name)[form].encoding) for name in names)
        )

    def _part_of_containers(
        self, base: int, units: tuple[int, ...], forms: tuple[int, ...]
    ) -> Part:
        """The padding and the reads of the containers of just these units, in these forms."""
        form_of, padding, costs = dict(zip(units, forms, strict=True)), 0, dict[int, Cost]()
        for container in self.groups[base][units]:
            pieces = [
                piece
                for unit, names in self._stretches(container)
                if (piece := self._piece(names, form_of[unit]))
            ]
            padding += container.padding if pieces else 0
            present = (self.readers[self._unit_of[piece.column]] for piece in pieces)
            for number in frozenset[int]().union(*present):
                cost = self._uses[number].in_container(pieces, container.padding)
                costs[number] = costs[number] + cost if number in costs else cost
        return padding * self._table.rows, self._cost_by_use(costs)

    def _part_of_file(self, units: tuple[int, ...]) -> Part:
        """The checksums and the reads of the file to which these units are evicted."""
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
        """Their bytes; each use's weight times the share that it still reads; their overhead."""
        overhead = np.array([use.overhead(filters).of(self._objective) for use in self._uses])
        return (
            sum(self._sizes.filter(each, self._table.rows) for each in filters),
            self._weights * [use.unpruned(filters) for use in self._uses],
            float((self._weights * overhead).sum()),
        )


def _used_alike(readers: Mapping[str, list[int]], uses: Iterable[Use]) -> list[list[str]]:
    """Groups of the columns that the same uses want, and that the same uses have read before."""
    earlier = list(dict.fromkeys(frozenset(use.access.earlier) for use in uses))
    groups: dict[object, list[str]] = {}
    for name, numbers in readers.items():
        key = tuple(numbers), tuple(name in each for each in earlier)
        groups.setdefault(key, []).append(name)
    return list(groups.values())
