"""Paragraphs and tables as GitHub-flavoured Markdown."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from hyrise_advisor.report.page import Page
from hyrise_advisor.report.wording import printable

# An underscore within a word is no emphasis, and is far too common in names to escape.
_MARKUP = re.compile(r"[\\`*\[\]|~#$!]|(?<![^\W_])_|_(?![^\W_])|^[-+=]|(?<=^\d)[.)](?= )|:(?=\S)")
# A forge turns @name into a mention even after a backslash; it does not look across a comment.
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "@": "@<!-- -->"})


def escape(text: str) -> str:
    r"""Text that renders as itself, also in a table's cell.

    >>> print(escape("<b> x|y [red] order_id _x_"))
    &lt;b&gt; x\|y \[red\] order_id \_x\_
    """
    return _MARKUP.sub(r"\\\g<0>", printable(text).strip()).translate(_ENTITIES)


class MarkdownPage(Page):
    def __init__(self) -> None:
        self._blocks: list[str] = []

    def section(self, text: str) -> None:
        self.paragraph(text)

    def paragraph(self, text: str) -> None:
        self._blocks.append(escape(text))

    def table(
        self, header: Sequence[str] | None, rows: Iterable[Sequence[str]], names: int = 0
    ) -> None:
        cells = [[escape(cell) for cell in row] for row in rows]
        titles = [escape(" ".join(title.split())) for title in header or [""] * len(cells[0])]
        rule = ["---" if position in (0, names) else "---:" for position in range(len(titles))]
        self._blocks.append("\n".join(f"| {' | '.join(row)} |" for row in (titles, rule, *cells)))

    def text(self) -> str:
        return "\n\n".join(self._blocks) + "\n"
