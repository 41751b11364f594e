"""Packs the key columns of a join or a grouping into one integer a row, and numbers them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hyrise_advisor.catalog import Kind
from hyrise_advisor.engine.native import Ints, inlined, kernel
from hyrise_advisor.engine.storage.index import ordered_keys
from hyrise_advisor.engine.vector import Vector

WIDEST = 2**62
_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)


@dataclass(frozen=True)
class Groups:
    ids: Ints  # of each row, numbered in the order of first appearance
    firsts: Ints  # each group's first row


def pack(sides: Sequence[Sequence[Vector]], sizes: Sequence[int]) -> tuple[list[Ints], int]:
    """Keys in [0, domain) for each side, equal where all columns are. NULL equals NULL here.

    The sides' columns must be comparable already.
    """
    packed: list[Ints] | None = None
    domain = 1
    for columns in zip(*sides, strict=True):
        codes, span = _codes(columns)
        if packed is None:
            packed, domain = codes, span
            continue
        if domain * span > WIDEST:
            (packed, domain), (codes, span) = _renumbered(packed), _renumbered(codes)
        packed = [before * span + code for before, code in zip(packed, codes, strict=True)]
        domain *= span
    return packed or [np.zeros(size, np.int64) for size in sizes], domain


def _codes(columns: Sequence[Vector]) -> tuple[list[Ints], int]:
    if columns[0].kind is not Kind.FLOAT:
        low = min(column.bounds[0] for column in columns)
        high = max(column.bounds[1] for column in columns)
        if high - low < WIDEST:
            nullable = any(column.nulls is not None for column in columns)
            codes = [np.subtract(column.values, low, dtype=np.int64) for column in columns]
            for code, column in zip(codes, columns, strict=True):
                if column.nulls is not None:
                    code[column.nulls] = high - low + 1
            return codes, high - low + 1 + nullable
    return _renumbered([ordered_keys(column) for column in columns])


def _renumbered(sides: list[Ints]) -> tuple[list[Ints], int]:
    ids, firsts = _group_by_hash(np.concatenate(sides))
    return np.split(ids, np.cumsum([len(side) for side in sides[:-1]])), max(len(firsts), 1)


def is_dense(domain: int, rows: int) -> bool:
    """Whether an array with a slot for every key beats a hash table."""
    return domain <= 4 * rows + 1024


def group(columns: Sequence[Vector], size: int) -> Groups:
    (keys,), domain = pack([columns], [size])
    if is_dense(domain, size):
        return Groups(*_group_directly(keys, domain))
    return Groups(*_group_by_hash(keys))


@inlined
def hashed(key: int, shift: int) -> int:
    return np.int64((np.uint64(key) * _MULTIPLIER) >> np.uint64(shift))  # type: ignore[return-value]


@kernel
def table_bits(rows: int) -> int:
    """Bits of a hash table that stays at most half full."""
    bits = 4
    while (1 << bits) < 2 * rows:
        bits += 1
    return bits


@kernel
def _group_directly(keys: Ints, domain: int) -> tuple[Ints, Ints]:
    slots = np.zeros(domain, np.int32)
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
    bits = table_bits(len(keys))
    slots = np.zeros(1 << bits, np.int32)
    ids, firsts = np.empty(len(keys), np.int64), np.empty(len(keys), np.int64)
    seen = np.empty(len(keys), np.int64)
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
