"""A `Page` of plain text, wrapped to a width. It is the same in a terminal and in a pipe."""

from __future__ import annotations

import io
from collections.abc import Iterable, Sequence

from rich.console import Console
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from hyrise_advisor.report.wording import printable


class TextPage:
    """Lays text out with rich, but with no colour, no markup and no control characters."""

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
        self._console.line()
        self.paragraph(text)

    def paragraph(self, text: str) -> None:
        indent = len(text) - len(text.lstrip(" "))
        self._console.print(Padding.indent(Text(printable(text[indent:])), indent))

    def table(
        self, header: Sequence[str] | None, rows: Iterable[Sequence[str]], text_column: int = 0
    ) -> None:
        cells = [[Text(printable(cell)) for cell in row] for row in rows]
        table = Table(box=None, show_header=header is not None, padding=(0, 0, 0, 2))
        for position, title in enumerate(header or [""] * len(cells[0])):
            wraps = position == text_column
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
