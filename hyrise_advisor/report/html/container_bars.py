"""Draws one row of each of a table's containers as a bar, to scale."""

from __future__ import annotations

from xml.etree.ElementTree import Element

from hyrise_advisor.catalog import Container, Table, TableLayout
from hyrise_advisor.report.containers import abbreviate
from hyrise_advisor.report.html.markup import folded, left_out, legend, tag, width_style

_IN_VIEW = 12  # containers; the others are folded
_MOST_CONTAINERS = 500
_FULL_PIXELS = 880  # of the widest bar in a full window, to judge which names fit
_LETTER_PIXELS = 7
_LEAST_LETTERS = 6  # a column with room for fewer shows its name only if all of it fits
_LEAST_COLUMN_PIXELS = 3  # on average; narrower columns are drawn as one block


def container_bars(table: Table, containers: TableLayout, line: int) -> list[Element]:
    """A bar for each container, the widest first, below a ruler of a cache line (`line` bytes)."""
    # At least a cache line across, so that a narrow table looks narrow.
    full_bytes = max(line, *(container.stride(table) for container in containers))
    widest_first = sorted(enumerate(containers), key=lambda each: -each[1].stride(table))
    drawn = [
        _bar(table, number, each, full_bytes) for number, each in widest_first[:_MOST_CONTAINERS]
    ]
    if len(drawn) > _IN_VIEW + 1:
        rest = drawn[_IN_VIEW:]
        drawn = [*drawn[:_IN_VIEW], folded(f"{len(rest):,} more containers, none wider", *rest)]
    ruler = tag("div", class_="ruler", style=width_style(line, full_bytes))
    parts = [tag("div", tag("p", f"cache line, {line} B"), ruler, class_="container"), *drawn]
    if any(container.padding for container in containers):
        parts.append(legend([("data", "column"), ("padding", "padding")]))
    return parts + left_out(len(containers), _MOST_CONTAINERS, "containers, the narrowest")


def _bar(table: Table, number: int, container: Container, full_bytes: int) -> Element:
    """The bar of container `number`, in which `full_bytes` bytes take the full width.

    It has a box for each column, or one for all if they are too narrow, and one for any padding. If
    a name does not fit into its box, the columns are also listed below the bar.
    """
    data_bytes = container.stride(table) - container.padding
    sizes = {name: table.by_name[name].width for name in container.columns}
    pixels = {name: _FULL_PIXELS * size / full_bytes for name, size in sizes.items()}
    if data_bytes * _FULL_PIXELS / full_bytes < _LEAST_COLUMN_PIXELS * len(sizes):
        parts = [tag("span", class_="data", style=width_style(data_bytes, full_bytes))]
    else:
        parts = [
            tag(
                "span",
                name if pixels[name] >= _LETTER_PIXELS * min(len(name) + 1, _LEAST_LETTERS) else "",
                class_="data",
                style=width_style(sizes[name], full_bytes),
                title=f"{name}: {sizes[name]} B at offset {offset}",
            )
            for name, offset in container.offsets(table).items()
        ]
    padding = f" + {container.padding}" if container.padding else ""
    if padding:
        hint = f"{container.padding} B of padding"
        parts.append(
            tag(
                "span",
                class_="padding",
                style=width_style(container.padding, full_bytes),
                title=hint,
            )
        )
    picture = tag("div", tag("div", *parts, class_="stride"))
    if any(pixels[name] < _LETTER_PIXELS * (len(name) + 1) for name in sizes):
        picture.append(tag("p", ", ".join(abbreviate(container.columns))))
    label = tag("span", tag("b", f"#{number}"), f" {data_bytes:,}{padding} B")
    return tag("div", label, picture, class_="container")
