"""The operators that read the columns of stored tables.

A source is the name under which a plan knows a table.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence

import numpy as np

from hyrise_advisor.engine.native import Ints
from hyrise_advisor.engine.operators.context import Batch
from hyrise_advisor.engine.operators.frame import Frame
from hyrise_advisor.engine.operators.pruning import all_pass, stored_range
from hyrise_advisor.engine.storage.containers import Rows
from hyrise_advisor.engine.storage.meter import Meter
from hyrise_advisor.engine.storage.table import StoredTable
from hyrise_advisor.engine.vector import Vector
from hyrise_advisor.planner import plan as p
from hyrise_advisor.planner.expressions import Ref, refs


def fetch(
    source: str, columns: Sequence[str], frame: Frame, table: StoredTable, meter: Meter
) -> Frame:
    """Add some columns of a source's table to the frame; NULL for rows without a position there."""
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
    """Keep the rows of the frame that pass the node's predicate on columns of `table`.

    Those columns are added to the frame only if the predicate differs between the batch's runs,
    which are executions of the query with their own parameters.
    """
    names = [ref.name for ref in refs(node.predicate)]
    if batch.varies([node.predicate]):
        frame = batch.prepared(fetch(node.source, names, frame, table, meter), [node.predicate])
        return frame.take(batch.passing(node.predicate, frame))
    rows, _ = frame.rows_of(node.source)
    if all_pass(node.predicate, rows, table, batch):
        return frame
    return frame.take(_passing(node, names, rows, table, batch, meter))


def _passing(
    node: p.TableFilter,
    names: Sequence[str],
    rows: Rows,
    table: StoredTable,
    batch: Batch,
    meter: Meter,
) -> Ints:
    """The indexes into `rows` that pass the node's predicate, which reads the columns `names`.

    A range on one column is tested on its stored integers, if they sort as the values do. Those of
    the delta may not, so a scan takes main and delta apart. Anything else is fetched and evaluated.
    """
    codec = table.codecs[names[0]]
    if codec.table is not None and isinstance(rows, range):
        in_main = table.main_rows - rows.start
        if 0 < in_main < len(rows):
            first, second = (
                _passing(node, names, part, table, batch, meter)
                for part in (rows[:in_main], rows[in_main:])
            )
            return np.append(first, second + in_main)
        codec = table.main_codecs[names[0]] if in_main > 0 else codec
    bounds = stored_range(node.predicate, codec, batch) if len(names) == 1 else None
    if bounds and bounds[0] <= bounds[1]:
        return table.select(names[0], *bounds, rows, meter)
    read = fetch(node.source, names, Frame(len(rows)).with_rows(node.source, rows), table, meter)
    return batch.passing(node.predicate, read)
