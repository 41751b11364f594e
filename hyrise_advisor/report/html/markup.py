"""The building blocks of the HTML reports.

A page is a tree of elements. Only `document` turns it into markup, and it escapes all text, so no
name from a user's file can become a tag.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from importlib.resources import files
from xml.etree.ElementTree import Element, tostring

from hyrise_advisor.report.wording import printable

Content = Element | str


def tag(name: str, /, *children: Content, **attributes: str | float) -> Element:
    """An element with these children, among which a string is always text and never markup.

    The keyword `class_` gives the attribute `class`, and `aria_label` gives `aria-label`.
    """
    element = Element(name)
    for key, value in attributes.items():
        text = printable(value) if isinstance(value, str) else f"{round(value, 2):g}"
        element.set(key.rstrip("_").replace("_", "-"), text)
    for child in children:
        if not isinstance(child, str):
            element.append(child)
        elif len(element):
            element[-1].tail = (element[-1].tail or "") + printable(child)
        else:
            element.text = (element.text or "") + printable(child)
    return element


def document(title: str, *body: Element) -> str:
    """The text of a whole HTML file, with the style sheet in it and `title` as its heading."""
    style = tag("style")
    style.text = files(__package__).joinpath("style.css").read_text(encoding="utf-8")
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("title", title),
        style,
    )
    page = tag("html", head, tag("body", tag("h1", title), *body), lang="en")
    # ASCII survives whatever encoding a shell redirects it with.
    return f"<!DOCTYPE html>\n{tostring(page, 'us-ascii', 'html').decode('ascii')}\n"


def section(title: str, *content: Element) -> Element:
    return tag("section", tag("h2", title), *content)


def note(*content: Content) -> Element:
    """A paragraph in the muted style of a side remark."""
    return tag("p", *content, class_="note")


def folded(summary: str, *content: Element) -> Element:
    """Content that is hidden until its summary is clicked."""
    return tag("details", tag("summary", summary), *content)


def legend(keys: Iterable[tuple[str, str]]) -> Element:
    """A line of coloured squares. Each key is a style class and what its colour stands for."""
    entries = (tag("span", tag("i", class_=style), meaning) for style, meaning in keys)
    return tag("p", *entries, class_="legend")


def grid(header: Sequence[str], rows: Iterable[Sequence[Content]]) -> Element:
    """An HTML table, which scrolls sideways if it is too wide."""
    head = tag("thead", tag("tr", *(tag("th", title) for title in header)))
    body = tag("tbody", *(tag("tr", *(tag("td", cell) for cell in row)) for row in rows))
    return tag("div", tag("table", head, body), class_="scroll")


def long_grid(
    header: Sequence[str], rows: Sequence[Sequence[Content]], noun: str, shown: int = 20
) -> list[Element]:
    """An HTML table with the first `shown` rows in view, and the others folded away.

    `noun` is what the rows are, in the plural, for the label "5 more queries". A single extra row
    is not folded.
    """
    if len(rows) <= shown + 1:
        return [grid(header, rows)]
    rest = folded(f"{len(rows) - shown:,} more {noun}", grid(header, rows[shown:]))
    return [grid(header, rows[:shown]), rest]


def left_out(total: int, most: int, what: str) -> list[Element]:
    """A list of one note on how many of `total` things are left out if only `most` are shown.

    `what` names the things, in the plural. The list is empty if none is left out.
    """
    if total <= most:
        return []
    return [note(f"Left out: {total - most:,} of {total:,} {what}; --format json lists them all.")]


def bars(values: Iterable[tuple[str, float]], longest: float) -> Element:
    """A small bar chart. Each of `values` is a bar's style class and its value.

    A bar whose value is `longest` takes the full width.
    """
    drawn = (tag("i", class_=style, style=width_style(value, longest)) for style, value in values)
    return tag("div", *drawn, class_="bars")


def width_style(part: float, whole: float) -> str:
    """The CSS that gives an element the share `part / whole` of the full width."""
    return f"width:{100 * part / whole if whole else 0:.3f}%"


def drawing(width: float, height: float, description: str, *shapes: Element) -> Element:
    """An SVG picture of this size in pixels. `description` is for screen readers."""
    picture = tag("svg", *shapes, width=width, height=height, role="img", aria_label=description)
    return tag("div", picture, class_="scroll")
