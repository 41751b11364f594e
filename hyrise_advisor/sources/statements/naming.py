"""Names for queries whose source gives none, or gives one twice."""

from __future__ import annotations

import re
import zlib
from collections.abc import Iterable
from dataclasses import replace

from hyrise_advisor.catalog import Query

_VERB = re.compile(r"\b(select|insert|update|delete|merge)\b", re.I)
_TABLE = re.compile(r'\b(?:from|into|update)\s+(?:only\s+)?(?:"?\w+"?\.)?"?(\w+)', re.I)


def stable_name(sql: str) -> str:
    """A statement's verb, its first table and a checksum of its text.

    The name is the same in every export, so that a baseline can follow the query.
    """
    words = [match[1].lower() for match in (_VERB.search(sql), _TABLE.search(sql)) if match]
    checksum = zlib.crc32(" ".join(sql.casefold().split()).encode())
    return "_".join([*(words or ["statement"]), f"{checksum:08x}"[:6]])


def uniquely_named(queries: Iterable[Query]) -> tuple[Query, ...]:
    """The queries, with a number after each name that is already taken.

    >>> [query.name for query in uniquely_named([Query("a"), Query("a_2"), Query("a")])]
    ['a', 'a_2', 'a_3']
    """
    named: dict[str, Query] = {}
    last_numbers: dict[str, int] = {}
    for query in queries:
        name = query.name
        while name in named:
            last_numbers[query.name] = last_numbers.get(query.name, 1) + 1
            name = f"{query.name}_{last_numbers[query.name]}"
        named[name] = replace(query, name=name)
    return tuple(named.values())
