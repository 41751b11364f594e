"""The logical statement: SQL with its names resolved, before any choice of how to run it.

Binding builds it and the optimizer turns it into a plan. A *relation* is anything that a FROM
clause can hold. Inner joins have no node of their own: a `JoinGroup` lists their relations and
conditions, and leaves the order open.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal as OneOf

from hyrise_advisor.planner.expressions import Expr, Ref, SortKey, Subquery


@dataclass(frozen=True)
class BaseTable:
    """One use of a stored table."""

    source: str
    table: str


@dataclass
class JoinGroup:
    """Relations that are inner-joined in any order, and the conjuncts of their ON and WHERE."""

    relations: list[Relation] = field(default_factory=list)
    conjuncts: list[Expr] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class LeftJoined:
    """The nullable side of a left join.

    It stands among the relations of a JoinGroup, and the others there are the preserved side. A
    right join is stored as a left join with its sides swapped.
    """

    group: JoinGroup
    on: tuple[Expr, ...]


@dataclass(frozen=True, eq=False)
class FullJoin:
    left: JoinGroup
    right: JoinGroup
    on: tuple[Expr, ...]


@dataclass(frozen=True, eq=False)
class Lateral:
    """A subquery in FROM that may use the columns of the relations before it."""

    subquery: Subquery
    nullable: bool = False  # an outer row stays, with NULLs, if the subquery gives no rows


@dataclass(frozen=True, eq=False, kw_only=True)
class _Output:
    """What every kind of query has: a source name for its result, and names for its columns."""

    source: str
    names: tuple[str, ...]
    unsupported: str = ""  # names a feature that can be priced, but that the engine cannot run

    @property
    def refs(self) -> tuple[Ref, ...]:
        """The result's columns. Each is named by its position, since `names` may repeat."""
        return tuple(Ref(self.source, str(index)) for index in range(len(self.names)))

    def holding(self, values: Iterable[Expr]) -> dict[Expr, Expr]:
        """Map each of the result's columns to the value at its position in `values`."""
        return dict(zip(self.refs, values, strict=True))


@dataclass(frozen=True, eq=False, kw_only=True)
class Select(_Output):
    """One SELECT. Its expressions are all in terms of the columns of `group`."""

    group: JoinGroup  # FROM and WHERE
    outputs: tuple[Expr, ...]
    group_by: tuple[Expr, ...] | None = None  # None without aggregation; () for one group of all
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
class ValueRows(_Output):
    """Rows that are written out, as after VALUES."""

    rows: tuple[tuple[Expr, ...], ...]


LogicalQuery = Select | SetOperation | ValueRows
Relation = BaseTable | LeftJoined | FullJoin | Lateral | LogicalQuery


@dataclass(frozen=True, eq=False)
class InsertStatement:
    """Inserts the rows of `query`, whose outputs go to the target's `columns` in order."""

    target: BaseTable
    columns: tuple[str, ...]
    query: LogicalQuery
    returning: tuple[Expr, ...] = ()
    unsupported: str = ""


@dataclass(frozen=True, eq=False)
class ChangeStatement:
    """An UPDATE, or a DELETE where `assignments` is None.

    `group` holds the target, any other tables and the WHERE clause.
    """

    target: BaseTable
    group: JoinGroup
    assignments: dict[str, Expr] | None
    returning: tuple[Expr, ...] = ()
    order: tuple[SortKey, ...] = ()
    limit: Expr | None = None
    unsupported: str = ""


Statement = LogicalQuery | InsertStatement | ChangeStatement


def sources_of(relation: Relation | JoinGroup) -> frozenset[str]:
    """The sources whose columns the relation offers to the query around it."""
    match relation:
        case JoinGroup():
            return frozenset().union(*map(sources_of, relation.relations))
        case LeftJoined():
            return sources_of(relation.group)
        case FullJoin():
            return sources_of(relation.left) | sources_of(relation.right)
        case Lateral():
            return frozenset({relation.subquery.query.source})
        case _:
            return frozenset({relation.source})


def conditions_of(group: JoinGroup) -> list[Expr]:
    """The conjuncts, ON conditions and lateral subqueries of a group, at any depth of joins."""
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
    """`SELECT * FROM query` under the name `source`, to which a DISTINCT or ORDER BY is added."""
    return Select(source=source, names=query.names, group=JoinGroup([query]), outputs=query.refs)
