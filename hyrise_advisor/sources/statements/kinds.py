"""Tells kinds of statement apart by their text, which is quick and needs no dialect."""

from __future__ import annotations

import re

_LEAD = r"(?:\s++|--[^\n]*+|/\*.*?\*/)*+"  # spaces and comments before the first word
_UTILITY = re.compile(
    rf"{_LEAD}(?:abort|alter|analy[sz]e|attach|begin|call|checkpoint|close|cluster|comment|commit|copy"
    r"|create|deallocate|declare|desc|describe|detach|discard|do|drop|end|exec|execute|explain|fetch"
    r"|flush|go|grant|import|listen|load|lock|move|notify|optimize|pragma|prepare|print|reassign"
    r"|refresh|reindex|release|reset|revoke|rollback|savepoint|security|set|show|start|truncate"
    r"|unlisten|unlock|use|vacuum)\b",
    re.I | re.S,
)
_WRAPPED = re.compile(
    rf"{_LEAD}(?:(?:prepare\s+\S+\s*(?:\(.*?\))?\s*as|declare\s.*?\bcursor\b.*?\bfor"
    r"|create\s+(?:\w+\s+){0,2}?(?:table|materialized\s+view)\s[^(]*?\bas)"
    r"\s+(?P<tail>\(*\s*(?:select|with|insert|update|delete)\b.*)"
    r"|copy\s*\((?P<copied>.*)\)\s*to\b.*)",
    re.I | re.S,
)
_VIEW = re.compile(
    rf"{_LEAD}create\s+(?:(?:or|replace|alter|temp|temporary|recursive)\s+)*view\s+"
    r"(?:if\s+not\s+exists\s+)?(?:\S+?\.)?(?P<name>\"[^\"]+\"|`[^`]+`|\[[^\]]+\]|\w+)(?![.\w])",
    re.I | re.S,
)
_CATALOG = re.compile(
    r"\b(?:from|join|update|into)\s+\(*\s*(?:\w+\.)?[\"`\[]?"
    r"(?:pg_\w+|sqlite_\w+|(?:information_schema|performance_schema|sys|mysql)[\"`\]]?\.)",
    re.I,
)


def is_utility(sql: str) -> bool:
    """Whether the statement is one like COMMIT, SET or CREATE, and so is no query."""
    return bool(_UTILITY.match(sql))


def reads_catalog(sql: str) -> bool:
    """Whether the statement names a table of a server's own catalog, such as `pg_class`."""
    return bool(_CATALOG.search(sql))


def unwrapped(sql: str) -> str:
    """The query within a statement that wraps one, or else `sql` itself.

    Those are PREPARE, DECLARE CURSOR, COPY, and CREATE TABLE or MATERIALIZED VIEW with AS.

    >>> unwrapped("copy (select a from t) to stdout")
    'select a from t'
    """
    match = _WRAPPED.match(sql)
    return (match["tail"] or match["copied"]) if match else sql


def created_view(sql: str) -> str | None:
    """The name of the view that the statement creates, case-folded and bare; or None.

    >>> created_view('CREATE OR REPLACE VIEW shop."Sales" AS SELECT 1')
    'sales'
    """
    match = _VIEW.match(sql)
    return match["name"].strip('"`[]').casefold() if match else None
