"""A statement as words and bracketed groups, read with a cursor that can pass over anything."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from itertools import groupby

from hyrise_advisor.catalog import InputError, Location
from hyrise_advisor.sources.drafts import Name
from hyrise_advisor.sources.sql.script import (
    Statement,
    comment_pattern,
    quoted_name_pattern,
    string_pattern,
)


@dataclass(slots=True)
class Token:
    """A word, a quoted name, a string, a sign, or a group: a pair of brackets and all between."""

    text: str  # without quotes; a group's is all that it holds, with its brackets
    start: int  # the offset in the statement's text
    word: str = ""  # what keywords are compared with: in capitals, "(" for a group, "" if quoted
    is_name: bool = False  # it could name something, as a keyword can too
    inner: list[Token] | None = field(default=None, repr=False)  # the tokens within a group


_END = Token("", -1)  # what a cursor sees past its last token


@cache
def _lexer(dialect: str | None) -> re.Pattern[str]:
    """The pattern of one token, with a named group for each kind. None is standard SQL."""
    return re.compile(
        rf"(?P<comment>{comment_pattern(dialect)})|(?P<string>{string_pattern(dialect)})"
        rf"|(?P<quoted>{quoted_name_pattern(dialect)})|(?P<word>[\w#@][\w#@$]*)|(?P<sign>\S)"
    )


def tokenize(statement: Statement, dialect: str | None, file: str) -> list[Token]:
    """The statement's outermost tokens, without comments. Each group holds its own in `inner`.

    A bracket that is never closed is an error, which names `file`.
    """
    groups = [Token("", 0, inner=[])]  # the statement, then the groups that are open within it
    for match in _lexer(dialect).finditer(statement.text):
        kind, text, tokens = match.lastgroup, match[0], groups[-1].inner
        assert tokens is not None
        if kind == "word":
            tokens.append(Token(text, match.start(), text.upper(), is_name=not text.isdigit()))
        elif kind in ("quoted", "string"):  # SQLite takes a string for a name
            quote = text[-1]
            unquoted = text[1:-1].replace(quote * 2, quote)
            tokens.append(Token(unquoted, match.start(), is_name=True))
        elif text == "(":
            groups.append(Token(text, match.start(), text, inner=[]))
            tokens.append(groups[-1])
        elif text == ")" and len(groups) > 1:
            group = groups.pop()
            group.text = statement.text[group.start : match.end()]
        elif kind == "sign":
            tokens.append(Token(text, match.start(), text))
    if len(groups) > 1:
        line = statement.line + statement.text.count("\n", 0, groups[1].start)
        mend = "Close it, or check that the file is whole."
        raise InputError("a bracket is never closed", mend, Location(file, line))
    return groups[0].inner or []


class Cursor:
    """A place in a list of tokens. A phrase is one or more keywords, such as "PRIMARY KEY".

    No method fails: where the expected thing does not come, it returns something false or empty.
    """

    def __init__(self, tokens: list[Token]) -> None:
        self._tokens = tokens
        self._at = 0

    @property
    def rest(self) -> list[Token]:
        """The tokens that are still to come."""
        return self._tokens[self._at :]

    def ends(self, ahead: int = 0) -> bool:
        """Whether no token would be left after skipping `ahead` tokens. The cursor stays."""
        return self._at + ahead >= len(self._tokens)

    def peek(self, ahead: int = 0) -> Token:
        """The next token, or the one `ahead` places later; an empty token past the end."""
        place = self._at + ahead
        return self._tokens[place] if place < len(self._tokens) else _END

    def skip(self, count: int = 1) -> None:
        self._at += count

    def take(self, *phrases: str) -> bool:
        """Step over the first of the phrases that comes next, and say whether one did."""
        for phrase in phrases:
            words = phrase.split()
            if all(self.peek(ahead).word == word for ahead, word in enumerate(words)):
                self._at += len(words)
                return True
        return False

    def seek(self, phrase: str) -> bool:
        """Step past the next `phrase`, however far off, and return True; or stay and give False."""
        start, first_word = self._at, phrase.partition(" ")[0]
        for place in range(start, len(self._tokens)):
            if self._tokens[place].word == first_word:
                self._at = place
                if self.take(phrase):
                    return True
        self._at = start
        return False

    def has(self, phrase: str) -> bool:
        """Whether `phrase` is still to come, outside brackets. The cursor stays."""
        return Cursor(self.rest).seek(phrase)

    def name(self) -> Name:
        """Step over a name like `schema.table` or T-SQL's `db..table`, and give its parts."""
        parts = []
        while self.peek().is_name:
            parts.append(self.peek().text)
            self._at += 1
            if not self.take(". .", "."):
                break
        return tuple(parts)

    def simple_name(self) -> str:
        """Step over a name that needs no qualifier, such as a column's, and give it.

        If it has one all the same, the parts are joined without their dots.
        """
        return "".join(self.name())

    def group(self) -> list[Cursor]:
        """Step over the bracketed list that comes next, if any; give a cursor for each item."""
        if (inner := self.peek().inner) is None:
            return []
        self._at += 1
        return list(Cursor(inner).items())

    def next_group(self) -> list[Cursor]:
        """Like `group`, but pass over whatever stands before the brackets."""
        if self.seek("("):
            self._at -= 1
        return self.group()

    def items(self) -> Iterator[Cursor]:
        """Split the remaining tokens at commas, into a new cursor each. This cursor stays."""
        for is_comma, tokens in groupby(self.rest, key=lambda token: token.word == ","):
            if not is_comma:
                yield Cursor(list(tokens))
