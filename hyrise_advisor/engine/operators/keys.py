"""Packs the key columns of a join or a grouping into one integer a row, and groups rows by it.

A packed key lies in [0, domain). Each column is one digit of it, to the base of the number of
values that the column can take.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hyrise_advisor.catalog import Kind
from hyrise_advisor.engine.native import Ints, inlined, kernel
from hyrise_advisor.engine.storage.index import ordered_keys
from hyrise_advisor.engine.vector import Vector

LARGEST_DOMAIN = 2**62  # of packed keys, so that they stay clear of an overflow
_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)  # 2**64 over the golden ratio: Fibonacci hashing


@dataclass(frozen=True)
class Groups:
    """Rows, grouped by equal keys."""

    ids: Ints  # each row's group; groups are numbered in the order of their first rows
    firsts: Ints  # each group's first row


def pack(sides: Sequence[Sequence[Vector]], sizes: Sequence[int]) -> tuple[list[Ints], int]:
    """The packed keys of each side, and their domain. Keys are equal where all columns are.

    A side is the key columns of some rows, and `sizes` has each side's count of rows. A grouping
    has one side. A join has two, whose columns must be `comparable` already. NULL equals NULL here.
    """
    packed: list[Ints] | None = None
    domain = 1
    for columns in zip(*sides, strict=True):
        codes, span = _codes(columns)
        if packed is None:
            packed, domain = codes, span
            continue
        if domain * span > LARGEST_DOMAIN:
            (packed, domain), (codes, span) = _renumbered(packed), _renumbered(codes)
        packed = [before * span + code for before, code in zip(packed, codes, strict=True)]
        domain *= span
    return packed or [np.zeros(size, np.int64) for size in sizes], domain


def _codes(columns: Sequence[Vector]) -> tuple[list[Ints], int]:
    """Number the values of one key column from 0. `columns` has that column of each side.

    Gives each side's numbers, in which equal values agree, and the count of possible numbers. A
    number is the distance from the least value, with NULL last. Floats, and integers that lie too
    far apart, are numbered by hashing.
    """
    if columns[0].kind is not Kind.FLOAT:
        low = min(column.bounds[0] for column in columns)
        high = max(column.bounds[1] for column in columns)
        if high - low < LARGEST_DOMAIN:
            nullable = any(column.nulls is not None for column in columns)
            codes = [np.subtract(column.values, low, dtype=np.int64) for column in columns]
            for code, column in zip(codes, columns, strict=True):
                if column.nulls is not None:
                    code[column.nulls] = high - low + 1
            return codes, high - low + 1 + nullable
    return _renumbered([ordered_keys(column) for column in columns])


def _renumbered(sides: list[Ints]) -> tuple[list[Ints], int]:
    """Number the distinct keys of all sides from 0, without gaps.

    Gives the number of each row of each side, and the count of numbers, which is at least 1.
    """
    ids, firsts = _group_by_hash(np.concatenate(sides))
    return np.split(ids, np.cumsum([len(side) for side in sides[:-1]])), max(len(firsts), 1)


def is_dense(domain: int, rows: int) -> bool:
    """Whether `rows` keys in [0, domain) are better kept in an array than in a hash table.

    The array has a slot for every possible key, so it must not be much longer than `rows`.
    """
    return domain <= 4 * rows + 1024


def group(columns: Sequence[Vector], size: int) -> Groups:
    """Group `size` rows by their values in `columns`. NULLs form a group too."""
    (keys,), domain = pack([columns], [size])
    if is_dense(domain, size):
        return Groups(*_group_directly(keys, domain))
    return Groups(*_group_by_hash(keys))


@inlined
def hashed(key: int, shift: int) -> int:
    """A hash of the key that has `64 - shift` bits."""
    return np.int64((np.uint64(key) * _MULTIPLIER) >> np.uint64(shift))  # type: ignore[return-value]


@kernel
def table_bits(rows: int) -> int:
    """The log2 of the slots of a hash table that `rows` keys fill to at most a half."""
    bits = 4
    while (1 << bits) < 2 * rows:
        bits += 1
    return bits


@kernel
def _group_directly(keys: Ints, domain: int) -> tuple[Ints, Ints]:
    """The `ids` and `firsts` of `Groups`, found in an array with a slot for each possible key."""
    slots = np.zeros(domain, np.int32)  # each key's group plus one, or 0
    ids, firsts = np.empty(len(keys), np.int64), np.empty(min(len(keys), domain), np.int64)
    count = 0
    for row in range(len(keys)):
        key = np.uint64(keys[row])
        if slots[key] == 0:
            firsts[count] = row
            count += 1
            slots[key] = count
        ids[row] = slots[key] - 1
    return ids, firsts[:count]


@kernel
def _group_by_hash(keys: Ints) -> tuple[Ints, Ints]:
    """The `ids` and `firsts` of `Groups`, found in a hash table with linear probing."""
    bits = table_bits(len(keys))
    slots = np.zeros(1 << bits, np.int32)  # a group plus one, or 0 if free
    ids, firsts = np.empty(len(keys), np.int64), np.empty(len(keys), np.int64)
    seen = np.empty(len(keys), np.int64)  # each group's key
    count = 0
    for row in range(len(keys)):
        key = keys[row]
        slot = hashed(key, 64 - bits)
        while slots[slot] and seen[slots[slot] - 1] != key:
            slot = (slot + 1) & (len(slots) - 1)
        if slots[slot] == 0:
            firsts[count], seen[count] = row, key
            count += 1
            slots[slot] = count
        ids[row] = slots[slot] - 1
    return ids, firsts[:count]
