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
from hyrise_advisor.search.layout.kernels.subsets import MOST_EXACT_UNITS
from hyrise_advisor.search.layout.layouters import ALGORITHMS

PROBLEMS = Path(__file__).parents[2] / "shared" / "layout-problems"
FROM_NOTHING = [name for name in ALGORITHMS if name != "incremental"]  # which needs a start
LINES = ("--objective", "lines", "--format", "json")


def write_problem(folder, columns, queries, groups):
    """Write a table whose columns form `groups`, with scans of a few and lookups of many."""
    chance = random.Random(0)
    widths = {f"c{n}": {"width": chance.choice([1, 2, 4, 4, 4, 8, 8, 16])} for n in range(columns)}
    parts = [list(widths)[start::groups] for start in range(groups)]

    def query(number):
        scan = number % 2
        read = chance.sample(
            parts, min(groups, chance.randint(1, 2) if scan else chance.randint(2, 10))
        )
        access = {"table": "t", "columns": [n for part in read for n in part] if number else "*"}
        if not scan:
            access["selectivity"] = chance.choice([0.0005, 0.002, 0.01, 0.03])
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


def refuses(algorithm, partitions):
    return algorithm == "candidate" and partitions > MOST_EXACT_UNITS


def reference_problems():
    """Print each layouter's lines against the best known layout, and its time."""
    print("| problem | " + " | ".join(FROM_NOTHING) + " | above the bound | memory |")
    for row in csv.DictReader((PROBLEMS / "reference.csv").read_text().splitlines()):
        cells, runs = [], {}
        for algorithm in FROM_NOTHING:
            if refuses(algorithm, int(row["primary_partitions"])):
                cells.append("")
                continue
            run = runs[algorithm] = advise(
                "recommend", "--algorithm", algorithm, *LINES, folder=PROBLEMS / row["problem"]
            )
            excess = run.json["cost"]["recommended"]["lines"] / float(row["best_known"]) - 1
            proved = ", optimal" if run.json["tables"]["t"]["optimal"] else ""
            cells.append(f"{round(excess, 3):+z.1%}, {run.seconds:.1f} s{proved}")
        cost = runs["auto"].json["cost"]
        gap = cost["recommended"]["lines"] / cost["lower_bound"]["lines"] - 1
        print(
            f"| {row['problem']} | {' | '.join(cells)} | {gap:.0%} "
            f"| {runs['auto'].peak_mib:.0f} MiB |"
        )


def timed(function):
    """The function's result, and its least time over several runs."""
    return function(), least_seconds(function)


def incremental(folder):
    """Print the time and the cost of --from against a full search, after a query is added."""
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
    """Plot each layouter's time against the number of primary partitions."""
    seconds = {algorithm: {} for algorithm in FROM_NOTHING}
    for groups in (4, 8, 16, 32, 64, 128, 256):
        write_problem(folder, 2 * groups, 2 * groups + 4, groups)
        schema = advisor.load_schema(Path(folder, "schema.yml"))
        workload = advisor.load_workload(Path(folder, "workload.yml"), schema)
        for algorithm in (each for each in FROM_NOTHING if not refuses(each, groups)):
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
