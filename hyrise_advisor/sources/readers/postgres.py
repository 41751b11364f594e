"""A PostgreSQL server's catalog, statistics and statements, read in one read-only transaction."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from dataclasses import replace
from typing import Any
from urllib.parse import quote, unquote

from hyrise_advisor.catalog import Column, InputError, Kind, Schema, View, Workload
from hyrise_advisor.formats.values import parse_value
from hyrise_advisor.sources.drafts import Index, Reference, SchemaDraft, TableDraft
from hyrise_advisor.sources.interface import Found, Reader, Request, Role, Source
from hyrise_advisor.sources.sql.elements import Types, enumeration
from hyrise_advisor.sources.sql.script import Statement
from hyrise_advisor.sources.sql.tokens import Cursor, tokenize
from hyrise_advisor.sources.statements.calls import Calls, workload_of_calls

_IN_ORDER = 0.98  # the correlation from which a column counts as the table's sort order
_ENABLE = (
    "Add pg_stat_statements to shared_preload_libraries, restart the server, run "
    "CREATE EXTENSION pg_stat_statements in this database, and let the traffic run a while"
)

_RELATIONS = """
select c.oid, n.nspname, c.relname, c.relkind,
       case when c.reltuples > 0 then c.reltuples else s.n_live_tup end,
       (select inhparent from pg_inherits where inhrelid = c.oid and c.relispartition),
       case when c.relkind = 'v' then pg_get_viewdef(c.oid) end
from pg_class c
join pg_namespace n on n.oid = c.relnamespace
left join pg_stat_all_tables s on s.relid = c.oid
where c.relkind in ('r', 'p', 'm', 'f', 'v') and n.nspname !~ '^pg_|^information_schema$'
  and not exists (select from pg_depend
                  where classid = 'pg_class'::regclass and objid = c.oid and deptype = 'e')
order by n.nspname, c.relname"""
_COLUMNS = """
with recursive base(origin, type, modifier) as (
    select oid, oid, null::int from pg_type
    union all
    select origin, t.typbasetype, t.typtypmod from base join pg_type t on t.oid = type
    where t.typtype = 'd')
select distinct on (a.attrelid, a.attnum) a.attrelid, a.attname,
       format_type(b.type, coalesce(b.modifier, a.atttypmod)),
       (select count(*) from pg_enum where enumtypid = b.type),
       s.n_distinct, s.null_frac, s.correlation,
       coalesce(s.histogram_bounds::text::text[], '{}') || s.most_common_vals::text::text[]
from pg_attribute a
join pg_class c on c.oid = a.attrelid
join pg_namespace n on n.oid = c.relnamespace
join base b on b.origin = a.atttypid
join pg_type t on t.oid = b.type and t.typtype <> 'd'
left join pg_stats s on (s.schemaname, s.tablename, s.attname) = (n.nspname, c.relname, a.attname)
where a.attrelid = any(%s::oid[]) and a.attnum > 0 and not a.attisdropped
order by a.attrelid, a.attnum, s.inherited"""
_NAMES = """array(select coalesce(attname::text, '')
       from unnest({}) with ordinality k(number, place)
       left join pg_attribute on attrelid = {} and attnum = number order by place)"""
_INDEXES = f"""
select indrelid, {_NAMES.format("indkey[0:indnkeyatts - 1]", "indrelid")},
       indisunique, indisprimary
from pg_index join pg_class c on c.oid = indexrelid join pg_am m on m.oid = c.relam
where indpred is null and indisvalid and amname in ('btree', 'hash') order by c.relname"""
_REFERENCES = f"""
select conrelid, {_NAMES.format("conkey", "conrelid")},
       confrelid, {_NAMES.format("confkey", "confrelid")}
from pg_constraint where contype = 'f' order by conname"""
_EXTENSION = (
    "select extnamespace::regnamespace from pg_extension where extname = 'pg_stat_statements'"
)
_STATEMENTS = """
select query, calls, rows from {}.pg_stat_statements
where dbid = (select oid from pg_database where datname = current_database())"""


def can_read(source: Source) -> bool:
    """A PostgreSQL URL, under `import`.

    Any other address is refused here. A reader of files would show it in its error, and with it
    the password that it may hold.
    """
    if source.role is not None or not source.is_address:
        return False
    if not source.name.startswith(("postgresql://", "postgres://")):
        mend = "Write postgresql://user@host/db."
        raise InputError("a source is no file and no PostgreSQL URL", mend)
    return True


def read(request: Request) -> Found:
    """The server's schema and its statements. If it keeps none, a note says how to make it."""
    with _connection(request.source.name) as connection:
        schema = _schema(connection)
        try:
            return Found(schema=schema, workload=_statements(connection))
        except InputError as error:
            return Found(schema=schema, notes=(str(error),))


@contextlib.contextmanager
def _connection(url: str) -> Iterator[Any]:
    try:
        import psycopg
    except ImportError:
        mend = "Install it with: pip install 'psycopg[binary]'."
        raise InputError("reading a server needs psycopg", mend) from None
    try:
        # libpq would take the rest of a password with @ or / for the host, and quote it.
        if "@" in url and (url.count("@") > 1 or "/" in url.partition("://")[2].partition("@")[0]):
            raise psycopg.ProgrammingError
        settings = psycopg.conninfo.conninfo_to_dict(url)
    except psycopg.Error:
        mend = (
            "Write postgresql://user@host:port/database, with special characters percent-encoded."
        )
        raise InputError("the server's address is not a valid URL", mend) from None
    try:
        with psycopg.connect(
            url, connect_timeout=int(settings.get("connect_timeout") or 10)
        ) as connection:
            connection.read_only = True
            connection.isolation_level = psycopg.IsolationLevel.REPEATABLE_READ
            connection.execute("set local datestyle to iso")
            yield connection
    except psycopg.Error as error:
        cause = " ".join(str(error).split())
        if password := str(settings.get("password") or ""):
            for spelling in (password, quote(password, safe=""), unquote(password)):
                cause = cause.replace(spelling, "***")
        mend = "Check the address, the user and the password; PGPASSWORD and ~/.pgpass work too."
        raise InputError(f"cannot read the server: {cause}", mend) from None


def _schema(connection: Any) -> Schema:
    draft, types = SchemaDraft(), Types()
    tables: dict[int, TableDraft] = {}
    relations = connection.execute(_RELATIONS).fetchall()
    for oid, namespace, name, kind, rows, _, definition in relations:
        if kind == "v":
            draft.views[namespace, name] = View(name, definition.strip(" ;"), (), "postgres")
        else:
            tables[oid] = TableDraft((namespace, name), rows=None if rows is None else round(rows))
            draft.add(tables[oid])
    for oid, *_, parent_oid, _ in relations:
        if parent_oid in tables:
            tables[oid].parent = tables[parent_oid]
    sizes = dict.fromkeys(tables.values(), 0)
    parents = {table.parent for table in tables.values()}
    for table in tables.values():
        sizes[table.root] += 0 if table in parents else table.rows or 0
    for parent in filter(None, parents):
        parent.rows = None  # or an analyzed parent would count its partitions' rows again
    for oid, columns, unique, primary in connection.execute(_INDEXES):
        if oid in tables:
            tables[oid].indexes.append(Index("", columns, unique, primary))
    analyzed = set()
    for oid, name, spelled, labels, *statistics in connection.execute(_COLUMNS, [list(tables)]):
        table = tables[oid]
        cursor = Cursor(tokenize(Statement(spelled, 1, {}), "postgres", "the server"))
        column = enumeration(name, labels) if labels else types.column(name, cursor, table.name[-1])
        distinct, nulls, correlation, values = statistics
        if distinct is not None:
            analyzed.add(table)
            column = _with_statistics(column, sizes[table.root], distinct, nulls, values or [])
        table.columns[name] = column
        for index in table.indexes:
            if index.columns[0] == name and (correlation or 0) >= _IN_ORDER and distinct != 1:
                index.clustered = True
    for oid, columns, parent, targets in connection.execute(_REFERENCES):
        if oid in tables and parent in tables:
            tables[oid].references.append(Reference(columns, tables[parent].name, targets))
    draft.warnings += types.warnings()
    if bare := [t.name[-1] for t in tables.values() if not t.parent and t not in analyzed]:
        draft.warnings.append(
            f"no column statistics for {', '.join(bare[:5])}{' and more' * (len(bare) > 5)}: "
            "run ANALYZE, or connect as a user who may read them"
        )
    schema = replace(draft.build(), dialect="postgres")
    if not schema.tables:
        raise InputError("the database has no tables", "Name another database in the URL.")
    return schema


def _with_statistics(
    column: Column, rows: int, distinct: float, nulls: float, texts: list[str]
) -> Column:
    count = round(distinct if distinct > 0 else -distinct * rows)  # a negative one is a share
    ordered = column.type.kind not in (Kind.TEXT, Kind.BOOLEAN)
    parsed = [parse_value(text, column.type.kind) for text in texts if ordered]
    values: list[Any] = [value for value in parsed if value is not None]
    low, high = min(values, default=None), max(values, default=None)
    if isinstance(low, int) and isinstance(high, int):
        high = max(high, low + count - 1)  # the histogram is of a sample
    return replace(column, distinct=count or None, minimum=low, maximum=high, nulls=round(nulls, 6))


def _statements(connection: Any) -> Workload:
    import psycopg

    if (home := connection.execute(_EXTENSION).fetchone()) is None:
        raise InputError("the database has no pg_stat_statements", f"{_ENABLE}.")
    try:
        with connection.transaction():
            rows = connection.execute(_STATEMENTS.format(home[0])).fetchall()
    except psycopg.errors.ObjectNotInPrerequisiteState:
        raise InputError("pg_stat_statements is not loaded", f"{_ENABLE}.") from None
    return workload_of_calls(
        Calls((sql or "").strip(), calls, returned) for sql, calls, returned in rows
    )


READER = Reader(Role.SCHEMA, can_read, read)
