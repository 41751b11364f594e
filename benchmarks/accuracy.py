"""How well a calibrated profile predicts time, on workloads that calibration never sees.

python benchmarks/accuracy.py [PROFILE]; without a profile, it calibrates first.
"""

import sys

import numpy as np

import workloads
from hyrise_advisor import load_machine
from hyrise_advisor.catalog.options import Measuring, Options
from hyrise_advisor.measure import host
from hyrise_advisor.measure.bench import set_up
from hyrise_advisor.measure.calibration import calibrate
from hyrise_advisor.measure.sampling import Sampler
from hyrise_advisor.model import Pricer
from hyrise_advisor.planner import plan_workload

SEEDS = range(20)
REPEATS = 10  # after one more that warms up
FULL_SIZE = Options(measuring=Measuring(scale=1.0, max_memory=12 * 2**30))


def measured(schema, workload, layouts, sweep):
    """The nanoseconds in table storage, from cold caches, indexed [query, repeat, layout]."""
    queries = plan_workload(schema, workload).queries
    bench = set_up(schema, queries, layouts, FULL_SIZE)
    samplers = [
        Sampler(trial, query.accesses, bench.databases, np.random.default_rng(0))
        for query, trial in zip(queries, bench.trials, strict=True)
    ]
    for _ in range(REPEATS + 1):
        for sampler in samplers:
            sampler.time(sweep, cached=())
    return np.array([sampler.storage_ns[1:] for sampler in samplers])


def predicted(schema, workload, layouts, machine):
    """The model's nanoseconds in table storage, indexed [query, layout]."""
    pricer = Pricer(schema, workload, Options(machine=machine))
    priced = [pricer.on(layout) for layout in layouts]
    return np.array(
        [[each.storage_cost(query.name).ns for each in priced] for query in workload.queries]
    )


def main():
    machine = load_machine(sys.argv[1]) if sys.argv[1:] else calibrate().machine
    sweep = host.CacheSweeper()
    # Each of these gets one [query, layout] array of relative differences for each workload.
    errors, centred_errors, noise = [], [], []
    losses = []  # how much slower the layout with the best prediction ran than the fastest
    for seed in SEEDS:
        schema, workload = workloads.seeded(seed, 6 * host.last_cache_size())
        layouts = workloads.layouts_for(schema, workload, machine, seed)
        samples = measured(schema, workload, layouts, sweep)
        times = np.median(samples, axis=1)
        prediction = predicted(schema, workload, layouts, machine)
        weights = np.array([query.weight for query in workload.queries])
        totals = weights @ times
        losses.append(totals[np.argmin(weights @ prediction)] / totals.min() - 1)
        ratios = prediction / times
        errors.append(np.abs(ratios - 1))
        centred_errors.append(np.abs(ratios / np.median(ratios) - 1))
        first_half, second_half = (np.median(half, axis=1) for half in np.split(samples, 2, axis=1))
        noise.append(np.abs(first_half / second_half - 1))
        print(f"seed {seed}: median error {np.median(errors[-1]):.0%}, loss {losses[-1]:.1%}")
    # All workloads have the same kinds of query, under the same names.
    for query, each in zip(workload.queries, np.swapaxes(errors, 0, 1), strict=True):
        print(f"{query.name}: median error {np.median(each):.0%}")
    figures = {"error": errors, "error less each workload's median": centred_errors, "noise": noise}
    for title, each in figures.items():
        print(f"{title}: median {np.median(each):.1%}, p90 {np.quantile(each, 0.9):.1%}")
    close = sum(loss <= 0.05 for loss in losses)
    print(f"predicted best within 5% of the fastest: {close} of {len(losses)}")


if __name__ == "__main__":
    main()
