"""How a table is stored beyond its containers, to fit a memory budget.

The first rows of a table can be frozen, which means that they no longer change. Only there can a
column be narrowed within its container, encoded into Data Blocks, or evicted to a file. The later
rows are called hot, and stay in plain containers.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

NARROW = {"1-byte": 1, "2-byte": 2, "4-byte": 4}  # encodings that stay in the container, in bytes
FAST, SMALL = "fast", "small"  # each chunk gets the smallest of the quick encodings, or of all
EVICTED = "evicted"
PACKED = "packed"
FILTER_KINDS = ("positional", "histogram", "quotient")
WIDEST_ENCODED = 8  # bytes; a wider column can be evicted, but not encoded or filtered

Indexes = tuple[tuple[str, ...], ...]


def is_in_blocks(encoding: str | None) -> bool:
    """Whether a column with this encoding leaves its container for the Data Blocks."""
    return encoding is not None and encoding != EVICTED and encoding not in NARROW


class Filter(NamedTuple):
    """A summary of each chunk that lets a scan skip rows which cannot match."""

    kind: str
    columns: tuple[str, ...]  # one; a histogram may have two


@dataclass(frozen=True)
class Storage:
    """The frozen share, encodings, filters and indexes of one table."""

    frozen: float = 0.0  # the share of the rows, from the first
    encodings: Mapping[str, str] = field(default_factory=dict)  # by column; may be EVICTED
    dictionaries: Mapping[str, str] = field(default_factory=dict)  # PACKED or EVICTED, by column
    filters: tuple[Filter, ...] = ()
    indexes: Indexes | None = None  # in place of the schema's; None keeps those

    def frozen_rows(self, rows: int) -> int:
        """How many rows are frozen, if the table has `rows` in all."""
        return int(rows * self.frozen)

    def stays_in_container(self, column: str) -> bool:
        """Whether the column's frozen values are in its container, as they are or narrowed."""
        return column not in self.encodings or self.encodings[column] in NARROW

    def as_keys(self) -> dict[str, object]:
        """The keys that describe it in a layout file and in JSON. Defaults are left out."""
        encodings = columns_by_form(self.encodings)
        evicted = encodings.pop(EVICTED, None)
        keys = {
            "frozen": 1 if self.frozen == 1 else self.frozen,
            "encodings": encodings,
            "evicted": evicted,
            "dictionaries": columns_by_form(self.dictionaries),
            "filters": [{"kind": kind, "columns": list(names)} for kind, names in self.filters],
        }
        indexes = {} if self.indexes is None else {"indexes": list(map(list, self.indexes))}
        return {**{key: value for key, value in keys.items() if value}, **indexes}


PLAIN = Storage()


class Budget(NamedTuple):
    """A memory budget as the user gave it."""

    amount: float
    is_share: bool = False  # of the layout advised without a budget; else `amount` is bytes

    def in_bytes(self, unconstrained: int) -> int:
        """The budget, given the bytes of the layout that is advised without one."""
        return int(self.amount * unconstrained if self.is_share else self.amount)


def columns_by_form(forms: Mapping[str, str]) -> dict[str, list[str]]:
    """Invert a mapping from columns to their encodings, or to the forms of their dictionaries.

    >>> columns_by_form({"a": "fast", "b": "small", "c": "fast"})
    {'fast': ['a', 'c'], 'small': ['b']}
    """
    columns: dict[str, list[str]] = {}
    for name, form in forms.items():
        columns.setdefault(form, []).append(name)
    return dict(sorted(columns.items()))
