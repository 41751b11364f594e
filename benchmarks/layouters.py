"""All layouters on cost and time; the incremental one against a full search; a very wide table.

Writes docs/plots/layouters.svg. The reference problems are used where they lie beside the project.
"""

import csv
import json
import random
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from plots import figure, save
from process import advise, least_seconds

import hyrise_advisor as advisor
from hyrise_advisor.advice import load_start
from hyrise_advisor.catalog import Access, Options, Query

PROBLEMS = Path(__file__).parents[2] / "shared" / "layout-problems"
ALGORITHMS = ("auto", "candidate", "divide", "hillclimb")
LINES = ("--objective", "lines", "--format", "json")


def write_problem(folder, columns, queries, groups):
    """Scans of a few groups of columns, and lookups of many."""
    chance = random.Random(0)
    widths = {f"c{n}": {"width": chance.choice([1, 2, 4, 4, 4, 8, 8, 16])} for n in range(columns)}
    parts = [list(widths)[start::groups] for start in range(groups)]

    def query(number):
        scan = number % 2
        read = chance.sample(
            parts, min(groups, chance.randint(1, 2) if scan else chance.randint(2, 10))
        )
        access = {"table": "t", "columns": [n for part in read for n in part] if number else "*"}
        access |= {} if scan else {"selectivity": chance.choice([0.0005, 0.002, 0.01, 0.03])}
        return {
            "name": f"q{number}",
            "weight": 1 if scan else chance.choice([10, 50, 200]),
            "access": [access],
        }

    Path(folder, "schema.yml").write_text(
        json.dumps({"tables": {"t": {"rows": 10**6, "columns": widths}}})
    )
    Path(folder, "workload.yml").write_text(
        json.dumps({"queries": list(map(query, range(queries)))})
    )


def reference_problems():
    print("| problem | " + " | ".join(ALGORITHMS) + " | above the bound | memory |")
    for row in csv.DictReader((PROBLEMS / "reference.csv").read_text().splitlines()):
        cells, runs = [], {}
        for algorithm in ALGORITHMS:
            if algorithm == "candidate" and int(row["primary_partitions"]) > 16:
                cells.append("")
                continue
            run = runs[algorithm] = advise(
                "recommend", "--algorithm", algorithm, *LINES, folder=PROBLEMS / row["problem"]
            )
            excess = run.json["cost"]["recommended"]["lines"] / float(row["best_known"]) - 1
            proved = ", optimal" * run.json["tables"]["t"]["optimal"]
            cells.append(f"{round(excess, 3) + 0:+.1%}, {run.seconds:.1f} s{proved}")
        cost = runs["auto"].json["cost"]
        gap = cost["recommended"]["lines"] / cost["lower_bound"]["lines"] - 1
        print(
            f"| {row['problem']} | {' | '.join(cells)} | {gap:.0%} "
            f"| {runs['auto'].peak_mib:.0f} MiB |"
        )


def timed(function):
    return function(), least_seconds(function)


def incremental(folder):
    schema = advisor.load_schema(PROBLEMS / "mixed-100" / "schema.yml")
    workload = advisor.load_workload(PROBLEMS / "mixed-100" / "workload.yml", schema)
    file = Path(folder, "layout.yml")
    advisor.save_layout(file, advisor.recommend(schema, workload, objective="lines"))
    added = Query("added", 20, accesses=(Access("t", ("c5", "c17", "c140", "c201"), 10**6),))
    workload = replace(workload, queries=(*workload.queries, added))
    full, slow = timed(lambda: advisor.recommend(schema, workload, objective="lines"))
    part, quick = timed(
        lambda: advisor.recommend(
            schema,
            workload,
            objective="lines",
            start=load_start(file, schema, workload, Options(objective="lines")),
        )
    )
    excess = part.cost.recommended.lines / full.cost.recommended.lines - 1
    print(
        f"incremental: {quick:.2f} s against {slow:.2f} s, {slow / quick:.1f} "
        f"times faster, cost {excess:+.1%}"
    )


def scaling(folder):
    seconds = {algorithm: {} for algorithm in ALGORITHMS}
    for groups in (4, 8, 16, 32, 64, 128, 256):
        write_problem(folder, 2 * groups, 2 * groups + 4, groups)
        schema = advisor.load_schema(Path(folder, "schema.yml"))
        workload = advisor.load_workload(Path(folder, "workload.yml"), schema)
        for algorithm in (each for each in ALGORITHMS if each != "candidate" or groups <= 16):
            start = time.perf_counter()
            advisor.recommend(schema, workload, objective="lines", algorithm=algorithm)
            seconds[algorithm][groups] = time.perf_counter() - start
    (axes,) = figure("primary partitions", "seconds", ["Search time"])
    for algorithm, points in seconds.items():
        axes.loglog(list(points), list(points.values()), marker="o", label=algorithm)
    save(axes, "layouters")


with tempfile.TemporaryDirectory() as scratch:
    write_problem(scratch, 30, 20, 12)
    advise("recommend", folder=scratch)  # compiles the kernels
    if PROBLEMS.is_dir():
        reference_problems()
        incremental(scratch)
    scaling(scratch)
    write_problem(scratch, 2000, 2000, 2000)
    run = advise("recommend", *LINES, folder=scratch)
    print(f"2,000 columns and queries: {run.seconds:.0f} s, {run.peak_mib:.0f} MiB")
