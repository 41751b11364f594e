"""The limits that a user sets on layouts. A group of columns in a rule is called a pin."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from hyrise_advisor.catalog.schema import ColumnName, Table

if TYPE_CHECKING:
    from hyrise_advisor.catalog.layout import TableLayout


@dataclass(frozen=True)
class Rules:
    """Limits on layouts. A maximum of None sets no limit."""

    max_padding: float | None = None  # of a container's row, as a share of its columns' bytes
    max_containers: int | None = None  # for each table
    together: tuple[tuple[ColumnName, ...], ...] = ()  # each group must share a container
    apart: tuple[tuple[ColumnName, ...], ...] = ()  # no two of a group may share one

    def groups(self, table: Table) -> tuple[list[set[str]], list[set[str]]]:
        """The pins on this table, as sets of column names: those together, then those apart."""
        together, apart = (
            [{name.column for name in group} for group in groups if group[0].table == table.name]
            for groups in (self.together, self.apart)
        )
        return together, apart

    def allow(self, table: Table, containers: TableLayout) -> bool:
        """Whether this layout of the table keeps all the rules."""
        if self.max_containers and len(containers) > self.max_containers:
            return False
        together, apart = self.groups(table)
        if not together and not apart and self.max_padding is None:
            return True
        for container in containers:
            held, width = set(container.columns), container.stride(table) - container.padding
            if self.max_padding is not None and container.padding > self.max_padding * width:
                return False
            if any(0 < len(held & group) < len(group) for group in together):
                return False
            if any(len(held & group) > 1 for group in apart):
                return False
        return True


NO_RULES = Rules()
