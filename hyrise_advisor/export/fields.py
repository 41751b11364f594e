"""What the forms of export share: their result, and how a column is stored."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from hyrise_advisor.catalog import Column, Kind

_UNITS = {
    Kind.TEXT: "dictionary code",
    Kind.DATE: "days since 1970",
    Kind.TIME: "microseconds since midnight",
    Kind.TIMESTAMP: "microseconds since 1970",
}


@dataclass(frozen=True)
class Export:
    """A layout as code."""

    text: str
    warnings: tuple[str, ...] = ()  # what the form cannot express


def representation(column: Column) -> Literal["integer", "float", "bytes"]:
    """Whether the column fits a machine's integer or float, or has to be plain bytes."""
    if column.type.kind is Kind.FLOAT:
        return "float" if column.width in (4, 8) else "bytes"
    return "integer" if column.width in (1, 2, 4, 8) else "bytes"


def unit_of(column: Column) -> str:
    """What the stored number counts, such as "days since 1970", if a reader needs to be told."""
    if column.type.kind is Kind.DECIMAL and column.type.scale:
        return f"times 10^{column.type.scale}"
    return _UNITS.get(column.type.kind, "") if representation(column) == "integer" else ""
