"""A query's rows as a table, CSV or JSON."""

from __future__ import annotations

import json
import math
from decimal import Decimal

from hyrise_advisor.catalog import Value
from hyrise_advisor.report.json_report import JSON_VERSION
from hyrise_advisor.report.wording import duration, plural, printable
from hyrise_advisor.results.answer import Answer

_MOST_ROWS = 200  # of a table for reading


def _text(value: Value) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:f}" if isinstance(value, Decimal) else str(value)


def answer_text(answer: Answer) -> str:
    shown = [
        ["NULL" if v is None else printable(_text(v)) for v in row]
        for row in answer.rows[:_MOST_ROWS]
    ]
    table = [list(map(printable, answer.columns)), *shown]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    numeric = [
        not any(isinstance(row[n], str) for row in answer.rows[:_MOST_ROWS])
        for n in range(len(widths))
    ]
    lines = [
        "  ".join(
            (cell.rjust if right else cell.ljust)(width)
            for cell, width, right in zip(row, widths, numeric, strict=True)
        ).rstrip()
        for row in table
    ]
    more = f"; --format csv gives those after the first {_MOST_ROWS}" * (
        len(answer.rows) > _MOST_ROWS
    )
    return "\n".join(
        [*lines, f"{plural(len(answer.rows), 'row')} in {duration(answer.seconds * 1e9)}{more}\n"]
    )


def answer_csv(answer: Answer) -> str:
    """NULL is an empty field, and an empty string a quoted one, which Python's writer cannot
    tell.
    """

    def field(value: Value | None) -> str:
        text = "" if value is None else _text(value)
        plain = value is None or (text and not set(text) & set(',"\r\n'))
        return text if plain else '"' + text.replace('"', '""') + '"'

    return "".join(",".join(map(field, row)) + "\n" for row in (answer.columns, *answer.rows))


def answer_json(answer: Answer) -> str:
    """Decimals are numbers with all their digits."""

    def cell(value: Value | None) -> str:
        if (
            value is None
            or isinstance(value, int)
            or (isinstance(value, float) and math.isfinite(value))
        ):
            return json.dumps(value)
        return _text(value) if isinstance(value, Decimal) else json.dumps(_text(value))

    head = json.dumps(
        {"version": JSON_VERSION, "seconds": answer.seconds, "columns": answer.columns}
    )
    rows = ",\n".join(f"[{', '.join(map(cell, row))}]" for row in answer.rows)
    return f'{head[:-1]}, "rows": [\n{rows}\n]}}\n'
