"""Splits a script into statements, and guesses its dialect.

A semicolon ends a statement, but not within a comment, a string or the body of a routine: a
trigger, procedure, function or event. The lines that clients obey are followed too, such as
T-SQL's `GO`, MySQL's `DELIMITER` and psql's backslash commands.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

_DIALECT_SIGNS = {
    "tsql": r"^\s*GO\s*$|\[dbo\]|\bdbo\.|\bIDENTITY\s*\(\s*\d|\bNVARCHAR\s*\(MAX|\bSELECT\s+TOP\b",
    "postgres": r"PostgreSQL database dump|\bpg_catalog\.|\bOWNER TO\b|\$\$|\bFROM stdin\b",
    "sqlite": r"\bAUTOINCREMENT\b|^\s*PRAGMA\b|\bWITHOUT ROWID\b|\bsqlite_\w+",
    "mysql": r"(?:MySQL|MariaDB) dump|\bENGINE\s*=|\bAUTO_INCREMENT\b|^DELIMITER\b|/\*!\d",
}
_DETECTED_CHARACTERS = 2**20  # of a script's start, in which the signs are counted
_ROUTINE = re.compile(
    r"(?:CREATE|ALTER)\s+(?:(?!TABLE|VIEW|INDEX)\S+\s+){0,4}?(?:TRIGGER|PROC(?:EDURE)?|FUNCTION|EVENT)\b",
    re.I,
)
_ROUTINE_CHARACTERS = 300  # of a statement's start, within which it shows that it is a routine
# END IF and its like come first and match neither group, since their openings are not counted.
_BLOCK_WORDS = re.compile(
    r"\bEND\s+(?:IF|LOOP|WHILE|REPEAT)\b|\b(?P<opens>BEGIN|CASE)\b|\b(?P<closes>END)\b(?:\s+CASE)?",
    re.I,
)
_NOT_SPACE = re.compile(r"\S")
_COPY_DATA = re.compile(r"COPY\b.*\bFROM\s+stdin\b", re.I | re.S)
_COPY_END = "\n\\."  # ends the rows that follow such a COPY
_MYSQL_VIEW = re.compile(r"/\*!500(?:01|13) (.*?)\*/", re.S)  # mysqldump hides views in comments
# A comment like "-- name: x", but not pg_dump's own "-- Name: t; Type: TABLE".
_TAG = re.compile(
    r"(?:--|/\*|#)\s*(name|weight)\s*[:=](?!.*; Type:)\s*(.*?)\s*(?:\*/)?$", re.I | re.S
)


class Tag(NamedTuple):
    """The value of a comment like `-- weight: 5`, and the line that it stands on."""

    value: str
    line: int


@dataclass(frozen=True)
class Statement:
    """One statement of a script, without the comments before it and the delimiter after it."""

    text: str
    line: int  # on which it starts
    tags: dict[str, Tag]  # under "name" and "weight"

    @property
    def is_routine(self) -> bool:
        """Whether it creates or alters a trigger, a procedure, a function or an event."""
        return bool(_ROUTINE.match(self.text))


def detect_dialect(text: str) -> str | None:
    """The dialect of which a script shows the most signs, or else the one whose quotes it uses.

    None means that nothing points to any dialect.

    >>> detect_dialect("select `a` from t"), detect_dialect("select a from t")
    ('mysql', None)
    """
    head = text[:_DETECTED_CHARACTERS]
    votes = {
        name: len(re.findall(signs, head, re.I | re.M)) for name, signs in _DIALECT_SIGNS.items()
    }
    best = max(votes, key=votes.__getitem__)
    if votes[best]:
        return best
    code = re.sub(rf"{comment_pattern(None)}|'[^']*'", "", head)
    if "`" in code:
        return "mysql"
    return "tsql" if re.search(r"\s\[[A-Za-z_]", code) else None


def comment_pattern(dialect: str | None) -> str:
    """A regular expression for a comment."""
    return r"--[^\n]*|/\*[\s\S]*?\*/" + (r"|#[^\n]*" if dialect == "mysql" else "")


def string_pattern(dialect: str | None) -> str:
    """A regular expression for a string: plain, with backslash escapes, or between dollars."""
    escaped = r"'(?:[^'\\]++|\\[\s\S]|'')*+'"
    if dialect == "mysql":
        return escaped
    return (
        rf"(?<!\w)[Ee]{escaped}|'(?:[^']++|'')*+'|"
        rf"(?<!\w)(?P<tag>\$(?:[A-Za-z_]\w*)?\$)[\s\S]*?(?P=tag)"
    )


def quoted_name_pattern(dialect: str | None) -> str:
    """A regular expression for a name in quotes, backticks or, by dialect, square brackets."""
    brackets = r"|\[(?:[^\]\n]|\]\])++\]" if dialect in ("tsql", "sqlite") else ""
    return r'"(?:[^"]++|"")*+"|`(?:[^`]++|``)*+`' + brackets


@cache
def _scanner(dialect: str | None, delimiter: str) -> re.Pattern[str]:
    """A pattern for the next thing that is not plain code. The group that matches tells which.

    `end` is the delimiter, `batch` a line with GO or a slash, `delimiter` MySQL's change of the
    delimiter, `command` a line for psql or sqlcmd, and `quoted` a string or a quoted name.
    """
    return re.compile(
        rf"(?P<end>{re.escape(delimiter)})"
        r"|^[ \t]*(?:(?P<batch>(?i:GO)(?:[ \t]+\d+)?[ \t;]*(?:--[^\n]*)?|/[ \t]*)$"
        r"|(?i:DELIMITER)[ \t]+(?P<delimiter>\S+)[ \t]*$"
        r"|(?P<command>\\[a-z.][^\n]*|:(?i:setvar|connect|on error|r) [^\n]*))"
        rf"|(?P<comment>{comment_pattern(dialect)})"
        rf"|(?P<quoted>{string_pattern(dialect)}|{quoted_name_pattern(dialect)})",
        re.M,
    )


class _Splitter:
    """One pass over a script. The open statement is the one that has begun and not yet ended."""

    def __init__(self, text: str, dialect: str | None) -> None:
        self._text = text
        self._dialect = dialect
        self._start: int | None = None  # the offset of the open statement
        self._is_routine = False
        self._depth = 0  # of BEGIN ... END in a routine
        self._tags: dict[str, Tag] = {}  # for the open statement, or else for the next
        self._known_offset, self._known_line = 0, 1  # lines are counted on from here

    def statements(self) -> Iterator[Statement]:
        text, at, delimiter = self._text, 0, ";"
        while match := _scanner(self._dialect, delimiter).search(text, at):
            kind = match.lastgroup
            self._open(at, match.end() if kind == "quoted" else match.start())
            self._count_blocks(at, match.start())
            at = match.end()
            if kind == "comment" and (tag := _TAG.match(match[0])):
                key = tag[1].lower()
                if key == "name":  # it also ends a statement that lacks its semicolon
                    yield from self._close(match.start())
                self._tags[key] = Tag(tag[2], self._line_at(match.start()))
            elif kind == "end" and not (delimiter == ";" and self._within_routine()):
                for statement in self._close(match.start()):
                    yield statement
                    if _COPY_DATA.match(statement.text) and (end := text.find(_COPY_END, at)) >= 0:
                        at = end + len(_COPY_END)
            elif kind in ("batch", "delimiter", "command"):
                yield from self._close(match.start())
                delimiter = match["delimiter"] or delimiter
        self._open(at, len(text))
        yield from self._close(len(text))

    def _open(self, start: int, stop: int) -> None:
        """Unless a statement is open, let the first code between two offsets begin one."""
        if self._start is None and (first := _NOT_SPACE.search(self._text, start, stop)):
            self._start = first.start()
            routine = _ROUTINE.match(self._text, self._start, self._start + _ROUTINE_CHARACTERS)
            self._is_routine = bool(routine)

    def _count_blocks(self, start: int, stop: int) -> None:
        """In a routine, update `_depth` for each BEGIN, CASE and END between two offsets."""
        if self._is_routine:
            for word in _BLOCK_WORDS.finditer(self._text, start, stop):
                if word["opens"]:
                    self._depth += 1
                elif word["closes"]:
                    self._depth -= 1

    def _within_routine(self) -> bool:
        """Whether a semicolon here lies inside a routine. In T-SQL, a routine lasts until GO."""
        return self._is_routine and (self._depth > 0 or self._dialect == "tsql")

    def _close(self, stop: int) -> Iterator[Statement]:
        """End the open statement at the offset `stop`, and yield it, if there is one."""
        if self._start is not None:
            text = self._text[self._start : stop].rstrip()
            yield Statement(text, self._line_at(self._start), self._tags)
            self._start = None
            self._is_routine = False
            self._depth = 0
            self._tags = {}

    def _line_at(self, offset: int) -> int:
        """The line of an offset. Counting from the last one asked for keeps the pass linear."""
        if offset > self._known_offset:
            self._known_line += self._text.count("\n", self._known_offset, offset)
        else:
            self._known_line -= self._text.count("\n", offset, self._known_offset)
        self._known_offset = offset
        return self._known_line


def split_script(text: str, dialect: str | None) -> Iterator[Statement]:
    """The statements of a script, in order. The rows after a COPY FROM stdin are left out.

    >>> [s.text for s in split_script("select ';'; -- x;\\nselect 2\\nGO\\n", None)]
    ["select ';'", 'select 2']
    """
    if dialect == "mysql":
        text = _MYSQL_VIEW.sub(r"\1", text)
    return _Splitter(text, dialect).statements()
