"""workload.yml: weighted queries, each SQL or explicit accesses. The planner checks the SQL."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping

from hyrise_advisor.catalog import Access, ColumnName, Location, Query, Schema, Table, Workload
from hyrise_advisor.catalog.dialects import DIALECTS
from hyrise_advisor.catalog.workload import Write
from hyrise_advisor.formats.document import FORMAT_VERSION, Node, read_document
from hyrise_advisor.formats.names import read_columns, read_qualified_column, read_table
from hyrise_advisor.formats.scalars import yaml_list, yaml_sql, yaml_text, yaml_value
from hyrise_advisor.formats.text import FilePath

_WRITES: tuple[Write, ...] = ("append", "update")
_SQL_STRING = re.compile(r"'[^']*'|\"[^\"]*\"")


def load_workload(path: FilePath, schema: Schema) -> Workload:
    fields = read_document(path, "workload", ["queries"], ["dialect"])
    dialect = _read_dialect(fields, None)
    queries: list[Query] = []
    lines: dict[str, int] = {}
    for node in fields["queries"].items("a query"):
        query = _read_query(node, schema, dialect)
        if query.name in lines:
            cause = f"query '{query.name}' is given twice, first on line {lines[query.name]}"
            raise node.error(cause, "Remove or rename one of them.")
        lines[query.name] = node.line
        queries.append(query)
    if not any(query.weight for query in queries):
        raise fields["queries"].error("every query has weight 0", "Give one a weight above 0.")
    return Workload(tuple(queries))


def _read_query(node: Node, schema: Schema, dialect: str | None) -> Query:
    """One query. `dialect` is the file's, which holds unless the query names its own."""
    fields = node.fields(["name"], ["weight", "sql", "access", "selectivity", "dialect"])
    name = fields["name"].text()
    weight = fields["weight"].number() if "weight" in fields else 1.0
    if "access" in fields:
        for key in ("sql", "selectivity", "dialect"):
            if key in fields:
                mend = f"Remove '{key}': it is for queries in SQL."
                raise fields[key].error(f"query '{name}' has both 'access' and '{key}'", mend)
        accesses = tuple(_read_access(item, schema) for item in fields["access"].items("an access"))
        return Query(name, weight, accesses=accesses, location=node.location)
    if "sql" not in fields:
        raise node.error(f"query '{name}' has neither 'sql' nor 'access'", "Add one of them.")
    sql, location = _read_sql(fields["sql"])
    overrides = _read_overrides(fields["selectivity"], schema) if "selectivity" in fields else {}
    return Query(name, weight, sql, (), overrides, _read_dialect(fields, dialect), location)


def _read_dialect(fields: Mapping[str, Node], default: str | None) -> str | None:
    """sqlglot's name for the `dialect` among `fields`, or `default` without that key.

    Standard SQL gives None. An unknown name is passed on, for the planner to judge.
    """
    if "dialect" not in fields:
        return default
    name = fields["dialect"].text().lower()
    return DIALECTS.get(name, name)


def _read_sql(node: Node) -> tuple[str, Location]:
    """A query's SQL, and the line on which it starts."""
    sql = node.text("a SQL statement")
    style = getattr(node.raw, "style", None)
    first_line = node.line + (style in ("|", ">"))  # a block starts below its indicator
    joined = style == ">" or (not style and node.raw.end_mark.line + 1 > first_line)
    if joined and "--" in _SQL_STRING.sub("", sql):
        raise node.error(
            "YAML joins the lines of this SQL, so its '--' comment would hide what follows",
            "Write 'sql: |' and start the SQL on the next line.",
        )
    return sql.rstrip(), Location(node.file, first_line)


def _read_overrides(node: Node, schema: Schema) -> dict[ColumnName, float]:
    """A query's `selectivity`: the shares that replace the planner's estimates."""
    if node.is_text:
        raise node.mismatch("a share for each column", "Write it like {orders.status: 0.02}.")
    overrides: dict[ColumnName, float] = {}
    for key, value in node.entries().values():
        column = read_qualified_column(key.called("a key of 'selectivity'"), schema.tables)
        if column in overrides:
            raise key.error(f"'{column}' is given twice", "Remove one of them.")
        overrides[column] = value.share()
    return overrides


def _read_access(node: Node, schema: Schema) -> Access:
    fields = node.fields(["table", "columns"], ["selectivity", "rows", "run", "write"])
    table = read_table(fields["table"], schema.tables)
    write = fields["write"].choice(_WRITES) if "write" in fields else None
    rows = _read_rows(node, fields, table, write)
    run = fields["run"].number(1) if "run" in fields else 1.0
    if run > max(rows if "rows" in fields else table.rows, 1):
        cause = f"a run of {run:,.15g} rows is longer than the {rows:,.15g} rows of the access"
        raise fields["run"].error(cause, "Lower 'run'.")
    return Access(
        table.name, _read_access_columns(fields["columns"], table), rows, run, write=write
    )


def _read_access_columns(node: Node, table: Table) -> tuple[str, ...]:
    """The columns that a list or "*" names, in table order."""
    if node.is_text and node.text('a list of columns or "*"') == "*":
        return table.column_names
    wanted = set(read_columns(node, table))
    return tuple(name for name in table.column_names if name in wanted)


def _read_rows(node: Node, fields: Mapping[str, Node], table: Table, write: Write | None) -> float:
    """The number of rows in an explicit access.

    It is the key `rows`, or the share `selectivity` of the table, or with neither the whole table.
    """
    if "selectivity" in fields:
        if "rows" in fields:
            raise node.error("an access has both 'rows' and 'selectivity'", "Remove one of them.")
        return fields["selectivity"].share() * table.rows
    if "rows" not in fields:
        if write == "append":
            raise node.error("an append does not say how many rows it writes", "Add 'rows: 1'.")
        return float(table.rows)
    rows = fields["rows"].number()
    if rows > table.rows and write != "append":
        cause = f"the access has {rows:,.15g} rows, but table '{table.name}' has {table.rows:,}"
        raise fields["rows"].error(cause, "Lower 'rows', or leave it out to mean every row.")
    return rows


def dump_workload(workload: Workload) -> str:
    """The text of a workload file that holds the workload's queries.

    Skipped queries are only listed in comments. Warnings and the count of ignored statements are
    not written, and of an explicit access only what a file can state.
    """
    dialects = {query.dialect for query in workload.queries if query.sql}
    common = next(iter(dialects)) if len(dialects) == 1 else None
    lines = [f"# Skipped {yaml_text(s.query)}: {yaml_text(s.reason)}" for s in workload.skipped]
    lines += [f"version: {FORMAT_VERSION}", *([f"dialect: {common}"] if common else []), "queries:"]
    blocks = ("\n".join(_query_lines(query, common)) for query in workload.queries)
    return "\n".join(lines) + "\n" + "\n\n".join(blocks) + "\n"


def _query_lines(query: Query, common_dialect: str | None) -> Iterator[str]:
    """A query's YAML lines. Its dialect is left out if it is the file's `common_dialect`."""
    yield f"  - name: {yaml_text(query.name)}"
    if query.weight != 1:
        yield f"    weight: {yaml_value(query.weight)}"
    if query.sql is None:
        yield "    access:"
        yield from map(_access_line, query.accesses)
        return
    if query.dialect and query.dialect != common_dialect:
        yield f"    dialect: {query.dialect}"
    if query.selectivity:
        yield "    selectivity:"
        yield from (
            f"      {yaml_text(str(n))}: {yaml_value(s)}" for n, s in query.selectivity.items()
        )
    yield yaml_sql(query.sql, "    ")


def _access_line(access: Access) -> str:
    run = f", run: {yaml_value(access.run)}" if access.run > 1 else ""
    write = f", write: {access.write}" if access.write else ""
    return (
        f"      - {{table: {yaml_text(access.table)}, columns: {yaml_list(access.columns)}, "
        f"rows: {yaml_value(access.rows)}{run}{write}}}"
    )
