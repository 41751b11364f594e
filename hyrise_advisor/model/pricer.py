"""The model's entry point: what a workload costs on a layout, and the bytes that the layout takes.

pricer = Pricer(schema, workload, options)
pricer.on(layout).query_cost("open_orders")
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from hyrise_advisor.catalog import (
    Cost,
    Layout,
    Options,
    Schema,
    Storage,
    Workload,
    column_layout,
    row_layout,
    total,
)
from hyrise_advisor.model.cost_model import CostModel
from hyrise_advisor.model.sizes import bytes_by_table, sizes_of
from hyrise_advisor.model.table_pricing import TablePricer
from hyrise_advisor.model.uses import QueryUses, Replanner


class Pricer:
    """A planned workload, ready to be priced on any layout of its schema."""

    def __init__(self, schema: Schema, workload: Workload, options: Options) -> None:
        self.schema, self.workload, self.options = schema, workload, options
        self.model = CostModel(options.machine, options.model)
        self.replanner = Replanner(schema, workload, options.machine)

    def on(self, layout: Layout) -> PricedLayout:
        return PricedLayout(self, layout)


class PricedLayout:
    """The prices of one layout, each worked out when asked.

    A query is given by its name. Its cost is unweighted: it is that of one execution.
    """

    def __init__(self, pricer: Pricer, layout: Layout) -> None:
        self.pricer, self.layout = pricer, layout
        self._indexes = layout.indexes
        self._has_frozen_rows = any(each.frozen for each in layout.storage.values())
        self._tables: dict[str, TablePricer] = {}

    def query_cost(self, query: str) -> Cost:
        """The query's cost in table storage, plus its index surcharge."""
        return self.storage_cost(query) + self.index_surcharge(query)

    def storage_cost(self, query: str) -> Cost:
        """The part of a query's cost that is spent in table storage."""
        return total(self.access_costs(query))

    def index_surcharge(self, query: str) -> Cost:
        """The extra index work of a query, where the layout's indexes are not the schema's."""
        return self.pricer.replanner.surcharge(query, self._indexes)

    def access_costs(self, query: str) -> list[Cost]:
        """The cost of each access, in the order of the plan under the layout's indexes."""
        found = self.uses(query)
        if self._has_frozen_rows:
            return [self.table(use.access.table).cost(use) for use in found.uses]
        # Only frozen rows need the uses, which take as long to find as the plan.
        return [self.table(each.table).hot_cost(each) for each in found.planned.accesses]

    def uses(self, query: str) -> QueryUses:
        """The query as it is planned under the layout's indexes."""
        return self.pricer.replanner.uses(query, self._indexes)

    def table(self, name: str) -> TablePricer:
        """The pricer for the table of this name, which is made once."""
        if name not in self._tables:
            self._tables[name] = TablePricer(
                self.pricer.model,
                sizes_of(self.pricer.schema, name),
                self.layout.tables[name],
                self.layout.storage_of(name),
            )
        return self._tables[name]

    def bytes_by_table(self) -> dict[str, int]:
        return bytes_by_table(self.pricer.schema, self.layout)

    def bytes_on_disk(self) -> int:
        schema, storage = self.pricer.schema, self.layout.storage
        return sum(sizes_of(schema, name).on_disk(each) for name, each in storage.items())

    def baselines(self) -> Iterator[PricedLayout]:
        """A row store, then a column store, both with this layout's indexes and so its plans."""
        indexes = {name: Storage(indexes=each) for name, each in self._indexes.items()}
        for plain in (row_layout, column_layout):
            yield self.pricer.on(replace(plain(self.pricer.schema), storage=indexes))

    def with_storage(self, table: str, storage: Storage) -> PricedLayout:
        """The same layout with one table stored otherwise. The others keep their cached prices."""
        changed = {**self.layout.storage, table: storage}
        other = self.pricer.on(replace(self.layout, storage=changed))
        other._tables = {name: each for name, each in self._tables.items() if name != table}
        return other
