"""String functions. They work once on each distinct string, not once a row."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from hyrise_advisor.catalog import Kind
from hyrise_advisor.engine.native import Array, Flags, Ints, kernel
from hyrise_advisor.engine.scalars.coercion import cast, map_distinct
from hyrise_advisor.engine.vector import Vector, booleans, from_python

_ANY_CHARACTER, _ANY_STRING = -1, -2


def like(vector: Vector, pattern: str, escape: str = "") -> Vector:
    vector = cast(vector, Kind.TEXT)
    text, tokens = vector.text, _tokens(pattern, escape)
    if len(vector) < len(text):
        codes = np.ascontiguousarray(vector.values, np.int64)
        return booleans(_matches(text.data, text.offsets, codes, tokens), vector.nulls)
    by_code = _matches(text.data, text.offsets, np.arange(len(text)), tokens)
    return booleans(by_code[vector.values], vector.nulls)


def ilike(vector: Vector, pattern: str, escape: str = "") -> Vector:
    return like(transformed(str.lower, vector), pattern.lower(), escape.lower())


def transformed(function: Callable[..., str], vector: Vector, *constants: object) -> Vector:
    return map_distinct(cast(vector, Kind.TEXT), lambda s: function(s, *constants), Kind.TEXT)


def length(vector: Vector) -> Vector:
    return map_distinct(cast(vector, Kind.TEXT), lambda text: len(str(text)), Kind.INTEGER)


def substring(text: str, start: int, count: int | None = None) -> str:
    """
    >>> substring("abcdef", 2, 3), substring("abcdef", 0, 2), substring("abcdef", -2)
    ('bcd', 'a', 'ef')
    """
    first = len(text) + start if start < 0 else start - 1
    if count is None:
        return text[max(first, 0) :]
    low, high = sorted((first, first + count))
    return text[max(low, 0) : max(high, 0)]


def concatenation(left: Vector, right: Vector) -> Vector:
    size = len(right) if len(left) == 1 else len(left)
    sides = (cast(side, Kind.TEXT).broadcast(size).to_python() for side in (left, right))
    joined = [None if a is None or b is None else f"{a}{b}" for a, b in zip(*sides, strict=True)]
    return cast(from_python(joined), Kind.TEXT)


def _tokens(pattern: str, escape: str) -> Ints:
    tokens: list[int] = []
    characters = iter(pattern)
    for character in characters:
        if character == escape:
            tokens += next(characters, escape).encode()
        elif character in "%_":
            tokens.append(_ANY_STRING if character == "%" else _ANY_CHARACTER)
        else:
            tokens += character.encode()
    return np.array(tokens, np.int64)


@kernel
def _match(data: Array, at: int, stop: int, tokens: Ints) -> bool:
    """On a mismatch, only the last % need take one more character."""
    token, resume_token, resume_at = 0, -1, 0
    while at < stop:
        if token < len(tokens) and tokens[token] == _ANY_STRING:
            token += 1
            if token == len(tokens):
                return True
            resume_token, resume_at = token, at
        elif token < len(tokens) and tokens[token] == data[at]:
            token, at = token + 1, at + 1
        elif token < len(tokens) and tokens[token] == _ANY_CHARACTER:
            token, at = token + 1, at + 1
            while at < stop and data[at] & 0xC0 == 0x80:
                at += 1
        elif resume_token < 0:
            return False
        else:
            resume_at += 1
            wanted = tokens[resume_token]
            while resume_at < stop and (
                data[resume_at] != wanted if wanted >= 0 else data[resume_at] & 0xC0 == 0x80
            ):
                resume_at += 1
            token, at = resume_token, resume_at
    while token < len(tokens) and tokens[token] == _ANY_STRING:
        token += 1
    return token == len(tokens)


@kernel
def _matches(data: Array, offsets: Ints, codes: Ints, tokens: Ints) -> Flags:
    found = np.empty(len(codes), np.bool_)
    for index, code in enumerate(codes):
        found[index] = _match(data, offsets[code], offsets[code + 1], tokens)
    return found
