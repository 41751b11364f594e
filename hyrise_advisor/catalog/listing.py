"""Lists of names in messages, cut short where they are long."""

from __future__ import annotations

from collections.abc import Sequence


def first_few(names: Sequence[str], most: int, count_format: str = "") -> str:
    """The first `most` names, and how many more there are. `count_format` formats that number.

    >>> first_few(["a", "b"], 2)
    'a, b'
    >>> first_few(["a"] * 1500, 2, count_format=",")
    'a, a and 1,498 more'
    """
    more = f" and {len(names) - most:{count_format}} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more
