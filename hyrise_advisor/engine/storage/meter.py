"""The hook through which a measurement watches each pass of a kernel over table storage."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from hyrise_advisor.engine.native import Array, Ints


@dataclass(frozen=True)
class Pass:
    """One kernel, bound to its arguments. It may be run in any number of consecutive slices."""

    run: Callable[[int, int, Ints | None], None]  # takes `start`, `stop` and `trace`
    rows: int  # the last `stop`
    pieces: int  # the most trace entries that one row makes
    output: Array | None = None  # the buffer that it fills, which a meter may page in first
    counted: bool = True  # whether its rows add to the access's; not if it repeats them


class Meter:
    """Runs each pass and does no more. Its subclasses in `measure` time, count or trace passes."""

    needs_whole_passes = False  # whether each access must take all its rows at once, not in morsels

    def begin(self, access: object, runs: int) -> None:
        """The passes that follow belong to `access`, and serve `runs` runs of the query."""

    def cool(self) -> None:
        """Called when the engine's bookkeeping has brought the next pass's lines into the cache."""

    def run(self, work: Pass) -> None:
        work.run(0, work.rows, None)


UNMETERED = Meter()
