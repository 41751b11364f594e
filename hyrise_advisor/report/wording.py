"""Figures and names as a person reads them."""

from __future__ import annotations

import math
from collections.abc import Sequence

from hyrise_advisor.catalog import Workload
from hyrise_advisor.catalog.listing import first_few

LAYOUT_NAMES = {"recommended": "recommended", "row": "rows", "column": "columns"}

_TIME_UNITS = ((1, " ns"), (1e3, " us"), (1e6, " ms"), (1e9, " s"))
_SIZE_UNITS = ("B", "KiB", "MiB", "GiB", "TiB")
_COUNT_UNITS = ((1, ""), (1e3, "k"), (1e6, "M"), (1e9, "G"), (1e12, "T"))


def printable(text: str) -> str:
    r"""Text that cannot move a terminal's cursor or pose as a line of the report.

    >>> print(printable("größe\x1b[2J\n"))
    größe\x1b[2J\n
    """
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


def duration(ns: float) -> str:
    """
    >>> duration(42.0), duration(999_900), duration(1.234e9)
    ('42 ns', '1 ms', '1.23 s')
    """
    return _scaled(ns, _TIME_UNITS)


def count(number: float) -> str:
    """
    >>> count(0.25), count(7), count(14_400_000)
    ('0.25', '7', '14.4M')
    """
    return _scaled(number, _COUNT_UNITS)


def size(number: float) -> str:
    """
    >>> size(60), size(1.5 * 2**20)
    ('60 B', '1.5 MiB')
    """
    power = min(max(int(number).bit_length() - 1, 0) // 10, len(_SIZE_UNITS) - 1)
    value = number / 1024**power
    return (
        f"{value:,.0f} {_SIZE_UNITS[power]}"
        if value >= 100
        else f"{value:.3g} {_SIZE_UNITS[power]}"
    )


def ratio(baseline: float, cost: float) -> float:
    """How many times `cost` fits into `baseline`. Two free things are equal."""
    if cost == 0:
        return 1.0 if baseline == 0 else math.inf
    return baseline / cost


def times(factor: float) -> str:
    """
    >>> times(1.034), times(6.04), times(1234.5)
    ('1.03x', '6.0x', '1,234x')
    """
    if not math.isfinite(factor):
        return "far"
    return f"{factor:,.{2 if factor < 2 else 1 if factor < 100 else 0}f}x"


def plural(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def some(names: Sequence[str], most: int) -> str:
    """
    >>> some(["a", "b", "c", "d"], 2)
    'a, b and 2 more'
    """
    return first_few(names, most, count_format=",")


def unused_input(workload: Workload, most: int = 10) -> list[str]:
    """What of the input the advice does not rest on."""
    lines = []
    if workload.ignored:
        lines.append(f"Ignored {plural(workload.ignored, 'utility or catalog statement')}.")
    if skipped := sorted(workload.skipped, key=lambda each: -each.weight):
        share = f"{100 * workload.skipped_share:.3g}%"
        lines.append(f"Skipped {len(skipped):,} of the queries, {share} of the weight:")
        lines += [f"  {each.query} ({each.location}): {each.reason}" for each in skipped[:most]]
        lines += [f"  and {len(skipped) - most:,} more"] if len(skipped) > most else []
    return lines


def _scaled(number: float, units: Sequence[tuple[float, str]]) -> str:
    if not math.isfinite(number):
        return "-"
    rounded = float(f"{number:.3g}")  # first, so that 999.9 moves up a unit
    size, unit = max((each for each in units if each[0] <= rounded), default=units[0])
    value = rounded / size
    return f"{value:,.0f}{unit}" if value >= 1000 else f"{value:.3g}{unit}"
