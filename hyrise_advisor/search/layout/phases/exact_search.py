"""The exact search: the best layout of a few units, with a proof if the work suffices.

`kernels/subsets.py` has the method. This module decides when it is worth running, on which units,
and for how much work.
"""

from __future__ import annotations

from dataclasses import replace

from hyrise_advisor.search.layout.draft import Draft
from hyrise_advisor.search.layout.kernels.subsets import MOST_EXACT_UNITS
from hyrise_advisor.search.layout.problem import Found
from hyrise_advisor.search.layout.units import column_units

_WORK = 120_000_000  # at an effort of 1
_SMALL_PROBLEM_WORK = 250_000  # little enough for the interpreted kernels
_MOST_PROVABLE_UNITS = 9  # with more, a proof seldom fits any amount of work
_SHARE_OF_WORK_IF_UNPROVABLE = 0.1
_MOST_COLUMNS_TO_SPLIT = 7  # in so narrow a table, even primary partitions may be split
_MOST_SUBSETS_TIMES_ACCESSES = 4_000_000  # at an effort of 1


def is_affordable(draft: Draft) -> bool:
    """Whether the draft is small enough to price each subset of its units, as the search must."""
    problem, units = draft.problem, len(draft.units)
    if units > MOST_EXACT_UNITS:
        return False
    subsets = 1 << units
    return subsets * len(problem.distinct_demands) <= _MOST_SUBSETS_TIMES_ACCESSES * problem.effort


def search_exactly(draft: Draft, effort: float) -> Found:
    """The draft's layout or a better one, and whether every other has been ruled out.

    `effort` multiplies the work. The draft may be changed.
    """
    problem, start = draft.problem, draft.arrangements
    proof_is_likely = len(draft.units) <= _MOST_PROVABLE_UNITS
    if not proof_is_likely:
        effort *= _SHARE_OF_WORK_IF_UNPROVABLE
    if not problem.is_small:
        return _best_within(draft, effort * _WORK)
    found = _best_within(draft, effort * _SMALL_PROBLEM_WORK)
    if not found.proved and problem.provable and proof_is_likely and effort >= 1:
        # Only more work is missing for a proof, which is worth loading the compiled kernels.
        compiled = Draft(replace(problem, prefer_compiled=True), draft.units)
        compiled.arrange(start)
        second_try = _best_within(compiled, effort * _WORK)
        if second_try.proved:
            return second_try
    return found


def _best_within(draft: Draft, work: float) -> Found:
    """The best layout that the exact search finds within a limit of work. It may change the draft.

    It searches over the draft's units and then, in a narrow table, over the single columns. Each
    of the two searches may spend `work`. Only the last one decides whether there is a proof.
    """
    problem = draft.problem
    drafts = [draft]
    if len(draft.units) < len(problem.table.columns) <= _MOST_COLUMNS_TO_SPLIT:
        drafts.append(Draft(problem, column_units(problem)))
    best, best_cost, complete = draft.layout, draft.cost, False
    for each in drafts:
        before = each.layout
        complete = each.solve_exactly(range(len(each.units)), best_cost, work)
        allowed = problem.rules.allow(problem.table, each.layout)
        if not allowed and each.layout != before:
            # The optimum has too many containers, a rule that the exact search does not know.
            return Found(best, proved=False)
        if allowed and each.cost < best_cost:
            best, best_cost = each.layout, each.cost
    return Found(best, proved=complete)
