"""Puts before a query the CREATE VIEW statements of its workload that it depends on."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from sqlglot import exp

from hyrise_advisor.catalog import InputError, Query
from hyrise_advisor.planner.parsing import parse
from hyrise_advisor.sources.statements.kinds import created_view, is_utility, unwrapped

_SEPARATOR = "\n;\n"  # on a line of its own, since a statement may end in a comment


def standalone(queries: Sequence[Query]) -> Iterator[Query]:
    """Each query, with the CREATE VIEW statements that it needs put before its SQL.

    A query within PREPARE, COPY or their like is taken out of that first. Of several definitions of
    a view, the latest one above the query counts. If there is none above, as may be in a server's
    statistics, which have no order, the first one below counts.
    """
    texts = [query.sql or "" for query in queries]
    definitions = {name: sql for sql in reversed(texts) if (name := created_view(sql))}
    for query, written in zip(queries, texts, strict=True):
        if name := created_view(written):
            definitions[name] = written
        sql = written if name else unwrapped(written)
        if definitions and not is_utility(sql):
            sql = _after_its_views(sql, query.dialect, definitions)
        yield replace(query, sql=sql)


def without_views(sql: str) -> str:
    """A query's own statement, less the definitions that `standalone` put before it."""
    return sql.rpartition(_SEPARATOR)[2]


def _after_its_views(sql: str, dialect: str | None, definitions: Mapping[str, str]) -> str:
    """`sql`, preceded by the definitions of the views that it uses, directly or through others.

    `definitions` maps each view's case-folded name to its CREATE VIEW statement.
    """
    needed: set[str] = set()
    statements = [sql]
    for statement in statements:  # the list grows, so each definition is searched in turn
        for name in _tables_in(statement, dialect):
            if name in definitions and name not in needed:
                needed.add(name)
                statements.append(definitions[name])
    return _SEPARATOR.join(reversed(statements))


def _tables_in(sql: str, dialect: str | None) -> list[str]:
    """The case-folded names of the tables and views in `sql`; none if it does not parse."""
    try:
        trees = parse(sql, dialect, None)
    except InputError:
        return []  # reported when the query is planned
    return [table.name.casefold() for tree in trees for table in tree.find_all(exp.Table)]
