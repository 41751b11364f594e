"""How well a calibrated profile predicts time, on workloads that calibration never sees.

python benchmarks/accuracy.py [PROFILE]; without a profile, it calibrates first.
"""

import sys

import numpy as np

import workloads
from hyrise_advisor import load_machine
from hyrise_advisor.measure import host
from hyrise_advisor.measure.bench import set_up
from hyrise_advisor.measure.calibration import calibrate
from hyrise_advisor.measure.sampling import Sampler
from hyrise_advisor.model import CostModel
from hyrise_advisor.planner import plan_workload

SEEDS = range(20)
REPEATS = 10


def measured(schema, workload, layouts, sweep):
    """The planned queries, and their times as [query, repeat, layout]."""
    queries = plan_workload(schema, workload).queries
    bench = set_up(schema, queries, layouts, scale=1.0, memory_limit=12 * 2**30)
    samplers = [
        Sampler(trial, query.accesses, bench.databases, np.random.default_rng(0))
        for query, trial in zip(queries, bench.trials, strict=True)
    ]
    for _ in range(REPEATS + 1):
        for sampler in samplers:
            sampler.time(sweep, cached=())
    return queries, np.array([sampler.storage_ns[1:] for sampler in samplers])


def predicted(model, table, queries, layouts):
    priced = [model.on(table, layout.tables[table.name]) for layout in layouts]
    return np.array(
        [[sum(cost(access).ns for access in q.accesses) for cost in priced] for q in queries]
    )


def main():
    machine = load_machine(sys.argv[1]) if sys.argv[1:] else calibrate().machine
    sweep, errors, relative, noise, losses = host.CacheSweeper(), [], [], [], []
    for seed in SEEDS:
        schema, workload = workloads.seeded(seed, 6 * host.last_cache_size())
        layouts = workloads.layouts_for(schema, workload, machine, seed)
        queries, samples = measured(schema, workload, layouts, sweep)
        times = np.median(samples, axis=1)
        prediction = predicted(CostModel(machine), schema.tables["t"], queries, layouts)
        weights = np.array([query.query.weight for query in queries])
        totals = weights @ times
        losses.append(totals[np.argmin(weights @ prediction)] / totals.min() - 1)
        errors.append(np.abs(prediction / times - 1))
        relative.append(np.abs(prediction / times / np.median(prediction / times) - 1))
        first, second = (np.median(half, axis=1) for half in np.split(samples, 2, axis=1))
        noise.append(np.abs(first / second - 1))
        print(f"seed {seed}: median error {np.median(errors[-1]):.0%}, loss {losses[-1]:.1%}")
    for query, each in zip(queries, np.swapaxes(errors, 0, 1), strict=True):
        print(f"{query.query.name}: median error {np.median(each):.0%}")
    figures = {"error": errors, "error less each workload's median": relative, "noise": noise}
    for title, each in figures.items():
        print(f"{title}: median {np.median(each):.1%}, p90 {np.quantile(each, 0.9):.1%}")
    close = sum(loss <= 0.05 for loss in losses)
    print(f"predicted best within 5% of the fastest: {close} of {len(losses)}")


if __name__ == "__main__":
    main()
