"""Splits a script into statements. sqlglot raises on most whole dumps, so this comes first."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

_SIGNS = {
    "tsql": r"^\s*GO\s*$|\[dbo\]|\bdbo\.|\bIDENTITY\s*\(\s*\d|\bNVARCHAR\s*\(MAX|\bSELECT\s+TOP\b",
    "postgres": r"PostgreSQL database dump|\bpg_catalog\.|\bOWNER TO\b|\$\$|\bFROM stdin\b",
    "sqlite": r"\bAUTOINCREMENT\b|^\s*PRAGMA\b|\bWITHOUT ROWID\b|\bsqlite_\w+",
    "mysql": r"(?:MySQL|MariaDB) dump|\bENGINE\s*=|\bAUTO_INCREMENT\b|^DELIMITER\b|/\*!\d",
}
_ROUTINE = re.compile(
    r"(?:CREATE|ALTER)\s+(?:(?!TABLE|VIEW|INDEX)\S+\s+){0,4}?(?:TRIGGER|PROC(?:EDURE)?|FUNCTION|EVENT)\b",
    re.I,
)
_BLOCK_WORDS = re.compile(
    r"\bEND\s+(?:IF|LOOP|WHILE|REPEAT)\b|\b(BEGIN|CASE)\b|\b(END)\b(?:\s+CASE)?", re.I
)
_COPY_DATA = re.compile(r"COPY\b.*\bFROM\s+stdin\b", re.I | re.S)
_MYSQL_VIEW = re.compile(r"/\*!500(?:01|13) (.*?)\*/", re.S)  # mysqldump hides views in comments
# pg_dump's own comments read "-- Name: t; Type: TABLE".
_TAG = re.compile(
    r"(?:--|/\*|#)\s*(name|weight)\s*[:=](?!.*; Type:)\s*(.*?)\s*(?:\*/)?$", re.I | re.S
)


class Tag(NamedTuple):
    """The value of a comment like `-- weight: 5`, and the line that it stands on."""

    value: str
    line: int


@dataclass(frozen=True)
class Statement:
    text: str
    line: int
    tags: dict[str, Tag]  # under "name" and "weight"

    @property
    def is_routine(self) -> bool:
        return bool(_ROUTINE.match(self.text))


def detect_dialect(text: str) -> str | None:
    head = text[: 2**20]
    votes = {name: len(re.findall(signs, head, re.I | re.M)) for name, signs in _SIGNS.items()}
    best = max(votes, key=votes.__getitem__)
    if votes[best]:
        return best
    code = re.sub(rf"{comments(None)}|'[^']*'", "", head)
    return "mysql" if "`" in code else "tsql" if re.search(r"\s\[[A-Za-z_]", code) else None


def comments(dialect: str | None) -> str:
    return r"--[^\n]*|/\*[\s\S]*?\*/" + (r"|#[^\n]*" if dialect == "mysql" else "")


def strings(dialect: str | None) -> str:
    escaped = r"'(?:[^'\\]++|\\[\s\S]|'')*+'"
    if dialect == "mysql":
        return escaped
    return (
        rf"(?<!\w)[Ee]{escaped}|'(?:[^']++|'')*+'|"
        rf"(?<!\w)(?P<tag>\$(?:[A-Za-z_]\w*)?\$)[\s\S]*?(?P=tag)"
    )


def quoted_names(dialect: str | None) -> str:
    brackets = r"|\[(?:[^\]\n]|\]\])++\]" if dialect in ("tsql", "sqlite") else ""
    return r'"(?:[^"]++|"")*+"|`(?:[^`]++|``)*+`' + brackets


@cache
def _scanner(dialect: str | None, delimiter: str) -> re.Pattern[str]:
    return re.compile(
        rf"(?P<end>{re.escape(delimiter)})"
        r"|^[ \t]*(?:(?P<batch>(?i:GO)(?:[ \t]+\d+)?[ \t;]*(?:--[^\n]*)?|/[ \t]*)$"
        r"|(?i:DELIMITER)[ \t]+(?P<delimiter>\S+)[ \t]*$"
        r"|(?P<command>\\[a-z.][^\n]*|:(?i:setvar|connect|on error|r) [^\n]*))"
        rf"|(?P<comment>{comments(dialect)})"
        rf"|(?P<quoted>{strings(dialect)}|{quoted_names(dialect)})",
        re.M,
    )


class _Splitter:
    def __init__(self, text: str, dialect: str | None) -> None:
        self._text = text
        self._dialect = dialect
        self._start: int | None = None  # of the open statement
        self._depth = 0  # of BEGIN ... END in a routine
        self._routine = False
        self._tags: dict[str, Tag] = {}
        self._counted, self._line = 0, 1

    def statements(self) -> Iterator[Statement]:
        text, at, delimiter = self._text, 0, ";"
        while match := _scanner(self._dialect, delimiter).search(text, at):
            kind = match.lastgroup
            self._code(at, match.end() if kind == "quoted" else match.start(), match.start())
            at = match.end()
            if kind == "comment" and (tag := _TAG.match(match[0])):
                if tag[1].lower() == "name":  # it also ends a statement that lacks its semicolon
                    yield from self._close(match.start())
                self._tags[tag[1].lower()] = Tag(tag[2], self._line_at(match.start()))
            elif kind == "end" and not (delimiter == ";" and self._within_routine()):
                for statement in self._close(match.start()):
                    yield statement
                    if _COPY_DATA.match(statement.text):
                        at = end + 3 if (end := text.find("\n\\.", at)) >= 0 else at
            elif kind in ("batch", "delimiter", "command"):
                yield from self._close(match.start())
                delimiter = match["delimiter"] or delimiter
        self._code(at, len(text), len(text))
        yield from self._close(len(text))

    def _code(self, start: int, stop: int, unquoted_stop: int) -> None:
        if self._start is None and (first := re.compile(r"\S").search(self._text, start, stop)):
            self._start = first.start()
            self._routine = bool(_ROUTINE.match(self._text, self._start, self._start + 300))
        if self._routine:
            for word in _BLOCK_WORDS.finditer(self._text, start, unquoted_stop):
                self._depth += bool(word[1]) - bool(word[2])

    def _within_routine(self) -> bool:
        return self._routine and (self._depth > 0 or self._dialect == "tsql")

    def _close(self, stop: int) -> Iterator[Statement]:
        if self._start is not None:
            text = self._text[self._start : stop].rstrip()
            yield Statement(text, self._line_at(self._start), self._tags)
            self._start, self._depth, self._routine, self._tags = None, 0, False, {}

    def _line_at(self, offset: int) -> int:
        low, high = sorted((self._counted, offset))
        self._line += self._text.count("\n", low, high) * (1 if offset > self._counted else -1)
        self._counted = offset
        return self._line


def split_script(text: str, dialect: str | None) -> Iterator[Statement]:
    """
    >>> [s.text for s in split_script("select ';'; -- x;\\nselect 2\\nGO\\n", None)]
    ["select ';'", 'select 2']
    """
    if dialect == "mysql":
        text = _MYSQL_VIEW.sub(r"\1", text)
    return _Splitter(text, dialect).statements()
