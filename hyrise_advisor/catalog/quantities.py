"""Numbers, shares and sizes as people write them. A parser gives None for anything else."""

from __future__ import annotations

import math
import re
from decimal import Decimal

from hyrise_advisor.catalog.errors import InputError
from hyrise_advisor.catalog.storage import Budget

_NUMBER = re.compile(r"[+-]?(\d+(_\d+)*\.?(\d+(_\d+)*)?|\.\d+)([eE][+-]?\d{1,3})?", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?", re.ASCII)
_SIZE = re.compile(r"(.*?)\s*(?:([kmgt])(i?b?)|b|bytes?)?", re.IGNORECASE | re.DOTALL)
_SHARE_LIMIT, _BYTES_LIMIT = 1e3, 1e15  # a budget this large is taken for a mistake


def parse_number(text: str, *, whole: bool = False) -> Decimal | None:
    """The finite number that `text` spells, or None. With `whole`, a fraction gives None too.

    `1,000` may mean one or a thousand, so it is read only with `whole`.

    >>> [int(parse_number(text)) for text in ("1e6", "3_600_000", "1,000,000", "010")]
    [1000000, 3600000, 1000000, 10]
    >>> parse_number("1,000"), parse_number("1,000", whole=True)
    (None, Decimal('1000'))
    """
    text = text.strip()
    if _GROUPED.fullmatch(text) and (whole or text.count(",") > 1 or "." in text):
        text = text.replace(",", "")
    if not _NUMBER.fullmatch(text):
        return None
    if whole and re.fullmatch(r"[+-]?\d{1,3}\.\d{3}", text):
        return None  # in much of the world, 600.000 is not 600
    number = Decimal(text)
    return None if whole and number != number.to_integral_value() else number


def parse_share(text: str) -> float | None:
    """A fraction or a percentage, as a fraction.

    >>> parse_share("0.05"), parse_share("5%")
    (0.05, 0.05)
    """
    text = text.strip()
    number = parse_number(text.removesuffix("%"))
    if number is None:
        return None
    return float(number / 100 if text.endswith("%") else number)


def parse_limit(text: str) -> float | None:
    """A share of 0 or more, as a fraction. Only a percentage may reach 100%.

    A bare `5` gives None, since it would allow 500%.

    >>> parse_limit("150%"), parse_limit("0.05"), parse_limit("5"), parse_limit("-1%")
    (1.5, 0.05, None, None)
    """
    share = parse_share(text)
    return share if share is not None and 0 <= share < (math.inf if "%" in text else 1) else None


def parse_size(text: str) -> int | None:
    """Bytes. `kB`, `MB` and so on are powers of 1000; `KiB` and a bare `K` are powers of 1024.

    >>> parse_size("64"), parse_size("32 KiB"), parse_size("1.5G"), parse_size("2MB")
    (64, 32768, 1610612736, 2000000)
    """
    match = _SIZE.fullmatch(text.strip())
    if match is None or (number := parse_number(match[1], whole=not match[2])) is None:
        return None
    if not match[2]:
        return int(number)
    base = 1000 if match[3].lower() == "b" else 1024
    return int(number * base ** ("kmgt".index(match[2].lower()) + 1))


def as_budget(given: int | str | Budget) -> Budget:
    """A number of bytes, a size with its unit or a percentage, as a budget; or an InputError.

    >>> as_budget("40%"), as_budget("1 KiB").amount
    (Budget(amount=0.4, is_share=True), 1024)
    """
    if isinstance(given, Budget):
        return given
    text = str(given).strip()
    amount = parse_share(text) if text.endswith("%") else parse_size(text)
    if amount is None or not 0 < amount < (_SHARE_LIMIT if text.endswith("%") else _BYTES_LIMIT):
        raise InputError(f"{text!r} is not a memory budget", "Write it like 8GiB or 40%.")
    return Budget(amount, text.endswith("%"))
