"""Runs a workload on a layout and on its baselines, and sets the model's prediction beside it."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence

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
from hyrise_advisor.catalog.progress import Progress, no_progress
from hyrise_advisor.engine import PAX, Pax, RealRows
from hyrise_advisor.measure import doubts
from hyrise_advisor.measure.bench import set_up, used_tables
from hyrise_advisor.measure.built_memory import built_memory
from hyrise_advisor.measure.counters import line_source
from hyrise_advisor.measure.repeats import WorkloadSampler
from hyrise_advisor.measure.sampling import Sampler
from hyrise_advisor.measure.verdict import Compared, judge, same_baselines, speedups
from hyrise_advisor.model import PricedLayout, Pricer
from hyrise_advisor.results.advice import PerLayout
from hyrise_advisor.results.validation import Baseline, Measurement, QueryValidation, Validation


def validate(
    schema: Schema,
    workload: Workload,
    layout: Layout,
    options: Options,
    data: RealRows | None = None,
    progress: Progress | None = None,
) -> Validation:
    """Measure the workload on `layout`, on rows, on columns and on PAX, and give a verdict.

    Tables that `data` has no file for are generated.
    """
    progress = progress or no_progress
    # The baselines get the layout's indexes too, so that all run the same plans.
    schema = schema.with_indexes(layout.indexes)
    pricer = Pricer(schema, workload, options)
    planned = pricer.replanner.declared
    tables = used_tables(planned.queries)
    if not tables:
        raise InputError("no query uses a table", "Add one to the workload.")
    rows, columns = row_layout(schema), column_layout(schema)
    baselines: dict[Baseline, Layout] = {"row": rows, "column": columns}
    layouts: Compared[Layout | Pax] = Compared(layout, row=rows, column=columns, pax=PAX)

    with line_source(options.measuring.counters) as lines:
        bench = set_up(schema, planned.queries, layouts, options, data, progress)
        memory = None if layout.is_plain else built_memory(pricer, layout, baselines, bench)
        sampled = WorkloadSampler(schema, planned.queries, bench, options.machine, lines.counters)
        sampled.count_lines(progress)
        sampled.time(options.measuring.seconds, progress)

    # To the model, PAX is a column store: its pages keep each column's values together.
    priced_columns = pricer.on(columns)
    priced = Compared(pricer.on(layout), pricer.on(rows), priced_columns, pax=priced_columns)
    queries = {name: _query_validation(name, sampled, priced) for name in sampled.samplers}
    totals = _workload_totals(queries.values())
    over = speedups(sampled.storage_ns(), sampled.weights)
    same_as = same_baselines(layout, baselines, tables)
    results_match = all(query.results_match for query in queries.values())
    return Validation(
        verdict=judge(over, results_match=results_match, same_as=same_as, memory=memory),
        counters="hardware" if lines.counters else "simulated",
        counters_note=lines.note,
        scale=bench.scale,
        repeats=sampled.repeats,
        layouts=PerLayout(totals.recommended, totals.row, totals.column),
        pax=totals.pax,
        over_row=over.row,
        over_column=over.column,
        over_pax=over.pax,
        # Tables of one column are both rows and columns, and are reported as the latter.
        same_as=same_as[-1] if same_as else None,
        queries=queries,
        memory=memory,
        warnings=(
            *schema.warnings,
            *workload.warnings,
            *planned.warnings,
            *filter(None, _doubts(options.machine, sampled)),
        ),
    )


def _query_validation(
    name: str, sampled: WorkloadSampler, priced: Compared[PricedLayout]
) -> QueryValidation:
    """The predicted and measured figures of one run of the query `name`, on every layout."""
    sampler = sampled.samplers[name]
    found = Compared(*_measurements(sampler, [each.storage_cost(name) for each in priced]))
    return QueryValidation(
        weight=sampled.queries[name].weight,
        mode=sampler.trial.mode,
        reason=sampled.replay_reasons.get(name, ""),
        layouts=PerLayout(found.recommended, found.row, found.column),
        pax=found.pax,
        estimated_rows=sum(access.rows for access in sampler.full_accesses),
        actual_rows=sum(sampler.rows),
        results_match=sampler.results_match,
    )


def _measurements(sampler: Sampler, predicted: Sequence[Cost]) -> Iterator[Measurement]:
    """One query's `Measurement` on each layout: mean lines and median times, all at full size.

    `predicted` has the query's predicted cost on each layout, in the order of `Compared`.
    """
    storage_ns = np.median(sampler.storage_ns, axis=0).tolist()
    whole_ns = np.median(sampler.whole_ns, axis=0).tolist()
    for number, prediction in enumerate(predicted):
        measured = Cost(lines=sampler.lines[number], ns=storage_ns[number])
        yield Measurement(prediction, measured, whole_ns[number], sampler.events[number])


def _workload_totals(queries: Collection[QueryValidation]) -> Compared[Measurement]:
    """For each layout, the sum of the queries' figures by their weights."""
    return Compared(
        recommended=_weighted_sum([(each.weight, each.layouts.recommended) for each in queries]),
        row=_weighted_sum([(each.weight, each.layouts.row) for each in queries]),
        column=_weighted_sum([(each.weight, each.layouts.column) for each in queries]),
        pax=_weighted_sum([(each.weight, each.pax) for each in queries]),
    )


def _weighted_sum(terms: Sequence[tuple[float, Measurement]]) -> Measurement:
    """The sum of the measurements, each multiplied by the weight that it is paired with."""
    events = dict.fromkeys(event for _, each in terms for event in each.events)
    return Measurement(
        predicted=total(each.predicted * weight for weight, each in terms),
        measured=total(each.measured * weight for weight, each in terms),
        whole_ns=sum(each.whole_ns * weight for weight, each in terms),
        events={
            event: sum(each.events.get(event, 0.0) * weight for weight, each in terms)
            for event in events
        },
    )


def _doubts(machine: Machine, sampled: WorkloadSampler) -> Iterator[str | None]:
    """Warnings on why the figures may be off, with None for each check that finds nothing.

    The machine profile is checked first, and then each query's estimated rows.
    """
    yield doubts.profile_warning(machine)
    for name, sampler in sampled.samplers.items():
        yield doubts.misestimate(name, sampler.full_accesses, sampler.rows)
