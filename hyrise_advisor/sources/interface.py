"""What a reader is: it says whether it can read a `Source`, and answers a `Request` to read it."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from hyrise_advisor.catalog import Schema, Workload
from hyrise_advisor.catalog.dialects import dialect_named
from hyrise_advisor.catalog.options import Reading
from hyrise_advisor.formats import FilePath, read_text

if TYPE_CHECKING:
    from hyrise_advisor.sources.data.table_data import TableData

_HEAD_BYTES = 2**16


class Role(Enum):
    """What a source is for. Sources are read in this order."""

    SCHEMA = auto()
    DATA = auto()
    ROW_COUNTS = auto()
    QUERIES = auto()


class Source:
    """A file, a folder or a server's address, as the user named it.

    `role` is what the name's position or option says that it is for. It is None under `import`,
    where only the content can tell.
    """

    def __init__(self, name: FilePath, role: Role | None = None) -> None:
        self.name = os.fspath(name)
        self.path = Path(name)
        self.suffix = self.path.suffix.lower()
        self.role = role
        self.reader: Reader | None = None  # once it is chosen
        self._texts: dict[Path, str] = {}

    def taken_by(self, reader: Reader) -> Source:
        """A copy of the source with `reader` and its role. Both share one cache of text."""
        source = copy(self)
        source.role, source.reader = reader.role, reader
        return source

    @property
    def is_address(self) -> bool:
        """Whether the name is a URL or a connection string. No message may then show it."""
        return "://" in self.name or "password=" in self.name

    @cached_property
    def head(self) -> str:
        """The ASCII characters of the file's start, whatever its encoding, to tell its format by.

        It is empty for all but a regular file, since a pipe can be read only once.
        """
        if not self.path.is_file():
            return ""
        with self.path.open("rb") as stream:
            return stream.read(_HEAD_BYTES).replace(b"\0", b"").decode("ascii", "ignore")

    def text(self, file: Path | None = None) -> str:
        """The whole text of the source, or of a `file` in its folder. Each is read only once."""
        file = file or self.path
        if file not in self._texts:
            self._texts[file] = read_text(file)
        return self._texts[file]


@dataclass(frozen=True)
class Request:
    """What a reader is asked to read, and what is known by then."""

    sources: Sequence[Source]  # several only for data files, or for the parts of a DDL script
    schema: Schema  # as the sources before have left it; without tables if none gave one
    reading: Reading
    exact: bool  # count the distinct values of data, and do not estimate them

    @property
    def source(self) -> Source:
        """The only source, or the first."""
        return self.sources[0]

    @property
    def dialect(self) -> str | None:
        """sqlglot's name for the dialect that the user gave, if any."""
        return dialect_named(self.reading.dialect) if self.reading.dialect else None


@dataclass(frozen=True)
class Found:
    """What a reader found. It sets only the fields that its format can fill."""

    schema: Schema | None = None  # takes the place of the request's
    workload: Workload | None = None  # with `imported` set, its statements are still to be sifted
    data: TableData | None = None
    notes: tuple[str, ...] = ()  # warnings about the source as a whole


@dataclass(frozen=True)
class Reader:
    """The reader of one format.

    `can_read` is asked about every source that may have the reader's `role`, so it should go by
    `Source.suffix` and `Source.head` where it can. `read` raises `InputError` for bad content.
    """

    role: Role
    can_read: Callable[[Source], bool]
    read: Callable[[Request], Found]
    # A second reader, to which `import` also offers each source that this reader takes.
    shares_with: Reader | None = None
