"""String functions. Most work once on each distinct string, not once for each row."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from hyrise_advisor.catalog import Kind
from hyrise_advisor.engine.native import (
    LANES,
    Array,
    Flags,
    Ints,
    inlined,
    kernel,
    lowest_bit,
    match_lanes,
    prefetch,
)
from hyrise_advisor.engine.scalars.coercion import cast, map_distinct
from hyrise_advisor.engine.vector import Vector, booleans, from_python

_ANY_CHARACTER, _ANY_STRING = -1, -2  # the tokens for _ and % in a pattern; others are bytes
_AHEAD = 16  # strings, by which LIKE prefetches


def like(vector: Vector, pattern: str, escape: str = "") -> Vector:
    """LIKE. `escape` is the pattern's escape character, or "" for none.

    It tests the string of each row or each string of the dictionary, whichever are fewer.
    """
    vector = cast(vector, Kind.TEXT)
    text, tokens = vector.text, _tokens(pattern, escape)
    if len(vector) < len(text):
        return booleans(_matches(*text.spelled(vector.values), tokens), vector.nulls)
    by_code = _matches(*text.spelled(np.arange(len(text))), tokens)
    return booleans(by_code[vector.values], vector.nulls)


def ilike(vector: Vector, pattern: str, escape: str = "") -> Vector:
    return like(transformed(str.lower, vector), pattern.lower(), escape.lower())


def transformed(function: Callable[..., str], vector: Vector, *constants: object) -> Vector:
    """Map each string through `function(string, *constants)`, called once for each distinct one."""
    return map_distinct(cast(vector, Kind.TEXT), lambda s: function(s, *constants), Kind.TEXT)


def length(vector: Vector) -> Vector:
    return map_distinct(cast(vector, Kind.TEXT), lambda text: len(str(text)), Kind.INTEGER)


def substring_of(vector: Vector, *numbers: int) -> Vector:
    """SUBSTRING of each row, where `numbers` are the start and perhaps a count of characters.

    A result of up to 7 ASCII characters is first packed into a number by a kernel. Python then cuts
    only one string for each distinct result.
    """
    match numbers:
        case (int(start), int(count)) if vector.kind is Kind.TEXT and start > 0 and 0 <= count < 8:
            codes = np.ascontiguousarray(vector.values, np.int64)
            pieces = _packed_pieces(*vector.text.spelled(codes), start - 1, count)
            if len(pieces) and pieces.min() >= 0:
                _, firsts, places = np.unique(pieces, return_index=True, return_inverse=True)
                cut = transformed(substring, vector.holding(codes[firsts], None), start, count)
                return cut.holding(cut.values[places], vector.nulls)
    return transformed(substring, vector, *numbers)


def substring(text: str, start: int, count: int | None = None) -> str:
    """SUBSTRING of one string. `start` counts from 1, or from the end if it is negative.

    >>> substring("abcdef", 2, 3), substring("abcdef", 0, 2), substring("abcdef", -2)
    ('bcd', 'a', 'ef')
    """
    first = len(text) + start if start < 0 else start - 1
    if count is None:
        return text[max(first, 0) :]
    low, high = sorted((first, first + count))
    return text[max(low, 0) : max(high, 0)]


def concatenation(left: Vector, right: Vector) -> Vector:
    """`left || right`, which is NULL where either is."""
    size = len(right) if len(left) == 1 else len(left)
    sides = (cast(side, Kind.TEXT).broadcast(size).to_python() for side in (left, right))
    joined = [None if a is None or b is None else f"{a}{b}" for a, b in zip(*sides, strict=True)]
    return cast(from_python(joined), Kind.TEXT)


def _tokens(pattern: str, escape: str) -> Ints:
    """A LIKE pattern as the bytes that must match, with a negative number for each wildcard."""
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


@inlined
def _continues_character(byte: int) -> bool:
    """Whether a byte of UTF-8 is not the first of its character."""
    return byte & 0xC0 == 0x80


@inlined
def _next_start(data: Array, at: int, stop: int, tokens: Ints, token: int) -> int:
    """The first index in `data[at:stop]` where `tokens[token]` could match, or else `stop`.

    A literal byte is searched for with SIMD, together with the next token if that is literal too.
    """
    wanted = tokens[token]
    while wanted >= 0 and at < stop and at + LANES < len(data):
        bits = match_lanes(data.ctypes.data + at, 1, wanted, 0)
        if token + 1 < len(tokens) and tokens[token + 1] >= 0:
            bits &= match_lanes(data.ctypes.data + at + 1, 1, tokens[token + 1], 0)
        if bits:
            return min(at + lowest_bit(bits), stop)  # type: ignore[no-any-return, unused-ignore]
        at += LANES
    while at < stop and (data[at] != wanted if wanted >= 0 else _continues_character(data[at])):
        at += 1
    return min(at, stop)


@inlined
def _match(data: Array, at: int, stop: int, tokens: Ints) -> bool:
    """Whether the string `data[at:stop]` matches a pattern's tokens.

    On a mismatch, it is enough to let the last % take more characters, and to go on from there.
    """
    token = 0
    resume_token, resume_at = -1, 0  # the token after the last %, and the byte where it was tried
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
            while at < stop and _continues_character(data[at]):
                at += 1
        elif resume_token < 0:
            return False
        else:
            resume_at = _next_start(data, resume_at + 1, stop, tokens, resume_token)
            token, at = resume_token, resume_at
    while token < len(tokens) and tokens[token] == _ANY_STRING:
        token += 1
    return token == len(tokens)


@kernel
def _matches(data: Array, offsets: Ints, codes: Ints, tokens: Ints) -> Flags:
    """Whether each string matches the tokens. Strings come as `Dictionary.spelled` gives them."""
    found = np.empty(len(codes), np.bool_)
    for index, code in enumerate(codes):
        if index + 2 * _AHEAD < len(codes):
            prefetch(offsets.ctypes.data + 8 * codes[index + 2 * _AHEAD])
            coming = data.ctypes.data + offsets[codes[index + _AHEAD]]
            prefetch(coming)
            prefetch(coming + LANES)
        found[index] = _match(data, offsets[code], offsets[code + 1], tokens)
    return found


@kernel
def _packed_pieces(data: Array, offsets: Ints, codes: Ints, skipped: int, count: int) -> Ints:
    """For each string, up to `count` bytes after the first `skipped`, packed into one number.

    The number is -1 if the string is not ASCII up to the end of that piece, since a byte is then
    not a character. Strings come as `Dictionary.spelled` gives them.
    """
    pieces = np.empty(len(codes), np.int64)
    for index, code in enumerate(codes):
        piece = 1  # a leading 1 keeps pieces of different lengths apart
        seen = 0  # all bytes so far, ORed together
        first = offsets[code] + skipped
        for at in range(offsets[code], min(first + count, offsets[code + 1])):
            seen |= data[at]
            piece = piece * 256 + data[at] if at >= first else piece
        pieces[index] = piece if seen < 128 else -1
    return pieces
