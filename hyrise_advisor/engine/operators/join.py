"""Joins."""

from __future__ import annotations

import threading
from collections.abc import Sequence

import numpy as np

from hyrise_advisor.catalog import Kind
from hyrise_advisor.engine.native import Array, Ints
from hyrise_advisor.engine.operators.context import Batch
from hyrise_advisor.engine.operators.frame import RUN, Frame
from hyrise_advisor.engine.operators.hash_table import HashTable, radix_join
from hyrise_advisor.engine.operators.keys import LARGEST_DOMAIN, is_dense, pack
from hyrise_advisor.engine.scalars.coercion import comparable
from hyrise_advisor.engine.vector import Vector, either_null, integers
from hyrise_advisor.planner import plan as p


class Joiner:
    """A join with one side complete. The other side's frames come one by one, from any thread."""

    def __init__(self, node: p.Join, built: Frame, streamed_side: int, batch: Batch) -> None:
        sides = node.left_keys, node.right_keys
        self._exprs = sides[streamed_side]
        self._built = batch.prepared(built, sides[1 - streamed_side])
        self._keys = [batch.column(key, self._built) for key in sides[1 - streamed_side]]
        self._batch = batch
        self._table: HashTable | None = None
        self._building = threading.Lock()

    @property
    def is_large(self) -> bool:
        """Then the other side should come whole, so that both can be partitioned."""
        return self._built.size >= self._batch.tuning.radix_rows

    def __call__(self, frame: Frame) -> Frame:
        batch, built = self._batch, self._built
        frame = batch.prepared(frame, self._exprs)
        build, probe = self._keys, [batch.column(key, frame) for key in self._exprs]
        if RUN in built and RUN in frame:
            build, probe = [*build, built[RUN]], [*probe, frame[RUN]]
        if not build:  # nested loops; a filter follows
            batch.allow(built.size * frame.size)
            rows, built_rows = np.divmod(np.arange(built.size * frame.size), max(built.size, 1))
        elif not self.is_large and (packed := _packed_like(build, probe)):
            with self._building:
                if self._table is None:
                    (keys,), domain = pack([build], [built.size])
                    self._table = HashTable(
                        _without_nulls(keys, build), domain, batch.tuning.prefetch_probe
                    )
            built_rows, rows = self._table.probe(*packed, batch.allow)
        else:
            built_rows, rows = matches(build, probe, (built.size, frame.size), batch)
        return frame.take(rows).beside(built.take(built_rows))


def _packed_like(build: Sequence[Vector], probe: Sequence[Vector]) -> tuple[Array, int] | None:
    """The probe's keys as `pack` numbers the build's alone, and what to subtract from them.

    None where the two sides must be seen together to be compared.
    """
    domain = 1
    for mine, theirs in zip(build, probe, strict=True):
        alike = (mine.kind, mine.scale, mine.dictionary) == (
            theirs.kind,
            theirs.scale,
            theirs.dictionary,
        )
        if not alike or mine.kind is Kind.FLOAT:
            return None
        domain *= mine.bounds[1] - mine.bounds[0] + 2
    if domain > LARGEST_DOMAIN:
        return None
    if len(probe) == 1 and probe[0].nulls is None and build[0].nulls is None:
        return probe[0].as_native(), build[0].bounds[0]
    keys, inside = np.zeros(len(probe[0]), np.int64), np.ones(len(probe[0]), np.bool_)
    for mine, theirs in zip(build, probe, strict=True):
        low, high = mine.bounds
        values = theirs.values.astype(np.int64)
        inside &= (values >= low) & (values <= high) & ~theirs.null_flags()
        keys = keys * (high - low + 1 + (mine.nulls is not None)) + (values - low)
    return np.where(inside, keys, -1), 0


def _without_nulls(keys: Ints, columns: Sequence[Vector]) -> Ints:
    nulls = either_null(len(keys), *(column.nulls for column in columns))
    return keys if nulls is None else np.where(nulls, -1, keys)


def matches(
    left: Sequence[Vector], right: Sequence[Vector], sizes: tuple[int, int], batch: Batch
) -> tuple[Ints, Ints]:
    """The pairs of rows with equal keys. NULL equals nothing."""
    if sizes[0] > sizes[1]:
        return matches(right, left, (sizes[1], sizes[0]), batch)[::-1]
    pairs = [comparable(pair) for pair in zip(left, right, strict=True)]
    (build, probe), domain = pack([[a for a, _ in pairs], [b for _, b in pairs]], sizes)
    build = _without_nulls(build, left)
    if len(build) >= batch.tuning.radix_rows and not is_dense(domain, len(build)):
        return radix_join(build, probe, domain, batch.allow, batch.pool)
    return HashTable(build, domain, batch.tuning.prefetch_probe).probe(probe, 0, batch.allow)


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
