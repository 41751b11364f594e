"""A `Page` of GitHub-flavoured Markdown, and the escaping that it needs."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from hyrise_advisor.report.wording import printable

_MARKUP = re.compile(
    r"""
      [\\`*\[\]|~\#$!]
    | (?<![^\W_])_ | _(?![^\W_])  # an underscore, but not within a word, where it is no emphasis
    | ^[-+=]                      # the start of a list item, or a heading's underline
    | (?<=^\d)[.)](?=[ ])         # the start of a numbered item
    | :(?=\S)                     # an emoji or a link
    """,
    re.VERBOSE,
)
# GitHub turns @name into a mention even after a backslash, but does not look across a comment.
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "@": "@<!-- -->"})


def escape(text: str) -> str:
    r"""Escape text so that Markdown shows it as it is, also in a table's cell.

    >>> print(escape("<b> x|y [red] order_id _x_"))
    &lt;b&gt; x\|y \[red\] order_id \_x\_
    """
    return _MARKUP.sub(r"\\\g<0>", printable(text).strip()).translate(_ENTITIES)


class MarkdownPage:
    """Every paragraph and table is a block of its own, and is left for the viewer to wrap."""

    def __init__(self) -> None:
        self._blocks: list[str] = []

    def section(self, text: str) -> None:
        self.paragraph(text)

    def paragraph(self, text: str) -> None:
        self._blocks.append(escape(text))

    def table(
        self, header: Sequence[str] | None, rows: Iterable[Sequence[str]], text_column: int = 0
    ) -> None:
        cells = [[escape(cell) for cell in row] for row in rows]
        titles = [escape(" ".join(title.split())) for title in header or [""] * len(cells[0])]
        rule = ["---" if place in (0, text_column) else "---:" for place in range(len(titles))]
        self._blocks.append("\n".join(f"| {' | '.join(row)} |" for row in (titles, rule, *cells)))

    def text(self) -> str:
        return "\n\n".join(self._blocks) + "\n"
