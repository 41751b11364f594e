"""Casts, and the common type that vectors need before they meet.

A kind is a type without its details, such as DECIMAL. A scale is the digits after the point.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from hyrise_advisor.catalog import Column, Kind, Value
from hyrise_advisor.engine.dictionary import Dictionary
from hyrise_advisor.engine.errors import CannotRun, overflow, unsupported
from hyrise_advisor.engine.native import Array, Ints
from hyrise_advisor.engine.vector import (
    LARGEST,
    MICROSECONDS_PER_DAY,
    SMALLEST,
    Vector,
    dtype_of,
    either_null,
    from_python,
)
from hyrise_advisor.planner.folding import read_as

# Two kinds of one family meet in the later of them.
EXACT = (Kind.BOOLEAN, Kind.INTEGER, Kind.DECIMAL)
NUMERIC = (*EXACT, Kind.FLOAT)
_DAYS = (Kind.DATE, Kind.TIMESTAMP)
_NO_TEXT = Dictionary.encode([])[0]


def distinct_values(vector: Vector) -> tuple[Vector, Ints]:
    """The distinct values other than NULL, ascending, and each row's index into them.

    The index of a row that is NULL means nothing.
    """
    present = vector.values if vector.nulls is None else vector.values[~vector.nulls]
    if vector.kind is Kind.TEXT and len(vector.text) < 8 * len(vector):  # quicker than sorting
        used = np.zeros(len(vector.text), np.bool_)
        used[present] = True
        places = np.maximum(np.cumsum(used) - 1, 0)[vector.values]
        return vector.holding(np.flatnonzero(used), None), places
    values = np.unique(present)
    places = np.searchsorted(values, vector.values).clip(0, max(len(values) - 1, 0))
    return vector.holding(values, None), places


def map_distinct(vector: Vector, function: Callable[[Value], Value | None], kind: Kind) -> Vector:
    """Map each row through a Python function, which is called once for each distinct value.

    NULL stays NULL. `kind` is the result's kind if it has only NULLs; else the values decide.
    """
    distinct, places = distinct_values(vector)
    results = [function(value) for value in distinct.to_python() if value is not None]
    mapped = from_python(results or [None])
    mapped = (cast(mapped, kind) if mapped.all_null else mapped).take(places)
    return replace(mapped, nulls=either_null(len(vector), mapped.nulls, vector.nulls))


def _multiplied(vector: Vector, factor: int) -> Array:
    """The vector's numbers times a positive factor, refusing an overflow."""
    if factor == 1:
        return vector.values
    if max(map(abs, vector.bounds)) * factor > LARGEST or factor > LARGEST:
        vector.known_bounds = None  # the known ones may be loose
        if max(1, *map(abs, vector.bounds)) * factor > LARGEST:
            raise overflow("a change of scale")
    scaled: Array = np.multiply(vector.values, factor, dtype=np.int64)
    return scaled


def cast(vector: Vector, kind: Kind, scale: int = 0) -> Vector:
    """SQL's CAST. `scale` is a decimal's digits after the point."""
    source = vector.kind
    if source is kind and vector.scale == scale:
        return vector
    if vector.all_null:
        dictionary = _NO_TEXT if kind is Kind.TEXT else None
        return Vector(np.zeros(len(vector), dtype_of(kind)), kind, vector.nulls, scale, dictionary)
    if source is Kind.TEXT:
        return cast(_parsed(vector, kind), kind, scale)
    if kind is Kind.TEXT:
        return map_distinct(vector, _as_text, kind)
    if kind is Kind.BOOLEAN and source in NUMERIC:
        return Vector((vector.values != 0) & ~vector.null_flags(), kind, vector.nulls)
    if kind is Kind.FLOAT and source in EXACT:
        return Vector(vector.values / 10.0**vector.scale, kind, vector.nulls)
    if kind in EXACT and source in NUMERIC:
        return Vector(_rescaled(vector, scale), kind, vector.nulls, scale)
    if (source, kind) == (Kind.DATE, Kind.TIMESTAMP):
        return Vector(_multiplied(vector, MICROSECONDS_PER_DAY), kind, vector.nulls)
    if source is Kind.TIMESTAMP and kind in (Kind.DATE, Kind.TIME):
        days, rest = np.divmod(vector.values.astype(np.int64), MICROSECONDS_PER_DAY)
        return Vector(days if kind is Kind.DATE else rest, kind, vector.nulls)
    raise unsupported(f"a cast from {source.value} to {kind.value}")


def _parsed(vector: Vector, kind: Kind) -> Vector:
    """Read texts as values of `kind`. One that is no such value is an error."""

    def read(text: Value) -> Value:
        if (value := read_as(str(text), kind)) is None:
            raise CannotRun(f"'{text}' is no {kind.value}", "Correct the value.")
        return value

    return map_distinct(vector, read, kind)


def _as_text(value: Value) -> str:
    """A value as a cast to text spells it."""
    return str(value).lower() if isinstance(value, bool) else str(value)


def _rescaled(vector: Vector, scale: int) -> Array:
    """The vector's values as integers that count in steps of `10**-scale`.

    Halves are rounded away from zero, except that a float rounded to a whole number goes to the
    even one.
    """
    if vector.kind is Kind.FLOAT:
        exact = vector.values * 10.0**scale
        rounded = np.trunc(exact + np.copysign(0.5, exact)) if scale else np.rint(exact)
        if not ((rounded > SMALLEST) & (rounded < LARGEST)).all():
            raise overflow("a cast")
        return np.asarray(rounded, np.int64)
    if scale >= vector.scale:
        values = _multiplied(vector, 10 ** (scale - vector.scale))
        return values.astype(np.int64) if vector.kind is Kind.BOOLEAN else values
    divisor = 10 ** (vector.scale - scale)
    if divisor > LARGEST:
        raise overflow("a change of scale")
    wide = vector.values.astype(np.int64)
    whole, rest = np.divmod(np.abs(wide), divisor)
    return np.asarray(np.sign(wide) * (whole + (rest >= divisor - rest)))


def as_column(vector: Vector, column: Column) -> Vector:
    """Cast a vector to a column's type."""
    return cast(vector, column.type.kind, column.type.scale)


def alike(vectors: Sequence[Vector]) -> list[Vector]:
    """Cast vectors to one kind and scale. Texts keep their own dictionaries.

    A vector of NULLs takes the kind of the others, and text beside another kind is read as that
    kind.
    """
    first = vectors[0]
    if all(v.kind is first.kind and v.scale == first.scale for v in vectors):
        return list(vectors)
    kinds = {v.kind for v in vectors if not (len(v) and v.all_null)} or {first.kind}
    kind = _common_kind(kinds - {Kind.TEXT} or kinds)
    if kind is not Kind.TEXT:
        vectors = [_parsed(v, kind) if v.kind is Kind.TEXT else v for v in vectors]
    scale = max(v.scale for v in vectors) if kind is Kind.DECIMAL else 0
    return [cast(vector, kind, scale) for vector in vectors]


def _common_kind(kinds: set[Kind]) -> Kind:
    """The widest of some kinds: all numeric, all dates and timestamps, or else all the same."""
    for family in (NUMERIC, _DAYS):
        if kinds <= set(family):
            return max(kinds, key=family.index)
    if len(kinds) > 1:
        raise unsupported(" beside ".join(sorted(kind.value for kind in kinds)))
    return next(iter(kinds))


def recoded(vector: Vector, dictionary: Dictionary) -> Vector | None:
    """The same texts in the codes of `dictionary`; None if the dictionary lacks any of them."""
    if vector.dictionary is dictionary:
        return vector
    distinct, places = distinct_values(vector)
    ranks = [dictionary.rank(text) for text in vector.text.strings(distinct.values)]
    if not all(known for _, known in ranks):
        return None
    codes = np.array([code for code, _ in ranks] or [0], np.int64)
    return Vector(codes[places], Kind.TEXT, vector.nulls, 0, dictionary)


def comparable(vectors: Sequence[Vector]) -> list[Vector]:
    """The vectors in one type and one dictionary, so that their numbers can be compared."""
    vectors = alike(vectors)
    if vectors[0].kind is not Kind.TEXT:
        return vectors
    if all(vector.dictionary is vectors[0].dictionary for vector in vectors):
        return vectors
    largest = max((vector.text for vector in vectors), key=len)
    others = [vector for vector in vectors if vector.dictionary is not largest]
    texts = (t for v in others for t in v.text.strings(distinct_values(v)[0].values))
    shared, moved = largest.including(texts)
    result = []
    for vector in vectors:
        if vector.dictionary is largest and moved is not None:
            vector = Vector(moved[vector.values], Kind.TEXT, vector.nulls, 0, shared)
        same = recoded(vector, shared)
        assert same is not None
        result.append(same)
    return result


def compacted(vector: Vector) -> Vector:
    """The same values, with no unused strings in their dictionary and no loose bounds."""
    if vector.kind is not Kind.TEXT:
        return replace(vector, known_bounds=None)
    distinct, places = distinct_values(vector)
    dictionary = vector.text.only(distinct.values) if len(distinct) else _NO_TEXT
    return Vector(places, Kind.TEXT, vector.nulls, 0, dictionary)


def concatenate(vectors: Sequence[Vector]) -> Vector:
    """The values of all vectors, one after another, in their common type."""
    if len(vectors) == 1:
        return vectors[0]
    vectors = comparable(vectors)
    nullable = any(vector.nulls is not None for vector in vectors)
    nulls = np.concatenate([vector.null_flags() for vector in vectors]) if nullable else None
    result = vectors[0].holding(np.concatenate([vector.values for vector in vectors]), nulls)
    known = [vector.known_bounds for vector in vectors if vector.known_bounds]
    if len(known) == len(vectors):
        result.known_bounds = min(low for low, _ in known), max(high for _, high in known)
    return result
