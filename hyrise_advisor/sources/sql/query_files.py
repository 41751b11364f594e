"""Queries from a SQL file, or from a folder of them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path

from hyrise_advisor.catalog import InputError, Location, Query, Workload
from hyrise_advisor.catalog.quantities import parse_number
from hyrise_advisor.formats.document import LARGEST_NUMBER
from hyrise_advisor.formats.limits import QUERIES
from hyrise_advisor.formats.text import FilePath, read_text
from hyrise_advisor.sources.sql.script import Statement, detect_dialect, split_script


def load_query_files(path: FilePath, dialect: str | None, fallback: str | None) -> Workload:
    """`fallback` is the dialect of a file that shows no sign of one."""
    if not (files := sql_files(path)):
        raise InputError("the folder has no .sql file", "Name another.", Location(str(path)))
    queries = (query for file in files for query in _queries(file, dialect, fallback))
    return Workload(uniquely_named(queries), imported=True)


def sql_files(path: FilePath) -> list[Path]:
    """The file itself, or those of a folder at any depth, with 2 before 10."""
    if not Path(path).is_dir():
        return [Path(path)]
    found = (file for file in Path(path).rglob("*") if file.suffix.lower() == ".sql")
    return sorted(
        (file for file in found if file.is_file() and file.name[0] != "."), key=_naturally
    )


def uniquely_named(queries: Iterable[Query]) -> tuple[Query, ...]:
    named: dict[str, Query] = {}
    numbers: dict[str, int] = {}
    for query in queries:
        name = query.name
        while name in named:
            numbers[query.name] = numbers.get(query.name, 1) + 1
            name = f"{query.name}_{numbers[query.name]}"
        named[name] = replace(query, name=name)
    return tuple(named.values())


def _naturally(file: Path) -> str:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), file.as_posix())


def _queries(file: Path, dialect: str | None, fallback: str | None) -> Iterator[Query]:
    text = read_text(file)
    dialect = dialect or detect_dialect(text) or fallback
    statements = list(islice(split_script(text, dialect), QUERIES + 1))
    for number, statement in enumerate(statements, start=1):
        name = file.stem if len(statements) == 1 else f"{file.stem}_{number}"
        if "name" in statement.tags:
            # sqlc and aiosql write the kind of result after the name.
            name = re.sub(r"\s+:\w+$", "", statement.tags["name"][0]) or name
        location = Location(str(file), statement.line)
        yield Query(
            name, _weight(statement, file), statement.text, dialect=dialect, location=location
        )


def _weight(statement: Statement, file: Path) -> float:
    if "weight" not in statement.tags:
        return 1.0
    text, line = statement.tags["weight"]
    number = parse_number(text.removesuffix("%"))
    if number is None or not 0 <= number <= LARGEST_NUMBER:
        cause = f"the weight must be a number, but is '{text[:40]}'"
        raise InputError(cause, "Write it like 0.25, 5000 or 5_000.", Location(str(file), line))
    return float(number / 100 if text.endswith("%") else number)
