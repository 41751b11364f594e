"""A query's rows as a table, CSV or JSON."""

from __future__ import annotations

import json
import math
from decimal import Decimal

from hyrise_advisor.catalog import Value
from hyrise_advisor.report.json_report import JSON_VERSION
from hyrise_advisor.report.wording import duration, plural, printable
from hyrise_advisor.results.answer import Answer

_MOST_ROWS = 200  # in the table for a person; CSV and JSON have all


def answer_text(answer: Answer) -> str:
    """The first rows as a table, strings aligned left, then the row count and the time taken."""
    rows = answer.rows[:_MOST_ROWS]
    table = [[printable(name) for name in answer.columns]]
    table += [["NULL" if value is None else printable(_text(value)) for value in r] for r in rows]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    has_strings = [any(isinstance(row[n], str) for row in rows) for n in range(len(widths))]
    lines = []
    for cells in table:
        aligned = (
            cell.ljust(width) if left else cell.rjust(width)
            for cell, width, left in zip(cells, widths, has_strings, strict=True)
        )
        lines.append("  ".join(aligned).rstrip())
    totals = f"{plural(len(answer.rows), 'row')} in {duration(answer.seconds * 1e9)}"
    if len(answer.rows) > _MOST_ROWS:
        totals += f"; --format csv gives those after the first {_MOST_ROWS}"
    return "\n".join([*lines, totals]) + "\n"


def answer_csv(answer: Answer) -> str:
    """A header and all rows as CSV.

    NULL is an empty field and an empty string is `""`. The csv module would write both alike.
    """

    def field(value: Value | None) -> str:
        if value is None:
            return ""
        text = _text(value)
        needs_quotes = not text or not set(text).isdisjoint(',"\r\n')
        return '"' + text.replace('"', '""') + '"' if needs_quotes else text

    return "".join(",".join(map(field, row)) + "\n" for row in (answer.columns, *answer.rows))


def answer_json(answer: Answer) -> str:
    """The columns and all rows as JSON, one row a line.

    The rows are formatted here and not by `json`, so that a decimal is a number with all its
    digits. Dates, NaN and infinities are strings.
    """

    def cell(value: Value | None) -> str:
        if isinstance(value, Decimal):
            return _text(value)
        is_number = isinstance(value, int) or (isinstance(value, float) and math.isfinite(value))
        return json.dumps(value if value is None or is_number else _text(value))

    head = json.dumps(
        {"version": JSON_VERSION, "seconds": answer.seconds, "columns": answer.columns}
    )
    rows = ",\n".join(f"[{', '.join(map(cell, row))}]" for row in answer.rows)
    return f'{head.removesuffix("}")}, "rows": [\n{rows}\n]}}\n'


def _text(value: Value) -> str:
    """A value as SQL shows it: booleans in lower case, and decimals without an exponent."""
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:f}" if isinstance(value, Decimal) else str(value)
