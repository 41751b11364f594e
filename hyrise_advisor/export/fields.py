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
    """Whether a value of the column is declared as an integer, a float, or plain bytes."""
    if column.type.kind is Kind.FLOAT:
        return "float" if column.width in (4, 8) else "bytes"
    return "integer" if column.width in (1, 2, 4, 8) else "bytes"


def unit_of(column: Column) -> str:
    """A note on how to read the column's stored number, such as "days since 1970"; or "" for none.

    For a decimal, "times 10^2" says that the stored number is the value times that factor.
    """
    if column.type.kind is Kind.DECIMAL and column.type.scale:
        return f"times 10^{column.type.scale}"
    return _UNITS.get(column.type.kind, "") if representation(column) == "integer" else ""
