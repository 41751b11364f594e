"""Runs a workload on a layout, a row store and a column store, beside the model's prediction."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import astuple

import numpy as np

from hyrise_advisor.catalog import (
    Cost,
    InputError,
    Layout,
    Machine,
    Options,
    Schema,
    Workload,
    column_layout,
    row_layout,
    total,
)
from hyrise_advisor.engine import PAX, CannotRun, RealRows
from hyrise_advisor.measure import host
from hyrise_advisor.measure.bench import Bench, Progress, set_up, used_tables
from hyrise_advisor.measure.built_memory import built_memory
from hyrise_advisor.measure.counters import CounterGroup, CountersUnavailable, hardware_counters
from hyrise_advisor.measure.meters import HardwareLines, RecordingMeter, SimulatedLines
from hyrise_advisor.measure.sampling import Sampler
from hyrise_advisor.measure.simulator import CacheSimulator
from hyrise_advisor.measure.sizing import default_memory_limit
from hyrise_advisor.measure.trials import Replayed
from hyrise_advisor.measure.verdict import is_gain, is_tight, judge, misestimate, speedups
from hyrise_advisor.model import PricedLayout, Pricer
from hyrise_advisor.planner import PlannedQuery, plan_workload
from hyrise_advisor.results.advice import PerLayout
from hyrise_advisor.results.validation import Measurement, QueryValidation, Speedup, Validation

_FEWEST_REPEATS, _MOST_REPEATS = 9, 99
_CACHED_SHARE = 0.75  # of the last cache, up to which a table is measured warm


def validate(
    schema: Schema,
    workload: Workload,
    layout: Layout,
    options: Options,
    data: RealRows | None = None,
    progress: Progress | None = None,
) -> Validation:
    """Timing repeats until the speedups are known closely, or for `options.measuring.seconds`."""
    report = progress or (lambda stage, share: None)
    machine, (scale, max_memory, counters, seconds) = options.machine, astuple(options.measuring)
    schema = schema.with_indexes(layout.indexes)
    planned = plan_workload(schema, workload)
    queries = planned.queries
    if not used_tables(queries):
        raise InputError("no query uses a table", "Add one to the workload.")
    layouts = [layout, row_layout(schema), column_layout(schema)]
    with ExitStack() as resources:
        counter, note = _open_counter(counters, resources)
        limit = max_memory or default_memory_limit()
        bench = set_up(
            schema,
            queries,
            [*layouts, PAX],
            scale=scale,
            memory_limit=limit,
            data=data,
            line=machine.line,
            progress=report,
        )
        memory = None if layout.is_plain else built_memory(schema, layout, bench)
        sweep, simulator = host.CacheSweeper(), CacheSimulator(machine)
        cached = {
            name
            for name, table in schema.tables.items()
            if table.rows * table.width <= _CACHED_SHARE * host.last_cache_size()
        }

        def line_meter() -> RecordingMeter:
            return HardwareLines(counter, sweep) if counter else SimulatedLines(simulator)

        def prepare(sampler: Sampler) -> None:
            sampler.warm_up()
            sampler.count_lines(line_meter, batched=counter is not None)

        measured = _measure(
            schema, queries, bench, prepare, lambda each: each.time(sweep, cached), seconds, report
        )
    pricer = Pricer(schema, workload, options)
    pricers = [pricer.on(each) for each in layouts]
    results = {
        query.query.name: _result(query, sampler, reason, pricers)
        for query, (sampler, reason) in zip(queries, measured, strict=True)
    }
    samplers = [sampler for sampler, _ in measured]
    _, over_row, over_column, over_pax = _speedups(queries, samplers)
    is_row, is_column = (_same(layout, other, used_tables(queries)) for other in layouts[1:])
    baselines = {"row": (over_row, is_row), "column": (over_column, is_column)}
    against = [
        speedup
        for name, (speedup, same) in baselines.items()
        if not same and (memory is None or name in memory.baselines_within)
    ]
    sound = all(each.results_match for each in results.values()) and not (
        memory and memory.over_budget
    )
    may_win = not (is_row or is_column) and all(map(is_gain, (over_row, over_column)))
    *totals, pax = _weighted(list(results.values()))
    return Validation(
        verdict=judge(against, sound, not may_win),
        counters="hardware" if counter else "simulated",
        counters_note=note,
        scale=bench.scale,
        repeats=len(samplers[0].storage_ns),
        layouts=PerLayout(*totals),
        pax=pax,
        over_pax=over_pax,
        over_row=over_row,
        over_column=over_column,
        same_as="column" if is_column else "row" if is_row else None,
        queries=results,
        memory=memory,
        warnings=(
            *schema.warnings,
            *workload.warnings,
            *planned.warnings,
            *_doubts(machine, queries, samplers),
        ),
    )


def _open_counter(choice: str, resources: ExitStack) -> tuple[CounterGroup | None, str]:
    if choice == "simulated":
        return None, "as asked"
    try:
        group = resources.enter_context(hardware_counters())
    except CountersUnavailable as error:
        if choice == "hardware":
            raise
        return None, error.cause
    return group, group.events[0].name


def _speedups(queries: Sequence[PlannedQuery], samplers: Sequence[Sampler]) -> list[Speedup]:
    samples = np.array([sampler.storage_ns for sampler in samplers])
    return speedups(samples, np.array([query.query.weight for query in queries]))


def _doubts(
    machine: Machine, queries: Sequence[PlannedQuery], samplers: Sequence[Sampler]
) -> Iterator[str]:
    """Why predicted and measured figures may differ."""
    if found := host.differences(machine):
        yield (
            f"this computer is not that of the profile '{machine.name}': {'; '.join(found)}. "
            "For closer times, run 'hyrise-advise calibrate' and give --machine machine.yml"
        )
    for query, sampler in zip(queries, samplers, strict=True):
        if warning := misestimate(query, sampler.rows):
            yield warning


def _measure(
    schema: Schema,
    queries: Sequence[PlannedQuery],
    bench: Bench,
    prepare: Callable[[Sampler], None],
    repeat_once: Callable[[Sampler], None],
    seconds: float,
    report: Progress,
) -> list[tuple[Sampler, str]]:
    """Each query's samples, and the reason if its SQL could only be replayed."""
    samplers = [
        Sampler(trial, query.accesses, bench.databases, np.random.default_rng(number))
        for number, (query, trial) in enumerate(zip(queries, bench.trials, strict=True))
    ]
    reasons = [""] * len(queries)

    def advance(number: int, repeats: int) -> None:
        sampler = samplers[number]
        try:
            if not sampler.lines:
                prepare(sampler)
            while len(sampler.storage_ns) < repeats:
                repeat_once(sampler)
        except CannotRun as error:
            if sampler.trial.mode == "replayed":
                raise
            replay = Replayed.at_scale(sampler.full, schema, bench.schema)
            samplers[number] = Sampler(replay, sampler.full, bench.databases, sampler.random)
            reasons[number] = error.cause
            advance(number, repeats)

    for number in range(len(queries)):
        report("Counting lines", number / len(queries))
        advance(number, 0)
    start = time.monotonic()
    for repeat in range(_MOST_REPEATS):
        spent = (time.monotonic() - start) / seconds
        due = repeat >= _FEWEST_REPEATS and repeat % _FEWEST_REPEATS == 0
        if (repeat >= _FEWEST_REPEATS and spent > 1) or (
            due and is_tight(_speedups(queries, samplers))
        ):
            break
        report("Timing", max(repeat / _MOST_REPEATS, min(spent, repeat / _FEWEST_REPEATS)))
        for number in range(len(queries)):
            advance(number, repeat + 1)
    return list(zip(samplers, reasons, strict=True))


def _result(
    query: PlannedQuery,
    sampler: Sampler,
    reason: str,
    pricers: Sequence[PricedLayout],
) -> QueryValidation:
    storage, whole = (
        np.median(ns, axis=0).tolist() for ns in (sampler.storage_ns, sampler.whole_ns)
    )
    measurements = [
        Measurement(
            pricer.storage_cost(query.query.name),
            Cost(sampler.lines[number], storage[number]),
            whole[number],
            sampler.events[number],
        )
        # To the model, PAX is a column store: its pages keep each column's values together.
        for number, pricer in enumerate([*pricers, pricers[-1]])
    ]
    return QueryValidation(
        weight=query.query.weight,
        mode=sampler.trial.mode,
        reason=reason,
        layouts=PerLayout(*measurements[:3]),
        pax=measurements[3],
        estimated_rows=sum(access.rows for access in query.accesses),
        actual_rows=sum(sampler.rows),
        results_match=sampler.results_match,
    )


def _weighted(results: Sequence[QueryValidation]) -> Iterator[Measurement]:
    weights = [result.weight for result in results]
    for named in zip(*(result.measurements for result in results), strict=True):
        terms = [(weight, one) for weight, (_, one) in zip(weights, named, strict=True)]
        yield Measurement(
            total(one.predicted * weight for weight, one in terms),
            total(one.measured * weight for weight, one in terms),
            sum(one.whole_ns * weight for weight, one in terms),
            {
                name: sum(one.events.get(name, 0.0) * weight for weight, one in terms)
                for _, each in terms
                for name in each.events
            },
        )


def _same(layout: Layout, other: Layout, tables: set[str]) -> bool:
    return all(
        set(layout.tables[name]) == set(other.tables[name]) and not layout.storage_of(name).frozen
        for name in tables
    )
