"""Runs the CREATE, ALTER, DROP and RENAME statements of scripts on a draft of the schema.

A statement is usually one command. It holds several where T-SQL leaves out the semicolons.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace

import sqlglot
from sqlglot import exp

from hyrise_advisor.catalog import Column, InputError, Location, Schema, View
from hyrise_advisor.sources.drafts import Index, Name, SchemaDraft, TableDraft
from hyrise_advisor.sources.sql.alter import alter_table, rename
from hyrise_advisor.sources.sql.column_types import Types, enum_column
from hyrise_advisor.sources.sql.elements import index_columns, read_element
from hyrise_advisor.sources.sql.script import Statement, detect_dialect, split_script
from hyrise_advisor.sources.sql.tokens import Cursor, Token, tokenize

# A statement is looked at if `_DEFINES` occurs in it, unless it starts with `_DEFINES_NOTHING`.
_DEFINES = re.compile(r"\b(?:CREATE|ALTER|DROP|RENAME)\b|^USE\b|^SET\s+search_path", re.I)
_DEFINES_NOTHING = re.compile(r"(?:INSERT|REPLACE|COPY|UPDATE|GRANT|REVOKE|COMMENT|DO)\b", re.I)
_OBJECTS = ("TABLE", "INDEX", "VIEW", "DOMAIN", "TYPE")  # what is read of all that CREATE can make
_MOST_MODIFIERS = 16  # tokens before the object, as in CREATE OR REPLACE ALGORITHM = ... VIEW
# Words that mark an index which cannot serve every lookup by its columns: unordered, or partial.
_UNUSABLE_INDEX = {"GIN", "GIST", "BRIN", "SPGIST", "HNSW", "IVFFLAT", "FULLTEXT", "SPATIAL"}
_UNUSABLE_INDEX |= {"XML", "COLUMNSTORE", "WHERE"}


def schema_of_scripts(scripts: Mapping[str, str], dialect: str | None) -> Schema:
    """The schema that is left after the scripts have run in the mapping's order.

    `scripts` maps each file's name to its text. Without a `dialect`, the first one that is detected
    in a script holds for all of them.
    """
    dialect = dialect or next(filter(None, map(detect_dialect, scripts.values())), None)
    interpreter = _Interpreter(dialect)
    for file, text in scripts.items():
        for statement in split_script(text, dialect):
            if _may_define(statement, dialect):
                interpreter.run(statement, file)
    return interpreter.schema()


def _may_define(statement: Statement, dialect: str | None) -> bool:
    """Whether a statement may change the schema. This spares tokenizing the data of a dump."""
    if statement.is_routine:
        return False
    # T-SQL needs no semicolons, so anything may follow the first command.
    if dialect != "tsql" and _DEFINES_NOTHING.match(statement.text):
        return False
    return bool(_DEFINES.search(statement.text))


def _commands(tokens: list[Token]) -> Iterator[tuple[Cursor, int | None]]:
    """A cursor for each command among a statement's tokens.

    Each comes with the offset at which it ends in the statement's text; None for the last.
    """
    starts = [place for place in range(len(tokens)) if _starts_command(tokens, place)]
    for start, stop in zip(starts, [*starts[1:], None], strict=False):
        yield Cursor(tokens[start:stop]), None if stop is None else tokens[stop].start


def _starts_command(tokens: list[Token], place: int) -> bool:
    """Whether the token at the index `place` is the first of a command."""
    if place == 0 or tokens[place].word == "CREATE":
        return True
    return (
        tokens[place].word in ("ALTER", "DROP")
        and Cursor(tokens[place + 1 : place + 2]).take("TABLE", "VIEW")
        and tokens[place - 1].word != "OR"  # as in CREATE OR ALTER VIEW
    )


class _Interpreter:
    """Keeps a draft of the schema, and changes it as a server would for each statement.

    Where a method takes `text`, that is the statement's text from its start to the end of the
    present command, so that `Token.start` is an offset into it.
    """

    def __init__(self, dialect: str | None) -> None:
        self._dialect = dialect
        self._draft = SchemaDraft()
        self._types = Types()
        self._namespace: Name = ()  # for names without one, as USE or SET search_path chose it
        self._unusable_indexes = 0

    def schema(self) -> Schema:
        """The schema with its warnings. Call it once, after the last statement."""
        self._draft.warnings += self._types.warnings()
        if self._unusable_indexes:
            self._draft.warnings.append(
                f"partial, expression or unordered indexes left out: {self._unusable_indexes}"
            )
        return replace(self._draft.build(), dialect=self._dialect)

    def run(self, statement: Statement, file: str) -> None:
        """Apply the commands of a statement from `file`. Those on unknown tables do nothing."""
        for cursor, stop in _commands(tokenize(statement, self._dialect, file)):
            if cursor.take("CREATE"):
                self._create(cursor, statement.text[:stop], Location(file, statement.line))
            elif cursor.take("ALTER TABLE"):
                cursor.take("IF EXISTS")
                cursor.take("ONLY")
                if table := self._find(cursor.name()):
                    alter_table(cursor, table, self._draft, self._types)
            elif cursor.take("RENAME TABLE"):
                for item in cursor.items():
                    if table := self._find(item.name()):
                        rename(item, table, self._draft)
            elif cursor.take("DROP"):
                self._drop(cursor)
            elif cursor.take("SET SEARCH_PATH TO", "SET SEARCH_PATH =") or (
                self._dialect != "tsql" and cursor.take("USE")  # T-SQL's USE names no namespace
            ):
                self._namespace = tuple(part for part in cursor.name() if part)

    def _find(self, name: Name) -> TableDraft | None:
        return self._draft.find(name, self._namespace)

    def _qualified(self, name: Name) -> Name:
        """The name, within the chosen namespace unless it has its own."""
        return name if len(name) > 1 else (*self._namespace, *name)

    def _create(self, cursor: Cursor, text: str, where: Location) -> None:
        """Apply what follows CREATE, if it is a table, an index, a view or a type."""
        words = [token.word for token in cursor.rest[:_MOST_MODIFIERS]]
        place = next((n for n, word in enumerate(words) if word in _OBJECTS), None)
        # In CREATE PUBLICATION p FOR TABLE t and its like, the table is not what is created.
        if place is None or {"FOR", "ON", "AS", "("} & set(words[:place]):
            return
        kind, modifiers = words[place], set(words[:place])
        cursor.skip(place + 1)
        cursor.take("CONCURRENTLY")
        cursor.take("IF NOT EXISTS")
        if kind == "INDEX":
            self._create_index(cursor, modifiers)
        elif not (name := cursor.name()):
            if kind == "TABLE":
                raise InputError("CREATE TABLE has no name", "Name it, or give --dialect.", where)
        elif kind == "TABLE":
            self._create_table(self._qualified(name), cursor, text)
        elif kind == "VIEW":
            self._create_view(self._qualified(name), cursor, text, modifiers)
        elif cursor.take("AS ENUM"):
            self._types.define(name[-1], enum_column("", len(cursor.group())))
        elif kind == "DOMAIN" or cursor.take("FROM"):  # T-SQL's domain is CREATE TYPE t FROM int
            cursor.take("AS")
            self._types.define(name[-1], self._types.column(name[-1], cursor, "domain"))

    def _create_table(self, name: Name, cursor: Cursor, text: str) -> None:
        """Add the table whose definition comes next, unless it is SQLite's own or a T-SQL `#table`.

        It replaces a table of the same name, with a warning.
        """
        if name[-1].startswith(("sqlite_", "#")):  # the system's own, and temporary ones
            return
        table = TableDraft(name)
        if cursor.take("PARTITION OF"):
            table.parent = self._find(cursor.name())
        elements = _elements(cursor)
        if cursor.take("INHERITS"):
            for parent in filter(None, (self._find(item.name()) for item in cursor.group())):
                table.columns.update(parent.columns)
        if not table.parent:  # a partition has its parent's columns
            for item in elements:
                self._add_element(item, table)
        if not table.columns and cursor.seek("AS"):
            table.columns = self._selected_columns(name[-1], text[cursor.peek().start :])
        if (old := self._find(name)) and old.name == name:
            self._draft.warnings.append(f"table '{name[-1]}' is defined twice; the last counts")
            self._draft.remove(old)
        self._draft.add(table)

    def _add_element(self, item: Cursor, table: TableDraft) -> None:
        """Add a column or a constraint, or for LIKE all that it copies from another table."""
        if item.take("LIKE") and (model := self._find(item.name())):
            table.columns.update(model.columns)
            if self._dialect == "mysql" or item.has("ALL") or item.has("INDEXES"):
                table.indexes += [replace(i, columns=[*i.columns]) for i in model.indexes]
        else:
            read_element(item, table, self._types)

    def _selected_columns(self, table: str, sql: str) -> dict[str, Column]:
        """The columns that `CREATE TABLE table AS sql` defines; none if `sql` does not parse.

        An output named like a column of a table in the query takes its type; qualifiers are not
        looked at. Any other is stored like text, with a warning.
        """
        try:
            query = sqlglot.parse_one(_without_options(sql), read=self._dialect or "postgres")
        except sqlglot.errors.SqlglotError:
            return {}
        sources = filter(None, (self._find((t.name,)) for t in query.find_all(exp.Table)))
        known = {name: column for source in sources for name, column in source.columns.items()}
        columns: dict[str, Column] = {}
        for number, output in enumerate(query.selects if isinstance(query, exp.Query) else []):
            name, origin = output.alias_or_name or f"column{number + 1}", output.unalias()
            if output.is_star:
                columns |= known
            elif isinstance(origin, exp.Column) and origin.name in known:
                columns[name] = replace(known[origin.name], name=name)
            else:
                columns[name] = self._types.assumed_column(name, table)
        return columns

    def _create_view(self, name: Name, cursor: Cursor, text: str, modifiers: set[str]) -> None:
        """Add a view. Its SQL is kept as text, and parsed only when a query uses it."""
        columns = tuple(index_columns(cursor.group()))
        if not cursor.seek("AS"):
            return
        # Old versions of mysqldump first write a table that stands in for the view.
        if (stand_in := self._find(name)) and stand_in.name == name:
            self._draft.remove(stand_in)
        sql = _without_options(text[cursor.peek().start :])
        self._draft.views[name] = View(name[-1], sql, columns, self._dialect)
        if "MATERIALIZED" in modifiers:
            self._draft.warnings.append(f"materialized view '{name[-1]}' is read as a plain view")

    def _create_index(self, cursor: Cursor, modifiers: set[str]) -> None:
        """Add an index on the columns before its first expression, or count it as unusable.

        `modifiers` are the words between CREATE and INDEX, such as UNIQUE.
        """
        name = "" if cursor.peek().word == "ON" else "".join(cursor.name()[-1:])
        if not cursor.seek("ON"):
            return
        cursor.take("ONLY")
        if (table := self._find(cursor.name())) is None:
            return
        words = modifiers | {token.word for token in cursor.rest}
        items = cursor.next_group()
        columns = index_columns(items)
        if not columns or words & _UNUSABLE_INDEX:
            self._unusable_indexes += 1
            return
        unique = "UNIQUE" in modifiers and len(columns) == len(items)
        table.indexes.append(Index(name, columns, unique, clustered="CLUSTERED" in modifiers))

    def _drop(self, cursor: Cursor) -> None:
        """Remove the tables, the views or the indexes that follow DROP."""
        kind = cursor.peek().word
        cursor.skip()
        cursor.take("CONCURRENTLY")
        cursor.take("IF EXISTS")
        for name in filter(None, (item.name() for item in cursor.items())):
            if kind == "TABLE":
                self._drop_table(name)
            elif kind == "VIEW":
                self._draft.views.pop(self._qualified(name), None)
            elif kind == "INDEX":
                for table in self._draft.tables:
                    table.indexes = [index for index in table.indexes if index.name != name[-1]]

    def _drop_table(self, name: Name) -> None:
        """Remove a table, unless it lies in another namespace than the chosen one.

        A dump drops each table before it creates it, which must spare a namesake elsewhere.
        """
        if (table := self._find(name)) is None:
            return
        if not self._namespace or len(table.name) == 1 or table.name == self._qualified(name):
            self._draft.remove(table)


def _elements(cursor: Cursor) -> list[Cursor]:
    """The columns and constraints that come next in CREATE TABLE, a cursor for each."""
    if cursor.take("USING"):  # a virtual table's arguments are columns, or options with =
        cursor.name()
        return [item for item in cursor.group() if not item.has("=")]
    if cursor.peek().word == "LIKE":  # MySQL writes it without brackets
        return [Cursor(cursor.rest)]
    return cursor.group()


def _without_options(sql: str) -> str:
    """A query without an ending like WITH NO DATA, which belongs to the CREATE around it."""
    ending = r"\s+WITH\s+(?:(?:NO\s+)?DATA|(?:\w+\s+)?CHECK\s+OPTION|READ\s+ONLY)\s*$"
    return re.sub(ending, "", sql, flags=re.I).strip()
