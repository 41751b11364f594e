"""The SQL dialects that a user can name, each with the name that sqlglot has for it."""

from __future__ import annotations

import re

from hyrise_advisor.catalog.errors import InputError, did_you_mean

DIALECTS = {
    "postgres": "postgres",
    "postgresql": "postgres",
    "mysql": "mysql",
    "mariadb": "mysql",
    "sqlite": "sqlite",
    "tsql": "tsql",
    "sqlserver": "tsql",
    "mssql": "tsql",
    "duckdb": "duckdb",
    "ansi": None,
}


def dialect_named(name: str) -> str | None:
    """sqlglot's name for a dialect. Standard SQL has none, and gives None.

    >>> dialect_named("SQL Server")
    'tsql'
    """
    if (word := re.sub(r"[ _-]", "", name.lower())) not in DIALECTS:
        raise InputError(f"unknown SQL dialect '{name}'", did_you_mean(name, DIALECTS))
    return DIALECTS[word]
