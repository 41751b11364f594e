"""Which names are visible where."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

from sqlglot import exp

from hyrise_advisor.catalog import InputError, Location, Schema, did_you_mean
from hyrise_advisor.planner.expressions import Expr, Outer, is_constant
from hyrise_advisor.planner.parsing import shifted

if TYPE_CHECKING:
    from hyrise_advisor.planner.logical import Statement

MAX_SOURCES = 5000  # nested views and CTEs can multiply


class Names:
    """Finds a name as written, else in another letter case, else without its qualifiers."""

    def __init__(self, names: Iterable[str], parents: Mapping[str, str]) -> None:
        self.parents = parents  # of partitions
        self._exact = dict.fromkeys(names)
        self._loose: dict[str, list[str]] = {}
        for name in self._exact:
            folded = name.casefold()
            for spelling in dict.fromkeys((folded, folded.rpartition(".")[2])):
                self._loose.setdefault(spelling, []).append(name)

    def __iter__(self) -> Iterator[str]:
        return iter(self._exact)

    def find(self, name: str) -> list[str]:
        if name in self._exact:
            return [name]
        found = self._loose.get(name.casefold(), [])
        return [match for match in found if match.casefold() == name.casefold()] or found


@dataclass
class Context:
    """What the binding of one statement collects."""

    schema: Schema
    relation_names: Names
    location: Location | None = None
    tables: dict[str, str] = field(default_factory=dict)
    lineage: dict[Expr, Expr] = field(default_factory=dict)
    side_effects: list[Statement] = field(default_factory=list)
    open_views: list[str] = field(default_factory=list)
    _taken: set[str] = field(default_factory=set)

    def unique(self, name: str) -> str:
        if len(self._taken) > MAX_SOURCES:
            cause = f"the statement expands to more than {MAX_SOURCES} tables and subqueries"
            raise self.error(cause, "Split it.")
        while name in self._taken:
            name = f"{name}#{len(self._taken)}"
        self._taken.add(name)
        return name

    def error(self, cause: str, mend: str = "", node: exp.Expr | None = None) -> InputError:
        if self.open_views:
            return InputError(f"{cause}, in view '{self.open_views[-1]}'", mend, self.location)
        word = node.find(exp.Identifier) if node else None
        return InputError(
            cause, mend, shifted(self.location, word.meta.get("line") if word else None)
        )


@dataclass
class Visible:
    """One item of a FROM clause, as the query's text sees it."""

    alias: str
    columns: list[tuple[str, Expr]]
    any_column: Expr | None = None  # what every other name gives, for a table function

    @cached_property
    def _by_folded(self) -> Mapping[str, list[tuple[str, Expr]]]:
        grouped: dict[str, list[tuple[str, Expr]]] = {}
        for name, expr in self.columns:
            grouped.setdefault(name.casefold(), []).append((name, expr))
        return grouped

    def find(self, name: str) -> list[Expr]:
        found = self._by_folded.get(name.casefold(), [])
        return [expr for spelled, expr in found if spelled == name] or [e for _, e in found]


@dataclass(frozen=True)
class CommonTable:
    """A CTE is bound anew at each use, in the scope where it was defined."""

    body: exp.Expr | None  # None where only the column names are known
    names: tuple[str, ...]
    scope: Scope
    recursive: bool = False


@dataclass
class Scope:
    context: Context
    parent: Scope | None = None
    captured: dict[Expr, Outer] | None = None  # not None at the edge of a subquery
    items: list[Visible] = field(default_factory=list)
    star: list[tuple[str, Expr]] = field(default_factory=list)  # USING's columns stand once
    shared: dict[str, Expr] = field(default_factory=dict)  # USING's columns, by folded name
    aliases: dict[str, Expr] = field(default_factory=dict)  # the select list, by folded name
    ctes: dict[str, CommonTable] = field(default_factory=dict)

    def child(self) -> Scope:
        return Scope(self.context, self)

    def add(self, item: Visible) -> None:
        self.items.append(item)
        self.star += item.columns

    def cte(self, name: str) -> CommonTable | None:
        return self.ctes.get(name.casefold()) or (self.parent.cte(name) if self.parent else None)

    def item(self, alias: str) -> Visible | None:
        matches = [item for item in self.items if item.alias.casefold() == alias.casefold()]
        return next((item for item in matches if item.alias == alias), next(iter(matches), None))

    def resolve(self, node: exp.Column) -> Expr:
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
        if (own := self._own(node)) is not None:
            return own
        found = self.parent.lookup(node) if self.parent else None
        if found is None or self.captured is None or is_constant(found):
            return found
        if found not in self.captured:
            self.captured[found] = Outer(self.context.unique(f"outer {node.name}"))
            self.context.lineage[self.captured[found]] = found
        return self.captured[found]

    def _own(self, node: exp.Column) -> Expr | None:
        if node.table:
            items = [item] if (item := self.item(node.table)) else []
        elif node.name.casefold() in self.shared:
            return self.shared[node.name.casefold()]
        else:
            items = self.items
        found = list(dict.fromkeys(expr for item in items for expr in item.find(node.name)))
        if len(found) > 1:
            owners = " or ".join(f"{i.alias}.{node.name}" for i in items if i.find(node.name))
            raise self.context.error(f"column '{node.name}' is ambiguous", f"Write {owners}.", node)
        if found:
            return found[0]
        if not node.table and node.name.casefold() in self.aliases:
            return self.aliases[node.name.casefold()]
        return next((item.any_column for item in items if item.any_column), None)

    def _all_items(self) -> Iterator[Visible]:
        yield from self.items
        if self.parent:
            yield from self.parent._all_items()
