"""A table's columns and constraints. Unknown clauses are passed over."""

from __future__ import annotations

from dataclasses import replace

from hyrise_advisor.catalog import Column, DataType, Kind, parse_type
from hyrise_advisor.catalog.listing import first_few
from hyrise_advisor.catalog.types import DICTIONARY_CODE_WIDTH
from hyrise_advisor.sources.drafts import Index, Reference, TableDraft
from hyrise_advisor.sources.sql.tokens import Cursor, Token

ASSUMED_TYPE = DataType("text", Kind.TEXT, DICTIONARY_CODE_WIDTH)
_MOST_TYPE_TOKENS = 6
_AFTER_TYPE = {"NOT", "NULL", "DEFAULT", "PRIMARY", "UNIQUE", "REFERENCES", "AS", "CHECK"}
_AFTER_TYPE |= {"CONSTRAINT", "GENERATED", "COLLATE"}
_INDEX_WORDS = ("USING", "CLUSTERED", "NONCLUSTERED", "UNIQUE")


class Types:
    """The built-in types, and the domains and enums defined so far."""

    def __init__(self) -> None:
        self.defined: dict[str, Column] = {}
        self.unknown: dict[str, list[str]] = {}  # a type to the columns that have it

    def column(self, name: str, cursor: Cursor, table: str) -> Column:
        """The column whose type comes next."""
        while cursor.peek(1).word == ".":
            cursor.at += 2
        tokens = cursor.rest
        end = next((n for n, t in enumerate(tokens) if t.word in _AFTER_TYPE), len(tokens))
        tokens = tokens[:end]
        spelled = tokens[0].text.lower() if tokens else ""
        if any(token.word in ("[", "ARRAY") for token in tokens):
            return Column(name, replace(ASSUMED_TYPE, name=f"{spelled}[]"), ASSUMED_TYPE.width)
        if spelled in self.defined and not parse_type(spelled):
            return replace(self.defined[spelled], name=name)
        if spelled == "enum" and len(tokens) > 1:
            return enumeration(name, len(Cursor(tokens[1:]).group()))
        for length in range(min(len(tokens), _MOST_TYPE_TOKENS), 0, -1):
            if found := parse_type(_spelled(tokens[:length])):
                return Column(name, found, found.width)
        self.unknown.setdefault(spelled, []).append(f"{table}.{name}")
        return Column(name, ASSUMED_TYPE, ASSUMED_TYPE.width)

    def warnings(self) -> list[str]:
        found = []
        for spelled, columns in self.unknown.items():
            what = f"the unknown type '{spelled}'" if spelled else "no type"
            which = first_few(columns, 1)
            found.append(f"assumed {ASSUMED_TYPE.width} bytes for {which}, with {what}")
        return found


def enumeration(name: str, labels: int) -> Column:
    return Column(name, replace(ASSUMED_TYPE, name="enum"), ASSUMED_TYPE.width, labels or None)


def _spelled(tokens: list[Token]) -> str:
    return " ".join(token.text for token in tokens).replace(" (", "(").lower()


def index_columns(items: list[Cursor]) -> list[str]:
    """The plain columns before the first expression. MySQL's `name(10)` is a plain one."""
    names = []
    for item in items:
        after = item.peek(1)
        is_prefix = after.inner is not None and after.text.strip("() ").isdigit()
        if not item.peek().is_name or not (after.start < 0 or after.is_name or is_prefix):
            break
        names.append(item.peek().text)
    return names


def read_element(item: Cursor, table: TableDraft, types: Types) -> None:
    label = ""
    if item.take("CONSTRAINT") and item.peek().word not in (
        "PRIMARY",
        "UNIQUE",
        "FOREIGN",
        "CHECK",
    ):
        label = "".join(item.name())
        _constraint(item, table, label)
    elif not _constraint(item, table, label) and item.peek().start >= 0:
        read_column(item, table, types)


def read_column(item: Cursor, table: TableDraft, types: Types) -> None:
    name = item.peek().text
    item.at += 1
    table.columns[name] = types.column(name, item, table.name[-1])
    primary = item.has("PRIMARY KEY")
    if primary or item.has("UNIQUE"):
        table.indexes.append(Index("", [name], True, primary, item.has("CLUSTERED")))
    if item.seek("REFERENCES"):
        table.references.append(Reference([name], item.name(), index_columns(item.group())))


def _constraint(item: Cursor, table: TableDraft, label: str) -> bool:
    """Whether the item is a constraint, and not a column that happens to be called `key`."""
    word, following = item.peek().word, item.peek(1)
    if item.take("FOREIGN KEY"):
        columns = index_columns(item.next_group())
        if item.seek("REFERENCES"):
            table.references.append(Reference(columns, item.name(), index_columns(item.group())))
        return True
    if word in ("CHECK", "EXCLUDE", "FULLTEXT", "SPATIAL"):
        return following.word in ("(", "USING", "NOT", "KEY", "INDEX") or _names_an_index(item)
    if item.take("PERIOD FOR"):
        return True
    primary = item.take("PRIMARY KEY")
    if (
        not primary
        and word != "UNIQUE"
        and not (word in ("KEY", "INDEX") and _names_an_index(item))
    ):
        return False
    if not label and not primary:
        words = (t for t in item.rest[1:3] if t.is_name and t.word not in ("KEY", "INDEX"))
        label = next((token.text for token in words), "")
    clustered = item.has("CLUSTERED")
    columns = index_columns(item.next_group())
    table.indexes.append(Index(label, columns, primary or word == "UNIQUE", primary, clustered))
    return True


def _names_an_index(item: Cursor) -> bool:
    if item.peek(1).word in ("(", "USING") or item.peek(2).word in ("USING", *_INDEX_WORDS[1:3]):
        return True
    inner = item.peek(2).inner
    if not inner or not inner[0].is_name or inner[0].word == "MAX":
        return False
    return item.peek(1).word not in ("ENUM", "SET", "GEOMETRY")
