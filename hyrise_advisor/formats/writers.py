"""A schema and a workload as tidy YAML that reads back equal."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Iterator
from decimal import Decimal

from hyrise_advisor.catalog import Access, Column, Query, Schema, Table, Value, Workload
from hyrise_advisor.formats.document import FORMAT_VERSION

_PLAIN = re.compile(r"[^\W\d][\w.]*(?: \w+)*(?:\(\w+\))?")
_SPECIAL = {"y", "n", "yes", "no", "on", "off", "true", "false", "null"}


def _text(text: str) -> str:
    """Quoted wherever some YAML reader might take it for anything else."""
    if _PLAIN.fullmatch(text) and text.lower() not in _SPECIAL:
        return text
    quoted = json.dumps(text, ensure_ascii=False)
    return "".join(c if c.isprintable() else f"\\U{ord(c):08x}" for c in quoted)


def _value(value: Value) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int) or (
        isinstance(value, float) and value.is_integer() and abs(value) < 1e15
    ):
        return f"{int(value):_}" if abs(value) > 9999 else str(int(value))
    if isinstance(value, Decimal):
        return f"{value:f}"
    return repr(value) if isinstance(value, float) else _text(str(value))


def _list(names: Iterable[str]) -> str:
    return f"[{', '.join(map(_text, names))}]"


def _sql(sql: str, indent: str) -> str:
    lines = sql.strip().split("\n")
    if not all(line.replace("\t", " ").isprintable() for line in lines):
        return f"{indent}sql: {_text(sql)}"
    return "\n".join([f"{indent}sql: |", *(f"{indent}  {line}" if line else "" for line in lines)])


def dump_schema(schema: Schema) -> str:
    lines = [f"version: {FORMAT_VERSION}", "tables:"]
    for table in schema.tables.values():
        lines += _table(table)
    lines += ["views:"] if schema.views else []
    for view in schema.views.values():
        lines.append(f"  {_text(view.name)}:")
        lines += [f"    columns: {_list(view.columns)}"] if view.columns else []
        lines += [f"    dialect: {view.dialect}"] if view.dialect else []
        lines.append(_sql(view.sql, "    "))
    return "\n".join(lines) + "\n"


def _table(table: Table) -> Iterator[str]:
    yield f"  {_text(table.name)}:"
    yield f"    rows: {_value(table.rows)}" + ("  # assumed" if table.rows_assumed else "")
    lists = {"key": table.key, "sorted_by": table.sorted_by, "partitions": table.partitions}
    yield from (f"    {key}: {_list(names)}" for key, names in lists.items() if names)
    if table.indexes:
        yield f"    indexes: [{', '.join(map(_list, table.indexes))}]"
    yield "    columns:"
    yield from (f"      {_text(column.name)}: {_column(column)}" for column in table.columns)


def _column(column: Column) -> str:
    fields: dict[str, Value | None] = {
        "type": column.type.name or None,
        "width": column.width
        if column.width != column.type.width or not column.type.name
        else None,
        "references": str(column.references) if column.references else None,
        "distinct": column.distinct,
        "min": column.minimum,
        "max": column.maximum,
        "nulls": column.nulls or None,
    }
    given = {key: _value(value) for key, value in fields.items() if value is not None}
    if list(given) == ["type"]:
        return given["type"]
    return "{" + ", ".join(f"{key}: {value}" for key, value in given.items()) + "}"


def dump_workload(workload: Workload) -> str:
    dialects = {query.dialect for query in workload.queries if query.sql}
    common = next(iter(dialects)) if len(dialects) == 1 else None
    lines = [f"# Skipped {_text(s.query)}: {_text(s.reason)}" for s in workload.skipped]
    lines += [f"version: {FORMAT_VERSION}", *([f"dialect: {common}"] if common else []), "queries:"]
    blocks = ("\n".join(_query(query, common)) for query in workload.queries)
    return "\n".join(lines) + "\n" + "\n\n".join(blocks) + "\n"


def _query(query: Query, common_dialect: str | None) -> Iterator[str]:
    yield f"  - name: {_text(query.name)}"
    if query.weight != 1:
        yield f"    weight: {_value(query.weight)}"
    if query.sql is None:
        yield "    access:"
        yield from map(_access, query.accesses)
        return
    if query.dialect and query.dialect != common_dialect:
        yield f"    dialect: {query.dialect}"
    if query.selectivity:
        yield "    selectivity:"
        yield from (f"      {_text(str(n))}: {_value(s)}" for n, s in query.selectivity.items())
    yield _sql(query.sql, "    ")


def _access(access: Access) -> str:
    run = f", run: {_value(access.run)}" if access.run > 1 else ""
    write = f", write: {access.write}" if access.write else ""
    return (
        f"      - {{table: {_text(access.table)}, columns: {_list(access.columns)}, "
        f"rows: {_value(access.rows)}{run}{write}}}"
    )
