"""Parses SQL text into sqlglot's syntax trees, in the declared dialect or the first that fits."""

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


# Tried in this order where a query declares no dialect.
_DEFAULT_DIALECTS: tuple[type[Dialect] | str, ...] = (Standard, "mysql", "tsql", "sqlite")

# Spellings that sqlglot does not read in every dialect. The last two come from
# pg_stat_statements, which puts parameters where the grammar allows only literals.
_UNPARSABLE = re.compile(
    r"""
      '[^']*' | "[^"]*" | --.*                        # quotes and comments, which stay as they are
    | (?P<percent_s> (?<![\w)]) %s \b )               # a parameter, unlike the modulo in a%s
    | (?P<replace_into> ^ \s* replace (?=\s+into\b) )
    | \b (?P<type> date | time(?:stamp)? (?:tz | [ ]with(?:out)?[ ]time[ ]zone)?
                 | uuid | jsonb? | numeric ) \s+ (?P<parameter> \$\d+ )     # date $1
    | \b extract \s* \( \s* (?P<extract_field> \$\d+ )                      # extract($1 from ...)
    """,
    re.IGNORECASE | re.VERBOSE,
)
_RESPELLINGS = {
    "percent_s": "?",
    "replace_into": "insert or replace",
    "extract_field": "extract(part",  # any field name reads the same column
}


def _respelled(match: re.Match[str]) -> str:
    """Text that sqlglot can parse for a match of `_UNPARSABLE`. Quotes and comments stay."""
    if match["type"]:
        return f"cast({match['parameter']} as {match['type']})"
    return _RESPELLINGS.get(match.lastgroup or "", match[0])


def parse(sql: str, dialect: str | None, location: Location | None) -> list[exp.Expr]:
    """The syntax tree of each statement in `sql`. Each `?` is given a name.

    With `dialect` None, the default dialects are tried in turn, and if all fail, the error is that
    of the first. `location` is where the text starts in its file, for errors.
    """
    if dialect is not None and Dialect.get(dialect) is None:
        known = [name.value for name in sqlglot.Dialects if name.value]
        raise InputError(f"unknown SQL dialect '{dialect}'", did_you_mean(dialect, known), location)
    errors: list[SqlglotError] = []
    sql = _UNPARSABLE.sub(_respelled, sql)
    for candidate in (dialect,) if dialect else _DEFAULT_DIALECTS:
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


def location_of_line(start: Location | None, line: int | None) -> Location | None:
    """The place in its file of line number `line`, from 1, of SQL text that begins at `start`.

    If either line number is unknown, the result is `start` itself.
    """
    if start is None or start.line is None or line is None:
        return start
    return Location(start.file, start.line + line - 1)


def _name_parameters(statements: list[exp.Expr]) -> None:
    """Name each `?` in place as _1, _2 and so on, so that two are not taken for equal."""
    found = [node for tree in statements for node in tree.find_all(exp.Placeholder, bfs=False)]
    for number, node in enumerate((node for node in found if not node.this), start=1):
        node.set("this", f"_{number}")


def _syntax_error(error: SqlglotError, location: Location | None) -> InputError:
    """sqlglot's error as one for the user, without the names of sqlglot's own classes."""
    mend = "Correct the SQL, or name its dialect."
    if isinstance(error, ParseError) and error.errors:
        first = error.errors[0]
        what = re.sub(r" but got <Token.*| for <class .*", "", first["description"], flags=re.S)
        cause = f"the SQL does not parse near '{first['highlight']}' ({what})"
        return InputError(cause, mend, location_of_line(location, first["line"]))
    return InputError("the SQL has an unclosed quote or comment", mend, location)
