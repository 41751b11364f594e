"""ALTER TABLE."""

from __future__ import annotations

from dataclasses import replace

from hyrise_advisor.formats.names import find_name
from hyrise_advisor.sources.drafts import SchemaDraft, TableDraft
from hyrise_advisor.sources.sql.elements import Types, read_column, read_element
from hyrise_advisor.sources.sql.tokens import Cursor

_NO_ELEMENTS = ("PARTITION", "DEFAULT", "SYSTEM VERSIONING")
_OTHER_ACTIONS = {"ALGORITHM", "LOCK", "ENGINE", "AUTO_INCREMENT", "SET", "OWNER", "ENABLE"}
_OTHER_ACTIONS |= {"DISABLE", "VALIDATE", "CONVERT", "COMMENT", "DEFAULT", "CHARACTER", "COLLATE"}


def alter_table(cursor: Cursor, table: TableDraft, draft: SchemaDraft, types: Types) -> None:
    cursor.take("WITH CHECK", "WITH NOCHECK")
    adding = False  # T-SQL writes ADD once for a whole list
    for action in cursor.items():
        word = action.peek().word
        if action.take("ADD"):
            adding = True
            _add(action, table, types)
        elif action.take("DROP"):
            adding = False
            _drop(action, table)
        elif action.take("RENAME"):
            _rename(action, table, draft)
        elif action.take("MODIFY", "CHANGE", "ALTER"):
            _change(word, action, table, types)
        elif action.take("ATTACH PARTITION"):
            if (part := draft.find(action.name(), table.name[:-1])) and part is not table.root:
                part.parent = table
        elif action.take("CLUSTER ON"):
            label = "".join(action.name())
            for index in table.indexes:
                index.clustered = index.name == label
        elif adding and word not in _OTHER_ACTIONS and action.peek(1).word != "=":
            _add(action, table, types)


def _add(action: Cursor, table: TableDraft, types: Types) -> None:
    if action.take(*_NO_ELEMENTS):
        return
    is_column = action.take("COLUMN")
    action.take("IF NOT EXISTS")
    for item in action.group() or [action]:
        if item.peek().start >= 0:
            (read_column if is_column else read_element)(item, table, types)


def _drop(action: Cursor, table: TableDraft) -> None:
    if action.take("PRIMARY KEY"):
        table.indexes = [index for index in table.indexes if not index.primary]
        return
    is_constraint = action.take("CONSTRAINT", "INDEX", "KEY", "FOREIGN KEY", "PARTITION", "CHECK")
    action.take("COLUMN")
    action.take("IF EXISTS")
    name = "".join(action.name())
    if is_constraint:
        table.indexes = [index for index in table.indexes if index.name != name]
    elif column := find_name(name, table.columns):
        table.indexes = [i for i in table.indexes if column not in table.known(i.columns)]
        del table.columns[column]


def _rename(action: Cursor, table: TableDraft, draft: SchemaDraft) -> None:
    if action.take("CONSTRAINT", "INDEX", "KEY"):
        return
    if not action.take("COLUMN") and action.peek(1).word != "TO":
        action.take("TO", "AS")
        if name := action.name():
            for reference in (r for other in draft.tables for r in other.references):
                if draft.find(reference.table, table.name[:-1]) is table:
                    reference.table = name
            draft.remove(table)
            table.name = name if len(name) > 1 else (*table.name[:-1], *name)
            draft.add(table)
        return
    old = "".join(action.name())
    if action.take("TO"):
        _rename_column(table, old, "".join(action.name()))


def _rename_column(table: TableDraft, old: str, new: str) -> None:
    if not new or (column := find_name(old, table.columns)) is None:
        return
    for names in (*(i.columns for i in table.indexes), *(r.columns for r in table.references)):
        names[:] = [new if find_name(name, table.columns) == column else name for name in names]
    renamed = (replace(c, name=new) if c.name == column else c for c in table.columns.values())
    table.columns = {each.name: each for each in renamed}


def _change(verb: str, action: Cursor, table: TableDraft, types: Types) -> None:
    action.take("COLUMN")
    name = "".join(action.name())
    if verb == "CHANGE":
        old, name = name, "".join(action.name())
        _rename_column(table, old, name)
    other = action.peek().word in (
        "SET",
        "DROP",
        "ADD",
        "RESTART",
        "RESET",
        "NOT",
        "NULL",
        "DEFAULT",
    )
    retyped = action.take("TYPE", "SET DATA TYPE") or not other
    if retyped and (column := find_name(name, table.columns)):
        table.columns[column] = types.column(column, action, table.name[-1])
