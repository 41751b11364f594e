"""What a calibration found."""

from __future__ import annotations

from dataclasses import astuple

from hyrise_advisor.catalog import Machine
from hyrise_advisor.report.page import Page
from hyrise_advisor.report.wording import duration, size


def machine_text(machine: Machine, error: float, noise: float) -> str:
    page = Page(80)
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
