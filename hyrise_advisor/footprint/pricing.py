"""Prices the uses of a table whose rows may be frozen. The search sums the same parts."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace
from functools import cache
from math import ceil
from typing import NamedTuple

from hyrise_advisor.catalog import Access, Cost, Storage, TableLayout, total
from hyrise_advisor.catalog.chunks import CHUNK_ROWS
from hyrise_advisor.catalog.storage import EVICTED, IN_BLOCKS, NARROW, Filter
from hyrise_advisor.footprint.sizes import TableSizes
from hyrise_advisor.footprint.uses import Chain, Use
from hyrise_advisor.model import CostModel, Spans, join_adjacent
from hyrise_advisor.model.frozen import Blocks, blocks_cost, file_cost
from hyrise_advisor.model.timing import SPAN_COLUMNS

_FALSE_POSITIVES = 0.9 / 256  # of a quotient filter

Place = int | str  # a container's number, "blocks" or "file"


class Piece(NamedTuple):
    """Neighbours in a container, of which each access wants all or none."""

    column: str  # any of them
    columns: int
    width: int
    narrow: int  # how many of them are codes


class FrozenUse:
    """The parts of one use's cost, were all rows frozen."""

    def __init__(self, model: CostModel, sizes: TableSizes, use: Use) -> None:
        self._model, self._sizes, self._chain = model, sizes, use.chain
        access, table = use.access, sizes.table
        self.hot: Access | None = None  # what it writes to the hot rows
        if access.write == "append":
            self.hot, access = access, replace(access, columns=())
        elif access.write:  # a frozen row is read whole, and appended
            whole = table.column_names
            self.hot = Access(table.name, whole, access.rows, max(1.0, access.rows), write="append")
            access = replace(access, columns=whole, write=None)
        self.access, self.columns = access, frozenset(access.columns)
        self._earlier, self._rows = frozenset(access.earlier), model.for_access(table, access)
        self._in_container = cache(self._container_cost)
        self.in_blocks, self.in_file = cache(self._blocks_cost), cache(self._file_cost)
        self._unpruned = cache(self._unpruned_share)

    def in_container(self, pieces: Sequence[Piece], padding: int) -> Cost:
        own, earlier, offset, narrow = [], [], 0, 0
        for column, columns, width, codes in pieces:
            if column in self.columns:
                own.append((offset, offset + width, columns))
                narrow += codes
            if column in self._earlier:
                earlier.append((offset, offset + width, columns))
            offset += width
        if not own:
            return Cost()
        both = join_adjacent(sorted({*own, *earlier})) if earlier else ()
        return self._in_container(
            offset + padding, narrow, join_adjacent(own), join_adjacent(earlier), both
        )

    def _file_cost(self, stride: int, wanted: int) -> Cost:
        machine, table = self._model.machine, self._sizes.table
        return file_cost(machine, table, self.access, stride, wanted) if wanted else Cost()

    def unpruned(self, filters: Iterable[Filter]) -> float:
        """The share of the parts above that is paid."""
        return self._unpruned(self._chain, self._own(filters)) if self._chain else 1.0

    def beside(self, filters: Iterable[Filter]) -> Cost:
        """Listing the rows that pass, and asking each chunk's summaries."""
        asked = len(self._chain.columns) + len(self._own(filters)) if self._chain else 0
        chunks = ceil(self._sizes.table.rows / CHUNK_ROWS)
        asking = asked * chunks * self._model.machine.budget_work.located
        return self._model.fixed_cost(self.access) + Cost(0.0, asking)

    def _own(self, filters: Iterable[Filter]) -> frozenset[Filter]:
        columns = self._chain.columns if self._chain else ()
        return frozenset(f for f in filters if any(name in columns for name in f.columns))

    def _unpruned_share(self, chain: Chain, filters: Collection[Filter]) -> float:
        data, table = self._sizes.data, self._sizes.table
        if data:
            return data.unpruned(table, chain.predicates, filters)
        # Without data, values are taken to lie anywhere, so only a rare one misses a chunk.
        left = 1.0
        for column, share in chain.equalities:
            if Filter("quotient", (column,)) in filters and table.rows > CHUNK_ROWS:
                left *= 1 - (1 - share) ** CHUNK_ROWS * (1 - _FALSE_POSITIVES)
        return max(left, min(1.0, CHUNK_ROWS / max(table.rows, 1)))

    def _container_cost(
        self, stride: int, narrow: int, own: Spans, earlier: Spans, both: Spans
    ) -> Cost:
        access, model = self.access, self._model
        cost = self._rows.cost(stride, own)
        if earlier:
            cost += model.saved_by_earlier(self._sizes.table, access, stride, (own, earlier, both))
        work = model.machine.budget_work
        in_spans = any(columns >= SPAN_COLUMNS for _, _, columns in own)
        widened = 0.0 if access.tested else access.rows * narrow
        return cost + Cost(0.0, widened * (work.decoded + in_spans * work.unpacked))

    def _blocks_cost(self, blocks: Blocks) -> Cost:
        return blocks_cost(self._model.machine, self._sizes.table, self.access, blocks)


def piece_of(sizes: TableSizes, columns: Iterable[tuple[str, str | None]]) -> list[Piece]:
    """Those of some columns, each with its encoding, that stay in their container. One or none."""
    names, width, narrow = [], 0, 0
    for name, encoding in columns:
        if encoding is None:
            width += sizes.table.by_name[name].width
        elif encoding in NARROW:
            width += sizes.narrow(name, encoding).bits // 8
            narrow += 1
        else:
            continue
        names.append(name)
    return [Piece(names[0], len(names), width, narrow)] if names else []


class TablePricer:
    def __init__(
        self, model: CostModel, sizes: TableSizes, containers: TableLayout, storage: Storage
    ) -> None:
        self._model, self._sizes, self._containers, self._storage = (
            model,
            sizes,
            containers,
            storage,
        )
        table = sizes.table
        self._frozen = storage.frozen_rows(table.rows) / max(table.rows, 1)
        self._hot: Callable[[Access], Cost] = model.on(table, containers)
        self._pieces = [
            [
                piece
                for name in each.columns
                for piece in piece_of(sizes, [(name, storage.encodings.get(name))])
            ]
            for each in (containers if self._frozen else ())
        ]
        self._evicted = {
            n: table.by_name[n].width for n, e in storage.encodings.items() if e == EVICTED
        }

    def __call__(self, use: Use) -> Cost:
        if not self._frozen or use.access.write == "append":
            return self._hot(use.access)
        frozen = FrozenUse(self._model, self._sizes, use)
        parts = [*self._frozen_parts(frozen).values(), frozen.beside(self._storage.filters)]
        parts += [self._hot(frozen.hot)] if frozen.hot else []
        hot = self._hot(use.access) * (1 - self._frozen) if self._frozen < 1 else Cost()
        return total(parts) * self._frozen + hot

    def by_place(self, use: Use) -> dict[Place, Cost]:
        """Of the places that it touches."""
        frozen = 0.0 if use.access.write == "append" else self._frozen
        parts = self._frozen_parts(FrozenUse(self._model, self._sizes, use)) if frozen else {}
        parts = {place: cost * frozen for place, cost in parts.items() if cost != Cost()}
        for number, container in enumerate(self._containers if frozen < 1 else ()):
            if set(container.columns) & set(use.access.columns):
                hot = self._model.access_cost(self._sizes.table, (container,), use.access)
                parts[number] = parts.get(number, Cost()) + hot * (1 - frozen)
        return parts

    def wanted_by_place(self, access: Access) -> dict[Place, float]:
        """Bytes, as they are stored."""
        sizes, wanted, columns = self._sizes, defaultdict[Place, float](float), set(access.columns)
        frozen = 0.0 if access.write == "append" else self._frozen
        for number, container in enumerate(self._containers):
            for name in (name for name in container.columns if name in columns):
                encoding, width = self._storage.encodings.get(name), sizes.table.by_name[name].width
                wanted[number] += access.rows * (1 - frozen) * width
                if frozen and encoding in IN_BLOCKS:
                    wanted["blocks"] += access.rows * frozen * sizes.blocks(name, encoding).codes
                elif frozen and encoding == EVICTED:
                    wanted["file"] += access.rows * frozen * width
                elif frozen:
                    wanted[number] += (
                        access.rows * frozen * piece_of(sizes, [(name, encoding)])[0].width
                    )
        return wanted

    def _frozen_parts(self, use: FrozenUse) -> dict[Place, Cost]:
        encodings, parts = self._storage.encodings, dict[Place, Cost]()
        for number, (pieces, container) in enumerate(
            zip(self._pieces, self._containers, strict=True)
        ):
            parts[number] = use.in_container(pieces, container.padding)
        parts["blocks"] = total(
            use.in_blocks(self._sizes.blocks(name, encodings[name]))
            for name in use.columns
            if encodings.get(name) in IN_BLOCKS
        )
        wanted = sum(self._evicted.get(name, 0) for name in use.columns)
        parts["file"] = use.in_file(sum(self._evicted.values()), wanted)
        share = use.unpruned(self._storage.filters)
        return {place: cost * share for place, cost in parts.items()}
