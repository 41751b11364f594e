"""Joins."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from hyrise_advisor.engine.native import Ints, kernel
from hyrise_advisor.engine.operators.context import Batch
from hyrise_advisor.engine.operators.frame import RUN, Frame
from hyrise_advisor.engine.operators.keys import hashed, pack, table_bits
from hyrise_advisor.engine.scalars.coercion import comparable
from hyrise_advisor.engine.vector import Vector, either_null, integers
from hyrise_advisor.planner import plan as p


def join(node: p.Join, left: Frame, right: Frame, batch: Batch) -> Frame:
    left, right = batch.prepared(left, node.left_keys), batch.prepared(right, node.right_keys)
    left_keys = [batch.column(key, left) for key in node.left_keys]
    right_keys = [batch.column(key, right) for key in node.right_keys]
    if RUN in left and RUN in right:
        left_keys.append(left[RUN])
        right_keys.append(right[RUN])
    left_rows, right_rows = matches(left_keys, right_keys, (left.size, right.size), batch)
    return left.take(left_rows).beside(right.take(right_rows))


def matches(
    left: Sequence[Vector], right: Sequence[Vector], sizes: tuple[int, int], batch: Batch
) -> tuple[Ints, Ints]:
    """The pairs of rows with equal keys, in the order of the larger side. NULL equals nothing."""
    if sizes[0] > sizes[1]:
        return matches(right, left, (sizes[1], sizes[0]), batch)[::-1]
    pairs = [comparable(pair) for pair in zip(left, right, strict=True)]
    (build, probe), _ = pack([[a for a, _ in pairs], [b for _, b in pairs]], sizes)
    if (nulls := either_null(sizes[0], *(column.nulls for column in left))) is not None:
        build = np.where(nulls, -1, build)
    bits = table_bits(len(build))
    heads, chain = _build(build, bits)
    total = _probe(build, heads, chain, bits, probe, np.empty((2, 0), np.int64))
    batch.allow(total)
    found = np.empty((2, total), np.int64)
    _probe(build, heads, chain, bits, probe, found)
    return found[0], found[1]


def keep_unmatched(joined: Frame, marked: dict[str, Frame], batch: Batch) -> Frame:
    """Add the marked rows that `joined` lacks. Each frame has its mark's column of row numbers."""
    by_run = RUN in joined
    lost: dict[str, Ints] = {}
    rows: dict[str, Ints] = {}
    for mark, frame in marked.items():
        rows[mark] = joined[mark].values
        if by_run and RUN not in frame:
            batch.allow(frame.size * batch.runs)
            rows[mark] = rows[mark] + joined[RUN].values * frame.size
            marked[mark] = frame = frame.for_each_run(batch.runs)
        kept = np.zeros(frame.size, np.bool_)
        kept[rows[mark]] = True
        lost[mark] = np.flatnonzero(~kept)
    gaps = {mark: np.full(len(some), -1) for mark, some in lost.items()}
    result = joined.take(np.concatenate([np.arange(joined.size), *gaps.values()]), nullable=True)
    for mark, frame in marked.items():
        indexes = np.concatenate([rows[mark], *(gaps | {mark: lost[mark]}).values()])
        result = frame.take(indexes, nullable=len(marked) > 1).beside(result)
    if not by_run:
        return result
    runs = [joined[RUN].values, *(marked[mark][RUN].values[some] for mark, some in lost.items())]
    return result.adding({RUN: integers(np.concatenate(runs))})


@kernel
def _build(keys: Ints, bits: int) -> tuple[Ints, Ints]:
    heads, chain = np.full(1 << bits, -1, np.int64), np.empty(len(keys), np.int64)
    for row in range(len(keys) - 1, -1, -1):
        slot = hashed(keys[row], 64 - bits)
        chain[row], heads[slot] = heads[slot], row
    return heads, chain


@kernel
def _probe(build: Ints, heads: Ints, chain: Ints, bits: int, probe: Ints, out: Ints) -> int:
    """Counts the pairs, and writes them if `out` has room."""
    found = 0
    for row in range(len(probe)):
        other = heads[hashed(probe[row], 64 - bits)]
        while other >= 0:
            if build[other] == probe[row]:
                if found < out.shape[1]:
                    out[0, found], out[1, found] = other, row
                found += 1
            other = chain[other]
    return found
