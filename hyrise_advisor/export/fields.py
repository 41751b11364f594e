"""What the export targets have in common."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from hyrise_advisor.catalog import Column, Kind

_MEANINGS = {
    Kind.TEXT: "dictionary code",
    Kind.DATE: "days since 1970",
    Kind.TIME: "microseconds since midnight",
    Kind.TIMESTAMP: "microseconds since 1970",
}


@dataclass(frozen=True)
class Export:
    text: str
    warnings: tuple[str, ...] = ()  # what the target cannot express


def representation(column: Column) -> Literal["integer", "float", "bytes"]:
    if column.type.kind is Kind.FLOAT:
        return "float" if column.width in (4, 8) else "bytes"
    return "integer" if column.width in (1, 2, 4, 8) else "bytes"


def meaning(column: Column) -> str:
    """How to read the stored number, where its type does not say."""
    if column.type.kind is Kind.DECIMAL and column.type.scale:
        return f"times 10^{column.type.scale}"
    return _MEANINGS.get(column.type.kind, "") if representation(column) == "integer" else ""
