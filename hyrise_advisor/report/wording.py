"""Formats single figures and lists of names for a person to read."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence

from hyrise_advisor.catalog import Objective, Workload
from hyrise_advisor.catalog.listing import first_few

# What a report calls each field of a `PerLayout`.
LAYOUT_NAMES = {"recommended": "recommended", "row": "rows", "column": "columns"}

_TIME_UNITS = ((1, " ns"), (1e3, " us"), (1e6, " ms"), (1e9, " s"))
_SIZE_UNITS = ("B", "KiB", "MiB", "GiB", "TiB")
_COUNT_UNITS = ((1, ""), (1e3, "k"), (1e6, "M"), (1e9, "G"), (1e12, "T"))


def printable(text: str) -> str:
    r"""Escape control characters, so that a name cannot move the cursor or pose as a line.

    >>> print(printable("größe\x1b[2J\n"))
    größe\x1b[2J\n
    """
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


def duration(ns: float) -> str:
    """Nanoseconds to three digits, in the unit that suits them.

    >>> duration(42.0), duration(999_900), duration(1.234e9)
    ('42 ns', '1 ms', '1.23 s')
    """
    return _in_largest_unit(ns, _TIME_UNITS)


def count(number: float) -> str:
    """A number formatted to three significant digits, with k, M, G or T for large ones.

    >>> count(0.25), count(7), count(14_400_000)
    ('0.25', '7', '14.4M')
    """
    return _in_largest_unit(number, _COUNT_UNITS)


# For each objective, the function that formats a cost in its unit.
FIGURE: Mapping[Objective, Callable[[float], str]] = {"time": duration, "lines": count}


def amount(cost: float, objective: Objective) -> str:
    """A cost with the objective's unit, for use in a sentence.

    >>> amount(1500, "time"), amount(1500, "lines")
    ('1.5 us', '1.5k lines')
    """
    return duration(cost) if objective == "time" else f"{count(cost)} lines"


def size(number: float) -> str:
    """A number of bytes as text, in the binary unit that suits it.

    >>> size(60), size(1.5 * 2**20)
    ('60 B', '1.5 MiB')
    """
    power = min(max(int(number).bit_length() - 1, 0) // 10, len(_SIZE_UNITS) - 1)
    value = number / 1024**power
    digits = f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
    return f"{digits} {_SIZE_UNITS[power]}"


def ratio(numerator: float, denominator: float) -> float:
    """A division in which x / 0 gives infinity, and 0 / 0 gives 1."""
    if denominator == 0:
        return 1.0 if numerator == 0 else math.inf
    return numerator / denominator


def times(factor: float) -> str:
    """A factor as text, with fewer decimals as it grows. Infinity is "far", as in "far faster".

    >>> times(1.034), times(6.04), times(1234.5)
    ('1.03x', '6.0x', '1,234x')
    """
    if not math.isfinite(factor):
        return "far"
    if factor < 2:
        return f"{factor:.2f}x"
    return f"{factor:.1f}x" if factor < 100 else f"{factor:,.0f}x"


def plural(number: int, noun: str) -> str:
    """The number and its noun, such as "1 row" or "1,000 rows"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def some(names: Sequence[str], most: int) -> str:
    """The first `most` names, and how many more there are.

    >>> some(["a", "b", "c", "d"], 2)
    'a, b and 2 more'
    """
    return first_few(names, most, count_format=",")


def unused_input(workload: Workload, most: int = 10) -> list[str]:
    """Lines on the statements that were ignored and the queries that were skipped, if any.

    Of the skipped queries, at most `most` are named, those with the highest weights.
    """
    lines = []
    if workload.ignored:
        lines.append(f"Ignored {plural(workload.ignored, 'utility or catalog statement')}.")
    if skipped := sorted(workload.skipped, key=lambda each: -each.weight):
        share = f"{100 * workload.skipped_share:.3g}%"
        lines.append(f"Skipped {len(skipped):,} of the queries, {share} of the weight:")
        lines += [f"  {each.query} ({each.location}): {each.reason}" for each in skipped[:most]]
        if len(skipped) > most:
            lines.append(f"  and {len(skipped) - most:,} more")
    return lines


def _in_largest_unit(number: float, units: Sequence[tuple[float, str]]) -> str:
    """A number as text, to three significant digits, in the largest of the `units` that it fills.

    Each unit is a size and a suffix, such as (1e3, "k"). Infinity and NaN give "-".
    """
    if not math.isfinite(number):
        return "-"
    rounded = float(f"{number:.3g}")  # first, so that 999.9 moves up a unit
    step, unit = max((each for each in units if each[0] <= rounded), default=units[0])
    value = rounded / step
    return f"{value:,.0f}{unit}" if value >= 1000 else f"{value:.3g}{unit}"
