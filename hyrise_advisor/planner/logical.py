"""Statements with their names resolved, before any choice of how to run them."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal as OneOf

from hyrise_advisor.planner.expressions import Expr, Ref, SortKey, Subquery


@dataclass(frozen=True)
class BaseTable:
    source: str
    table: str


@dataclass
class Group:
    """The relations of a FROM clause and the conditions that hold between them."""

    relations: list[Relation] = field(default_factory=list)
    conjuncts: list[Expr] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class LeftJoined:
    """The nullable side of a left join with whatever `on` names."""

    group: Group
    on: tuple[Expr, ...]


@dataclass(frozen=True, eq=False)
class FullJoin:
    left: Group
    right: Group
    on: tuple[Expr, ...]


@dataclass(frozen=True, eq=False)
class Lateral:
    subquery: Subquery
    nullable: bool = False


@dataclass(frozen=True, eq=False, kw_only=True)
class _Output:
    source: str
    names: tuple[str, ...]
    unsupported: str = ""  # a feature whose accesses are planned but whose result is not

    @property
    def refs(self) -> tuple[Ref, ...]:
        return tuple(Ref(self.source, str(index)) for index in range(len(self.names)))


@dataclass(frozen=True, eq=False, kw_only=True)
class Select(_Output):
    group: Group
    outputs: tuple[Expr, ...]
    group_by: tuple[Expr, ...] | None = None  # None where nothing is aggregated
    having: tuple[Expr, ...] = ()
    distinct: bool = False
    order: tuple[SortKey, ...] = ()
    limit: Expr | None = None
    offset: Expr | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class SetOperation(_Output):
    op: OneOf["union", "intersect", "except"]
    distinct: bool
    inputs: tuple[LogicalQuery, ...]


@dataclass(frozen=True, eq=False, kw_only=True)
class Rows(_Output):
    rows: tuple[tuple[Expr, ...], ...]


LogicalQuery = Select | SetOperation | Rows
Relation = BaseTable | LeftJoined | FullJoin | Lateral | LogicalQuery


@dataclass(frozen=True, eq=False)
class InsertStatement:
    target: BaseTable
    columns: tuple[str, ...]
    query: LogicalQuery
    returning: tuple[Expr, ...] = ()
    unsupported: str = ""


@dataclass(frozen=True, eq=False)
class ChangeStatement:
    """An UPDATE, or a DELETE where `assignments` is None."""

    target: BaseTable
    group: Group
    assignments: dict[str, Expr] | None
    returning: tuple[Expr, ...] = ()
    order: tuple[SortKey, ...] = ()
    limit: Expr | None = None
    unsupported: str = ""


Statement = LogicalQuery | InsertStatement | ChangeStatement


def sources_of(relation: Relation | Group) -> frozenset[str]:
    match relation:
        case Group():
            return frozenset().union(*map(sources_of, relation.relations))
        case LeftJoined():
            return sources_of(relation.group)
        case FullJoin():
            return sources_of(relation.left) | sources_of(relation.right)
        case Lateral():
            return frozenset({relation.subquery.query.source})
        case _:
            return frozenset({relation.source})


def conditions_of(group: Group) -> list[Expr]:
    """Every expression that a FROM clause evaluates, at any depth of joins."""
    found = list(group.conjuncts)
    for relation in group.relations:
        match relation:
            case LeftJoined():
                found += [*relation.on, *conditions_of(relation.group)]
            case FullJoin():
                found += relation.on
                found += conditions_of(relation.left) + conditions_of(relation.right)
            case Lateral():
                found.append(relation.subquery)
    return found


def select_all(query: LogicalQuery, source: str) -> Select:
    return Select(source=source, names=query.names, group=Group([query]), outputs=query.refs)
