"""All 22 queries of TPC-H against DuckDB, on data from tpchgen-cli."""

import re
import subprocess
import sys
from pathlib import Path

import duckdb
import numpy as np
import pytest

from hyrise_advisor import load
from hyrise_advisor.catalog import column_layout, row_layout
from hyrise_advisor.engine import build_databases
from hyrise_advisor.engine.tuning import Tuning
from tests.oracle import assert_same_rows, random_design, random_layout, run

CORPUS = Path(__file__).parents[3] / "shared" / "corpus" / "tpch"


def test_every_query_gives_duckdbs_rows_on_every_layout(tmp_path):
    if not CORPUS.is_dir():
        pytest.skip("the corpus of public schemas is not beside the project")
    program = Path(sys.executable).with_name("tpchgen-cli")
    subprocess.run([program, "parquet", "-s", "0.05", "--output-dir", tmp_path], check=True)
    duck = duckdb.connect()
    for file in tmp_path.iterdir():
        duck.execute(f"create table {file.stem} as from '{file}'")
    sources = load(CORPUS / "schema.sql", CORPUS / "queries.sql", data=tmp_path)
    schema = sources.schema
    layouts = [
        row_layout(schema),
        column_layout(schema),
        random_layout(schema, np.random.default_rng(0)),
        random_design(schema, np.random.default_rng(0)),
        random_design(schema, np.random.default_rng(1)),
    ]
    databases = build_databases(
        schema, layouts, sources.data.columns, tuning=Tuning(morsel_rows=2**15)
    )
    assert len(sources.workload.queries) == 22
    for query in sources.workload.queries:
        sql = re.sub(r"SUBSTR\((\w+date), 1, 4\)", r"extract(year from \1)", query.sql)
        expected = duck.execute(sql).fetchall()
        assert expected, query.name
        for threads, database in zip((1, 2, 2, 1, 2), databases, strict=True):
            assert_same_rows(run(schema, database, sql, threads=threads), expected, ordered=True)
