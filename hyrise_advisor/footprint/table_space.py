"""The frozen designs of one table, in a form that is quick to change and to price."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import combinations, groupby
from math import ceil
from typing import NamedTuple

import numpy as np

from hyrise_advisor.catalog import Container, Cost, Objective, Rules, Storage, TableLayout
from hyrise_advisor.catalog.storage import (
    EVICTED,
    FILTER_KINDS,
    IN_BLOCKS,
    NARROW,
    PACKED,
    WIDEST_ENCODED,
    Filter,
)
from hyrise_advisor.footprint.pricing import FrozenUse, Piece, piece_of
from hyrise_advisor.footprint.sizes import TableSizes, checksum_bytes
from hyrise_advisor.footprint.uses import Use
from hyrise_advisor.model import CostModel

FORMS = AS_IS, NARROWED, FAST, SMALL, ON_DISK = range(5)  # of a unit of columns
_UNITS = 16  # that large primary partitions are split into, together
_SMALL_DICTIONARY = 2**16  # bytes, which are not worth packing
_LEAST_PRUNED = 0.02


class Design(NamedTuple):
    base: int  # which of the layouts
    forms: tuple[int, ...]  # of each unit
    filters: frozenset[Filter] = frozenset()


class ColumnForm(NamedTuple):
    encoding: str | None = None
    dictionary: str | None = None


class ColumnForms:
    """What each of FORMS means for a column. One that gains nothing means the one before it."""

    def __init__(self, sizes: TableSizes, uses: Sequence[Use], rules: Rules) -> None:
        self._sizes = sizes
        self._read = {
            name for use in uses if use.access.write != "append" for name in use.access.columns
        }
        self._read |= set(
            sizes.table.column_names if any(u.access.write == "update" for u in uses) else ()
        )
        self._searched = {name for use in uses if use.searches for name in use.access.columns}
        self._pinned = {name for group in rules.groups(sizes.table)[0] for name in group}
        # Matching a pattern reads all strings, and a new string would unpack the dictionary.
        self._spelled = {
            n
            for u in uses
            if u.inserts or (u.searches and not u.access.tested)
            for n in u.access.columns
        }
        self.of = cache(self._forms)

    def _forms(self, name: str) -> tuple[ColumnForm, ...]:
        sizes, table = self._sizes, self._sizes.table

        def smaller(encoding: str, than: str | None) -> str | None:
            new, old = (sizes.column(name, each, table.rows) for each in (encoding, than))
            return encoding if new < old and table.by_name[name].width <= WIDEST_ENCODED else than

        narrow = None
        for encoding, width in reversed(NARROW.items()):
            narrow = (
                smaller(encoding, narrow)
                if sizes.narrow(name, encoding).bits == 8 * width
                else narrow
            )
        if name in self._pinned:
            return ColumnForm(), *[ColumnForm(narrow)] * 4
        fast = smaller("fast", None)
        small = smaller("small", fast)
        large = name not in self._spelled and sizes.dictionary(name, None) > _SMALL_DICTIONARY
        packed = (
            PACKED
            if large and sizes.dictionary(name, PACKED) < sizes.dictionary(name, None)
            else None
        )
        on_disk = ColumnForm(EVICTED, EVICTED if large and name not in self._read else packed)
        return (
            ColumnForm(),
            ColumnForm(narrow),
            ColumnForm(fast or narrow, packed),
            ColumnForm(small or narrow, packed),
            ColumnForm(small or narrow, packed) if name in self._searched else on_disk,
        )


class TableSpace:
    """Columns change their form in units. Sizes leave the indexes out."""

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
        earlier = list(dict.fromkeys(frozenset(use.access.earlier) for use in uses))
        partitions: dict[object, list[str]] = {}
        for name, numbers in readers.items():
            partitions.setdefault((*numbers, tuple(name in each for each in earlier)), []).append(
                name
            )
        self.units = [unit for names in partitions.values() for unit in self._split(names)]
        self.readers = [frozenset(readers[unit[0]]) for unit in self.units]
        self.filters = list(dict.fromkeys(self._useful_filters(list(uses))))
        self._unit_of = {name: number for number, unit in enumerate(self.units) for name in unit}
        self._evicted_widths = [
            sum(
                self._table.by_name[n].width
                for n in unit
                if columns.of(n)[ON_DISK].encoding == EVICTED
            )
            for unit in self.units
        ]
        self.groups = [self._grouped(base) for base in bases]
        hot = (model.on(self._table, base) for base in bases)
        self._writes = [
            sum(
                w * cost(u.hot).of(objective)
                for u, w in zip(self._uses, uses.values(), strict=True)
                if u.hot
            )
            for cost in hot
        ]
        self._unit, self._containers = cache(self._unit_parts), cache(self._containers_parts)
        self._file, self._filtered = cache(self._file_parts), cache(self._filters_parts)
        self._piece, self._runs = cache(self._run_piece), cache(self._runs_of)

    def plainest(self, unit: int, form: int) -> int:
        """The first of FORMS that means the same."""
        meanings = [[self.columns.of(name)[each] for name in self.units[unit]] for each in FORMS]
        return meanings.index(meanings[form])

    def measure(self, design: Design) -> tuple[int, float]:
        """Its size and its cost."""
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
        forms = {
            n: self.columns.of(n)[design.forms[self._unit_of[n]]] for n in self._table.column_names
        }
        return Storage(
            frozen,
            {name: form.encoding for name, form in forms.items() if form.encoding},
            {name: form.dictionary for name, form in forms.items() if form.dictionary},
            tuple(sorted(design.filters)),
        )

    def _split(self, names: list[str]) -> Iterator[tuple[str, ...]]:
        """Columns that compress alike stay together."""
        sizes, table = self._sizes, self._table

        def left(name: str) -> float:
            smallest = sizes.column(name, self.columns.of(name)[SMALL].encoding, table.rows)
            return round(smallest / sizes.column(name, None, table.rows), 1)

        ordered, count = (
            sorted(names, key=left),
            min(len(names), ceil(_UNITS * len(names) / len(table.columns))),
        )
        for part in range(count):
            yield tuple(ordered[part * len(names) // count : (part + 1) * len(names) // count])

    def _useful_filters(self, uses: Sequence[Use]) -> Iterator[Filter]:
        for use, frozen in zip(uses, self._uses, strict=True):
            names = [
                n
                for n in (use.chain.columns if use.chain else ())
                if self._table.by_name[n].width <= WIDEST_ENCODED
            ]
            candidates = [Filter(kind, (name,)) for name in names for kind in FILTER_KINDS]
            candidates += [Filter("histogram", pair) for pair in combinations(sorted(names[:3]), 2)]
            for each in candidates:
                if frozen.unpruned([each]) < frozen.unpruned([]) * (1 - _LEAST_PRUNED):
                    yield each

    def _grouped(self, base: TableLayout) -> dict[tuple[int, ...], list[Container]]:
        """The containers by the units that they hold."""
        groups: dict[tuple[int, ...], list[Container]] = {}
        for container in base:
            units = tuple(sorted({self._unit_of[name] for name in container.columns}))
            groups.setdefault(units, []).append(container)
        return groups

    def _vector(self, costs: Mapping[int, Cost]) -> np.ndarray | None:
        if not costs:
            return None
        vector = np.zeros(len(self._uses))
        vector[list(costs)] = [cost.of(self._objective) for cost in costs.values()]
        return vector

    def _unit_parts(self, unit: int, form: int) -> tuple[int, np.ndarray | None]:
        sizes, size, costs = self._sizes, 0, dict[int, Cost]()
        for name in self.units[unit]:
            encoding, dictionary = self.columns.of(name)[form]
            size += sizes.column(name, encoding, self._table.rows) + sizes.dictionary(
                name, dictionary
            )
            if encoding not in IN_BLOCKS:
                continue
            for number in self.readers[unit]:
                cost = self._uses[number].in_blocks(sizes.blocks(name, encoding))
                costs[number] = costs.get(number, Cost()) + cost
        return size, self._vector(costs)

    def _runs_of(self, container: Container) -> list[tuple[int, tuple[str, ...]]]:
        runs = groupby(container.columns, self._unit_of.__getitem__)
        return [(unit, tuple(names)) for unit, names in runs]

    def _run_piece(self, names: tuple[str, ...], form: int) -> list[Piece]:
        return piece_of(
            self._sizes, ((name, self.columns.of(name)[form].encoding) for name in names)
        )

    def _containers_parts(
        self, base: int, units: tuple[int, ...], forms: tuple[int, ...]
    ) -> tuple[int, np.ndarray | None]:
        form_of, padding, costs = dict(zip(units, forms, strict=True)), 0, dict[int, Cost]()
        for container in self.groups[base][units]:
            pieces = [
                p
                for unit, names in self._runs(container)
                for p in self._piece(names, form_of[unit])
            ]
            padding += container.padding if pieces else 0
            present = (self.readers[self._unit_of[piece.column]] for piece in pieces)
            for number in frozenset[int]().union(*present):
                cost = self._uses[number].in_container(pieces, container.padding)
                costs[number] = costs[number] + cost if number in costs else cost
        return padding * self._table.rows, self._vector(costs)

    def _file_parts(self, units: tuple[int, ...]) -> tuple[int, np.ndarray | None]:
        stride, wanted = 0, dict[int, int]()
        for unit in units:
            stride += (width := self._evicted_widths[unit])
            for number in self.readers[unit]:
                wanted[number] = wanted.get(number, 0) + width
        costs = {
            number: self._uses[number].in_file(stride, width) for number, width in wanted.items()
        }
        return checksum_bytes(stride * self._table.rows), self._vector(costs)

    def _filters_parts(self, filters: frozenset[Filter]) -> tuple[int, np.ndarray, float]:
        """Their size, the weight that is left of each use, and the cost beside the parts."""
        beside = np.array([use.beside(filters).of(self._objective) for use in self._uses])
        return (
            sum(self._sizes.filter(each, self._table.rows) for each in filters),
            self._weights * [use.unpruned(filters) for use in self._uses],
            float((self._weights * beside).sum()),
        )
