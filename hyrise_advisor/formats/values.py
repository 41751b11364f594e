"""A column's least and greatest value, read as the kind of value that the column holds."""

from __future__ import annotations

import datetime
import math
from collections.abc import Callable

from hyrise_advisor.catalog import Kind, Value
from hyrise_advisor.catalog.quantities import parse_number
from hyrise_advisor.formats.document import Node

_BOOLEANS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def read_value(node: Node, kind: Kind) -> Value:
    expected = _PARSERS[kind][0]
    if (value := parse_value(node.text(expected), kind)) is None:
        raise node.mismatch(expected)
    return value


def parse_value(text: str, kind: Kind) -> Value | None:
    """The value of this kind that the text spells, or None if it spells none."""
    try:
        return _PARSERS[kind][1](text)
    except (ValueError, OverflowError):
        return None


def _parse_integer(text: str) -> int | None:
    number = parse_number(text, whole=True)
    return None if number is None else int(number)


def _parse_float(text: str) -> float | None:
    number = parse_number(text)
    return float(number) if number is not None and math.isfinite(number) else None


def _parse_timestamp(text: str) -> datetime.datetime:
    moment = datetime.datetime.fromisoformat(text)
    # Python cannot compare times with and without a zone, so all become UTC without one.
    return moment.astimezone(datetime.UTC).replace(tzinfo=None) if moment.tzinfo else moment


def _parse_time(text: str) -> datetime.time:
    return _parse_timestamp(f"2000-01-01T{text}").time()  # any day will do


# For each kind, what an error says was expected, and the parser.
_PARSERS: dict[Kind, tuple[str, Callable[[str], Value | None]]] = {
    Kind.BOOLEAN: ("true or false", lambda text: _BOOLEANS.get(text.lower())),
    Kind.INTEGER: ("a whole number", _parse_integer),
    Kind.DECIMAL: ("a number such as 19.99", parse_number),
    Kind.FLOAT: ("a number such as 19.99", _parse_float),
    Kind.DATE: ("a date such as 2026-12-31", datetime.date.fromisoformat),
    Kind.TIME: ("a time such as 23:59:00", _parse_time),
    Kind.TIMESTAMP: ("a timestamp such as 2026-12-31 23:59:00", _parse_timestamp),
    Kind.TEXT: ("text", str),
}
