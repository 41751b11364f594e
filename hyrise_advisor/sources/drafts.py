"""A schema while it is put together, from statements or from a server's catalog.

Drafts can be changed, and may name columns and tables that do not exist, or not yet.
`SchemaDraft.build` resolves the names and gives the frozen `Schema`. A namespace is what SQL calls
a schema, such as `public`.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from hyrise_advisor.catalog import Column, ColumnName, Schema, Table, View
from hyrise_advisor.formats.names import find_name

ASSUMED_ROWS = 1_000_000  # of a table for which no source gives a count

Name = tuple[str, ...]  # any qualifiers and then the name, such as ("public", "orders")


@dataclass(eq=False)
class Index:
    """An index. Primary keys and unique constraints count as indexes too."""

    name: str  # empty if none was given
    columns: list[str]
    unique: bool = False
    primary: bool = False
    clustered: bool = False  # the table is stored in its order


@dataclass(eq=False)
class Reference:
    """A foreign key: `columns` refer to the columns `targets` of the other `table`."""

    columns: list[str]
    table: Name
    targets: list[str]  # empty for that table's key


@dataclass(eq=False)
class TableDraft:
    """A table, or a partition of one."""

    name: Name
    columns: dict[str, Column] = field(default_factory=dict)
    indexes: list[Index] = field(default_factory=list)
    references: list[Reference] = field(default_factory=list)
    parent: TableDraft | None = None  # the table of which this is a partition
    rows: int | None = None  # None if unknown

    @property
    def root(self) -> TableDraft:
        """The table that this is a partition of, at any depth, or else this table."""
        return self.parent.root if self.parent else self

    @property
    def key(self) -> tuple[str, ...]:
        """The columns of the primary key; empty if there is none."""
        return next((self.resolved(index.columns) for index in self.indexes if index.primary), ())

    def resolved(self, names: Iterable[str]) -> tuple[str, ...]:
        """The `names` as the table spells them, each once, up to the first that is no column."""
        found: list[str] = []
        for name in names:
            if (column := find_name(name, self.columns)) is None:
                break
            found.append(column)
        return tuple(dict.fromkeys(found))


class SchemaDraft:
    """The tables and views defined so far, and the warnings on them."""

    def __init__(self) -> None:
        self._tables: dict[TableDraft, None] = {}  # a set that keeps the order of definition
        self._namesakes: dict[str, list[TableDraft]] = {}  # by name, without qualifiers or case
        self.views: dict[Name, View] = {}
        self.warnings: list[str] = []

    @property
    def tables(self) -> list[TableDraft]:
        return list(self._tables)

    def add(self, table: TableDraft) -> None:
        self._namesakes.setdefault(table.name[-1].casefold(), []).append(table)
        self._tables[table] = None

    def remove(self, table: TableDraft) -> None:
        self._namesakes[table.name[-1].casefold()].remove(table)
        del self._tables[table]

    def rename(self, table: TableDraft, name: Name) -> None:
        """Rename a table and the references to it. It keeps its namespace unless `name` has one."""
        namespace = table.name[:-1]
        for other in self._tables:
            for reference in other.references:
                if self.find(reference.table, namespace) is table:
                    reference.table = name
        self.remove(table)
        table.name = name if len(name) > 1 else (*namespace, *name)
        self.add(table)

    def find(self, name: Name, namespace: Name = ()) -> TableDraft | None:
        """The table that `name` means, or None. Case is ignored unless a table matches exactly.

        A name without a namespace means the table in `namespace`, or else one in any other. A name
        with a namespace also matches a table that was defined without one.
        """
        namesakes = self._namesakes.get(name[-1].casefold(), []) if name else []
        candidates = [table for table in namesakes if table.name[-1] == name[-1]] or namesakes
        written = _namespace_of(name)
        wanted = written or (namespace[-1].casefold() if namespace else "")
        exact = [table for table in candidates if _namespace_of(table.name) == wanted]
        loose = [table for table in candidates if not (written and _namespace_of(table.name))]
        return next(iter(exact or loose), None)

    def build(self) -> Schema:
        """The finished schema. Partitions become part of their root table.

        A table without columns is left out, and a warning on it is added to `warnings`.
        """
        short = _short_names([*(table.name for table in self._tables), *self.views])
        partitions_of: dict[TableDraft, list[TableDraft]] = {}
        for table in self._tables:
            partitions_of.setdefault(table.root, [])
            if table.parent:
                partitions_of[table.root].append(table)
        tables = {}
        for draft, partitions in partitions_of.items():
            if draft.columns:
                tables[short[draft.name]] = self._built_table(draft, partitions, short)
            else:
                self.warnings.append(f"table '{short[draft.name]}' has no columns, and is left out")
        views = {short[name]: replace(view, name=short[name]) for name, view in self.views.items()}
        return Schema(tables, views, tuple(self.warnings))

    def _built_table(
        self, draft: TableDraft, partitions: Sequence[TableDraft], short: Mapping[Name, str]
    ) -> Table:
        """The finished table, with the rows, indexes and references of its partitions.

        `short` maps each qualified name to the name that it has in the finished schema.
        """
        counts = [part.rows for part in partitions if part.rows is not None]
        known_rows = sum(counts) if counts else draft.rows
        rows = ASSUMED_ROWS if known_rows is None else known_rows
        columns = _consistent_columns(draft, rows)
        indexes = [index for table in (draft, *partitions) for index in table.indexes]
        paths = dict.fromkeys(draft.resolved(index.columns) for index in indexes)
        for reference in (each for table in (draft, *partitions) for each in table.references):
            for name, target in self._targets(draft, reference, short):
                columns[name] = replace(columns[name], references=target)
        return Table(
            short[draft.name],
            rows,
            tuple(columns.values()),
            key=draft.key,
            indexes=tuple(path for path in paths if path and path != draft.key),
            sorted_by=next((draft.resolved(i.columns) for i in draft.indexes if i.clustered), ()),
            partitions=tuple(short[part.name] for part in partitions),
            rows_assumed=known_rows is None,
        )

    def _targets(
        self, draft: TableDraft, reference: Reference, short: Mapping[Name, str]
    ) -> Iterator[tuple[str, ColumnName]]:
        """Each column of a foreign key of `draft`, with the column that it refers to.

        Unknown tables, and a column that refers to itself, give nothing. `short` is as in
        `_built_table`.
        """
        found = self.find(reference.table, draft.name[:-1])
        if found is None or not found.root.columns:
            return
        other = found.root
        targets = other.resolved(reference.targets) or other.key
        for name, target in zip(draft.resolved(reference.columns), targets, strict=False):
            if other is not draft or target != name:
                yield name, ColumnName(short[other.name], target)


def _consistent_columns(draft: TableDraft, rows: int) -> dict[str, Column]:
    """The draft's columns, with statistics that agree with its constraints and its row count.

    Key columns have no NULLs. A column that is unique, and is not itself the key, has `rows`
    distinct values. No column has more than that.
    """
    key = draft.key
    unique = {draft.resolved(i.columns) for i in draft.indexes if i.unique and len(i.columns) == 1}
    unique.discard(key)
    columns = {}
    for name, column in draft.columns.items():
        distinct = rows if (name,) in unique else min(column.distinct or 0, rows)
        nulls = 0.0 if name in key else column.nulls
        columns[name] = replace(column, distinct=distinct or None, nulls=nulls)
    return columns


def _namespace_of(name: Name) -> str:
    """The name's last qualifier without case, or "" if it has none."""
    return name[-2].casefold() if len(name) > 1 else ""


def _short_names(names: Sequence[Name]) -> dict[Name, str]:
    """For each qualified name, the name in the finished schema.

    That has the namespace in front only if another table or view has the same name.

    >>> list(_short_names([("a", "t"), ("b", "t"), ("b", "u")]).values())
    ['a.t', 'b.t', 'u']
    """
    uses = Counter(name[-1].casefold() for name in set(names))
    return {n: ".".join(n[-2:]) if uses[n[-1].casefold()] > 1 else n[-1] for n in names}
