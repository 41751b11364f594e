"""The experiments of the HYRISE paper on this machine. Each draws a plot for the docs.

python benchmarks/paper.py [projection selection padding collisions benchmark drift]
"""

import sys
import time
from dataclasses import replace

import numpy as np
import plots

import hyrise_advisor
import workloads
from hyrise_advisor.catalog import (
    Access,
    Column,
    Container,
    Table,
    as_columns,
    as_rows,
    untyped,
)
from hyrise_advisor.engine.native import address_of
from hyrise_advisor.engine.storage import kernels
from hyrise_advisor.engine.storage.containers import Containers
from hyrise_advisor.engine.storage.memory import allocate, keep_freed_memory
from hyrise_advisor.examples import example_files
from hyrise_advisor.measure import host
from hyrise_advisor.measure.calibration.probes import Probe
from hyrise_advisor.measure.meters import SimulatedLines
from hyrise_advisor.measure.simulator import CacheSimulator
from hyrise_advisor.measure.trials import placed_rows
from hyrise_advisor.model import CostModel

MACHINE = hyrise_advisor.load_machine("epyc-zen5-vm")
RANDOM = np.random.default_rng(0)
SWEEP = host.CacheSweeper()


def stored(columns, rows, lay_out):
    table = Table("t", rows, tuple(Column(f"a{n}", untyped(4), 4) for n in range(columns)))
    containers = Containers(table, lay_out(table), rows, MACHINE.line)
    for container in containers.layout:
        containers.place(container.columns[0]).buffer[:] = 1
    return containers


def figures(containers, access):
    """Predicted and simulated lines, then predicted and measured nanoseconds, all for a row."""
    table, probe, times = containers.table, Probe(containers, access), []
    for _ in range(7):
        SWEEP()
        times.append(probe.run(RANDOM))
    meter, rows = SimulatedLines(CacheSimulator(MACHINE)), placed_rows(access, table.rows, RANDOM)
    containers.read(containers.stage(access.columns, len(rows)), rows, meter)
    cost = CostModel(MACHINE).access_cost(table, containers.layout, access)
    return np.array([cost.lines, meter.figures[None], cost.ns, np.median(times)]) / table.rows


def curves(name, x_label, points, layouts, access_at, scale="linear"):
    panels = plots.figure(x_label, ["lines a row", "ns a row"], ["Cache lines", "Time"])
    for number, (label, containers) in enumerate(layouts.items()):
        found = np.array([figures(containers, access_at(containers.table, x)) for x in points]).T
        for axes, predicted, measured in zip(panels, found[::2], found[1::2], strict=True):
            axes.plot(points, predicted, color=f"C{number}", label=f"{label}, predicted")
            axes.plot(points, measured, "o", color=f"C{number}", ms=3, label=f"{label}, measured")
            axes.set(xscale=scale, yscale=scale)
        print(name, label, "lines", found[1].round(3), "ns", found[3].round(2))
    plots.save(panels[-1], name)


def first_columns(table, count):
    return Access("t", table.column_names[:count], table.rows)


def projection():
    layouts = {"rows": stored(100, 500_000, as_rows), "columns": stored(100, 500_000, as_columns)}
    curves("projection", "columns read", [1, 3, 10, 20, 40, 60, 80, 100], layouts, first_columns)


def selection():
    layouts = {"rows": stored(16, 2_000_000, as_rows), "columns": stored(16, 2_000_000, as_columns)}

    def some_rows(table, share):
        return Access("t", table.column_names, share * table.rows)

    shares = [0.002, 0.01, 0.03, 0.1, 0.3, 0.6, 1]
    curves("selection", "share of rows read", shares, layouts, some_rows, "log")


def padding():
    def padded(table):
        return (Container(table.column_names, 40),)

    layouts = {
        "320 B": stored(80, 500_000, as_rows),
        "344 B": stored(86, 500_000, as_rows),
        "344 + 40 B": stored(86, 500_000, padded),
    }
    curves("padding", "columns read", [1, 8, 16, 24, 32, 48, 64, 80], layouts, first_columns)


def collisions():
    """Row after row across lone columns. Only the engine's writes go that way; reads do not."""
    rows, counts = 200_000, [2, 4, 8, 12, 16, 24, 32, 64, 100]
    panels = plots.figure("columns", ["misses a value", "ns a value"], ["First cache", "Time"])
    source = np.ones(rows, np.int32)
    for label, shifted in (("all on a page boundary", 0), ("shifted", 1)):
        buffers = [allocate(4 * rows, MACHINE.line, shifted * n) for n in range(max(counts))]
        pieces = np.array([(address_of(each), 4, 4, address_of(source)) for each in buffers])
        misses, times = [], []
        for count in counts:
            simulator, trace = CacheSimulator(MACHINE), np.zeros(2 * 4096 * count + 1, np.int64)
            kernels.write_rows(pieces[:count], None, None, 0, 4096, trace)
            simulator.touch(trace[1:])
            misses.append(simulator.misses[0] / 4096 / count)
            runs = []
            for _ in range(5):
                start = time.perf_counter_ns()
                kernels.write_rows(pieces[:count], None, None, 0, rows, None)
                runs.append((time.perf_counter_ns() - start) / rows / count)
            times.append(min(runs))
        for axes, values in zip(panels, (misses, times), strict=True):
            axes.plot(counts, values, "o-", ms=3, label=label)
        print("collisions", label, np.round(misses, 2), np.round(times, 2))
    plots.save(panels[-1], "collisions")


def benchmark():
    inputs = hyrise_advisor.load(*example_files("erp"))
    layout = hyrise_advisor.recommend(inputs.schema, inputs.workload).layout
    result = hyrise_advisor.validate(inputs.schema, inputs.workload, layout)
    panels = plots.figure("query", "share of the dearest layout", ["Cache lines", "Time"])
    places = np.arange(1, len(result.queries) + 1)
    for axes, objective in zip(panels, ("lines", "time"), strict=True):
        costs = np.array(
            [
                [each.measured.of(objective) for _, each in query.layouts.items()]
                for query in result.queries.values()
            ]
        )
        for number, label in enumerate(("recommended", "rows", "columns")):
            axes.bar(places + (number - 1) / 4, costs[:, number] / costs.max(1), 0.25, label=label)
        axes.set(xticks=places, ylim=(0, 1.35))
    print("benchmark: over rows", result.over_row, "over columns", result.over_column)
    plots.save(panels[-1], "benchmark")


def drift():
    names = [f"a{number}" for number in range(500)]
    table = {"t": {"rows": 1_000_000, "columns": dict.fromkeys(names, "int")}}
    reads = [{"columns": "*", "selectivity": 0.4}]
    reads += ({"columns": RANDOM.choice(names, 2, replace=False).tolist()} for _ in range(1000))
    queries = [{"name": f"q{n}", "access": [{"table": "t", **r}]} for n, r in enumerate(reads)]
    schema, workload = workloads.loaded(table, queries)
    counts = [0, 3, 30, 100, 200, 400, 700, 1000]
    (axes,) = plots.figure("scans of two columns", "containers", ["500 columns"])
    for objective in ("lines", "time"):
        sizes = []
        for count in counts:
            some = replace(workload, queries=workload.queries[: count + 1])
            advice = hyrise_advisor.recommend(schema, some, objective=objective)
            sizes.append(len(advice.layout.tables["t"]))
        axes.plot(counts, sizes, "o-", ms=3, label=f"least {objective}")
        print("drift", objective, sizes)
    plots.save(axes, "drift")


EXPERIMENTS = (projection, selection, padding, collisions, benchmark, drift)
keep_freed_memory()
for experiment in EXPERIMENTS:
    if experiment.__name__ in sys.argv or not sys.argv[1:]:
        experiment()
