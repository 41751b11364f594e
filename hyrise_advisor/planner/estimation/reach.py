"""The estimate of an intermediate result: its rows, and the rows of each table that it reaches.

The two differ after a join. If 1,000 orders are joined with their 10 customers, the result has
1,000 rows, but reading a customer's name for them reaches only 10 rows of that table.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from hyrise_advisor.planner.estimation.selectivity import Share, merged_guesses


@dataclass(frozen=True)
class Reach:
    """The distinct rows of one table that a result holds, and how they lie in the table.

    `rows` is their number. As in an Access, they lie in runs of neighbouring rows: `run` is the
    length of one, and `density` is the share of a run's rows that the result holds. A `run` of 1
    means scattered rows, or the whole table.
    """

    rows: float
    run: float = 1.0
    density: float = 1.0

    @classmethod
    def appended(cls, rows: float) -> Reach:
        """The reach of `rows` newly written rows, which form one run at the table's end."""
        return cls(rows, run=max(rows, 1.0))

    def thinned(self, share: float) -> Reach:
        """What is left if each row stays with chance `share`. Runs keep their length."""
        density = self.density * share if self.run > 1 and share > 0 else 1.0
        return Reach(self.rows * share, self.run, density)

    def cut_to_runs(self, share: float, run: float, table_rows: float) -> Reach:
        """What is left if a fraction `share` of the rows stays, in whole runs of neighbours.

        `run` is the length of one run in rows of the table, and `table_rows` is the table's size.
        Rows that were scattered before are as thinly spread within the new runs.
        """
        if run <= 1 or share >= 1 or not self.rows:
            return self.thinned(share)
        if self.run > 1:
            return Reach(self.rows * share, min(self.run, run), self.density)
        return Reach(self.rows * share, run, min(1.0, self.rows / table_rows))


@dataclass(frozen=True)
class Estimate:
    """What is expected of the output of one plan node."""

    rows: float
    reach: Mapping[str, Reach] = field(default_factory=dict)  # by source
    guesses: tuple[str, ...] = ()  # the statistics that were missing, in words
    correlated: bool = False  # `rows` is the sum over all bindings of a correlated subquery

    def filtered(self, share: Share) -> Estimate:
        """The estimate after a filter that keeps `share` of the result's rows, at random."""
        reach = {
            source: reach.thinned(self.surviving(reach, share.value))
            for source, reach in self.reach.items()
        }
        guesses = merged_guesses(self.guesses, share.guesses)
        return replace(self, rows=self.rows * share.value, reach=reach, guesses=guesses)

    def surviving(self, reach: Reach, share: float) -> float:
        """The share of a table's rows in `reach` that stay if `share` of the result's rows stay.

        After a join, several result rows may hold one table row, which stays if any of them does.
        """
        copies = max(1.0, self.rows / reach.rows) if reach.rows else 1.0
        return share if copies == 1 else float(1 - (1 - share) ** copies)
