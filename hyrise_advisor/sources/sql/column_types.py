"""Reads a column's type, which may be built in, defined by the script, or unknown."""

from __future__ import annotations

from dataclasses import replace
from itertools import takewhile

from hyrise_advisor.catalog import Column, DataType, Kind, parse_type
from hyrise_advisor.catalog.listing import first_few
from hyrise_advisor.catalog.types import DICTIONARY_CODE_WIDTH
from hyrise_advisor.sources.sql.tokens import Cursor, Token

# Unknown types, arrays and enums are all stored like text, as a code into a dictionary.
_CODED = DataType("text", Kind.TEXT, DICTIONARY_CODE_WIDTH)
_MOST_TYPE_TOKENS = 6  # "timestamp (3) with local time zone" has that many
# Keywords that end a type, since they start the column's next clause.
_AFTER_TYPE = {"NOT", "NULL", "DEFAULT", "PRIMARY", "UNIQUE", "REFERENCES", "AS", "CHECK"}
_AFTER_TYPE |= {"CONSTRAINT", "GENERATED", "COLLATE"}


class Types:
    """The built-in types, the domains and enums defined so far, and the unknown types met."""

    def __init__(self) -> None:
        self._defined: dict[str, Column] = {}  # for each type, a column to copy
        self._unknown: dict[str, list[str]] = {}  # for each type, the columns that have it

    def define(self, name: str, model: Column) -> None:
        """Define the type `name`: each later column of that type is a renamed copy of `model`."""
        self._defined[name.lower()] = model

    def column(self, name: str, cursor: Cursor, table: str) -> Column:
        """A column called `name`, of the type that comes next at `cursor`.

        The cursor steps over a namespace before the type, but not over the type. The longest series
        of words that is a known type counts, so any clause may follow. An unknown type is noted for
        `warnings`, which is all that the name `table` is needed for.
        """
        while cursor.peek(1).word == ".":
            cursor.skip(2)
        tokens = list(takewhile(lambda token: token.word not in _AFTER_TYPE, cursor.rest))
        first_word = tokens[0].text.lower() if tokens else ""
        if any(token.word in ("[", "ARRAY") for token in tokens):
            return Column(name, replace(_CODED, name=f"{first_word}[]"), _CODED.width)
        if first_word in self._defined and not parse_type(first_word):
            return replace(self._defined[first_word], name=name)
        if first_word == "enum" and len(tokens) > 1:
            return enum_column(name, len(Cursor(tokens[1:]).group()))
        for length in range(min(len(tokens), _MOST_TYPE_TOKENS), 0, -1):
            if found := parse_type(_spelled(tokens[:length])):
                return Column(name, found, found.width)
        return self.assumed_column(name, table, first_word)

    def assumed_column(self, name: str, table: str, unknown_type: str = "") -> Column:
        """A column stored like text, as its type is unknown or missing. Noted for `warnings`."""
        self._unknown.setdefault(unknown_type, []).append(f"{table}.{name}")
        return Column(name, _CODED, _CODED.width)

    def warnings(self) -> list[str]:
        """One warning for each unknown type, and one for all columns without a type."""
        found = []
        for spelled, columns in self._unknown.items():
            what = f"the unknown type '{spelled}'" if spelled else "no type"
            found.append(f"assumed {_CODED.width} bytes for {first_few(columns, 1)}, with {what}")
        return found


def enum_column(name: str, labels: int) -> Column:
    """A column of an enum type. The number of `labels` is its number of distinct values."""
    return Column(name, replace(_CODED, name="enum"), _CODED.width, distinct=labels or None)


def _spelled(tokens: list[Token]) -> str:
    """The tokens as the name of a type, such as "decimal(9, 2)"."""
    return " ".join(token.text for token in tokens).replace(" (", "(").lower()
