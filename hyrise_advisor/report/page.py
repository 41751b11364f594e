"""The page that a text report is written on, whether it ends as plain text or as Markdown."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Protocol


class Page(Protocol):
    """Collects paragraphs and tables. All that it is given is shown as it is, never as markup."""

    def section(self, text: str) -> None:
        """Start a section: add a blank line, and then `text` as an ordinary paragraph."""

    def paragraph(self, text: str) -> None:
        """Add a paragraph. In plain text, its leading spaces indent every line that it wraps to."""

    def table(
        self, header: Sequence[str] | None, rows: Iterable[Sequence[str]], text_column: int = 0
    ) -> None:
        """Add a table. Without a `header` it has no titles, and then needs at least one row.

        The first column and the one at index `text_column` are aligned left, and the others right.
        In plain text, only `text_column` wraps if the table is too wide, so no figure is cut.
        """

    def text(self) -> str:
        """The finished page."""
