"""Applies ALTER TABLE to a draft. Actions that change no column, key or index are passed over."""

from __future__ import annotations

from dataclasses import replace

from hyrise_advisor.formats.names import find_name
from hyrise_advisor.sources.drafts import SchemaDraft, TableDraft
from hyrise_advisor.sources.sql.column_types import Types
from hyrise_advisor.sources.sql.elements import read_column, read_element
from hyrise_advisor.sources.sql.tokens import Cursor

# What ADD may add that is neither a column nor a constraint.
_NO_ELEMENTS = ("PARTITION", "DEFAULT", "SYSTEM VERSIONING")
# First words of actions that may follow an ADD, and are not more of its list.
_OTHER_ACTIONS = {"ALGORITHM", "LOCK", "ENGINE", "AUTO_INCREMENT", "SET", "OWNER", "ENABLE"}
_OTHER_ACTIONS |= {"DISABLE", "VALIDATE", "CONVERT", "COMMENT", "DEFAULT", "CHARACTER", "COLLATE"}
# After ALTER COLUMN and its name, these words start a change of something other than the type.
_NO_TYPES = ("SET", "DROP", "ADD", "RESTART", "RESET", "NOT", "NULL", "DEFAULT")


def alter_table(cursor: Cursor, table: TableDraft, draft: SchemaDraft, types: Types) -> None:
    """Apply the comma-separated actions at `cursor` to `table`, which is a table of `draft`."""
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
            rename(action, table, draft)
        elif action.take("MODIFY", "CHANGE", "ALTER"):
            _change_column(action, table, types, renames=word == "CHANGE")
        elif action.take("ATTACH PARTITION"):
            if (part := draft.find(action.name(), table.name[:-1])) and part is not table.root:
                part.parent = table
        elif action.take("CLUSTER ON"):
            index_name = action.simple_name()
            for index in table.indexes:
                index.clustered = index.name == index_name
        elif adding and word not in _OTHER_ACTIONS and action.peek(1).word != "=":
            _add(action, table, types)


def _add(action: Cursor, table: TableDraft, types: Types) -> None:
    """Add the column or the constraint that follows ADD, or a bracketed list of them."""
    if action.take(*_NO_ELEMENTS):
        return
    is_column = action.take("COLUMN")
    action.take("IF NOT EXISTS")
    read = read_column if is_column else read_element
    for item in action.group() or [action]:
        if not item.ends():
            read(item, table, types)


def _drop(action: Cursor, table: TableDraft) -> None:
    """Remove from `table` the key, the index or the column that follows DROP.

    A column takes along every index that has it. A dropped foreign key stays in `references`.
    """
    if action.take("PRIMARY KEY"):
        table.indexes = [index for index in table.indexes if not index.primary]
        return
    is_constraint = action.take("CONSTRAINT", "INDEX", "KEY", "FOREIGN KEY", "PARTITION", "CHECK")
    action.take("COLUMN")
    action.take("IF EXISTS")
    name = action.simple_name()
    if is_constraint:
        table.indexes = [index for index in table.indexes if index.name != name]
    elif column := find_name(name, table.columns):
        table.indexes = [i for i in table.indexes if column not in table.resolved(i.columns)]
        del table.columns[column]


def rename(action: Cursor, table: TableDraft, draft: SchemaDraft) -> None:
    """Apply what follows RENAME: `TO name` for the table, or `old TO new` for a column."""
    if action.take("CONSTRAINT", "INDEX", "KEY"):
        return
    if action.take("COLUMN") or action.peek(1).word == "TO":
        old = action.simple_name()
        if action.take("TO"):
            _rename_column(table, old, action.simple_name())
    else:
        action.take("TO", "AS")
        if name := action.name():
            draft.rename(table, name)


def _rename_column(table: TableDraft, old: str, new: str) -> None:
    """Rename a column in its place, and in the table's own indexes and references."""
    if not new or (column := find_name(old, table.columns)) is None:
        return
    for names in (*(i.columns for i in table.indexes), *(r.columns for r in table.references)):
        names[:] = [new if find_name(name, table.columns) == column else name for name in names]
    renamed = (replace(c, name=new) if c.name == column else c for c in table.columns.values())
    table.columns = {each.name: each for each in renamed}


def _change_column(action: Cursor, table: TableDraft, types: Types, *, renames: bool) -> None:
    """Apply MODIFY, CHANGE or ALTER: give a column its new type, if the action states one.

    With `renames`, as for MySQL's CHANGE, a new name follows the old and is applied too.
    """
    action.take("COLUMN")
    name = action.simple_name()
    if renames:
        old_name, name = name, action.simple_name()
        _rename_column(table, old_name, name)
    has_type = action.take("TYPE", "SET DATA TYPE") or action.peek().word not in _NO_TYPES
    if has_type and (column := find_name(name, table.columns)):
        table.columns[column] = types.column(column, action, table.name[-1])
