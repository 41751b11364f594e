"""The place where a measurement can watch the kernels work."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from hyrise_advisor.engine.native import Array, Ints


@dataclass(frozen=True)
class Pass:
    """A kernel with its arguments. It may be run in any number of consecutive slices."""

    run: Callable[[int, int, Ints | None], None]  # start, stop, trace
    rows: int
    pieces: int  # the most trace entries that one row makes
    output: Array | None = None
    counted: bool = True  # else an earlier pass of the access has had the same rows


class Meter:
    """This one only runs each pass. Those in `measure` time, count or trace it."""

    needs_whole_passes = False  # else a table is taken a morsel at a time

    def begin(self, access: object, runs: int) -> None:
        """The passes that follow belong to `access`, and serve `runs` runs of the query."""

    def cool(self) -> None:
        """Bookkeeping has just read the lines of the next pass."""

    def run(self, work: Pass) -> None:
        work.run(0, work.rows, None)


UNMETERED = Meter()
