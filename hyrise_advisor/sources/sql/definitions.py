"""Reads a schema from a dump or a script of migrations."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace

import sqlglot
from sqlglot import exp

from hyrise_advisor.catalog import Column, InputError, Location, Schema, View
from hyrise_advisor.sources.drafts import Index, Name, SchemaDraft, TableDraft
from hyrise_advisor.sources.sql.alter import alter_table
from hyrise_advisor.sources.sql.elements import (
    ASSUMED_TYPE,
    Types,
    enumeration,
    index_columns,
    read_element,
)
from hyrise_advisor.sources.sql.script import Statement, detect_dialect, split_script
from hyrise_advisor.sources.sql.tokens import Cursor, Token, tokenize

_DEFINES = re.compile(r"\b(?:CREATE|ALTER|DROP|RENAME)\b|^USE\b|^SET\s+search_path", re.I)
_DATA = re.compile(r"(?:INSERT|REPLACE|COPY|UPDATE|GRANT|REVOKE|COMMENT|DO)\b", re.I)
_OBJECTS = ("TABLE", "INDEX", "VIEW", "DOMAIN", "TYPE")
_MOST_MODIFIERS = 16  # as in CREATE OR REPLACE ALGORITHM = ... DEFINER = ... VIEW
_UNORDERED_INDEXES = {"GIN", "GIST", "BRIN", "SPGIST", "HNSW", "IVFFLAT", "FULLTEXT", "SPATIAL"}
_UNORDERED_INDEXES |= {"XML", "COLUMNSTORE", "WHERE"}


def schema_of_scripts(texts: Mapping[str, str], dialect: str | None) -> Schema:
    reader = _Reader(dialect or next(filter(None, map(detect_dialect, texts.values())), None))
    is_batch = reader.dialect == "tsql"  # it needs no semicolons, so it may hold anything
    for file, text in texts.items():
        for statement in split_script(text, reader.dialect):
            skipped = statement.is_routine or (_DATA.match(statement.text) and not is_batch)
            if not skipped and _DEFINES.search(statement.text):
                reader.read(statement, file)
    return reader.finish()


def _commands(tokens: list[Token]) -> Iterator[tuple[Cursor, int | None]]:
    """Each command with the place where its text ends; T-SQL sets no semicolon between them."""
    starts = [
        number
        for number, token in enumerate(tokens)
        if number == 0
        or token.word == "CREATE"
        or (
            token.word in ("ALTER", "DROP")
            and Cursor(tokens[number + 1 : number + 2]).take("TABLE", "VIEW")
            and tokens[number - 1].word != "OR"
        )
    ]
    for start, stop in zip(starts, [*starts[1:], None], strict=False):
        yield Cursor(tokens[start:stop]), None if stop is None else tokens[stop].start


class _Reader:
    def __init__(self, dialect: str | None) -> None:
        self.dialect = dialect
        self._file = ""
        self._draft = SchemaDraft()
        self._types = Types()
        self._namespace: Name = ()
        self._unused_indexes = 0

    def finish(self) -> Schema:
        self._draft.warnings += self._types.warnings()
        if self._unused_indexes:
            self._draft.warnings.append(
                f"partial, expression or unordered indexes left out: {self._unused_indexes}"
            )
        return replace(self._draft.build(), dialect=self.dialect)

    def read(self, statement: Statement, file: str) -> None:
        self._file = file
        for cursor, stop in _commands(tokenize(statement, self.dialect, self._file)):
            if cursor.take("CREATE"):
                self._create(cursor, statement, stop)
            elif cursor.take("ALTER TABLE"):
                cursor.take("IF EXISTS")
                cursor.take("ONLY")
                if table := self._find(cursor.name()):
                    alter_table(cursor, table, self._draft, self._types)
            elif cursor.take("RENAME TABLE"):
                for item in cursor.items():
                    if table := self._find(item.name()):
                        renaming = Cursor([Token("", 0, "RENAME"), *item.rest])
                        alter_table(renaming, table, self._draft, self._types)
            elif cursor.take("DROP"):
                self._drop(cursor)
            elif cursor.take("SET SEARCH_PATH TO", "SET SEARCH_PATH =") or (
                self.dialect != "tsql" and cursor.take("USE")
            ):
                self._namespace = tuple(part for part in cursor.name() if part)

    def _find(self, name: Name) -> TableDraft | None:
        return self._draft.find(name, self._namespace)

    def _qualified(self, name: Name) -> Name:
        return name if len(name) > 1 else (*self._namespace, *name)

    def _create(self, cursor: Cursor, statement: Statement, stop: int | None) -> None:
        words = [token.word for token in cursor.rest[:_MOST_MODIFIERS]]
        place = next((n for n, word in enumerate(words) if word in _OBJECTS), None)
        if place is None or {"FOR", "ON", "AS", "("} & set(words[:place]):
            return None
        kind, modifiers = words[place], set(words[:place])
        cursor.at += place + 1
        cursor.take("CONCURRENTLY")
        cursor.take("IF NOT EXISTS")
        if kind == "INDEX":
            return self._index(cursor, modifiers)
        if not (name := cursor.name()):
            if kind == "TABLE":
                where = Location(self._file, statement.line)
                raise InputError("CREATE TABLE has no name", "Name it, or give --dialect.", where)
        elif kind == "TABLE":
            self._table(self._qualified(name), cursor, statement.text[:stop])
        elif kind == "VIEW":
            self._view(self._qualified(name), cursor, statement.text[:stop], modifiers)
        elif cursor.take("AS ENUM"):
            self._types.defined[name[-1].lower()] = enumeration("", len(cursor.group()))
        elif kind == "DOMAIN" or cursor.take("FROM"):
            cursor.take("AS")
            self._types.defined[name[-1].lower()] = self._types.column(name[-1], cursor, "domain")
        return None

    def _table(self, name: Name, cursor: Cursor, text: str) -> None:
        if name[-1].startswith(("sqlite_", "#")):  # the system's own, and temporary ones
            return
        table = TableDraft(name)
        if cursor.take("PARTITION OF"):
            table.parent = self._find(cursor.name())
        if cursor.take("USING"):  # a virtual table's arguments are columns, or options with =
            cursor.name()
            items = [item for item in cursor.group() if not item.has("=")]
        else:
            items = [Cursor(cursor.rest)] if cursor.peek().word == "LIKE" else cursor.group()
        if cursor.take("INHERITS"):
            for parent in filter(None, (self._find(item.name()) for item in cursor.group())):
                table.columns.update(parent.columns)
        for item in [] if table.parent else items:
            if item.take("LIKE") and (model := self._find(item.name())):
                table.columns.update(model.columns)
                if self.dialect == "mysql" or item.has("ALL") or item.has("INDEXES"):
                    table.indexes += [replace(i, columns=[*i.columns]) for i in model.indexes]
            else:
                read_element(item, table, self._types)
        if not table.columns and cursor.seek("AS"):
            table.columns = self._selected_columns(name[-1], text[cursor.peek().start :])
        if (old := self._find(name)) and old.name == name:
            self._draft.warnings.append(f"table '{name[-1]}' is defined twice; the last counts")
            self._draft.remove(old)
        self._draft.add(table)

    def _selected_columns(self, table: str, sql: str) -> dict[str, Column]:
        try:
            query = sqlglot.parse_one(_without_options(sql), read=self.dialect or "postgres")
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
                self._types.unknown.setdefault("", []).append(f"{table}.{name}")
                columns[name] = Column(name, ASSUMED_TYPE, ASSUMED_TYPE.width)
        return columns

    def _view(self, name: Name, cursor: Cursor, text: str, modifiers: set[str]) -> None:
        columns = tuple(index_columns(cursor.group()))
        if not cursor.seek("AS"):
            return
        if (stand_in := self._find(name)) and stand_in.name == name:  # as old mysqldumps write
            self._draft.remove(stand_in)
        sql = _without_options(text[cursor.peek().start :])
        self._draft.views[name] = View(name[-1], sql, columns, self.dialect)
        if "MATERIALIZED" in modifiers:
            self._draft.warnings.append(f"materialized view '{name[-1]}' is read as a plain view")

    def _index(self, cursor: Cursor, modifiers: set[str]) -> None:
        label = "" if cursor.peek().word == "ON" else "".join(cursor.name()[-1:])
        if not cursor.seek("ON"):
            return
        cursor.take("ONLY")
        if (table := self._find(cursor.name())) is None:
            return
        words = modifiers | {token.word for token in cursor.rest}
        items = cursor.next_group()
        columns = index_columns(items)
        if not columns or words & _UNORDERED_INDEXES:
            self._unused_indexes += 1
            return
        unique = "UNIQUE" in modifiers and len(columns) == len(items)
        table.indexes.append(Index(label, columns, unique, clustered="CLUSTERED" in modifiers))

    def _drop(self, cursor: Cursor) -> None:
        kind = cursor.peek().word
        cursor.at += 1
        cursor.take("CONCURRENTLY")
        cursor.take("IF EXISTS")
        for name in filter(None, (item.name() for item in cursor.items())):
            if kind == "TABLE" and (table := self._find(name)):
                # A dump drops each table before it makes it, also one of another schema's name.
                if (
                    len(table.name) == 1
                    or table.name == self._qualified(name)
                    or not self._namespace
                ):
                    self._draft.remove(table)
            elif kind == "VIEW":
                self._draft.views.pop(self._qualified(name), None)
            elif kind == "INDEX":
                for each in self._draft.tables:
                    each.indexes = [index for index in each.indexes if index.name != name[-1]]


def _without_options(sql: str) -> str:
    ending = r"\s+WITH\s+(?:(?:NO\s+)?DATA|(?:\w+\s+)?CHECK\s+OPTION|READ\s+ONLY)\s*$"
    return re.sub(ending, "", sql, flags=re.I).strip()
