"""TPC-H at scale 1 on a column layout against DuckDB, both with their data in memory.

Each time is the least of some runs, and includes parsing and planning.
"""

import statistics
import sys
import time

import tpch_data
from process import least_seconds

from hyrise_advisor.catalog import Query, column_layout
from hyrise_advisor.catalog.options import Reading
from hyrise_advisor.engine import build_databases, execute
from hyrise_advisor.planner import Planner
from hyrise_advisor.sources import load_tables

folder, queries = tpch_data.generated(1), tpch_data.queries()
start = time.perf_counter()
schema, data = load_tables(tpch_data.CORPUS / "schema.sql", Reading(data=folder), exact=False)
(database,) = build_databases(schema, [column_layout(schema)], data.columns)
print(f"loading all tables: {time.perf_counter() - start:.1f} s")
start = time.perf_counter()
built = [
    table.index(path) for table in database.tables.values() for path in table.table.access_paths
]
print(f"building the schema's {len(built)} indexes: {time.perf_counter() - start:.1f} s")
duck = tpch_data.peer(folder)


def ours(sql, threads):
    """Plan and run a query on the engine, with nothing remembered from an earlier planning."""
    schema.memo.clear()
    (plan,) = Planner(schema).plan(Query("q", sql=sql)).plans
    return execute(plan, database, threads=threads).rows()


ratios = {1: {}, 2: {}}
print("query: our ms / DuckDB's ms, on one thread and on two")
for name in sys.argv[1:] or queries:
    cells = []
    for threads, by_query in ratios.items():
        duck.execute(f"set threads = {threads}")
        mine = least_seconds(ours, queries[name], threads)
        theirs = least_seconds(tpch_data.ask, duck, queries[name])
        by_query[name] = mine / theirs
        cells.append(f"{1000 * mine:7.1f} /{1000 * theirs:6.1f}")
    print(name, *cells)
for threads, by_query in ratios.items():
    mean = statistics.geometric_mean(by_query.values())
    print(
        f"{threads} threads: geometric mean {mean:.2f}; Q6 is "
        f"{1 / by_query.get('q06', 1):.1f} times faster"
    )
