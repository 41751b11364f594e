"""The section on a memory budget, with a plot of cost against memory."""

from __future__ import annotations

from xml.etree.ElementTree import Element

from hyrise_advisor.report import memory_wording as words
from hyrise_advisor.report.html.log_axis import LogAxis
from hyrise_advisor.report.html.markup import drawing, grid, left_out, long_grid, section, tag
from hyrise_advisor.report.wording import amount, size
from hyrise_advisor.results.advice import Advice
from hyrise_advisor.results.memory import CurvePoint, Memory

_WIDTH, _HEIGHT = 520, 240  # pixels of the plot, without its labels
_LEFT_MARGIN, _TOP_MARGIN = 80, 24
_MOST_CHOICES = 500


def memory_section(advice: Advice, memory: Memory) -> Element:
    """What a budget search found: the memory used, the curve of designs, and the choices."""
    parts = [
        tag("p", words.memory_line(memory), " ", words.next_gigabyte_line(advice, memory)),
        tag("h3", words.CURVE_TITLE),
    ]
    if all(point.cost > 0 for point in memory.curve):  # a logarithmic axis has no zero
        parts.append(_curve_plot(advice, memory))
    parts.append(grid(*words.curve_table(advice, memory)))
    header, rows = words.choice_table(advice, memory)
    if rows:
        parts.append(tag("h3", words.CHOICES_TITLE))
        parts += long_grid(header, rows[:_MOST_CHOICES], "choices")
        parts += left_out(len(rows), _MOST_CHOICES, "choices")
    return section("Memory", *parts)


def _curve_plot(advice: Advice, memory: Memory) -> Element:
    """Each design's cost, on a logarithmic axis, against its memory, with a line at the budget."""
    axis = LogAxis.covering(point.cost for point in memory.curve)
    most_memory = max(memory.curve[-1].memory, memory.budget or 0, 1)

    def place(point: CurvePoint) -> tuple[float, float]:
        return _WIDTH * point.memory / most_memory, axis.from_high(point.cost, _HEIGHT)

    shapes = [tag("rect", width=_WIDTH, height=_HEIGHT, class_="rule")]
    for cost in axis.ticks():
        y = axis.from_high(cost, _HEIGHT)
        shapes.append(tag("path", d=f"M0 {y:.1f}h{_WIDTH}", class_="rule"))
        shapes.append(tag("text", amount(cost, advice.objective), x=-6, y=y + 4, class_="end"))
    for quarter in range(5):
        label = size(most_memory * quarter / 4)
        shapes.append(tag("text", label, x=_WIDTH * quarter / 4, y=_HEIGHT + 16, class_="middle"))
    budget_x = _WIDTH * (memory.budget or 0) / most_memory
    line = "L".join("{:.1f} {:.1f}".format(*place(point)) for point in memory.curve)
    shapes += [
        tag("path", d=f"M{budget_x:.1f} 0v{_HEIGHT}", class_="ideal"),
        tag("text", "budget", x=budget_x, y=-8, class_="middle"),
        tag("path", d=f"M{line}", fill="none", stroke="currentColor"),
    ]
    for point in memory.curve:
        x, y = place(point)
        hint = f"{size(point.memory)}: {amount(point.cost, advice.objective)}"
        shapes.append(tag("circle", tag("title", hint), cx=x, cy=y, r=4, class_="recommended"))
    whole = tag("g", *shapes, transform=f"translate({_LEFT_MARGIN} {_TOP_MARGIN})")
    return drawing(
        _LEFT_MARGIN + _WIDTH + 40,
        _TOP_MARGIN + _HEIGHT + 28,
        f"{advice.objective} against memory",
        whole,
    )
