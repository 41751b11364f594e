"""The five forms in which the search may store a frozen column, from plainest to smallest.

A column stays as it is, is narrowed in its container, goes to Data Blocks in a fast or in the
smallest encoding, or is evicted to disk.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from hyrise_advisor.catalog import Rules, storage
from hyrise_advisor.catalog.storage import EVICTED, NARROW, PACKED, WIDEST_ENCODED
from hyrise_advisor.model.sizes import TableSizes
from hyrise_advisor.model.uses import Use

FORMS = AS_IS, NARROWED, FAST, SMALL, ON_DISK = range(5)
_SMALL_DICTIONARY = 2**16  # bytes; a dictionary up to this size is not worth packing


class ColumnForm(NamedTuple):
    """How one frozen column is stored. In both fields, None means plain."""

    encoding: str | None = None
    dictionary: str | None = None  # how a text column's strings are stored


class ColumnForms:
    """`of(name)` gives a column's `ColumnForm` for each of FORMS, in their order.

    A form that saves nothing on the column, or is not allowed for it, means a plainer one.
    """

    def __init__(self, sizes: TableSizes, uses: Sequence[Use], rules: Rules) -> None:
        self._sizes = sizes
        reads = [use.access for use in uses if use.access.write != "append"]
        self._read = {name for access in reads for name in access.columns}
        if any(access.write == "update" for access in reads):  # it copies whole frozen rows
            self._read = set(sizes.table.column_names)
        self._searched = {name for use in uses if use.searches for name in use.access.columns}
        self._pinned = {name for group in rules.groups(sizes.table)[0] for name in group}
        # Matching a pattern reads all strings, and a new string would unpack the dictionary.
        self._needs_plain_strings = {
            name
            for use in uses
            if use.inserts or (use.searches and not use.access.tested)
            for name in use.access.columns
        }
        self.of = cache(self._forms)

    def _forms(self, name: str) -> tuple[ColumnForm, ...]:
        """What each of FORMS means for this column, in their order."""
        sizes, narrow = self._sizes, None
        for encoding, width in reversed(NARROW.items()):
            if sizes.width_in_container(name, encoding) == width:
                narrow = self._smaller(name, encoding, narrow)
        if name in self._pinned:  # it must stay beside the other columns of its pin
            return ColumnForm(), *[ColumnForm(narrow)] * 4
        fast = self._smaller(name, storage.FAST, None)
        small = self._smaller(name, storage.SMALL, fast)

        plain_bytes = sizes.dictionary(name, None)
        may_shrink = name not in self._needs_plain_strings and plain_bytes > _SMALL_DICTIONARY
        packed = PACKED if may_shrink and sizes.dictionary(name, PACKED) < plain_bytes else None
        smallest = ColumnForm(small or narrow, packed)
        on_disk = ColumnForm(EVICTED, EVICTED if may_shrink and name not in self._read else packed)
        return (
            ColumnForm(),
            ColumnForm(narrow),
            ColumnForm(fast or narrow, packed),
            smallest,
            smallest if name in self._searched else on_disk,
        )

    def _smaller(self, name: str, encoding: str, other: str | None) -> str | None:
        """`encoding` if the column can have it and is smaller in it than in `other`; else `other`.

        An `other` of None is the plain column.
        """
        table = self._sizes.table
        new, old = (self._sizes.column(name, each, table.rows) for each in (encoding, other))
        return encoding if new < old and table.by_name[name].width <= WIDEST_ENCODED else other
