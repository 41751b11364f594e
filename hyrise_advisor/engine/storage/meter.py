"""The hook through which a measurement watches each pass of a kernel over table storage."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from hyrise_advisor.engine.native import Array, Ints


@dataclass(frozen=True)
class Pass:
    """One kernel, bound to its arguments. Its rows may be worked through in consecutive slices."""

    run: Callable[[int, int, Ints | None], None]  # takes `start`, `stop` and `trace`
    rows: int  # how many it works through, and so the last `stop`
    pieces: int  # the most trace entries that one row makes
    output: Array | None = None  # the buffer that it fills, which a meter may page in first
    counted: bool = True  # whether to count its rows; False if an earlier pass counted them


class Meter:
    """Runs each pass and does no more. Its subclasses in `measure` time, count or trace passes."""

    needs_whole_passes = False  # whether each access must take all its rows at once, not in morsels

    def begin(self, access: object, runs: int) -> None:
        """Note that the next passes belong to `access`, such as a node of a plan.

        `runs` is how many executions of the query those passes serve together.
        """

    def cool(self) -> None:
        """Give the meter a chance to empty the caches.

        The engine calls it when its own bookkeeping has loaded the lines of the next pass.
        """

    def run(self, work: Pass) -> None:
        """Carry out a pass over all its rows, without a trace."""
        work.run(0, work.rows, None)


UNMETERED = Meter()
