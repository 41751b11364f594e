"""When each row is valid. A write never changes a row: it appends one, or stamps its end.

Time counts the statements that have written to the database. A time of None is the present.
"""

from __future__ import annotations

from bisect import bisect_right
from dataclasses import dataclass, field, replace

import numpy as np

from hyrise_advisor.engine.errors import CannotRun
from hyrise_advisor.engine.native import Flags, Ints
from hyrise_advisor.engine.storage.containers import Rows

_NONE: Ints = np.zeros(0, np.int64)


@dataclass(frozen=True, eq=False)
class Versions:
    """When each row of a table was born and died. Rows are stored in the order of their birth."""

    births: tuple[tuple[int, int], ...]  # a time, and the count of all rows appended by then
    dead: Ints = field(default_factory=lambda: _NONE)  # positions of invalid rows, ascending
    deaths: Ints = field(default_factory=lambda: _NONE)  # the time from which each is invalid
    horizon: int = 0  # the past before this has been dropped

    @property
    def rows(self) -> int:
        """The count of all rows that were ever appended, dead ones too."""
        return self.births[-1][1]

    def appended(self, count: int, time: int) -> Versions:
        """These versions with `count` more rows, born at `time`."""
        return replace(self, births=(*self.births, (time, self.rows + count)))

    def ended(self, rows: Ints, time: int) -> Versions:
        """These versions with some rows invalid from `time` on."""
        rows = np.sort(rows)
        places = np.searchsorted(self.dead, rows)
        return replace(
            self,
            dead=np.insert(self.dead, places, rows),
            deaths=np.insert(self.deaths, places, time),
        )

    def born_by(self, time: int | None) -> int:
        """How many rows had been appended by a time."""
        if time is None:
            return self.rows
        if time < self.horizon:
            raise CannotRun(f"a merge has dropped the rows of time {time}", "Read a later time.")
        return self.births[bisect_right(self.births, time, key=lambda birth: birth[0]) - 1][1]

    def dead_by(self, time: int | None) -> Ints:
        """The positions of the rows that were invalid by a time, ascending."""
        return self.dead if time is None else self.dead[self.deaths <= time]

    def valid_rows(self, time: int | None) -> Rows:
        """The positions of the rows that were born and not dead by a time."""
        born, dead = self.born_by(time), self.dead_by(time)
        return np.delete(np.arange(born), dead) if len(dead) else range(born)

    def are_valid(self, rows: Ints, time: int | None) -> Flags | None:
        """For each of some positions, whether its row was valid at a time.

        None if all rows that the table has now were valid then.
        """
        born, dead = self.born_by(time), self.dead_by(time)
        if born == self.rows and not len(dead):
            return None
        nearest = np.append(dead, -1)[np.searchsorted(dead, rows)]
        return np.asarray((rows < born) & (nearest != rows))
