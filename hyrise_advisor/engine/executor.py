"""Runs a plan on a database."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field

from hyrise_advisor.catalog import Value
from hyrise_advisor.engine.errors import unsupported
from hyrise_advisor.engine.native import Ints
from hyrise_advisor.engine.operators import aggregate, join, lookup, sets, sort, subquery
from hyrise_advisor.engine.operators.context import Batch
from hyrise_advisor.engine.operators.frame import RUN, Frame, Position
from hyrise_advisor.engine.operators.keys import group
from hyrise_advisor.engine.operators.table_access import fetch, table_filter
from hyrise_advisor.engine.storage.containers import Rows
from hyrise_advisor.engine.storage.database import Database
from hyrise_advisor.engine.storage.meter import UNMETERED, Meter
from hyrise_advisor.engine.storage.table import StoredTable
from hyrise_advisor.engine.vector import Vector
from hyrise_advisor.planner import plan as p


@dataclass(frozen=True)
class Result:
    names: tuple[str, ...]
    columns: list[Vector]
    runs: Ints | None  # the run of each row; None where all runs give the same rows
    written: list[tuple[str, Rows]]  # the rows inserted, updated or deleted

    def rows(self) -> list[tuple[Value | None, ...]]:
        return list(zip(*(column.to_python() for column in self.columns), strict=True))


def execute(
    plan: p.Plan, database: Database, batch: Batch | None = None, meter: Meter = UNMETERED
) -> Result:
    for node in p.nodes(plan.root):
        if isinstance(node, p.Unsupported):
            raise unsupported(node.feature)
    batch = batch or Batch()
    execution = _Execution(plan, database, meter, batch.runs)
    frame = execution.run(plan.root, batch)
    columns = [frame[ref] for ref in plan.outputs]
    return Result(plan.names, columns, frame.runs, execution.written)


@dataclass
class _Execution:
    plan: p.Plan
    database: Database
    meter: Meter
    runs: int  # of the whole query
    written: list[tuple[str, Rows]] = field(default_factory=list)
    marked: dict[str, Frame] = field(default_factory=dict)

    def run(self, node: p.Node, batch: Batch) -> Frame:
        match node:
            case p.Values():
                return sets.values(node, batch)
            case p.Bindings():
                return Frame(1).for_each_run(batch.runs)
            case p.Scan():
                rows = self._table(node.source).live_rows()
                return Frame(len(rows)).with_rows(node.source, rows)
            case p.Lookup():
                frame = self.run(node.inputs[0], batch) if node.inputs else Frame(1)
                return lookup.lookup(node, frame, self._table(node.source), batch)
            case p.Join():
                left, right = (self.run(side, batch) for side in node.inputs)
                return join.join(node, left, right, batch)
            case p.SetOp():
                return sets.set_operation(node, [self.run(s, batch) for s in node.inputs], batch)
        return self._unary(node, self.run(node.inputs[0], batch), batch)

    def _unary(self, node: p.Node, frame: Frame, batch: Batch) -> Frame:
        match node:
            case p.TableFilter():
                return table_filter(node, frame, self._begin(node, frame), batch, self.meter)
            case p.Fetch():
                return fetch(node.source, node.columns, frame, self._begin(node, frame), self.meter)
            case p.Filter():
                frame = batch.prepared(frame, [node.predicate])
                return frame.take(batch.passing(node.predicate, frame))
            case p.Mark():
                self.marked[node.name] = frame.adding({node.name: range(frame.size)})
                return self.marked[node.name]
            case p.KeepUnmatched():
                return join.keep_unmatched(
                    frame, {m: self.marked.pop(m) for m in node.marks}, batch
                )
            case p.Apply():
                return subquery.apply(node, frame, batch, lambda b: self.run(node.inputs[1], b))
            case p.Project():
                frame = batch.prepared(frame, [expr for _, expr in node.outputs])
                columns: dict[Hashable, Vector] = {
                    ref: batch.evaluate(expr, frame) for ref, expr in node.outputs
                }
                return (frame if node.keep_input else frame.only_runs()).adding(columns)
            case p.Aggregate():
                return aggregate.aggregate(node, frame, batch)
            case p.Sort():
                return sort.sort(node, frame, batch)
            case p.Insert() | p.Update() | p.Delete():
                return self._write(node, frame, batch)
        raise AssertionError(f"no operator for {type(node).__name__}")

    def _write(self, node: p.Insert | p.Update | p.Delete, frame: Frame, batch: Batch) -> Frame:
        rows: Rows
        if isinstance(node, p.Insert):
            frame = frame.for_each_run(batch.runs)
            values = {name: batch.column(expr, frame) for name, expr in node.values}
            rows = self._begin(node, frame).append(values, frame.size, self.meter)
            frame = frame.with_rows(node.source, rows)
        else:
            if isinstance(node, p.Update):
                frame = batch.prepared(frame, [expr for _, expr in node.values])
            frame = _each_row_once(frame, node.source)
            rows, _ = frame.rows_of(node.source)
            if isinstance(node, p.Update):
                values = {name: batch.column(expr, frame) for name, expr in node.values}
                self._begin(node, frame).update(values, rows, self.meter)
            else:
                self._table(node.source).delete(rows)
        self.written.append((self.plan.tables[node.source], rows))
        return frame

    def _table(self, source: str) -> StoredTable:
        return self.database.tables[self.plan.tables[source]]

    def _begin(
        self, node: p.TableFilter | p.Fetch | p.Insert | p.Update, frame: Frame
    ) -> StoredTable:
        self.meter.begin(node, self.runs if RUN in frame else 1)
        return self._table(node.source)


def _each_row_once(frame: Frame, source: str) -> Frame:
    """A join may find a row many times, or not at all on the nullable side."""
    rows, present = frame.rows_of(source)
    if isinstance(rows, range):
        return frame
    frame = frame if present is None else frame.take(present)
    return frame.take(group([frame[Position(source)]], frame.size).firsts)
