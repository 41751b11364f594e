"""Predicted against measured, on logarithmic axes, since queries differ by powers of ten."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element

from hyrise_advisor.report.html.markup import drawing, note, tag
from hyrise_advisor.report.wording import LAYOUT_NAMES, plural

_SIDE, _LEFT, _TOP = 360, 62, 28
_MOST_TICKS = 6


class Point(NamedTuple):
    query: str
    layout: str
    predicted: float
    measured: float


def scatter(
    title: str, source: str, points: Sequence[Point], show: Callable[[float], str]
) -> Element:
    """`source` names the upright axis: measured, or simulated."""
    drawn = [each for each in points if each.predicted > 0 and each.measured > 0]
    figure = tag("div", _plot(title, source, drawn, show)) if drawn else tag("div")
    if zeros := len(points) - len(drawn):
        figure.append(note(f"{title}: {plural(zeros, 'point')} at zero cannot be drawn."))
    return figure


def _plot(
    title: str, source: str, points: Sequence[Point], show: Callable[[float], str]
) -> Element:
    powers = [math.log10(value) for each in points for value in (each.predicted, each.measured)]
    low = math.floor(min(powers))
    high = max(math.ceil(max(powers)), low + 1)

    def along(value: float) -> float:
        return _SIDE * (math.log10(value) - low) / (high - low)

    shapes = [tag("rect", width=_SIDE, height=_SIDE, class_="rule")]
    for power in range(low, high + 1, math.ceil((high - low) / _MOST_TICKS)):
        at, label = along(10.0**power), show(10.0**power)
        shapes += [
            tag("path", d=f"M{at:.1f} 0v{_SIDE}M0 {_SIDE - at:.1f}h{_SIDE}", class_="rule"),
            tag("text", label, x=at, y=_SIDE + 16, class_="middle"),
            tag("text", label, x=-6, y=_SIDE - at + 4, class_="end"),
        ]
    shapes += [
        tag("path", d=f"M0 {_SIDE}L{_SIDE} 0", class_="ideal"),
        tag("text", f"↑ {title}, {source}", y=-10),
        tag("text", "predicted →", x=_SIDE, y=_SIDE + 32, class_="end"),
    ]
    for query, layout, predicted, measured in points:
        hint = f"{query} on {LAYOUT_NAMES[layout]}: {show(predicted)} / {show(measured)}"
        x, y = along(predicted), _SIDE - along(measured)
        shapes.append(tag("circle", tag("title", hint), cx=x, cy=y, r=4, class_=layout))
    whole = tag("g", *shapes, transform=f"translate({_LEFT} {_TOP})")
    description = f"{title}, predicted against {source}"
    return drawing(_LEFT + _SIDE + 30, _TOP + _SIDE + 40, description, whole)
