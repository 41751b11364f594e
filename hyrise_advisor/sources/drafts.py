"""A schema as it is put together from statements or a server's catalog."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from hyrise_advisor.catalog import Column, ColumnName, Schema, Table, View
from hyrise_advisor.formats.names import find_name

ASSUMED_ROWS = 1_000_000

Name = tuple[str, ...]  # with its qualifiers


@dataclass(eq=False)
class Index:
    name: str
    columns: list[str]
    unique: bool = False
    primary: bool = False
    clustered: bool = False


@dataclass(eq=False)
class Reference:
    columns: list[str]
    table: Name
    targets: list[str]  # none means the table's key


@dataclass(eq=False)
class TableDraft:
    name: Name
    columns: dict[str, Column] = field(default_factory=dict)
    indexes: list[Index] = field(default_factory=list)
    references: list[Reference] = field(default_factory=list)
    parent: TableDraft | None = None  # of a partition
    rows: int | None = None

    @property
    def root(self) -> TableDraft:
        return self.parent.root if self.parent else self

    def known(self, names: Iterable[str]) -> tuple[str, ...]:
        """The first of `names` that are columns, as the table spells them."""
        found: list[str] = []
        for name in names:
            if (column := find_name(name, self.columns)) is None:
                break
            found.append(column)
        return tuple(dict.fromkeys(found))

    @property
    def key(self) -> tuple[str, ...]:
        return next((self.known(index.columns) for index in self.indexes if index.primary), ())


class SchemaDraft:
    def __init__(self) -> None:
        self._tables: dict[str, list[TableDraft]] = {}  # by the last part of the name, folded
        self._order: dict[TableDraft, None] = {}
        self.views: dict[Name, View] = {}
        self.warnings: list[str] = []

    @property
    def tables(self) -> list[TableDraft]:
        return list(self._order)

    def add(self, table: TableDraft) -> None:
        self._tables.setdefault(table.name[-1].casefold(), []).append(table)
        self._order[table] = None

    def remove(self, table: TableDraft) -> None:
        self._tables[table.name[-1].casefold()].remove(table)
        del self._order[table]

    def find(self, name: Name, namespace: Name = ()) -> TableDraft | None:
        """A name without a schema means the table in `namespace`, else one in any schema."""
        candidates = self._tables.get(name[-1].casefold(), []) if name else []
        candidates = [t for t in candidates if t.name[-1] == name[-1]] or candidates
        wanted = _schema_of(name) or _schema_of((*namespace, ""))
        exact = [table for table in candidates if _schema_of(table.name) == wanted]
        loose = [table for table in candidates if not (_schema_of(name) and _schema_of(table.name))]
        return next(iter(exact or loose), None)

    def build(self) -> Schema:
        short = _short_names([*(table.name for table in self._order), *self.views])
        parts: dict[TableDraft, list[TableDraft]] = {}
        for table in self._order:
            parts.setdefault(table.root, [])
            if table.parent:
                parts[table.root].append(table)
        tables = {}
        for draft, partitions in parts.items():
            if draft.columns:
                tables[short[draft.name]] = self._table(draft, partitions, short)
            else:
                self.warnings.append(f"table '{short[draft.name]}' has no columns, and is left out")
        views = {short[name]: replace(view, name=short[name]) for name, view in self.views.items()}
        return Schema(tables, views, tuple(self.warnings))

    def _table(
        self, draft: TableDraft, partitions: Sequence[TableDraft], short: dict[Name, str]
    ) -> Table:
        counts = [part.rows for part in partitions if part.rows is not None]
        known_rows = sum(counts) if counts else draft.rows
        rows = ASSUMED_ROWS if known_rows is None else known_rows
        indexes = [index for table in (draft, *partitions) for index in table.indexes]
        paths = dict.fromkeys(draft.known(index.columns) for index in indexes)
        unique = {draft.known(i.columns) for i in draft.indexes if i.unique and len(i.columns) == 1}
        columns = dict(draft.columns)
        for name, column in columns.items():
            distinct = rows if (name,) in unique and (name,) != draft.key else column.distinct
            nulls = 0.0 if name in draft.key else column.nulls
            columns[name] = replace(column, distinct=min(distinct or 0, rows) or None, nulls=nulls)
        for reference in (r for table in (draft, *partitions) for r in table.references):
            if (found := self.find(reference.table, draft.name[:-1])) and found.root.columns:
                targets = found.root.known(reference.targets) or found.root.key
                for name, target in zip(draft.known(reference.columns), targets, strict=False):
                    if (found.root, target) != (draft, name):
                        parent = ColumnName(short[found.root.name], target)
                        columns[name] = replace(columns[name], references=parent)
        return Table(
            short[draft.name],
            rows,
            tuple(columns.values()),
            key=draft.key,
            indexes=tuple(path for path in paths if path and path != draft.key),
            sorted_by=next((draft.known(i.columns) for i in draft.indexes if i.clustered), ()),
            partitions=tuple(short[part.name] for part in partitions),
            rows_assumed=known_rows is None,
        )


def _schema_of(name: Name) -> str:
    return name[-2].casefold() if len(name) > 1 else ""


def _short_names(names: Sequence[Name]) -> dict[Name, str]:
    """A name keeps its schema only where two schemas have it."""
    uses = Counter(name[-1].casefold() for name in set(names))
    return {n: ".".join(n[-2:]) if uses[n[-1].casefold()] > 1 else n[-1] for n in names}
