"""`import`: sources in any order, each taken for what it holds."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from hyrise_advisor.catalog import InputError, Schema, Workload
from hyrise_advisor.catalog.options import Reading
from hyrise_advisor.formats import read_text
from hyrise_advisor.formats.text import assumptions
from hyrise_advisor.sources.delimited import HEADER_LINES, heading
from hyrise_advisor.sources.loading import completed, form_of, prepared, read_queries, read_schema
from hyrise_advisor.sources.postgres import is_server, read_server
from hyrise_advisor.sources.sql.query_files import sql_files
from hyrise_advisor.sources.sql.script import detect_dialect, split_script

_CREATES_TABLE = re.compile(
    r"\bcreate\s+(?:(?!temp)\w+\s+){0,3}?table\s[^;]*?\((?!\s*select\b)", re.I
)
_SELECTS = re.compile(r"(?:select|with)\b(?!.*\b(?:set_config|setval)\b).*\bfrom\b", re.I | re.S)


def import_sources(sources: Sequence[str], reading: Reading) -> tuple[Schema, Workload | None]:
    dialect, rows, data, strict = reading.dialect, reading.rows, reading.data, reading.strict
    with assumptions() as notes:
        roles: dict[str, list[str]] = {
            role: [] for role in ("server", "schema", "queries", "rows", "data")
        }
        for source in sources:
            for role in _roles(source):
                roles[role].append(source)
        counts = [*([rows] if rows else []), *roles["rows"]]
        files = [*([data] if data else []), *roles["data"]]
        if len(counts) > 1:
            raise InputError(f"both {counts[0]} and {counts[1]} give row counts", "Name one.")
        schema, parts = None, []
        if len(roles["server"]) + bool(roles["schema"]) > 1:
            raise InputError("two sources give a schema", "Name one server, or the schema's files.")
        if roles["server"]:
            schema, statements = read_server(roles["server"][0])
            if isinstance(statements, Workload):
                parts.append(statements)
            else:
                notes.append(str(statements))
        elif roles["schema"]:
            schema = read_schema(roles["schema"], dialect)
        elif not files:
            mend = "Add a dump with CREATE TABLE statements, a server's URL or a folder of data."
            raise InputError("no source gives a schema", mend)
        schema, stored = completed(schema, next(iter(counts), None), files)
        parts += read_queries(roles["queries"], schema, dialect)
    workload = None
    try:
        workload = prepared(schema, parts, stored, strict, "") if parts else None
    except InputError as error:
        if set(roles["queries"]) - set(roles["schema"]) or strict:
            raise
        notes.append(f"no workload is written: {error.cause}")
    return replace(schema, warnings=(*schema.warnings, *notes)), workload


def _roles(source: str) -> list[str]:
    if is_server(source):
        return ["server"]
    if "://" in source or "password=" in source:  # not echoed: it may hold a password
        raise InputError(
            "a source is no file and no PostgreSQL URL", "Write postgresql://user@host/db."
        )
    path = Path(source)
    if path.suffix.lower() in (".parquet", ".tbl") or (path.is_dir() and not sql_files(path)):
        return ["data"]
    if form_of(path) == "yaml":
        return [
            "queries"
            if re.search(r"(?m)^[{\s]{0,2}\"?queries\"?\s*:", read_text(path))
            else "schema"
        ]
    if form_of(path) == "csv":
        return [_csv_role(path)]
    texts = [read_text(file) for file in sql_files(path)]
    if not any(_CREATES_TABLE.search(text) for text in texts):
        return ["queries"]
    statements = (
        statement for text in texts for statement in split_script(text, detect_dialect(text))
    )
    asks = any(_SELECTS.match(statement.text) for statement in statements)
    return ["schema", "queries"] if asks else ["schema"]


def _csv_role(path: Path) -> str:
    if not path.is_file():
        return "queries"  # whose reader says what is wrong
    with path.open("rb") as stream:
        head = stream.read(2**16).replace(b"\0", b"").decode("ascii", "ignore")
    for line in head.splitlines()[:HEADER_LINES]:
        names = {heading(cell.strip('" ')) for cell in re.split(r"[,;\t|]", line)}
        if {"query", "calls"} <= names:
            return "queries"
        if names - {""} == {"table", "rows"}:
            return "rows"
    return "data"
