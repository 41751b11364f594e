"""Reads a table's elements: the columns and constraints that CREATE TABLE lists, or ADD adds.

Each function takes a cursor over one item of such a list, and passes over unknown clauses.
"""

from __future__ import annotations

from hyrise_advisor.sources.drafts import Index, Reference, TableDraft
from hyrise_advisor.sources.sql.column_types import Types
from hyrise_advisor.sources.sql.tokens import Cursor

_CONSTRAINT_KINDS = ("PRIMARY", "UNIQUE", "FOREIGN", "CHECK")


def index_columns(items: list[Cursor]) -> list[str]:
    """The column names in a bracketed list, whose `items` are given, up to its first expression.

    A column may have words after it, as in `name DESC`, or a length, as in MySQL's `name(10)`.
    """
    names = []
    for item in items:
        after = item.peek(1)
        is_prefix = after.inner is not None and after.text.strip("() ").isdigit()
        is_plain = item.peek().is_name and (item.ends(1) or after.is_name or is_prefix)
        if not is_plain:
            break
        names.append(item.peek().text)
    return names


def read_element(item: Cursor, table: TableDraft, types: Types) -> None:
    """Add the constraint or the column that `item` defines to `table`."""
    if item.take("CONSTRAINT") and item.peek().word not in _CONSTRAINT_KINDS:
        _read_constraint(item, table, name=item.simple_name())
    elif not _read_constraint(item, table) and not item.ends():
        read_column(item, table, types)


def read_column(item: Cursor, table: TableDraft, types: Types) -> None:
    """Add the column that `item` defines to `table`, with any key or reference that it declares."""
    name = item.peek().text
    item.skip()
    table.columns[name] = types.column(name, item, table.name[-1])
    primary = item.has("PRIMARY KEY")
    if primary or item.has("UNIQUE"):
        clustered = item.has("CLUSTERED")
        table.indexes.append(Index("", [name], unique=True, primary=primary, clustered=clustered))
    _read_reference(item, table, [name])


def _read_reference(item: Cursor, table: TableDraft, columns: list[str]) -> None:
    """If a REFERENCES clause is still to come, add to `table` that foreign key of `columns`."""
    if item.seek("REFERENCES"):
        table.references.append(Reference(columns, item.name(), index_columns(item.group())))


def _read_constraint(item: Cursor, table: TableDraft, name: str = "") -> bool:
    """If `item` is a constraint, add its key, index or reference to `table`, and return True.

    Other constraints, such as CHECK, add nothing. A column gives False, even one that is called
    `key` or `check`. `name` is the constraint's name, if CONSTRAINT gave it one.
    """
    word = item.peek().word
    if item.take("FOREIGN KEY"):
        _read_reference(item, table, index_columns(item.next_group()))
        return True
    if word in ("CHECK", "EXCLUDE", "FULLTEXT", "SPATIAL"):
        return item.peek(1).word in ("(", "USING", "NOT", "KEY", "INDEX") or _is_index(item)
    if item.take("PERIOD FOR"):
        return True
    primary = item.take("PRIMARY KEY")
    unique = primary or word == "UNIQUE"
    if not unique and not (word in ("KEY", "INDEX") and _is_index(item)):
        return False
    if not name and not primary:  # MySQL has it after the keywords: UNIQUE KEY name (a)
        names = (t.text for t in item.rest[1:3] if t.is_name and t.word not in ("KEY", "INDEX"))
        name = next(names, "")
    clustered = item.has("CLUSTERED")
    table.indexes.append(Index(name, index_columns(item.next_group()), unique, primary, clustered))
    return True


def _is_index(item: Cursor) -> bool:
    """Whether `item` is an index like `key by_name (name)`, and no column like `key varchar(10)`.

    An index has a method, or columns in its brackets, where a type has a length or labels.
    """
    second, third = item.peek(1), item.peek(2)
    if second.word in ("(", "USING") or third.word in ("USING", "CLUSTERED", "NONCLUSTERED"):
        return True
    if not third.inner or not third.inner[0].is_name or third.inner[0].word == "MAX":
        return False
    return second.word not in ("ENUM", "SET", "GEOMETRY")
