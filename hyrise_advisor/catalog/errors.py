"""The errors that a user can mend. A `mend` is the sentence of an error that says how."""

from __future__ import annotations

import difflib
from collections.abc import Iterable
from dataclasses import dataclass
from math import ceil

from hyrise_advisor.catalog.listing import first_few


@dataclass(frozen=True)
class Location:
    file: str
    line: int | None = None

    def __str__(self) -> str:
        return self.file if self.line is None else f"{self.file}:{self.line}"


class InputError(Exception):
    """Bad input or usage: where it is, what is wrong, and how to mend it."""

    def __init__(self, cause: str, mend: str = "", location: Location | None = None) -> None:
        super().__init__(cause, mend, location)
        self.cause = cause
        self.mend = mend
        self.location = location

    def __str__(self) -> str:
        where = f"{self.location}: " if self.location else ""
        return f"{where}{self.cause}" + (f". {self.mend}" if self.mend else "")


class BudgetTooSmall(InputError):
    """No design fits the budget.

    The arguments are bytes: of the budget, of the smallest design, and of the layout advised
    without a budget. The attribute `smallest` is the least budget that fits, as text like "12MiB".
    """

    def __init__(self, budget: int, smallest: int, unconstrained: int) -> None:
        unit, name = (2**20, "MiB") if smallest >= 100 * 2**20 else (2**10, "KiB")
        self.smallest = f"{ceil(smallest / unit)}{name}"
        share = ceil(1000 * smallest / max(unconstrained, 1)) / 10
        super().__init__(
            f"no design fits a memory budget of {budget:,} bytes; the smallest takes {smallest:,}",
            f"Give --memory-budget {self.smallest} ({share:g}%) or more.",
        )


class Guess(str):
    """A mend that names what the user probably meant. Short reports show only such mends."""


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """A mend that names the choice closest to `word`, or lists the first few if none is close.

    It is empty if there are no choices.
    """
    by_folded = {choice.casefold(): choice for choice in choices}
    if close := difflib.get_close_matches(word.casefold(), by_folded, n=1):
        return Guess(f"Did you mean '{by_folded[close[0]]}'?")
    if not by_folded:
        return ""
    return f"Choose from: {first_few(list(by_folded.values()), 12)}."
