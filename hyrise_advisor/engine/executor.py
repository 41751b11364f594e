"""Runs a plan on a database.

Scans, filters, lookups, join probes and partial aggregates form pipelines, which take a morsel of
rows at a time on any of the threads. All other nodes take their input whole. So does every node if
the meter asks for that, as one that counts cache lines does.

A run is one execution of the statement, and a batch is the runs that are executed together. A
stretch is a range of indexes into the rows that enter a pipeline. A node's `source` is the name
under which the plan knows a table, but a pipeline's `source` is the node that feeds it.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from functools import partial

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
_FEWEST_MORSEL_ROWS = 2**12  # morsels are not cut smaller just to keep all threads busy
_MOST_MORSEL_GROWTH = 16  # times the size of the first morsel
# With threads, morsels grow by this further factor, since each call of a kernel hands the
# interpreter's lock over.
_GROWTH_WITH_THREADS = 4
Step = Callable[[Frame], Frame]  # one node of a pipeline, ready to take a morsel


@dataclass(frozen=True)
class Result:
    """The output columns of one statement, and what it wrote."""

    names: tuple[str, ...]
    columns: list[Vector]
    runs: Ints | None  # the run of each row; None where all runs give the same rows
    written: list[tuple[str, Rows]]  # for each write, its table and its new or deleted rows

    def rows(self) -> list[tuple[Value | None, ...]]:
        """The output as a tuple of Python values for each row, with None for NULL."""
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
    """Run one statement. Its writes change the database.

    `batch` gives the values of its parameters for one or more runs; None is one run without
    parameters. `meter` watches its passes over storage. `as_of` reads the database as it was after
    that many writing statements; None reads the present. Morsels run on up to `threads` threads.
    The `tuning`, `as_of` and `pool` that `batch` came with are not used.
    """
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
    """The state of one call of `execute`."""

    plan: p.Plan
    database: Database
    meter: Meter
    runs: int  # how many the whole statement has; a subquery's batch has its own count
    threads: int
    written: list[tuple[str, Rows]] = field(default_factory=list)
    # The frame that each Mark node gave, by the mark's name, until its KeepUnmatched takes it.
    marked: dict[str, Frame] = field(default_factory=dict)

    def run(self, node: p.Node, batch: Batch) -> Frame:
        """The rows that a node gives, for all runs of the batch."""
        split = aggregate.in_parts(node) if isinstance(node, p.Aggregate) else None
        pipeline = pipeline_to(node.inputs[0] if split else node, self._scanned_rows)
        if not pipeline.steps and not split:
            return self._run_whole(node, batch)
        source = self.run(pipeline.source, batch)
        stretches = self._unpruned(pipeline, source, batch)
        rows = sum(map(len, stretches))
        steps, fan_out = self._prepare_steps(pipeline, batch)
        size = max(1, batch.tuning.morsel_rows // fan_out)
        if self.threads > 1:  # even a few rows are shared out, since each may lead to many
            size = min(size, max(_FEWEST_MORSEL_ROWS, rows // (2 * self.threads)))
        has_large_join = any(isinstance(step, join.Joiner) and step.is_large for step in steps)
        if has_large_join or self.meter.needs_whole_passes or rows <= size:
            frame, _ = _run_steps(steps, source.within(stretches))
            return self._apply_operator(node, frame, batch) if split else frame

        keep = {*refs(*p.expressions(split.combining))} if split else needed_after(node, self.plan)

        def take_morsel(stretch: range) -> tuple[Frame, int]:
            frame, most_rows = _run_steps(steps, source.within([stretch]))
            if split:
                frame = aggregate.aggregate(split.partial, frame, batch)
            # The morsel of a nested loop was already sized for its output, so it must not grow.
            return frame.settled(keep), most_rows if fan_out == 1 else size

        frame = self._in_morsels(take_morsel, stretches, size, batch)
        if split:
            frame = self._apply_operator(split.combining, frame, batch)
            frame = self._apply_operator(split.finishing, frame, batch)
        return frame

    def _in_morsels(
        self,
        take_morsel: Callable[[range], tuple[Frame, int]],
        stretches: Sequence[range],
        size: int,
        batch: Batch,
    ) -> Frame:
        """Cut the stretches into morsels, give each to `take_morsel`, and stack the results.

        `take_morsel` gives a morsel's result, and the most rows that any step made of it. The first
        morsel has at most `size` rows, and how far its rows shrink sets the size of the others.
        """
        first_morsel, rest = stretches[0][:size], (stretches[0][size:], *stretches[1:])
        first, most_rows = take_morsel(first_morsel)
        later_size = self._later_size(size, sum(map(len, rest)), most_rows)
        morsels = (
            stretch[start : start + later_size]
            for stretch in rest
            for start in range(0, len(stretch), later_size)
        )
        later = (batch.pool.map if batch.pool else map)(take_morsel, morsels)
        return stacked([first, *(frame for frame, _ in later)], batch.allow)

    def _unpruned(self, pipeline: Pipeline, source: Frame, batch: Batch) -> list[range]:
        """The stretches of `source`, the rows that enter a pipeline, that pruning leaves.

        Only a scan that is followed by filters can be pruned. Otherwise one stretch has all rows.
        """
        scan = pipeline.source
        chain = p.leading_filters(node for node, _ in pipeline.steps)
        if not isinstance(scan, p.Scan) or not chain:
            return [range(source.size)]
        rows, _ = source.rows_of(scan.source)
        table = self._begin_access(chain[0], source)
        return pruning.stretches([node.predicate for node in chain], rows, table, batch, self.meter)

    def _scanned_rows(self, source: p.Node) -> int:
        """The row count of a Scan's table; 0 for other nodes, whose size is unknown."""
        return self._table(source.source).rows if isinstance(source, p.Scan) else 0

    def _prepare_steps(self, pipeline: Pipeline, batch: Batch) -> tuple[list[Step], int]:
        """Turn a pipeline's nodes into steps. This runs each join's other input and builds indexes.

        Also gives the fan-out: how many rows the joins without keys make of each source row.
        """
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
            steps.append(partial(self._apply_operator, node, batch=batch))
        return steps, fan_out

    def _later_size(self, size: int, rows_left: int, most_rows: int) -> int:
        """The rows for each morsel after the first, so that the threads share `rows_left` evenly.

        The first morsel had `size` rows, and no step made more than `most_rows` of them. The
        smaller `most_rows` is against `size`, the larger the later morsels may be.
        """
        growth = max(1, size // max(most_rows, 1))
        if self.threads > 1:
            growth *= _GROWTH_WITH_THREADS
        rounds = -(-rows_left // (size * min(growth, _MOST_MORSEL_GROWTH) * self.threads))
        return -(-rows_left // (rounds * self.threads))

    def _run_whole(self, node: p.Node, batch: Batch) -> Frame:
        """Run a node that is no step of a pipeline, after running its inputs."""
        match node:
            case p.Values():
                return sets.values(node, batch)
            case p.Bindings():
                return Frame(1).for_each_run(batch.runs)
            case p.Scan():
                rows = self._table(node.source).live_rows(batch.as_of)
                return Frame(len(rows)).with_rows(node.source, rows)
            case p.Lookup():
                return self._apply_operator(node, Frame(1), batch)
            case p.SetOp():
                return sets.set_operation(node, [self.run(s, batch) for s in node.inputs], batch)
        return self._apply_operator(node, self.run(node.inputs[0], batch), batch)

    def _apply_operator(self, node: p.Node, frame: Frame, batch: Batch) -> Frame:
        """Apply the operator of a node to `frame`, the rows of its first input."""
        match node:
            case p.TableFilter():
                return table_filter(node, frame, self._begin_access(node, frame), batch, self.meter)
            case p.Fetch():
                return fetch(
                    node.source, node.columns, frame, self._begin_access(node, frame), self.meter
                )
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
        """Carry out a write, advance the database's time, and give the rows for RETURNING.

        An update appends the new version of each row, and invalidates the old one. The write is
        noted in `written`.
        """
        table, time = self._table(node.source), self.database.time + 1
        if isinstance(node, p.Insert):
            frame, old = frame.for_each_run(batch.runs), None
        else:
            frame = _each_row_once(batch.prepared(frame, p.expressions(node)), node.source)
            old, _ = frame.rows_of(node.source)
        rows = old
        if not isinstance(node, p.Delete):
            values = {name: batch.column(expr, frame) for name, expr in node.values}
            self._begin_access(node, frame)
            rows = table.append(values, frame.size, time, self.meter, bulk=self.runs == 1)
            frame = frame.with_rows(node.source, rows)
        if old is not None:
            table.invalidate(old, time)
        assert rows is not None
        self.database.time = time
        self.written.append((self.plan.tables[node.source], rows))
        return frame

    def _table(self, source: str) -> StoredTable:
        """The stored table that the plan knows under the name `source`."""
        return self.database.tables[self.plan.tables[source]]

    def _begin_access(
        self, node: p.TableFilter | p.Fetch | p.Insert | p.Update, frame: Frame
    ) -> StoredTable:
        """Tell the meter that the next passes belong to this node, and give the node's table.

        If `frame` has a RUN column, the passes serve all runs of the batch. Else they serve one.
        """
        self.meter.begin(node, self.runs if RUN in frame else 1)
        return self._table(node.source)


def _run_steps(steps: Sequence[Step], frame: Frame) -> tuple[Frame, int]:
    """Take a frame through the steps. Gives the result, and the most rows that any step gave."""
    most_rows = 0 if steps else frame.size
    for step in steps:
        frame = step(frame)
        most_rows = max(most_rows, frame.size)
    return frame, most_rows


def _each_row_once(frame: Frame, source: str) -> Frame:
    """Keep one row of the frame for each row of `source`'s table that a write is to change.

    A join may have found a table's row many times. An outer join may also have left rows of the
    frame without one, and those are dropped.
    """
    rows, present = frame.rows_of(source)
    if isinstance(rows, range):
        return frame
    frame = frame if present is None else frame.take(present)
    return frame.take(group([frame[Position(source)]], frame.size).firsts)
