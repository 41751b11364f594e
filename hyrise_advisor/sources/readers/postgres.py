"""A PostgreSQL server's catalog, statistics and statements, read in one read-only transaction."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple
from urllib.parse import quote, unquote

from hyrise_advisor.catalog import Column, InputError, Kind, Schema, View, Workload
from hyrise_advisor.formats.values import parse_value
from hyrise_advisor.sources.drafts import Index, Reference, SchemaDraft, TableDraft
from hyrise_advisor.sources.interface import Found, Reader, Request, Role, Source
from hyrise_advisor.sources.sql.column_types import Types, enum_column
from hyrise_advisor.sources.sql.script import Statement
from hyrise_advisor.sources.sql.tokens import Cursor, tokenize
from hyrise_advisor.sources.statements.calls import Calls, workload_of_calls

_IN_ORDER = 0.98  # the correlation from which a column counts as the table's sort order
_CONNECT_SECONDS = 10  # unless the URL gives a connect_timeout
_MOST_NAMED = 5  # tables, in the warning on missing statistics
_HOW_TO_ENABLE = (
    "Add pg_stat_statements to shared_preload_libraries, restart the server, run "
    "CREATE EXTENSION pg_stat_statements in this database, and let the traffic run a while"
)

# The user's tables and views, less those of extensions, as `_Relation` has them.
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
# The columns of the given tables, as `_Attribute` has them. `base` follows a domain to its type.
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
# SQL for the names of some columns, where an index's expression gets "". Format it with an array
# of column numbers and the oid of their table.
_NAMES = """array(select coalesce(attname::text, '')
       from unnest({}) with ordinality k(number, place)
       left join pg_attribute on attrelid = {} and attnum = number order by place)"""
# The indexes that can find any row by its columns: table, columns, unique, primary.
_INDEXES = f"""
select indrelid, {_NAMES.format("indkey[0:indnkeyatts - 1]", "indrelid")},
       indisunique, indisprimary
from pg_index join pg_class c on c.oid = indexrelid join pg_am m on m.oid = c.relam
where indpred is null and indisvalid and amname in ('btree', 'hash') order by c.relname"""
# The foreign keys: table, columns, and the table and the columns that they refer to.
_REFERENCES = f"""
select conrelid, {_NAMES.format("conkey", "conrelid")},
       confrelid, {_NAMES.format("confkey", "confrelid")}
from pg_constraint where contype = 'f' order by conname"""
_EXTENSION_NAMESPACE = (
    "select extnamespace::regnamespace from pg_extension where extname = 'pg_stat_statements'"
)
_STATEMENTS = """
select query, calls, rows from {}.pg_stat_statements
where dbid = (select oid from pg_database where datname = current_database())"""


class _Relation(NamedTuple):
    """A table, a partition or a view in the server's catalog."""

    oid: int
    namespace: str
    name: str
    kind: str  # "v" for a view
    rows: float | None  # the server's estimate
    parent_oid: int | None  # of a partition
    view_sql: str


class _Attribute(NamedTuple):
    """A column in the server's catalog. Its statistics are None until ANALYZE has run."""

    table_oid: int
    name: str
    type: str
    enum_labels: int
    distinct: float | None  # a count, or if negative a share of the rows
    nulls: float  # share of rows
    correlation: float | None  # of the values with the order in which they are stored
    sampled_values: list[str] | None  # the histogram's bounds and the most common values


def can_read(source: Source) -> bool:
    """Whether the source is a PostgreSQL URL that was given to `import`.

    Any other address given to `import` raises an error here. A reader of files would show the
    address in its error, and with it the password that it may hold.
    """
    if source.role is not None or not source.is_address:
        return False
    if not source.name.startswith(("postgresql://", "postgres://")):
        mend = "Write postgresql://user@host/db."
        raise InputError("a source is no file and no PostgreSQL URL", mend)
    return True


def read(request: Request) -> Found:
    """The server's schema and its statements.

    If it keeps no statements, there is no workload, and a note says how to enable them.
    """
    with _connection(request.source.name) as connection:
        schema = _read_schema(connection)
        try:
            return Found(schema=schema, workload=_read_statements(connection))
        except InputError as error:
            return Found(schema=schema, notes=(str(error),))


@contextlib.contextmanager
def _connection(url: str) -> Iterator[Any]:
    """A connection within a read-only transaction.

    A database error within the block becomes an InputError that hides the password.
    """
    try:
        import psycopg
    except ImportError:
        mend = "Install it with: pip install 'psycopg[binary]'."
        raise InputError("reading a server needs psycopg", mend) from None
    settings = _url_settings(url)
    timeout = int(settings.get("connect_timeout") or _CONNECT_SECONDS)
    try:
        with psycopg.connect(url, connect_timeout=timeout) as connection:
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


def _url_settings(url: str) -> Mapping[str, Any]:
    """The URL's parts by libpq's names. A bad URL is refused without being shown."""
    import psycopg

    # libpq would take the rest of a password with @ or / for the host, and show it in its error.
    credentials = url.partition("://")[2].partition("@")[0]
    is_ambiguous = "@" in url and (url.count("@") > 1 or "/" in credentials)
    if not is_ambiguous:
        with contextlib.suppress(psycopg.Error):
            return psycopg.conninfo.conninfo_to_dict(url)
    mend = "Write postgresql://user@host:port/database, with special characters percent-encoded."
    raise InputError("the server's address is not a valid URL", mend)


def _read_schema(connection: Any) -> Schema:
    """The database's tables and views, with their indexes, statistics and references."""
    draft = SchemaDraft()
    tables = _add_relations(connection, draft)
    for oid, columns, unique, primary in connection.execute(_INDEXES):
        if oid in tables:
            tables[oid].indexes.append(Index("", columns, unique, primary))
    draft.warnings += _add_columns(connection, tables)
    for oid, columns, target_oid, targets in connection.execute(_REFERENCES):
        if oid in tables and target_oid in tables:
            tables[oid].references.append(Reference(columns, tables[target_oid].name, targets))
    schema = replace(draft.build(), dialect="postgres")
    if not schema.tables:
        raise InputError("the database has no tables", "Name another database in the URL.")
    return schema


def _add_relations(connection: Any, draft: SchemaDraft) -> dict[int, TableDraft]:
    """Add to `draft` the views, and the tables without columns. Returns the tables by oid."""
    relations = list(map(_Relation._make, connection.execute(_RELATIONS)))
    tables: dict[int, TableDraft] = {}
    for relation in relations:
        name = (relation.namespace, relation.name)
        if relation.kind == "v":
            draft.views[name] = View(relation.name, relation.view_sql.strip(" ;"), (), "postgres")
        else:
            rows = None if relation.rows is None else round(relation.rows)
            tables[relation.oid] = TableDraft(name, rows=rows)
            draft.add(tables[relation.oid])
    for relation in relations:
        if relation.parent_oid in tables:
            parent = tables[relation.parent_oid]
            parent.rows = None  # or an analyzed parent would count its partitions' rows again
            tables[relation.oid].parent = parent
    return tables


def _add_columns(connection: Any, tables: Mapping[int, TableDraft]) -> list[str]:
    """Give the tables their columns and statistics. Returns warnings on what is unknown.

    An index is also marked as clustered if the rows are stored in the order of its first column.
    """
    total_rows = dict.fromkeys(tables.values(), 0)  # of each root, with its partitions
    for table in tables.values():
        total_rows[table.root] += table.rows or 0
    types, analyzed = Types(), set()
    for attribute in map(_Attribute._make, connection.execute(_COLUMNS, [list(tables)])):
        table = tables[attribute.table_oid]
        column = _typed_column(attribute, table, types)
        table.columns[column.name] = _with_statistics(column, attribute, total_rows[table.root])
        if attribute.distinct is not None:
            analyzed.add(table)
        # A column of one value is in order too, but that says nothing of the table's order.
        if (attribute.correlation or 0) >= _IN_ORDER and attribute.distinct != 1:
            for index in table.indexes:
                index.clustered |= index.columns[0] == column.name
    warnings = types.warnings()
    if names := [t.name[-1] for t in tables.values() if not t.parent and t not in analyzed]:
        more = " and more" if len(names) > _MOST_NAMED else ""
        warnings.append(
            f"no column statistics for {', '.join(names[:_MOST_NAMED])}{more}: "
            "run ANALYZE, or connect as a user who may read them"
        )
    return warnings


def _typed_column(attribute: _Attribute, table: TableDraft, types: Types) -> Column:
    """The column without statistics. Its type is read as that of a script would be."""
    if attribute.enum_labels:
        return enum_column(attribute.name, attribute.enum_labels)
    tokens = tokenize(Statement(attribute.type, line=1, tags={}), "postgres", "the server")
    return types.column(attribute.name, Cursor(tokens), table.name[-1])


def _with_statistics(column: Column, attribute: _Attribute, rows: int) -> Column:
    """The column with the server's statistics, if there are any. `rows` is its table's count."""
    if attribute.distinct is None:
        return column
    distinct = round(attribute.distinct if attribute.distinct > 0 else -attribute.distinct * rows)
    values: list[Any] = []
    if column.type.kind not in (Kind.TEXT, Kind.BOOLEAN):
        parsed = (parse_value(text, column.type.kind) for text in attribute.sampled_values or ())
        values = [value for value in parsed if value is not None]
    low, high = min(values, default=None), max(values, default=None)
    if isinstance(low, int) and isinstance(high, int):
        high = max(high, low + distinct - 1)  # the sample's range may be too narrow for them all
    nulls = round(attribute.nulls, 6)
    return replace(column, distinct=distinct or None, minimum=low, maximum=high, nulls=nulls)


def _read_statements(connection: Any) -> Workload:
    """This database's statements from `pg_stat_statements`. It is an error if that is not there."""
    import psycopg

    if (namespace := connection.execute(_EXTENSION_NAMESPACE).fetchone()) is None:
        raise InputError("the database has no pg_stat_statements", f"{_HOW_TO_ENABLE}.")
    try:
        with connection.transaction():
            rows = connection.execute(_STATEMENTS.format(namespace[0])).fetchall()
    except psycopg.errors.ObjectNotInPrerequisiteState:
        raise InputError("pg_stat_statements is not loaded", f"{_HOW_TO_ENABLE}.") from None
    return workload_of_calls(
        Calls((sql or "").strip(), calls, returned) for sql, calls, returned in rows
    )


READER = Reader(Role.SCHEMA, can_read, read)
