"""Which rows of each table an intermediate result still reaches."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from hyrise_advisor.planner.estimation.selectivity import Share, merged


@dataclass(frozen=True)
class Reach:
    """Distinct rows of a table and how they lie, with the meanings of an Access."""

    rows: float
    run: float = 1.0
    density: float = 1.0

    def thinned(self, share: float) -> Reach:
        density = self.density * share if self.run > 1 and share > 0 else 1.0
        return Reach(self.rows * share, self.run, density)

    def cut_to_runs(self, share: float, run: float, table_rows: float) -> Reach:
        """What is left where whole runs of neighbours stay or go."""
        if run <= 1 or share >= 1 or not self.rows:
            return self.thinned(share)
        if self.run > 1:
            return Reach(self.rows * share, min(self.run, run), self.density)
        return Reach(self.rows * share, run, min(1.0, self.rows / table_rows))


@dataclass(frozen=True)
class Estimate:
    rows: float
    reach: Mapping[str, Reach] = field(default_factory=dict)
    guesses: tuple[str, ...] = ()
    correlated: bool = False  # the rows are those of all a subquery's bindings together

    def filtered(self, share: Share) -> Estimate:
        reach = {
            source: reach.thinned(self.surviving(reach, share.value))
            for source, reach in self.reach.items()
        }
        guesses = merged(self.guesses, share.guesses)
        return replace(self, rows=self.rows * share.value, reach=reach, guesses=guesses)

    def surviving(self, reach: Reach, share: float) -> float:
        """A table row stays if any of the result rows that hold it does."""
        copies = max(1.0, self.rows / reach.rows) if reach.rows else 1.0
        return share if copies == 1 else float(1 - (1 - share) ** copies)
