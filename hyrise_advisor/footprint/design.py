"""Prices queries on a whole design."""

from __future__ import annotations

from dataclasses import replace

from hyrise_advisor.catalog import Cost, Layout, Storage, total
from hyrise_advisor.footprint.pricing import TablePricer
from hyrise_advisor.footprint.sizes import sizes_of
from hyrise_advisor.footprint.uses import QueryUses, Replanner
from hyrise_advisor.model import CostModel


class DesignPricer:
    def __init__(self, replanner: Replanner, model: CostModel, layout: Layout) -> None:
        self.replanner, self.model, self.layout = replanner, model, layout
        self._indexes = layout.indexes
        self._tables: dict[str, TablePricer] = {}

    def table(self, name: str) -> TablePricer:
        if name not in self._tables:
            sizes, layout = sizes_of(self.replanner.schema, name), self.layout
            self._tables[name] = TablePricer(
                self.model, sizes, layout.tables[name], layout.storage_of(name)
            )
        return self._tables[name]

    def uses(self, query: str) -> QueryUses:
        return self.replanner.uses(query, self._indexes)

    def surcharge(self, query: str) -> Cost:
        return self.replanner.surcharge(query, self._indexes)

    def of_storage(self, query: str) -> Cost:
        return total(self.table(use.access.table)(use) for use in self.uses(query).uses)

    def query(self, query: str) -> Cost:
        """One run."""
        return self.of_storage(query) + self.surcharge(query)

    def with_storage(self, table: str, storage: Storage) -> DesignPricer:
        layout = replace(self.layout, storage={**self.layout.storage, table: storage})
        other = DesignPricer(self.replanner, self.model, layout)
        other._tables = {name: each for name, each in self._tables.items() if name != table}
        return other
