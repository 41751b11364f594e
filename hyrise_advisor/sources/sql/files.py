"""Finds the SQL in a source, for the readers of schemas and of queries alike."""

from __future__ import annotations

import re
from pathlib import Path

from hyrise_advisor.sources.interface import Source

_SQL_SUFFIXES = (".sql", ".ddl", ".psql")
_OTHER_SUFFIXES = (".yml", ".yaml", ".json", ".csv", ".tsv")  # whose text is not looked at
_SQL_START = re.compile(
    r"\s*(?:--|/\*|(?:create|select|with|set|drop|insert|update|begin|use)\s)", re.I
)
# A CREATE TABLE that lists its columns, and is not temporary.
_CREATES_TABLE = re.compile(
    r"\bcreate\s+(?:(?!temp)\w+\s+){0,3}?table\s[^;]*?\((?!\s*select\b)", re.I
)


def is_sql(source: Source) -> bool:
    """Whether the source is a folder, is named like SQL, or else starts like SQL."""
    if source.path.is_dir() or source.suffix in _SQL_SUFFIXES:
        return True
    if source.suffix in _OTHER_SUFFIXES or not source.path.is_file():  # looking would empty a pipe
        return False
    return bool(_SQL_START.match(source.text()))


def sql_files(source: Source) -> list[Path]:
    """The file itself, or a folder's .sql files at any depth, by name and with 2 before 10."""
    if not source.path.is_dir():
        return [source.path]
    named = (file for file in source.path.rglob("*") if file.suffix.lower() == ".sql")
    visible = (file for file in named if file.is_file() and not file.name.startswith("."))
    return sorted(visible, key=_with_padded_numbers)


def creates_tables(source: Source) -> bool:
    """Whether any SQL file of the source has a CREATE TABLE that lists columns and is not TEMP."""
    return any(_CREATES_TABLE.search(source.text(file)) for file in sql_files(source))


def _with_padded_numbers(file: Path) -> str:
    """The path with zeros before each number in it, as a key that sorts 2 before 10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), file.as_posix())
