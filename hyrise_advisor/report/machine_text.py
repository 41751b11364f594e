"""The report of `calibrate`."""

from __future__ import annotations

from dataclasses import astuple

from hyrise_advisor.catalog import Machine
from hyrise_advisor.report.text_page import TextPage
from hyrise_advisor.report.wording import duration, size

_WIDTH = 80  # characters


def machine_text(machine: Machine, error: float, noise: float) -> str:
    """A report on how well a measured profile fits, and its price of a line at each cache level.

    `error` is the profile's median error on the microbenchmarks that it was fitted to, and `noise`
    is the difference between two runs of one of them. Both are shares: 0.05 is 5%.
    """
    page = TextPage(_WIDTH)
    page.paragraph(
        f"The profile predicts its own microbenchmarks within a median {error:.0%}. Two runs of "
        f"one differ by {noise:.0%} on this machine."
    )
    page.section(f"Time for a line of {machine.line} bytes:")
    levels = [(f"{cache.name}, {size(cache.size)}", cache.prices) for cache in machine.caches]
    page.table(
        ("level", "sequential", "strided", "scattered", "latency", "bandwidth"),
        [
            (name, *map(duration, astuple(prices)), f"{machine.line / prices.sequential:,.0f} GB/s")
            for name, prices in (*levels, ("memory", machine.memory))
        ],
    )
    return page.text()
