"""A statement as words and bracketed groups, read with a cursor that can pass over anything."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache

from hyrise_advisor.catalog import InputError, Location
from hyrise_advisor.sources.sql.script import Statement, comments, quoted_names, strings

Name = tuple[str, ...]  # with its qualifiers


@dataclass(slots=True)
class Token:
    text: str  # without quotes; of a group, all that it holds with its brackets
    start: int
    word: str = ""  # in capitals, unless it is quoted
    is_name: bool = False
    inner: list[Token] | None = field(default=None, repr=False)


@cache
def _lexer(dialect: str | None) -> re.Pattern[str]:
    return re.compile(
        rf"(?P<comment>{comments(dialect)})|(?P<string>{strings(dialect)})"
        rf"|(?P<quoted>{quoted_names(dialect)})|(?P<word>[\w#@][\w#@$]*)|(?P<sign>\S)"
    )


def tokenize(statement: Statement, dialect: str | None, file: str) -> list[Token]:
    groups = [Token("", 0, inner=[])]
    for match in _lexer(dialect).finditer(statement.text):
        kind, text, tokens = match.lastgroup, match[0], groups[-1].inner
        assert tokens is not None
        if kind == "word":
            tokens.append(Token(text, match.start(), text.upper(), not text.isdigit()))
        elif kind in ("quoted", "string"):  # SQLite takes a string for a name
            tokens.append(
                Token(text[1:-1].replace(text[-1] * 2, text[-1]), match.start(), "", True)
            )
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
    def __init__(self, tokens: list[Token]) -> None:
        self.tokens = tokens
        self.at = 0

    @property
    def rest(self) -> list[Token]:
        return self.tokens[self.at :]

    def peek(self, ahead: int = 0) -> Token:
        place = self.at + ahead
        return self.tokens[place] if place < len(self.tokens) else Token("", -1)

    def take(self, *phrases: str) -> bool:
        """Step over the first of the phrases that comes next."""
        for phrase in phrases:
            words = phrase.split()
            if all(self.peek(ahead).word == word for ahead, word in enumerate(words)):
                self.at += len(words)
                return True
        return False

    def seek(self, phrase: str) -> bool:
        """Step past the next `phrase`, or stay if there is none."""
        start, first = self.at, phrase.partition(" ")[0]
        for self.at in range(start, len(self.tokens)):  # noqa: B020
            if self.tokens[self.at].word == first and self.take(phrase):
                return True
        self.at = start
        return False

    def has(self, phrase: str) -> bool:
        return Cursor(self.rest).seek(phrase)

    def name(self) -> Name:
        parts = []
        while self.peek().is_name:
            parts.append(self.peek().text)
            self.at += 1
            if not self.take(". .", "."):
                break
        return tuple(parts)

    def group(self) -> list[Cursor]:
        """The items of the bracketed list that comes next, if one does."""
        if (inner := self.peek().inner) is None:
            return []
        self.at += 1
        return list(Cursor(inner).items())

    def next_group(self) -> list[Cursor]:
        if self.seek("("):
            self.at -= 1
        return self.group()

    def items(self) -> Iterator[Cursor]:
        item: list[Token] = []
        for token in [*self.rest, Token(",", -1, ",")]:
            if token.word != ",":
                item.append(token)
            elif item:
                yield Cursor(item)
                item = []
