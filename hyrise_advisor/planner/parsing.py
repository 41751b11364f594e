"""SQL text to sqlglot's syntax trees."""

from __future__ import annotations

import logging
import re

import sqlglot
from sqlglot import exp
from sqlglot.dialects.dialect import Dialect
from sqlglot.dialects.postgres import Postgres
from sqlglot.errors import ParseError, SqlglotError

from hyrise_advisor.catalog import InputError, Location, did_you_mean

# sqlglot logs each statement that it cannot take apart; we report those ourselves.
logging.getLogger("sqlglot").addHandler(logging.NullHandler())


class Standard(Postgres):
    """PostgreSQL's syntax, with NULLs sorted last and a `/` that keeps fractions."""

    NULL_ORDERING = "nulls_are_last"
    TYPED_DIVISION = False


_UNDECLARED: tuple[type[Dialect] | str, ...] = (Standard, "mysql", "tsql", "sqlite")

# What sqlglot does not read in every dialect. pg_stat_statements, for one, puts parameters where
# the grammar has only literals.
_UNREAD = re.compile(
    r"""'[^']*'|"[^"]*"|--.*|(?P<format>(?<![\w)])%s\b)|(?P<replace>^\s*replace(?=\s+into\b))"""
    r"|\b(?P<type>date|time(?:stamp)?(?:tz| with(?:out)? time zone)?|uuid|jsonb?|numeric)"
    r"\s+(?P<name>\$\d+)|\bextract\s*\(\s*(?P<part>\$\d+)",
    re.IGNORECASE,
)
_READABLE = {"format": "?", "replace": "insert or replace", "part": "extract(part"}


def _readable(match: re.Match[str]) -> str:
    if match["type"]:
        return f"cast({match['name']} as {match['type']})"
    return _READABLE.get(match.lastgroup or "", match[0])


def parse(sql: str, dialect: str | None, location: Location | None) -> list[exp.Expr]:
    """The statements of `sql`. Each anonymous parameter is given a name."""
    if dialect is not None and Dialect.get(dialect) is None:
        known = [name.value for name in sqlglot.Dialects if name.value]
        raise InputError(f"unknown SQL dialect '{dialect}'", did_you_mean(dialect, known), location)
    errors: list[SqlglotError] = []
    sql = _UNREAD.sub(_readable, sql)
    for candidate in (dialect,) if dialect else _UNDECLARED:
        try:
            trees = sqlglot.parse(sql, read=candidate)
        except SqlglotError as error:
            errors.append(error)
            continue
        statements = [tree for tree in trees if tree and not isinstance(tree, exp.Semicolon)]
        if "?" in sql:
            _name_parameters(statements)
        return statements
    raise _syntax_error(errors[0], location)


def shifted(location: Location | None, line: int | None) -> Location | None:
    """The place of a line of SQL text that starts at `location`."""
    if location is None or location.line is None or line is None:
        return location
    return Location(location.file, location.line + line - 1)


def _name_parameters(statements: list[exp.Expr]) -> None:
    found = [node for tree in statements for node in tree.find_all(exp.Placeholder, bfs=False)]
    for number, node in enumerate((node for node in found if not node.this), start=1):
        node.set("this", f"_{number}")


def _syntax_error(error: SqlglotError, location: Location | None) -> InputError:
    mend = "Correct the SQL, or name its dialect."
    if isinstance(error, ParseError) and error.errors:
        first = error.errors[0]
        what = re.sub(r" but got <Token.*| for <class .*", "", first["description"], flags=re.S)
        cause = f"the SQL does not parse near '{first['highlight']}' ({what})"
        return InputError(cause, mend, shifted(location, first["line"]))
    return InputError("the SQL has an unclosed quote or comment", mend, location)
