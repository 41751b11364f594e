"""Plots measured against predicted, on logarithmic axes, as queries differ by powers of ten."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element

from hyrise_advisor.report.html.log_axis import LogAxis
from hyrise_advisor.report.html.markup import drawing, note, tag
from hyrise_advisor.report.wording import LAYOUT_NAMES, plural

_SIDE = 360  # pixels of the square plot, without its labels
_LEFT_MARGIN, _TOP_MARGIN = 62, 28


class Point(NamedTuple):
    """The cost of one run of a query on one layout."""

    query: str
    layout: str
    predicted: float
    measured: float


def scatter(
    title: str, measured_as: str, points: Sequence[Point], show: Callable[[float], str]
) -> Element:
    """A plot of the points, and a note on those that cannot be drawn because a cost is 0.

    `measured_as` names the upright axis, "measured" or "simulated". `show` formats a cost.
    """
    drawn = [each for each in points if each.predicted > 0 and each.measured > 0]
    figure = tag("div", _plot(title, measured_as, drawn, show)) if drawn else tag("div")
    if zeros := len(points) - len(drawn):
        figure.append(note(f"{title}: {plural(zeros, 'point')} at zero cannot be drawn."))
    return figure


def _plot(
    title: str, measured_as: str, points: Sequence[Point], show: Callable[[float], str]
) -> Element:
    """The picture for `scatter`, with a diagonal on which predicted equals measured."""
    axis = LogAxis.covering(value for each in points for value in (each.predicted, each.measured))
    shapes = [tag("rect", width=_SIDE, height=_SIDE, class_="rule")]
    for tick in axis.ticks():
        at, label = axis.from_low(tick, _SIDE), show(tick)
        shapes += [
            tag("path", d=f"M{at:.1f} 0v{_SIDE}M0 {_SIDE - at:.1f}h{_SIDE}", class_="rule"),
            tag("text", label, x=at, y=_SIDE + 16, class_="middle"),
            tag("text", label, x=-6, y=_SIDE - at + 4, class_="end"),
        ]
    shapes += [
        tag("path", d=f"M0 {_SIDE}L{_SIDE} 0", class_="ideal"),
        tag("text", f"↑ {title}, {measured_as}", y=-10),
        tag("text", "predicted →", x=_SIDE, y=_SIDE + 32, class_="end"),
    ]
    for query, layout, predicted, measured in points:
        hint = f"{query} on {LAYOUT_NAMES[layout]}: {show(predicted)} / {show(measured)}"
        x, y = axis.from_low(predicted, _SIDE), _SIDE - axis.from_low(measured, _SIDE)
        shapes.append(tag("circle", tag("title", hint), cx=x, cy=y, r=4, class_=layout))
    whole = tag("g", *shapes, transform=f"translate({_LEFT_MARGIN} {_TOP_MARGIN})")
    description = f"{title}, predicted against {measured_as}"
    return drawing(_LEFT_MARGIN + _SIDE + 30, _TOP_MARGIN + _SIDE + 40, description, whole)
