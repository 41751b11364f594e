"""The rows that pass from one operator to the next.

A frame has columns under four kinds of key: a `Ref` for the values of a column or an expression, a
`Position` for the rows of a stored table, RUN, and the name of a mark that an outer join has set.

A run is one execution of the query. A source is the name under which a plan knows a table.
"""

from __future__ import annotations

from collections.abc import Callable, Container, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from hyrise_advisor.engine.native import Ints
from hyrise_advisor.engine.scalars.coercion import concatenate
from hyrise_advisor.engine.storage.containers import Rows, as_positions
from hyrise_advisor.engine.vector import Vector, integers

RUN = "run"  # the column that says which run of a batch a row belongs to


@dataclass(frozen=True)
class Position:
    """The key of the column that says from which row of a source's table each row comes."""

    source: str


class _Selection:
    """A choice among the rows that `parent` has chosen, or among all rows if that is None.

    A chain of filters and joins makes a chain of these, which is resolved only if a column needs
    it.
    """

    def __init__(self, parent: _Selection | None, indexes: Ints, nullable: bool) -> None:
        self._state = parent, indexes  # one attribute, since threads may share a selection
        self._nullable = nullable  # whether a negative index may stand for NULL
        self.has_nulls: bool = nullable or (parent is not None and parent.has_nulls)

    @property
    def rows(self) -> Ints:
        """The chosen rows, as indexes into the original column; -1 stands for a row of NULLs.

        The first call resolves the chain of parents, and keeps the result.
        """
        parent, indexes = self._state
        if parent is not None:
            # With -1 appended, the index -1 finds -1, and so stays NULL.
            parent_rows = np.append(parent.rows, -1) if self._nullable else parent.rows
            indexes = parent_rows.take(indexes)
            self._state = None, indexes
        return indexes


# A column: its values, or a range for consecutive numbers, and the selection yet to be applied.
_Entry = tuple[Vector | range, _Selection | None]


class Frame:
    """`size` rows with some columns. Methods give new frames; a column is copied only when read.

    Without a RUN column, the rows are the same for every run of the batch.
    """

    def __init__(self, size: int, entries: dict[Hashable, _Entry] | None = None) -> None:
        self.size = size
        self._entries = entries or {}
        self.memo: dict[object, Vector] | None = None  # see `remembering`

    def __contains__(self, key: Hashable) -> bool:
        return key in self._entries

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._entries)

    def __getitem__(self, key: Hashable) -> Vector:
        """A column's values. Its pending selection is applied now, and the result is kept."""
        base, selection = self._entries[key]
        if isinstance(base, range):
            rows = as_positions(range(self.size)) if selection is None else selection.rows
            missing = rows < 0 if selection and selection.has_nulls else None
            base = integers(rows + base.start if base.start else rows, missing)
        elif selection is not None:
            base = (base.take_or_null if selection.has_nulls else base.take)(selection.rows)
        self._entries[key] = base, None
        return base

    @property
    def runs(self) -> Ints | None:
        """The run of each row; None if the rows are the same for every run."""
        return self[RUN].values if RUN in self else None

    def rows_of(self, source: str) -> tuple[Rows, Ints | None]:
        """The positions of the frame's rows in a source's table, and which rows have one.

        The second result is None if all have. After an outer join some may not: it then lists the
        indexes of the rows that have a position, and the first result has only their positions.
        """
        base, selection = self._entries[Position(source)]
        if isinstance(base, range) and selection is None:
            return base, None
        positions = self[Position(source)]
        if positions.nulls is None:
            return positions.values, None
        present = np.flatnonzero(~positions.nulls)
        return positions.values[present], present

    def adding(self, columns: Mapping[Hashable, Vector | range]) -> Frame:
        """These rows with more columns, which replace any of the same keys."""
        added: dict[Hashable, _Entry] = {
            key: (column if isinstance(column, range) else column.broadcast(self.size), None)
            for key, column in columns.items()
        }
        return Frame(self.size, self._entries | added)

    def with_rows(self, source: str, rows: Rows) -> Frame:
        """These rows with a column of their positions in a source's table."""
        return self.adding({Position(source): rows if isinstance(rows, range) else integers(rows)})

    def remembering(self) -> Frame:
        """The same frame, but one on which each function call is evaluated only once."""
        frame = Frame(self.size, self._entries)
        frame.memo = {}
        return frame

    def part(self, start: int, stop: int) -> Frame:
        """The rows from `start` to `stop`. A range of positions stays one, to be read as a scan."""
        stop = min(stop, self.size)
        entries = {}
        for key, (base, selection) in self._entries.items():
            whole = base if isinstance(base, range) and selection is None else self[key]
            entries[key] = (
                whole[start:stop] if isinstance(whole, range) else whole.take(slice(start, stop))
            )
        return Frame(stop - start).adding(entries)

    def within(self, stretches: Sequence[range]) -> Frame:
        """The rows whose indexes lie in any of the ranges. There must be at least one range."""
        if len(stretches) > 1:
            return self.take(np.concatenate([as_positions(each) for each in stretches]))
        (only,) = stretches
        return self if len(only) == self.size else self.part(only.start, only.stop)

    def settled(self, wanted: Container[Hashable]) -> Frame:
        """These rows with only the columns whose keys are `wanted`, plus RUN and any marks.

        The pending selections of those columns are applied now.
        """
        keys = [key for key in self._entries if key in wanted or isinstance(key, str)]
        return Frame(self.size).adding({key: self[key] for key in keys})

    def only_runs(self) -> Frame:
        """These rows without any column but RUN."""
        return Frame(self.size, {RUN: self._entries[RUN]} if RUN in self else {})

    def beside(self, other: Frame) -> Frame:
        """The columns of two frames of equal size. For a key in both, this frame's wins."""
        return Frame(self.size, other._entries | self._entries)

    def take(self, indexes: Ints, nullable: bool = False) -> Frame:
        """The rows at some indexes. If `nullable`, the index -1 gives a row of NULLs."""
        selections: dict[_Selection | None, _Selection] = {}
        entries: dict[Hashable, _Entry] = {}
        for key, (base, selection) in self._entries.items():
            if selection not in selections:
                selections[selection] = _Selection(selection, indexes, nullable)
            entries[key] = base, selections[selection]
        return Frame(len(indexes), entries)

    def for_each_run(self, runs: int) -> Frame:
        """These rows repeated `runs` times, one whole copy after another, with a RUN column.

        A frame that has a RUN column already is given as it is.
        """
        if RUN in self:
            return self
        repeated = self if runs == 1 else self.take(np.tile(np.arange(self.size), runs))
        return repeated.adding({RUN: integers(np.repeat(np.arange(runs), self.size))})


def stacked(parts: Sequence[Frame], allow: Callable[[int], None]) -> Frame:
    """The rows of frames with the same columns, one after another.

    `allow` is first called with the total count of rows, and raises an error if that is too many.
    """
    size = sum(part.size for part in parts)
    allow(size)
    return Frame(size).adding({key: concatenate([part[key] for part in parts]) for key in parts[0]})
