"""The operators that read table storage."""

from __future__ import annotations

from collections.abc import Hashable, Sequence

import numpy as np

from hyrise_advisor.engine.operators.context import Batch
from hyrise_advisor.engine.operators.frame import Frame
from hyrise_advisor.engine.scalars.logic import interval
from hyrise_advisor.engine.storage.meter import Meter
from hyrise_advisor.engine.storage.table import StoredTable
from hyrise_advisor.engine.vector import Vector
from hyrise_advisor.planner import plan as p
from hyrise_advisor.planner.expressions import Ref, column_test, refs, terms


def fetch(
    source: str, columns: Sequence[str], frame: Frame, table: StoredTable, meter: Meter
) -> Frame:
    rows, present = frame.rows_of(source)
    vectors = table.fetch(columns, rows, meter)
    if present is not None:
        places = np.full(frame.size, -1)
        places[present] = np.arange(len(present))
        vectors = {name: vector.take_or_null(places) for name, vector in vectors.items()}
    fetched: dict[Hashable, Vector] = {Ref(source, n): vector for n, vector in vectors.items()}
    return frame.adding(fetched)


def table_filter(
    node: p.TableFilter, frame: Frame, table: StoredTable, batch: Batch, meter: Meter
) -> Frame:
    names = [ref.name for ref in refs(node.predicate)]
    if len(names) == 1 and (bounds := _stored_range(node, names[0], table, batch)):
        rows, _ = frame.rows_of(node.source)
        return frame.take(table.containers.select(names[0], *bounds, rows, meter))
    read = batch.prepared(fetch(node.source, names, frame, table, meter), [node.predicate])
    return read.take(batch.passing(node.predicate, read))


def _stored_range(
    node: p.TableFilter, name: str, table: StoredTable, batch: Batch
) -> tuple[int, int] | None:
    """The stored numbers that pass, where a kernel can test them without decoding."""
    codec = table.codecs[name]
    if not codec.is_plain_integer or batch.varies([node.predicate]):
        return None
    low, high = codec.null + 1, -codec.null - 1
    for conjunct in terms(node.predicate, "and"):
        test = column_test(conjunct)
        if test is None or len(test[2]) != 1:
            return None
        bounds = interval(test[1], table.type_of(name), batch.evaluate(test[2][0], Frame(1)))
        if bounds is None:
            return None
        low, high = max(low, bounds[0]), min(high, bounds[1])
    return (low, high) if low <= high else None
