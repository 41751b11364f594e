"""Which names are visible where.

A `Context` lasts for a whole statement. Within it, each query has a `Scope` with the items of its
FROM clause, and a name that is not found there is looked for in the scopes around it.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

from sqlglot import exp

from hyrise_advisor.catalog import InputError, Location, Schema, did_you_mean
from hyrise_advisor.planner.expressions import Expr, Outer, is_constant
from hyrise_advisor.planner.parsing import location_of_line

if TYPE_CHECKING:
    from hyrise_advisor.planner.logical import Statement

MAX_SOURCES = 5000  # in one statement; nested views and CTEs can multiply them without bound

NamedValue = tuple[str, Expr]  # a column's name as SQL text sees it, and what the column holds


class RelationNames:
    """The names of a schema's tables, views and partitions."""

    def __init__(self, schema: Schema) -> None:
        self.table_of_partition = {
            partition: name
            for name, table in schema.tables.items()
            for partition in table.partitions
        }
        self._exact = dict.fromkeys([*schema.tables, *schema.views, *self.table_of_partition])
        self._loose: dict[str, list[str]] = {}
        for name in self._exact:
            folded = name.casefold()
            unqualified = folded.rpartition(".")[2]
            for spelling in dict.fromkeys((folded, unqualified)):
                self._loose.setdefault(spelling, []).append(name)

    def __iter__(self) -> Iterator[str]:
        return iter(self._exact)

    def find(self, name: str) -> list[str]:
        """The schema's names that `name` may mean: none if it is unknown, several if ambiguous.

        An exact match comes first. Failing that, letter case is ignored, and failing that, a prefix
        such as `public.` in the schema's names is ignored too.
        """
        if name in self._exact:
            return [name]
        found = self._loose.get(name.casefold(), [])
        return [match for match in found if match.casefold() == name.casefold()] or found


@dataclass
class Context:
    """What the binding of one statement needs, and what it collects for the optimizer."""

    schema: Schema
    relation_names: RelationNames
    location: Location | None = None
    tables: dict[str, str] = field(default_factory=dict)  # the table's name for each source
    lineage: dict[Expr, Expr] = field(default_factory=dict)  # what each computed column holds
    # Writes that run before the statement itself: a writing CTE, or half of an upsert or MERGE.
    side_effects: list[Statement] = field(default_factory=list)
    open_views: list[str] = field(default_factory=list)  # those being bound, the innermost last
    _taken: set[str] = field(default_factory=set)

    def unique_name(self, name: str) -> str:
        """Reserve and give a name new to this statement: `name`, or one like `name#3` if taken."""
        if len(self._taken) > MAX_SOURCES:
            cause = f"the statement expands to more than {MAX_SOURCES} tables and subqueries"
            raise self.error(cause, "Split it.")
        while name in self._taken:
            name = f"{name}#{len(self._taken)}"
        self._taken.add(name)
        return name

    def error(self, cause: str, mend: str = "", node: exp.Expr | None = None) -> InputError:
        """An InputError for the caller to raise, at the line of `node` or else the query's start.

        `mend` tells the user what to do. Inside a view, the error names the view instead of a line.
        """
        if self.open_views:
            return InputError(f"{cause}, in view '{self.open_views[-1]}'", mend, self.location)
        word = node.find(exp.Identifier) if node else None
        line = word.meta.get("line") if word else None
        return InputError(cause, mend, location_of_line(self.location, line))


@dataclass
class FromItem:
    """One item of a FROM clause, as the query's text sees it."""

    alias: str
    columns: list[NamedValue]
    # For a table function, whose column names are unknown: the value of any name not in `columns`.
    any_column: Expr | None = None

    @cached_property
    def _columns_by_folded_name(self) -> Mapping[str, list[NamedValue]]:
        grouped: dict[str, list[NamedValue]] = {}
        for name, expr in self.columns:
            grouped.setdefault(name.casefold(), []).append((name, expr))
        return grouped

    def find(self, name: str) -> list[Expr]:
        """The values of the columns called `name`. Case is ignored if none matches exactly."""
        found = self._columns_by_folded_name.get(name.casefold(), [])
        exact = [expr for spelled, expr in found if spelled == name]
        return exact or [expr for _, expr in found]


@dataclass(frozen=True)
class CommonTable:
    """A CTE, or a view that the query creates. Its body is bound anew at each use."""

    # None for a CTE that writes, and for a recursive CTE as its own body sees it. Only the names
    # of the columns are known then.
    body: exp.Expr | None
    names: tuple[str, ...]  # new names for the body's first columns, as in `WITH t(a, b)`
    scope: Scope  # where it was defined, which decides the names that the body sees
    recursive: bool = False


@dataclass
class Scope:
    """The names that one query defines. Those of the queries around it are in `parent`."""

    context: Context
    parent: Scope | None = None
    # None except at the boundary of a subquery. There it maps each expression that the subquery
    # takes from outside to the Outer that stands for it inside.
    captured: dict[Expr, Outer] | None = None
    items: list[FromItem] = field(default_factory=list)
    star: list[NamedValue] = field(default_factory=list)  # what `*` stands for
    # The keys of these three are case-folded names.
    using_columns: dict[str, Expr] = field(default_factory=dict)  # merged by USING or NATURAL
    aliases: dict[str, Expr] = field(default_factory=dict)  # of the select list
    ctes: dict[str, CommonTable] = field(default_factory=dict)

    def child(self) -> Scope:
        """A new, empty scope inside this one."""
        return Scope(self.context, self)

    def add(self, item: FromItem) -> None:
        """Make an item's columns visible, by name and through `*`."""
        self.items.append(item)
        self.star += item.columns

    def cte(self, name: str) -> CommonTable | None:
        """The innermost CTE of that name, if there is one."""
        return self.ctes.get(name.casefold()) or (self.parent.cte(name) if self.parent else None)

    def item(self, alias: str) -> FromItem | None:
        """The item of this scope's own FROM clause with that alias, if there is one."""
        matches = [item for item in self.items if item.alias.casefold() == alias.casefold()]
        exact = [item for item in matches if item.alias == alias]
        return next(iter(exact or matches), None)

    def resolve(self, node: exp.Column) -> Expr:
        """Like `lookup`, but an unknown name raises an error that suggests a known one."""
        if (found := self.lookup(node)) is not None:
            return found
        items = list(self._all_items())
        if node.table:
            named = [item for item in items if item.alias.casefold() == node.table.casefold()]
            if not named:
                mend = did_you_mean(node.table, (item.alias for item in items))
                raise self.context.error(f"unknown table or alias '{node.table}'", mend, node)
            items = named
        mend = did_you_mean(node.name, (name for item in items for name, _ in item.columns))
        raise self.context.error(f"unknown column '{node.name}'", mend, node)

    def lookup(self, node: exp.Column) -> Expr | None:
        """The value that a column's name means here or in an enclosing scope, or None if unknown.

        If this scope is a subquery's boundary and the value comes from outside, it is added to
        `captured` and to the lineage, and an Outer is given in its place. A constant is given as it
        is. An ambiguous name raises an InputError.
        """
        if (own := self._lookup_here(node)) is not None:
            return own
        found = self.parent.lookup(node) if self.parent else None
        if found is None or self.captured is None or is_constant(found):
            return found
        if found not in self.captured:
            self.captured[found] = Outer(self.context.unique_name(f"outer {node.name}"))
            self.context.lineage[self.captured[found]] = found
        return self.captured[found]

    def _lookup_here(self, node: exp.Column) -> Expr | None:
        """Like `lookup`, in this scope alone. A column of FROM hides a select list's alias."""
        if node.table:
            items = [item] if (item := self.item(node.table)) else []
        elif node.name.casefold() in self.using_columns:
            return self.using_columns[node.name.casefold()]
        else:
            items = self.items
        found = list(dict.fromkeys(expr for item in items for expr in item.find(node.name)))
        if len(found) > 1:
            owners = [f"{item.alias}.{node.name}" for item in items if item.find(node.name)]
            mend = f"Write {' or '.join(owners)}."
            raise self.context.error(f"column '{node.name}' is ambiguous", mend, node)
        if found:
            return found[0]
        if not node.table and node.name.casefold() in self.aliases:
            return self.aliases[node.name.casefold()]
        return next((item.any_column for item in items if item.any_column), None)

    def _all_items(self) -> Iterator[FromItem]:
        """The FROM items of this scope and of all around it."""
        yield from self.items
        if self.parent:
            yield from self.parent._all_items()
