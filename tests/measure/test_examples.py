"""The bundled workloads, batched as `validate` runs them, against DuckDB one run at a time."""

from collections import Counter

import numpy as np
import pytest

from hyrise_advisor import recommend
from hyrise_advisor.catalog.options import Measuring, Options
from hyrise_advisor.engine import Batch, execute
from hyrise_advisor.examples import example_files
from hyrise_advisor.formats import load_schema, load_workload
from hyrise_advisor.measure.bench import set_up
from hyrise_advisor.planner import plan_workload
from tests.oracle import assert_same_rows, copy_to_duckdb, with_literals


def parameters_that_find_rows(query, trial, database, runs):
    """Not every customer has an order in the last 30 days, and empty results prove little."""
    for seed in range(100):
        variables = trial.parameters.draw(np.random.default_rng(seed), runs)
        with database.rehearsal():
            results = [execute(plan, database, Batch(runs, variables)) for plan in query.plans]
        if all(result.rows() or result.written for result in results):
            return variables
    pytest.fail(f"{query.query.name} never finds a row")


@pytest.mark.parametrize("example", ["shop", "erp"])
def test_every_query_gives_duckdbs_result(example):
    schema_file, workload_file = example_files(example)
    schema = load_schema(schema_file)
    workload = load_workload(workload_file, schema)
    queries = plan_workload(schema, workload).queries
    layout = recommend(schema, workload).layout
    bench = set_up(
        schema, queries, [layout], Options(measuring=Measuring(0.0005, max_memory=2**31))
    )
    (database,) = bench.databases
    duck = copy_to_duckdb(database)
    for query, trial in zip(queries, bench.trials, strict=True):
        runs = min(trial.runs, 3)
        variables = parameters_that_find_rows(query, trial, database, runs)
        duck.execute("begin")
        with database.rehearsal():
            results = [execute(plan, database, Batch(runs, variables)) for plan in query.plans]
            for run in range(runs):
                values = {p.name: v.broadcast(runs).to_python()[run] for p, v in variables.items()}
                for result, sql in zip(
                    results, with_literals(query.query.sql, values), strict=True
                ):
                    expected, rows = duck.execute(sql).fetchall(), result.rows()
                    if result.runs is not None and rows:
                        rows = [row for row, at in zip(rows, result.runs, strict=True) if at == run]
                    if result.names:
                        assert_same_rows(rows, expected, ordered="ORDER BY" in sql)
            for name in {name for result in results for name, _ in result.written}:
                table = database.tables[name]
                columns = table.fetch(table.table.column_names, table.live_rows())
                ours = zip(*(columns[c].to_python() for c in table.table.column_names), strict=True)
                theirs = duck.execute(f'select * from "{name}"').fetchall()
                assert Counter(ours) == Counter(theirs)
        duck.execute("rollback")
