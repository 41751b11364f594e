"""The curve of cost against memory, and the choices under a budget."""

from __future__ import annotations

import math
from xml.etree.ElementTree import Element

from hyrise_advisor.report import memory_text as words
from hyrise_advisor.report.check_wording import amount
from hyrise_advisor.report.html.markup import drawing, grid, left_out, long_grid, section, tag
from hyrise_advisor.report.wording import size
from hyrise_advisor.results.advice import Advice
from hyrise_advisor.results.memory import CurvePoint, Memory

_ACROSS, _DOWN, _LEFT, _TOP = 520, 240, 80, 24
_MOST_CHOICES = 500


def memory_section(advice: Advice, memory: Memory) -> Element:
    header, rows = words.choice_rows(advice, memory)
    chosen = [tag("h3", words.CHOICES_TITLE), *long_grid(header, rows[:_MOST_CHOICES], "choices")]
    return section(
        "Memory",
        tag("p", words.memory_line(memory), " ", words.next_gigabyte(advice, memory)),
        tag("h3", words.CURVE_TITLE),
        *([_plot(advice, memory)] if all(point.cost > 0 for point in memory.curve) else []),
        grid(*words.curve_rows(advice, memory)),
        *(chosen if rows else []),
        *left_out(len(rows), _MOST_CHOICES, "choices"),
    )


def _plot(advice: Advice, memory: Memory) -> Element:
    """Cost is on a logarithmic axis."""
    powers = [math.log10(point.cost) for point in memory.curve]
    low = math.floor(min(powers))
    high = max(math.ceil(max(powers)), low + 1)
    widest = max(memory.curve[-1].memory, memory.budget or 0, 1)

    def place(point: CurvePoint) -> tuple[float, float]:
        return _ACROSS * point.memory / widest, _DOWN * (high - math.log10(point.cost)) / (
            high - low
        )

    shapes = [tag("rect", width=_ACROSS, height=_DOWN, class_="rule")]
    for power in range(low, high + 1, math.ceil((high - low) / 6)):
        _, y = place(CurvePoint(0, 10.0**power))
        shapes.append(tag("path", d=f"M0 {y:.1f}h{_ACROSS}", class_="rule"))
        shapes.append(
            tag("text", amount(10.0**power, advice.objective), x=-6, y=y + 4, class_="end")
        )
    for quarter in range(5):
        label = size(widest * quarter / 4)
        shapes.append(tag("text", label, x=_ACROSS * quarter / 4, y=_DOWN + 16, class_="middle"))
    limit = _ACROSS * (memory.budget or 0) / widest
    line = "L".join("{:.1f} {:.1f}".format(*place(point)) for point in memory.curve)
    shapes += [
        tag("path", d=f"M{limit:.1f} 0v{_DOWN}", class_="ideal"),
        tag("text", "budget", x=limit, y=-8, class_="middle"),
        tag("path", d=f"M{line}", fill="none", stroke="currentColor"),
    ]
    for point in memory.curve:
        hint, (x, y) = f"{size(point.memory)}: {amount(point.cost, advice.objective)}", place(point)
        shapes.append(tag("circle", tag("title", hint), cx=x, cy=y, r=4, class_="recommended"))
    whole = tag("g", *shapes, transform=f"translate({_LEFT} {_TOP})")
    return drawing(
        _LEFT + _ACROSS + 40, _TOP + _DOWN + 28, f"{advice.objective} against memory", whole
    )
