"""What a user allows a layout to do."""

from __future__ import annotations

from dataclasses import dataclass

from hyrise_advisor.catalog.layout import TableLayout
from hyrise_advisor.catalog.schema import ColumnName, Table


@dataclass(frozen=True)
class Rules:
    max_padding: float | None = None  # of a container's row, as a share of its columns' bytes
    max_containers: int | None = None  # for each table
    together: tuple[tuple[ColumnName, ...], ...] = ()  # each group is in one container
    apart: tuple[tuple[ColumnName, ...], ...] = ()  # no two of a group are

    def groups(self, table: Table) -> tuple[list[set[str]], list[set[str]]]:
        """The table's columns that are together, and those that are apart."""
        together, apart = (
            [{name.column for name in group} for group in groups if group[0].table == table.name]
            for groups in (self.together, self.apart)
        )
        return together, apart

    def allow(self, table: Table, containers: TableLayout) -> bool:
        together, apart = self.groups(table)
        for container in containers if together or apart or self.max_padding is not None else ():
            held, width = set(container.columns), container.stride(table) - container.padding
            if self.max_padding is not None and container.padding > self.max_padding * width:
                return False
            if any(0 < len(held & group) < len(group) for group in together):
                return False
            if any(len(held & group) > 1 for group in apart):
                return False
        return len(containers) <= (self.max_containers or len(containers))


NO_RULES = Rules()
