"""The one place where bytes on disk become text, and text becomes bytes on disk."""

from __future__ import annotations

import codecs
import os
import re
import shutil
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from hyrise_advisor.catalog import InputError, Location
from hyrise_advisor.formats.limits import FILE_BYTES

FilePath = str | os.PathLike[str]

# UTF-32 comes first because its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32LE"),
    (codecs.BOM_UTF32_BE, "UTF-32BE"),
    (codecs.BOM_UTF16_LE, "UTF-16LE"),
    (codecs.BOM_UTF16_BE, "UTF-16BE"),
)

# Signs that a file is not Windows-1252: four letters past ASCII in a row, as in other scripts; a
# pair of bytes that is UTF-8; or a byte that Windows-1252 does not use.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{4}|[\xc2\xc3][\x80-\xbf]|[\x81\x8d\x8f\x90\x9d\x00]")

_notes: ContextVar[list[str] | None] = ContextVar("notes", default=None)


@contextmanager
def assumptions() -> Iterator[list[str]]:
    """Within this block, let `read_text` guess that a file which is not UTF-8 is Windows-1252.

    Yields a list that gets a note for the user on each such guess. Outside such a block nobody
    could tell the user, so the file is refused.
    """
    notes: list[str] = []
    token = _notes.set(notes)
    try:
        yield notes
    finally:
        _notes.reset(token)


def read_text(path: FilePath, limit: int = FILE_BYTES) -> str:
    """A file's text in Unicode form NFC, without a byte-order mark, and with line feeds only.

    A file that cannot be read or decoded, or has more than `limit` bytes, is an InputError.
    """
    file = os.fspath(path)
    try:
        with Path(file).open("rb") as stream:
            too_large = os.fstat(stream.fileno()).st_size > limit
            data = b"" if too_large else stream.read(limit + 1)
    except OSError as error:
        cause = f"cannot read the file: {_reason(error)}"
        raise InputError(cause, "Check the path.", Location(file)) from error
    if too_large or len(data) > limit:
        cause = f"the file is larger than the limit of {limit // 2**20:,} MiB"
        raise InputError(cause, "Give less; a dump need not hold its data.", Location(file))
    text = _decoded(data, file).lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    return unicodedata.normalize("NFC", text)  # an accent is part of its letter, as in a name


def _decoded(data: bytes, file: str) -> str:
    """The bytes of `file` as text.

    Within `assumptions`, Western text that is not UTF-8 is read as Windows-1252, with a note.
    """
    encoding, notes = _encoding(data), _notes.get()
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        where = Location(file, data[: error.start].decode(encoding, "replace").count("\n") + 1)
        cause = f"the byte 0x{data[error.start]:02X} is not {encoding} text"
        if notes is None or encoding != "UTF-8" or _NOT_WESTERN.search(data):
            raise InputError(cause, "Save the file as UTF-8.", where) from error
    if (note := f"{where}: {cause}, so the file was read as Windows-1252") not in notes:
        notes.append(note)
    return data.decode("cp1252")


def check_writable(path: FilePath) -> None:
    """Refuse a path that cannot be written. Call it before long work whose result goes there."""
    file = Path(path)
    if file.is_dir() or not os.access(file if file.exists() else file.parent, os.W_OK):
        mend = "Choose a file in a folder that exists and that you may write to."
        raise InputError("cannot write the file", mend, Location(str(file)))


def write_text(path: FilePath, text: str) -> None:
    """Write UTF-8 so that a reader, or a crash, sees the old file or the new one, whole."""
    file, data = Path(path), text.encode()
    try:
        if file.exists() and not file.is_file():
            file.write_bytes(data)  # a pipe or a device must not be replaced
        else:
            _replace(file.resolve(), data)
    except OSError as error:
        raise InputError(
            f"cannot write the file: {_reason(error)}",
            "Choose a file in a folder that exists and that you may write to.",
            Location(str(file)),
        ) from error


def _replace(target: Path, data: bytes) -> None:
    """Write a temporary file beside the target, then rename it over the target."""
    draft = target.with_name(f".{os.urandom(8).hex()}.tmp")
    try:
        with draft.open("xb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _encoding(data: bytes) -> str:
    """The encoding that the first bytes show: UTF-8, unless they say otherwise."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte beside a first ASCII character.
    if len(data) >= 2 and (data[0] == 0) != (data[1] == 0):
        return "UTF-16BE" if data[0] == 0 else "UTF-16LE"
    return "UTF-8"


def _reason(error: OSError) -> str:
    return (error.strerror or str(error)).lower()
