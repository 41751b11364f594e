"""Paragraphs and tables set to a width, as plain text that is the same in a pipe."""

from __future__ import annotations

import io
from collections.abc import Iterable, Sequence

from rich.console import Console
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from hyrise_advisor.report.wording import printable


class Page:
    """Everything put on a page is text: never markup, and never a control character."""

    def __init__(self, width: int) -> None:
        self._buffer = io.StringIO()
        self._console = Console(
            file=self._buffer,
            width=width,
            height=25,  # rich asks the terminal for its size unless it is given both
            color_system=None,
            force_terminal=False,
            force_jupyter=False,
            legacy_windows=False,
        )

    def section(self, text: str) -> None:
        """A paragraph after a blank line."""
        self._console.line()
        self.paragraph(text)

    def paragraph(self, text: str) -> None:
        indent = len(text) - len(text.lstrip(" "))  # of every line that it wraps to
        self._console.print(Padding.indent(Text(printable(text[indent:])), indent))

    def table(
        self, header: Sequence[str] | None, rows: Iterable[Sequence[str]], names: int = 0
    ) -> None:
        """Figures aligned right, after a first column aligned left. The one at `names` wraps."""
        cells = [[Text(printable(cell)) for cell in row] for row in rows]
        table = Table(box=None, show_header=header is not None, padding=(0, 0, 0, 2))
        for position, title in enumerate(header or [""] * len(cells[0])):
            wraps = position == names
            table.add_column(
                Text(title),
                justify="left" if wraps or position == 0 else "right",
                no_wrap=not wraps,
                overflow="fold",
            )
        for row in cells:
            table.add_row(*row)
        self._console.print(table)

    def text(self) -> str:
        lines = self._buffer.getvalue().strip("\n").split("\n")
        return "".join(f"{line.rstrip()}\n" for line in lines)
