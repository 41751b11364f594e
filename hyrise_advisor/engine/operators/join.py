"""Inner joins, and the step that turns one into an outer join.

One side of a join is built: it is complete before the other starts. The other is streamed past it.
An outer join marks the rows of its preserved sides, joins, and then adds those that were lost.

A run is one execution of the query. Rows of different runs of a batch never match.
"""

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
    """A join whose `built` side is complete. Call it with each frame of the other, on any thread.

    `streamed_side` is the number of that other input: 0 for the left, 1 for the right.
    """

    def __init__(self, node: p.Join, built: Frame, streamed_side: int, batch: Batch) -> None:
        sides = node.left_keys, node.right_keys
        self._streamed_keys = sides[streamed_side]
        self._built = batch.prepared(built, sides[1 - streamed_side])
        self._built_keys = [batch.column(key, self._built) for key in sides[1 - streamed_side]]
        self._batch = batch
        self._table: HashTable | None = None
        self._building = threading.Lock()

    @property
    def is_large(self) -> bool:
        """Whether the streamed side should come as one frame, so that both can be partitioned."""
        return self._built.size >= self._batch.tuning.radix_rows

    def __call__(self, frame: Frame) -> Frame:
        """The pairs of a streamed and a built row with equal keys, with both sides' columns."""
        batch, built = self._batch, self._built
        frame = batch.prepared(frame, self._streamed_keys)
        build, probe = self._built_keys, [batch.column(key, frame) for key in self._streamed_keys]
        if RUN in built and RUN in frame:
            build, probe = [*build, built[RUN]], [*probe, frame[RUN]]
        if not build:  # every pair of rows; a filter follows if there is a condition
            batch.allow(built.size * frame.size)
            rows, built_rows = np.divmod(np.arange(built.size * frame.size), max(built.size, 1))
        elif not self.is_large and (packed := _packed_like(build, probe)):
            with self._building:
                if self._table is None:
                    (keys,), domain = pack([build], [built.size])
                    self._table = HashTable(
                        _with_nulls_unmatchable(keys, build), domain, batch.tuning.prefetch_probe
                    )
            built_rows, rows = self._table.probe(*packed, batch.allow)
        else:
            built_rows, rows = matches(build, probe, (built.size, frame.size), batch)
        return frame.take(rows).beside(built.take(built_rows))


def _packed_like(build: Sequence[Vector], probe: Sequence[Vector]) -> tuple[Array, int] | None:
    """Pack the probe side's key columns in the way that `pack` packs the build side's alone.

    One hash table can then serve every morsel. Gives the `keys` and `low` for `HashTable.probe`, or
    None if the two sides must be converted or numbered together.
    """
    domain = 1
    for built_key, probe_key in zip(build, probe, strict=True):
        same_type = built_key.kind is probe_key.kind and built_key.scale == probe_key.scale
        if (
            not same_type
            or built_key.dictionary is not probe_key.dictionary
            or built_key.kind is Kind.FLOAT
        ):
            return None
        # The count of values from the low to the high bound, and one more in case of a NULL.
        domain *= built_key.bounds[1] - built_key.bounds[0] + 2
    if domain > LARGEST_DOMAIN:
        return None
    if len(probe) == 1 and probe[0].nulls is None and build[0].nulls is None:
        return probe[0].as_native(), build[0].bounds[0]
    keys, inside = np.zeros(len(probe[0]), np.int64), np.ones(len(probe[0]), np.bool_)
    for built_key, probe_key in zip(build, probe, strict=True):
        low, high = built_key.bounds
        values = probe_key.values.astype(np.int64)
        inside &= (values >= low) & (values <= high) & ~probe_key.null_flags()
        keys = keys * (high - low + 1 + (built_key.nulls is not None)) + (values - low)
    return np.where(inside, keys, -1), 0


def _with_nulls_unmatchable(keys: Ints, columns: Sequence[Vector]) -> Ints:
    """The packed keys of some columns, with -1, which matches nothing, where any is NULL."""
    nulls = either_null(len(keys), *(column.nulls for column in columns))
    return keys if nulls is None else np.where(nulls, -1, keys)


def matches(
    left: Sequence[Vector], right: Sequence[Vector], sizes: tuple[int, int], batch: Batch
) -> tuple[Ints, Ints]:
    """The left and the right row of each pair whose key columns are equal. NULL equals nothing.

    `sizes` has the row counts of the left and the right side. The hash table is built on the
    smaller side.
    """
    if sizes[0] > sizes[1]:
        return matches(right, left, (sizes[1], sizes[0]), batch)[::-1]
    pairs = [comparable(pair) for pair in zip(left, right, strict=True)]
    (build, probe), domain = pack([[a for a, _ in pairs], [b for _, b in pairs]], sizes)
    build = _with_nulls_unmatchable(build, left)
    if len(build) >= batch.tuning.radix_rows and not is_dense(domain, len(build)):
        return radix_join(build, probe, domain, batch.allow, batch.pool)
    return HashTable(build, domain, batch.tuning.prefetch_probe).probe(probe, 0, batch.allow)


def keep_unmatched(joined: Frame, marked: dict[str, Frame], batch: Batch) -> Frame:
    """Finish an outer join: add each marked row that `joined` lacks, with NULLs beside it.

    `marked` has the frame of each preserved side, by the name of its mark. Under that name,
    `joined` has a column that says from which row of that frame each of its rows comes.

    If `joined` has a RUN column, a row may be matched in one run and lost in another. A marked
    frame without that column is then repeated for each run of `batch`, and replaced in `marked`.
    """
    by_run = RUN in joined
    lost: dict[str, Ints] = {}  # by mark, the rows of its frame that found no match
    rows: dict[str, Ints] = {}  # by mark, the row of its frame in each joined row
    for mark, frame in marked.items():
        rows[mark] = joined[mark].values
        if by_run and RUN not in frame:
            batch.allow(frame.size * batch.runs)
            # The repeated frame has all rows of run 0, then all of run 1, and so on.
            rows[mark] = rows[mark] + joined[RUN].values * frame.size
            marked[mark] = frame = frame.for_each_run(batch.runs)
        kept = np.zeros(frame.size, np.bool_)
        kept[rows[mark]] = True
        lost[mark] = np.flatnonzero(~kept)
    # The result has the joined rows, then the lost rows of each mark, with NULLs on other sides.
    # All dicts here keep the order of `marked`, so their parts line up. The index -1 gives NULLs.
    gaps = {mark: np.full(len(some), -1) for mark, some in lost.items()}
    result = joined.take(np.concatenate([np.arange(joined.size), *gaps.values()]), nullable=True)
    for mark, frame in marked.items():
        indexes = np.concatenate([rows[mark], *(gaps | {mark: lost[mark]}).values()])
        result = frame.take(indexes, nullable=len(marked) > 1).beside(result)
    if not by_run:
        return result
    runs = [joined[RUN].values, *(marked[mark][RUN].values[some] for mark, some in lost.items())]
    return result.adding({RUN: integers(np.concatenate(runs))})
