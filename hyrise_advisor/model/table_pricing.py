"""Prices the uses of one table, whose first rows may be frozen.

A use is taken to fall on the frozen and the hot rows in proportion to their shares.
"""

from __future__ import annotations

from collections import defaultdict
from functools import cache

from hyrise_advisor.catalog import Access, Container, Cost, Storage, TableLayout, total
from hyrise_advisor.catalog.storage import EVICTED, is_in_blocks
from hyrise_advisor.model.cost_model import CostModel
from hyrise_advisor.model.frozen_use import FrozenUse, Piece, piece_of
from hyrise_advisor.model.sizes import TableSizes
from hyrise_advisor.model.uses import Use

Place = int | str  # where values are stored: a container's number, "blocks" or "file"


class TablePricer:
    """The unweighted cost of any use of one table, in these containers and with this storage."""

    def __init__(
        self, model: CostModel, sizes: TableSizes, containers: TableLayout, storage: Storage
    ) -> None:
        self._model, self._sizes, self._table = model, sizes, sizes.table
        self._containers, self._storage = containers, storage
        self._frozen_share = storage.frozen_rows(self._table.rows) / max(self._table.rows, 1)
        # A function that gives the cost of an access if no row were frozen.
        self.hot_cost = cache(model.on(self._table, containers))
        self._pieces = [self._pieces_of(each) for each in containers if self._frozen_share]
        self._evicted_widths = sizes.evicted_widths(storage)

    def cost(self, use: Use) -> Cost:
        """The cost of making the use once, over the frozen and the hot rows together."""
        if not (share := self._share_in_frozen_rows(use.access)):
            return self.hot_cost(use.access)
        frozen = FrozenUse(self._model, self._sizes, use)
        parts = [*self._frozen_parts(frozen).values(), frozen.overhead(self._storage.filters)]
        if frozen.hot_write:
            parts.append(self.hot_cost(frozen.hot_write))
        hot = self.hot_cost(use.access) * (1 - share) if share < 1 else Cost()
        return total(parts) * share + hot

    def cost_by_place(self, use: Use) -> dict[Place, Cost]:
        """What the use pays in each place that it touches, as if it touched no other.

        The parts need not add up to `cost`, which also has the work that belongs to no one place.
        """
        share = self._share_in_frozen_rows(use.access)
        parts = self._frozen_parts(FrozenUse(self._model, self._sizes, use)) if share else {}
        parts = {place: cost * share for place, cost in parts.items() if cost != Cost()}
        for number, container in enumerate(self._containers if share < 1 else ()):
            if set(container.columns) & set(use.access.columns):
                hot = self._model.access_cost(self._table, (container,), use.access)
                parts[number] = parts.get(number, Cost()) + hot * (1 - share)
        return parts

    def wanted_bytes_by_place(self, access: Access) -> dict[Place, float]:
        """The stored bytes that the access wants from each place, over all its rows."""
        sizes, wanted, columns = self._sizes, defaultdict[Place, float](float), set(access.columns)
        share = self._share_in_frozen_rows(access)
        hot_rows, frozen_rows = access.rows * (1 - share), access.rows * share
        for number, container in enumerate(self._containers):
            for name in (name for name in container.columns if name in columns):
                encoding, width = self._storage.encodings.get(name), self._table.by_name[name].width
                wanted[number] += hot_rows * width
                if not share:
                    continue
                if encoding == EVICTED:
                    wanted["file"] += frozen_rows * width
                elif encoding and is_in_blocks(encoding):
                    wanted["blocks"] += frozen_rows * sizes.blocks(name, encoding).code_bytes
                else:
                    wanted[number] += frozen_rows * sizes.width_in_container(name, encoding)
        return wanted

    def _share_in_frozen_rows(self, access: Access) -> float:
        """The share of the access that falls on frozen rows. Appended rows are always hot."""
        return 0.0 if access.write == "append" else self._frozen_share

    def _pieces_of(self, container: Container) -> list[Piece]:
        """A piece for each column that stays in the container when its rows are frozen."""
        encodings = self._storage.encodings
        found = (piece_of(self._sizes, [(name, encodings.get(name))]) for name in container.columns)
        return [piece for piece in found if piece]

    def _frozen_parts(self, use: FrozenUse) -> dict[Place, Cost]:
        """The cost in each place if all rows were frozen, after pruning."""
        encodings, evicted, parts = (
            self._storage.encodings,
            self._evicted_widths,
            dict[Place, Cost](),
        )
        for number, container in enumerate(self._containers):
            parts[number] = use.in_container(self._pieces[number], container.padding)
        parts["blocks"] = total(
            use.in_blocks(self._sizes.blocks(name, encodings[name]))
            for name in use.columns
            if is_in_blocks(encodings.get(name))
        )
        wanted = sum(evicted.get(name, 0) for name in use.columns)
        parts["file"] = use.in_file(sum(evicted.values()), wanted)
        unpruned = use.unpruned(self._storage.filters)
        return {place: cost * unpruned for place, cost in parts.items()}
