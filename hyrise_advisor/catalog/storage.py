"""How a table is stored beyond its containers, to fit a memory budget."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

NARROW = {"1-byte": 1, "2-byte": 2, "4-byte": 4}  # codes that stay in their container
SCHEMES = ("truncation", "dictionary", "run-length", "bit-packing")
IN_BLOCKS = ("fast", "small", *SCHEMES)  # the first two choose a scheme for each chunk
EVICTED = "evicted"
PACKED = "packed"
FILTER_KINDS = ("positional", "histogram", "quotient")
WIDEST_ENCODED = 8  # bytes of a column

Indexes = tuple[tuple[str, ...], ...]


class Filter(NamedTuple):
    kind: str
    columns: tuple[str, ...]  # one; a histogram may have two


@dataclass(frozen=True)
class Storage:
    """The first `frozen` share of the rows is immutable. Later rows are hot, and stay as they are.

    In frozen rows, a container holds only the columns that are neither in blocks nor evicted.
    """

    frozen: float = 0.0
    encodings: Mapping[str, str] = field(default_factory=dict)  # by column; or EVICTED
    dictionaries: Mapping[str, str] = field(default_factory=dict)  # of text: PACKED or EVICTED
    filters: tuple[Filter, ...] = ()
    indexes: Indexes | None = None  # in place of the schema's

    def frozen_rows(self, rows: int) -> int:
        return int(rows * self.frozen)

    def stays(self, column: str) -> bool:
        """Whether its frozen values are in its container."""
        return column not in self.encodings or self.encodings[column] in NARROW

    def spelled_out(self) -> dict[str, object]:
        """As files and JSON give it, without what is as in PLAIN."""
        encodings = by_value(self.encodings)
        evicted = encodings.pop(EVICTED, None)
        keys = {
            "frozen": 1 if self.frozen == 1 else self.frozen,
            "encodings": encodings,
            "evicted": evicted,
            "dictionaries": by_value(self.dictionaries),
            "filters": [{"kind": kind, "columns": list(names)} for kind, names in self.filters],
        }
        indexes = {} if self.indexes is None else {"indexes": list(map(list, self.indexes))}
        return {**{key: value for key, value in keys.items() if value}, **indexes}


PLAIN = Storage()


class Budget(NamedTuple):
    amount: float
    is_share: bool = False  # of the design that is advised without a budget; else bytes

    def in_bytes(self, unconstrained: int) -> int:
        return int(self.amount * unconstrained if self.is_share else self.amount)


def by_value(forms: Mapping[str, str]) -> dict[str, list[str]]:
    """
    >>> by_value({"a": "fast", "b": "small", "c": "fast"})
    {'fast': ['a', 'c'], 'small': ['b']}
    """
    columns: dict[str, list[str]] = {}
    for name, form in forms.items():
        columns.setdefault(form, []).append(name)
    return dict(sorted(columns.items()))
