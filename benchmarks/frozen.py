"""TPC-H at scale 1, frozen against unfrozen: bytes, the 22 queries, point lookups and pruning.

Both are column layouts. Each time is the least of some runs, in turns, on one thread.
"""

import statistics
from dataclasses import replace

import numpy as np
import tpch_data
from process import least_seconds

from hyrise_advisor.catalog import Kind, Query, Schema, Storage, column_layout
from hyrise_advisor.catalog.options import Reading
from hyrise_advisor.catalog.storage import PACKED
from hyrise_advisor.engine import Batch, build_databases, execute
from hyrise_advisor.engine.tuning import DEFAULT_TUNING
from hyrise_advisor.engine.vector import integers
from hyrise_advisor.model.sizes import bytes_by_table
from hyrise_advisor.planner import Planner
from hyrise_advisor.planner.expressions import Param, walk
from hyrise_advisor.planner.plan import expressions, nodes
from hyrise_advisor.sources import load_tables

LOOKUPS = 4096  # in one batch
PATTERN_SEARCHED = {"o_comment", "p_name", "s_comment", "c_phone"}  # by LIKE or SUBSTR

queries = tpch_data.queries()
schema, data = load_tables(tpch_data.CORPUS / "schema.sql", Reading(data=tpch_data.generated(1)))


def frozen(table):
    """Freeze a whole table as `fast`, and pack its large dictionaries unless a query scans them."""
    texts = (c.name for c in table.columns if c.type.kind is Kind.TEXT and c.distinct > 1000)
    packed = {name: PACKED for name in texts if name.lower() not in PATTERN_SEARCHED}
    return Storage(1.0, dict.fromkeys(table.column_names, "fast"), packed)


def planned(sql):
    return Planner(schema).plan(Query("q", sql=sql)).plans[0]


def in_turns(plan, databases, batch=lambda: None, repeats=5):
    """The least seconds of a plan on each database, which take turns. `batch` gives parameters."""
    rounds = [
        [least_seconds(execute, plan, each, batch(), repeats=1) for each in databases]
        for _ in range(repeats + 1)
    ]
    return np.min(rounds[1:], axis=0)


plain = column_layout(schema)
design = replace(plain, storage={name: frozen(table) for name, table in schema.tables.items()})
hot, cold = databases = build_databases(schema, [plain, design], data.columns)

files = sum(file.stat().st_size for file in tpch_data.generated(1, "csv").iterdir())
for name, database, layout in (("unfrozen", hot, plain), ("frozen", cold, design)):
    built = sum(table.nbytes for table in database.tables.values())
    indexes = sum(r.nbytes for t in database.tables.values() for (r,) in t.indexes.values())
    predicted = sum(bytes_by_table(schema, layout).values())
    print(
        f"{name}: {built / 2**20:,.0f} MiB, predicted {predicted / built - 1:+.3%}; "
        f"{built / files:.2f} of the CSV files, {(built - indexes) / files:.2f} without indexes"
    )

ratios = []
for name, sql in queries.items():
    before, after = in_turns(planned(sql), databases)
    ratios.append(after / before)
    print(f"{name}: {1000 * before:6.1f} ms unfrozen, {1000 * after:6.1f} ms frozen")
print(f"frozen over unfrozen, geometric mean: {statistics.geometric_mean(ratios):.2f}")

random = np.random.default_rng(0)
for table in (
    t for t in schema.tables.values() if t.name.lower() in ("customer", "orders", "lineitem")
):
    key = table.key[0]
    plan = planned(f"select * from {table.name} where {key} = ?")
    used = walk(*(expr for node in nodes(plan.root) for expr in expressions(node)))
    parameter = next(expr for expr in used if isinstance(expr, Param))
    keys = hot.tables[table.name].fetch([key], range(table.rows))[key].values
    for runs in (1, LOOKUPS):

        def batch(runs=runs, keys=keys, parameter=parameter):
            return Batch(runs, {parameter: integers(random.choice(keys, runs))})

        before, after = in_turns(plan, databases, batch, repeats=50)
        print(f"lookups in {table.name}, {runs} at once: {before / after:.2f} of the throughput")

name, lineitem = next(each for each in schema.tables.items() if each[0].lower() == "lineitem")
date = next(column for column in lineitem.column_names if column.lower() == "l_shipdate")
order = np.argsort(hot.tables[name].fetch([date], range(lineitem.rows))[date].values, kind="stable")
by_date = build_databases(
    Schema({name: replace(lineitem, key=(), indexes=(), sorted_by=())}),
    [design, plain],
    lambda table: ((n, vector.take(order)) for n, vector in data.columns(table)),
)
by_date.append(replace(by_date[0], tuning=replace(DEFAULT_TUNING, pruning=False)))
pruned, unfrozen, unpruned = 1000 * in_turns(planned(queries["q06"]), by_date, repeats=20)
print(
    f"Q6 sorted by date: {pruned:.2f} ms with pruning, {unpruned:.2f} ms without "
    f"({unpruned / pruned:.1f} times), {unfrozen:.2f} ms unfrozen"
)
