"""The one place where bytes on disk become text, and text becomes bytes on disk."""

from __future__ import annotations

import codecs
import os
import shutil
from pathlib import Path

from hyrise_advisor.catalog import InputError, Location

FilePath = str | os.PathLike[str]

# UTF-32 comes first because its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32LE"),
    (codecs.BOM_UTF32_BE, "UTF-32BE"),
    (codecs.BOM_UTF16_LE, "UTF-16LE"),
    (codecs.BOM_UTF16_BE, "UTF-16BE"),
)


def read_text(path: FilePath) -> str:
    """A file's text, without a byte-order mark and with every line ending in a line feed."""
    file = os.fspath(path)
    try:
        data = Path(file).read_bytes()
    except OSError as error:
        cause = f"cannot read the file: {_reason(error)}"
        raise InputError(cause, "Check the path.", Location(file)) from error
    encoding = _encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        # Every code page decodes these bytes to something, so a guess could rename a column.
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise InputError(
            f"the byte 0x{data[error.start]:02X} is not {encoding} text",
            "Save the file as UTF-8.",
            Location(file, line),
        ) from error
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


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
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte beside a first ASCII character.
    if len(data) >= 2 and (data[0] == 0) != (data[1] == 0):
        return "UTF-16BE" if data[0] == 0 else "UTF-16LE"
    return "UTF-8"


def _reason(error: OSError) -> str:
    return (error.strerror or str(error)).lower()
