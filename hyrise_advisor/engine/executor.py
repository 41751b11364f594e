"""Runs a plan on a database.

Scans, filters, lookups, join probes and partial aggregates take a morsel of rows at a time, on any
of the threads. A count of lines takes each table whole, so that each access is one pass.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from functools import partial, reduce

from hyrise_advisor.catalog import Value
from hyrise_advisor.engine.errors import CannotRun, unsupported
from hyrise_advisor.engine.native import Ints
from hyrise_advisor.engine.operators import aggregate, join, lookup, pruning, sets, sort, subquery
from hyrise_advisor.engine.operators.context import Batch
from hyrise_advisor.engine.operators.frame import RUN, Frame, Position, stacked
from hyrise_advisor.engine.operators.keys import group
from hyrise_advisor.engine.operators.table_access import fetch, table_filter
from hyrise_advisor.engine.pipeline import Pipeline, needed_after, pipeline_to
from hyrise_advisor.engine.storage.containers import Rows
from hyrise_advisor.engine.storage.database import Database
from hyrise_advisor.engine.storage.meter import UNMETERED, Meter
from hyrise_advisor.engine.storage.table import StoredTable
from hyrise_advisor.engine.vector import Vector
from hyrise_advisor.planner import plan as p
from hyrise_advisor.planner.expressions import refs

_WRITES = (p.Insert, p.Update, p.Delete)
_FEWEST_MORSEL_ROWS = 2**12
_WIDEST_MORSEL = 16  # times the usual size
Step = Callable[[Frame], Frame]


@dataclass(frozen=True)
class Result:
    names: tuple[str, ...]
    columns: list[Vector]
    runs: Ints | None  # the run of each row; None where all runs give the same rows
    written: list[tuple[str, Rows]]  # the rows appended, or else invalidated

    def rows(self) -> list[tuple[Value | None, ...]]:
        return list(zip(*(column.to_python() for column in self.columns), strict=True))


def execute(
    plan: p.Plan,
    database: Database,
    batch: Batch | None = None,
    meter: Meter = UNMETERED,
    *,
    threads: int = 1,
    as_of: int | None = None,
) -> Result:
    """`as_of` reads the database as it was after that many writes."""
    for node in p.nodes(plan.root):
        if isinstance(node, p.Unsupported):
            raise unsupported(node.feature)
        if isinstance(node, _WRITES) and as_of is not None:
            raise CannotRun("the past cannot be written to", "Leave out the time.")
    with ThreadPoolExecutor(threads) if threads > 1 else nullcontext() as pool:
        batch = replace(batch or Batch(), tuning=database.tuning, as_of=as_of, pool=pool)
        execution = _Execution(plan, database, meter, batch.runs, threads)
        frame = execution.run(plan.root, batch)
    return Result(plan.names, [frame[ref] for ref in plan.outputs], frame.runs, execution.written)


@dataclass
class _Execution:
    plan: p.Plan
    database: Database
    meter: Meter
    runs: int  # of the whole query
    threads: int
    written: list[tuple[str, Rows]] = field(default_factory=list)
    marked: dict[str, Frame] = field(default_factory=dict)

    def run(self, node: p.Node, batch: Batch) -> Frame:
        parts = aggregate.in_parts(node) if isinstance(node, p.Aggregate) else None
        pipeline = pipeline_to(node.inputs[0] if parts else node, self._size)
        if not pipeline.steps and not parts:
            return self._whole(node, batch)
        source = self.run(pipeline.source, batch)
        first_stretch, *later_stretches = stretches = self._unpruned(pipeline, source, batch)
        rows = sum(map(len, stretches))
        steps, fan_out = self._steps(pipeline, batch)
        size = max(1, batch.tuning.morsel_rows // fan_out)
        if self.threads > 1:  # few rows may each lead to many
            size = min(size, max(_FEWEST_MORSEL_ROWS, rows // (2 * self.threads)))
        whole = any(isinstance(step, join.Joiner) and step.is_large for step in steps)
        if whole or self.meter.needs_whole_passes or rows <= size:
            frame = reduce(lambda some, step: step(some), steps, source.within(stretches))
            return self._unary(node, frame, batch) if parts else frame
        keep = {*refs(*p.expressions(parts[1]))} if parts else needed_after(node, self.plan)

        def through(frame: Frame) -> tuple[Frame, int]:
            """Also gives the most rows that a step yielded."""
            most = 0 if steps else frame.size
            for step in steps:
                frame = step(frame)
                most = max(most, frame.size)
            return (aggregate.aggregate(parts[0], frame, batch) if parts else frame).settled(
                keep
            ), most

        first, most = through(source.within([first_stretch[:size]]))
        left = rows - len(first_stretch[:size])
        step = self._later_size(size, left, most if fan_out == 1 else size)
        morsels = (
            source.within([stretch[start : start + step]])
            for stretch in (first_stretch[size:], *later_stretches)
            for start in range(0, len(stretch), step)
        )
        later = (batch.pool.map if batch.pool else map)(through, morsels)
        frame = stacked([first, *(frame for frame, _ in later)], batch.allow)
        for last in parts[1:] if parts else ():
            frame = self._unary(last, frame, batch)
        return frame

    def _unpruned(self, pipeline: Pipeline, source: Frame, batch: Batch) -> list[range]:
        scan = pipeline.source
        chain = p.leading_filters(node for node, _ in pipeline.steps)
        if not isinstance(scan, p.Scan) or not chain:
            return [range(source.size)]
        (rows, _), table = source.rows_of(scan.source), self._begin(chain[0], source)
        return pruning.stretches([node.predicate for node in chain], rows, table, batch, self.meter)

    def _size(self, source: p.Node) -> int:
        return self._table(source.source).rows if isinstance(source, p.Scan) else 0

    def _steps(self, pipeline: Pipeline, batch: Batch) -> tuple[list[Step], int]:
        """Also gives the rows that nested loops make of each row."""
        steps: list[Step] = []
        fan_out = 1
        for node, side in pipeline.steps:
            if isinstance(node, p.Join):
                other = self.run(node.inputs[1 - side], batch)
                steps.append(join.Joiner(node, other, side, batch))
                fan_out *= 1 if node.left_keys else max(other.size, 1)
                continue
            if isinstance(node, p.Lookup):
                self._table(node.source).index(node.path)  # once, before the threads start
            steps.append(partial(self._unary, node, batch=batch))
        return steps, fan_out

    def _later_size(self, size: int, left: int, most: int) -> int:
        """Where few rows of the first morsel went far, the others are larger.

        So they are with threads, since each call of a kernel hands the interpreter's lock over.
        """
        factor = min(_WIDEST_MORSEL, max(1, size // max(most, 1)) * (4 if self.threads > 1 else 1))
        rounds = -(-left // (size * factor * self.threads))
        return -(-left // (rounds * self.threads))

    def _whole(self, node: p.Node, batch: Batch) -> Frame:
        match node:
            case p.Values():
                return sets.values(node, batch)
            case p.Bindings():
                return Frame(1).for_each_run(batch.runs)
            case p.Scan():
                rows = self._table(node.source).live_rows(batch.as_of)
                return Frame(len(rows)).with_rows(node.source, rows)
            case p.Lookup():
                return self._unary(node, Frame(1), batch)
            case p.SetOp():
                return sets.set_operation(node, [self.run(s, batch) for s in node.inputs], batch)
        return self._unary(node, self.run(node.inputs[0], batch), batch)

    def _unary(self, node: p.Node, frame: Frame, batch: Batch) -> Frame:
        match node:
            case p.TableFilter():
                return table_filter(node, frame, self._begin(node, frame), batch, self.meter)
            case p.Fetch():
                return fetch(node.source, node.columns, frame, self._begin(node, frame), self.meter)
            case p.Lookup():
                return lookup.lookup(node, frame, self._table(node.source), batch)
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
        """An update appends the new version of each row, and invalidates the old one."""
        table, time = self._table(node.source), self.database.time + 1
        if isinstance(node, p.Insert):
            frame, old = frame.for_each_run(batch.runs), None
        else:
            frame = _each_row_once(batch.prepared(frame, p.expressions(node)), node.source)
            old, _ = frame.rows_of(node.source)
        rows = old
        if not isinstance(node, p.Delete):
            values = {name: batch.column(expr, frame) for name, expr in node.values}
            rows = self._begin(node, frame).append(
                values, frame.size, time, self.meter, self.runs == 1
            )
            frame = frame.with_rows(node.source, rows)
        if old is not None:
            table.invalidate(old, time)
        assert rows is not None
        self.database.time = time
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
