"""Turns predicates into ranges of stored integers, and finds the frozen rows that they rule out."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

import numpy as np

from hyrise_advisor.catalog.chunks import CHUNK_SHIFT
from hyrise_advisor.engine.native import Ints
from hyrise_advisor.engine.operators.context import Batch
from hyrise_advisor.engine.operators.frame import Frame
from hyrise_advisor.engine.scalars.logic import interval
from hyrise_advisor.engine.storage.codec import Codec
from hyrise_advisor.engine.storage.containers import Rows
from hyrise_advisor.engine.storage.meter import Meter, Pass
from hyrise_advisor.engine.storage.table import StoredTable
from hyrise_advisor.planner.expressions import Expr, column_test, refs, terms

_NARROWEST_GAP = 8192  # rows; to skip fewer costs more in calls than it saves


def stored_range(predicate: Expr, codec: Codec, batch: Batch) -> tuple[int, int] | None:
    """The least and the greatest stored integer that pass a predicate on the codec's column.

    If none passes, the first is the greater. The result is None if the predicate is no range, or if
    the codec does not store plain integers. It is cached in the batch.
    """
    if (predicate, codec) not in batch.memo:
        batch.memo[predicate, codec] = _range_of(predicate, codec, batch)
    bounds: tuple[int, int] | None = batch.memo[predicate, codec]
    return bounds


def _range_of(predicate: Expr, codec: Codec, batch: Batch) -> tuple[int, int] | None:
    """`stored_range`, without its cache."""
    if not codec.is_plain_integer:
        return None
    low, high = codec.null + 1, -codec.null - 1
    for conjunct in terms(predicate, "and"):
        test = column_test(conjunct)
        if test is None or len(test.operands) != 1:
            return None
        bounds = interval(test.op, codec.empty, batch.evaluate(test.operands[0], Frame(1)))
        if bounds is None:
            return None
        low, high = max(low, bounds[0]), min(high, bounds[1])
    return (low, high) if low <= high else (1, 0)


def range_tests(
    predicates: Iterable[Expr], codecs: Mapping[str, Codec], batch: Batch
) -> dict[str, tuple[int, int]]:
    """By column, the least and the greatest stored integer that can pass all the predicates.

    Only their comparisons of a column with a constant count. A column without any is left out.
    """
    tests: dict[str, tuple[int, int]] = {}
    for term in (term for predicate in predicates for term in terms(predicate, "and")):
        if (test := column_test(term)) and not batch.varies([term]):
            name = test.column.name
            if bounds := stored_range(term, codecs[name], batch):
                low, high = tests.get(name, bounds)
                tests[name] = max(low, bounds[0]), min(high, bounds[1])
    return tests


def all_pass(predicate: Expr, rows: Rows, table: StoredTable, batch: Batch) -> bool:
    """Whether every one of `rows` is proved to pass the predicate, without reading it.

    The proof is the least and greatest value of each chunk, so it needs a range of frozen rows and
    a predicate on one column. False means only that there is no such proof.
    """
    if not (table.frozen and batch.tuning.pruning and isinstance(rows, range) and len(rows)):
        return False
    first, *others = (ref.name for ref in refs(predicate))
    if others or rows.stop > table.first_hot:
        return False
    bounds = stored_range(predicate, table.main_codecs[first], batch)
    chunks = slice(rows.start >> CHUNK_SHIFT, (rows.stop - 1 >> CHUNK_SHIFT) + 1)
    return bounds is not None and table.frozen.summaries.bounds[first].covers(*bounds, chunks)


def stretches(
    predicates: Iterable[Expr], rows: Rows, table: StoredTable, batch: Batch, meter: Meter
) -> list[range]:
    """The stretches of a scan in which rows may pass all predicates, as indexes into `rows`.

    There is always at least one, though it may be empty.
    """
    frozen = table.frozen if batch.tuning.pruning else None
    if not frozen or not (tests := range_tests(predicates, table.main_codecs, batch)):
        return [range(len(rows))]
    found: list[Ints] = []

    def prune(start: int, stop: int, trace: Ints | None) -> None:
        if stop:  # a meter may first call it for no rows
            found.extend(frozen.summaries.candidates(tests))

    meter.run(Pass(prune, rows=1, pieces=0, counted=False))
    frozen_starts, frozen_stops = found
    # The hot rows are one more stretch. If it is empty, it stays only to be the one stretch.
    starts, stops = np.append(frozen_starts, table.first_hot), np.append(frozen_stops, table.rows)
    if table.first_hot == table.rows and len(starts) > 1:
        starts, stops = starts[:-1], stops[:-1]
    apart = starts[1:] - stops[:-1] >= _NARROWEST_GAP
    ends = np.stack([starts[np.append(True, apart)], stops[np.append(apart, True)]], axis=1)
    ends = np.minimum(ends, len(rows)) if isinstance(rows, range) else np.searchsorted(rows, ends)
    return [range(start, stop) for start, stop in ends.tolist()]
